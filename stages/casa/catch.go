package casa

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// catchSeries is one part of a fleet's catch in one unit, in the years when it is above zero.
type catchSeries struct {
	index     int     // in data.Indices
	part      string  // retained, discarded or totalCatch
	inNumbers bool    // whether it is in millions, and not in t
	weight    float64 // of its likelihood

	// By observation.
	years   []int     // counted from the model's first
	fished  []int     // the same years, as indices into fleet.fished
	spreads []float64 // the CV of normal errors, or the SD of lognormal ones
	weights []float64 // of the likelihood
}

// catchRow is an amount that the user gave, zero or not.
type catchRow struct {
	y      int
	part   string
	amount float64
	place  pipeline.Place
}

// catchSizes is the size compositions of one part of a fleet's catch.
type catchSizes struct {
	series int // in model.sized
	part   string
}

// layOutCatch adds the observed catches, and an F for each year that has one.
func (m *model) layOutCatch(f *fleet) {
	rows := m.layOutLandings(f)
	for i := range f.Catches {
		rows = append(rows, m.layOutAmounts(f, &f.Catches[i])...)
	}
	if f.Landings == nil && !slices.ContainsFunc(f.Catches, func(c Catch) bool { return c.Amounts != nil }) {
		m.invalid(finding.MissingArgument, f.path, "The fleet has no catch.\nGive landings, or a catch block with amounts.")
		return
	}
	missing := m.layOutF(f, rows)
	absent := undeclared(missing, f.AssumeZero.Catch)
	switch {
	case absent != nil && f.Landings == nil:
		m.invalid(finding.MissingRow, f.path, "No catch block has an amount for %s.\nAdd the rows, or list the years without fishing in assume_zero = { catch = [...] }.", words.Years(absent))
	case absent == nil && missing != nil:
		m.note("Took the catch of %s as zero in %s, as assume_zero declares.", f.name, words.Years(missing))
	}
	for i := range f.catches {
		for _, y := range f.catches[i].years {
			f.catches[i].fished = append(f.catches[i].fished, slices.Index(f.fished, y))
		}
	}
	m.checkAmounts(f, rows)
}

// layOutF adds a parameter for log F in each year with a catch above zero. It
// returns the calendar years that have no row at all.
func (m *model) layOutF(f *fleet, rows []catchRow) (missing []int) {
	f.logF = len(m.parameters)
	for y := range m.years() {
		year := m.args.FirstYear + y
		hasRow := slices.ContainsFunc(rows, func(r catchRow) bool { return r.y == y })
		hasCatch := slices.ContainsFunc(rows, func(r catchRow) bool { return r.y == y && r.amount > 0 })
		if !hasRow {
			missing = append(missing, year)
		}
		if hasCatch {
			f.fished = append(f.fished, y)
			name := label("log_f", strings.TrimSpace(fmt.Sprint(f.owner, " ", year)))
			m.add(minimize.Parameter{Name: name, Shape: f.shapeOfLogF()})
		}
	}
	return missing
}

// checkAmounts refuses an amount that the fleet's retention could not give at any F.
func (m *model) checkAmounts(f *fleet, rows []catchRow) {
	for _, r := range rows {
		if m.problems != nil { // the retention may not have been laid out
			return
		}
		year := m.args.FirstYear + r.y
		switch {
		case r.amount > 0 && !f.canCatch(r.part, r.y):
			m.invalid(finding.InconsistentRows, f.path, "%v has a %s catch in %d, but that year's retention allows none.\nCorrect the catch or the retention.", r.place, r.part, year)
		case r.amount == 0 && f.canCatch(r.part, r.y) && slices.Contains(f.fished, r.y):
			m.invalid(finding.InconsistentRows, f.path, "%v has no %s catch in %d, when the fleet fished.\nGive that year a retention period of the form none or all, or leave the row out of a catch block.", r.place, r.part, year)
		}
	}
}

// layOutAmounts adds a catch block's weights and numbers, as a series each.
func (m *model) layOutAmounts(f *fleet, a *Catch) (rows []catchRow) {
	path := f.catchPath(a)
	switch {
	case a.Part != retained && f.Retention == nil:
		m.invalid(finding.MissingArgument, path, "The block is for discards or the total catch, but the fleet has no retention block.\nAdd a retention block, which says what is put back. If nothing is, call this block %q.", retained)
	case a.Amounts == nil && (a.Sizes == nil || a.CV != nil || a.LikelihoodWeight != 1):
		m.invalid(finding.MissingArgument, path, "The catch block has no amounts.\nGive amounts, or only sizes and their settings.")
	case a.Amounts != nil && len(a.Amounts) == 0:
		m.invalid(finding.NoRows, path+".amounts", "The table of amounts has no rows.\nIf a filter made it, check that the filter matches.")
	case a.Amounts != nil && a.Part == retained && f.Landings != nil:
		m.invalid(finding.ConflictingArguments, path+".amounts", "The retained catch is the landings, so it is given twice.\nPut every year in landings, or every year in amounts.")
	}
	found := byYear(m, path+".amounts", a.Amounts, func(r *CatchAmount) (int, pipeline.Place) { return r.Year, r.Place })
	for _, unit := range []string{"", " number"} {
		series := catchSeries{part: a.Part, inNumbers: unit != "", weight: f.LikelihoodWeight * a.LikelihoodWeight}
		index := fit.Index{Name: label("catch", f.name+" "+a.Part+unit), Catch: true}
		for y, given := range found {
			if given == nil || (given.Number != nil) != series.inNumbers {
				continue
			}
			row := catchRow{y: y, part: a.Part, amount: or(given.Weight, or(given.Number, 0)), place: given.Place}
			cv := or(given.CV, or(a.CV, 0))
			switch {
			case (given.Weight == nil) == (given.Number == nil):
				m.invalid(finding.BadCell, path+".amounts", "%v needs a value in exactly one of the columns weight and number.\nLeave out a year that was not observed.", given.Place)
				return rows
			case cv == 0 && row.amount > 0:
				m.invalid(finding.BadCell, path+".amounts", "%v needs a value in a column cv.\nGive one, or set the block's cv.", given.Place)
				return rows
			}
			rows = append(rows, row)
			series.observe(m, &index, row, stats.LognormalSD(cv), given.LikelihoodWeight)
		}
		m.addCatch(f, series, index)
	}
	return rows
}

func (f *fleet) catchPath(a *Catch) string { return fmt.Sprintf("%s.catch[%q]", f.path, a.Part) }

// observe adds a row to the series and to its index, unless the amount is zero.
func (c *catchSeries) observe(m *model, index *fit.Index, row catchRow, spread, weight float64) {
	if row.amount > 0 {
		c.years = append(c.years, row.y)
		c.spreads = append(c.spreads, spread)
		c.weights = append(c.weights, weight)
		index.Observations = append(index.Observations, fit.Observation{Year: m.args.FirstYear + row.y, Observed: row.amount})
	}
}

// addCatch adds a series to the fleet and its index to the data, unless it is empty.
func (m *model) addCatch(f *fleet, series catchSeries, index fit.Index) {
	if series.years == nil {
		return
	}
	series.index = len(m.data.Indices)
	f.catches = append(f.catches, series)
	m.data.Indices = append(m.data.Indices, index)
}

// layOutCatchSizes adds the fleet's own sizes, which are of what it keeps, and those of its catch blocks.
func (m *model) layOutCatchSizes(f *fleet) {
	add := func(path, name, part string, a *Compositions) {
		samples := m.layOutSizes(path, name, a)
		if samples != nil {
			f.sized = append(f.sized, catchSizes{series: len(m.sized) - 1, part: part})
		}
		for _, s := range samples {
			if m.problems == nil && (!slices.Contains(f.fished, s.y) || !f.canCatch(part, s.y)) {
				m.invalid(finding.InconsistentRows, path+".sizes", "There are sizes for %d, when nothing was caught.\nCorrect the landings, or leave the year out of sizes.", m.args.FirstYear+s.y)
			}
		}
	}
	add(f.path, f.name, retained, &f.Compositions)
	for i := range f.Catches {
		a := &f.Catches[i]
		if a.Part == retained && a.Sizes != nil && f.Sizes != nil {
			m.invalid(finding.ConflictingArguments, f.catchPath(a)+".sizes", "The fleet's own sizes are those of its retained catch.\nGive them in one place.")
		}
		add(f.catchPath(a), f.name+" "+a.Part, a.Part, &a.Compositions)
	}
}
