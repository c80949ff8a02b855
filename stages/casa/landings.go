package casa

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// layOutLandings adds the series of the tables landings and discards, whose errors are normal.
func (m *model) layOutLandings(f *fleet) (rows []catchRow) {
	if f.Discards != nil && f.DiscardMortality == nil {
		m.invalid(f.path+".discards", "Discard mortality is not given", "Set discard_mortality to the share of the discards that die, or to 1 if the table holds dead discards.")
	}
	if f.Discards == nil && f.Retention == nil && f.DiscardMortality != nil {
		m.invalid(f.path+".discard_mortality", "Discard mortality without discards", "It applies to a retention block, or to the table discards. Give that table or block, or remove discard_mortality.")
	}
	discards := listedYears(m, f.path, "discards", f.Discards, f.AssumeZero.Discards, func(r *Discard) (int, pipeline.Place) { return r.Year, r.Place })
	f.landings = make([]float64, m.years())
	f.discards = make([]float64, m.years())
	if f.Landings == nil {
		if f.Discards != nil || f.CV != defaultCatchCV {
			m.invalid(f.path, "Settings for landings without landings", "discards and cv go with the table landings. A catch block has its own cv.")
		}
		return nil
	}
	series := catchSeries{part: retained, weight: f.LikelihoodWeight}
	index := fit.Index{Name: label("catch", f.owner), Catch: true, Normal: true}
	for y, landed := range m.yearlyLandings(f) {
		f.landings[y] = landed.Landings
		if d := discards[y]; d != nil {
			if (d.Discards == nil) == (d.Ratio == nil) {
				m.invalid(f.path+".discards", "Discards are unclear", "%v needs a value in exactly one of the columns discards and discard_ratio.", d.Place)
			}
			weight := or(d.Discards, or(d.Ratio, 0)*landed.Landings)
			f.discards[y] = weight * or(f.DiscardMortality, 1)
		}
		row := catchRow{y: y, part: retained, amount: f.landings[y] + f.discards[y], place: landed.Place}
		hasRow := landed.LikelihoodWeight > 0
		if hasRow {
			rows = append(rows, row)
		} else if row.amount > 0 {
			m.invalid(f.path+".discards", "Discards without fishing", "%v has discards for a year that assume_zero says had no catch. Give that year landings of 0.", discards[y].Place)
		}
		series.observe(m, &index, row, f.CV, landed.LikelihoodWeight)
	}
	m.addCatch(f, series, index)
	return rows
}

// defaultCatchCV is the default of [Fishery.CV].
const defaultCatchCV = 0.05

// yearlyLandings adds up the parts of each year's landings. Each part is checked
// separately, since a total would hide a row that is missing or given twice.
// A year without any row is left as the zero value, with a likelihood weight of 0.
func (m *model) yearlyLandings(f *fleet) []Landing {
	argument := f.path + ".landings"
	parts := map[string][]Landing{}
	for _, row := range f.Landings {
		parts[row.Part] = append(parts[row.Part], row)
	}
	if len(parts) == 0 {
		m.invalid(argument, "No landings", "The table has no rows. If a filter made it, check that it matches.")
	}
	totals := make([]Landing, m.years())
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		rows := byYear(m, argument, parts[part], func(r *Landing) (int, pipeline.Place) { return r.Year, r.Place })
		if missing := undeclared(missingYears(m, rows), f.AssumeZero.Catch); missing != nil {
			m.invalid(argument, "Catch year is missing", "There are no %s for %s. The model needs every year from %d to %d; give 0 for a year without fishing.",
				strings.TrimSpace(part+" landings"), words.Years(missing), m.args.FirstYear, m.args.LastYear)
		}
		for y, row := range rows {
			total := &totals[y]
			switch {
			case row == nil:
			case total.LikelihoodWeight == 0: // the year's first part
				*total = *row
			case total.LikelihoodWeight != row.LikelihoodWeight:
				m.invalid(argument, "Parts differ in weight", "%v and %v are fitted as one catch. Give them the same likelihood_weight.", total.Place, row.Place)
			default:
				total.Landings += row.Landings
			}
		}
	}
	return totals
}

// listedYears is byYear for a table of the fishery that need not be given, and
// in which an absent year is a zero only if the user names that year.
func listedYears[Row any](m *model, path, table string, rows []Row, zero []int, key func(*Row) (int, pipeline.Place)) []*Row {
	argument := path + "." + table
	found := byYear(m, argument, rows, key)
	missing := missingYears(m, found)
	switch {
	case rows == nil && zero != nil:
		m.invalid(path+".assume_zero", "Years of a table that is not given", "Give %s, or remove it from assume_zero.", table)
	case rows == nil || missing == nil:
	case undeclared(missing, zero) != nil:
		m.invalid(argument, "Years are missing", "There is no row of %s for %s. Add the rows, or list those years in assume_zero = { %[1]s = [...] }.", table, words.Years(undeclared(missing, zero)))
	default:
		m.notes = append(m.notes, fmt.Sprintf("Took %s as zero in %s, as assume_zero declares.", argument, words.Years(missing)))
	}
	return found
}

// undeclared lists the missing years that are not among those declared to be zero.
func undeclared(missing, zero []int) (years []int) {
	for _, year := range missing {
		if !slices.Contains(zero, year) {
			years = append(years, year)
		}
	}
	return years
}
