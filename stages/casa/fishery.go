package casa

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// fisheryName stands for the fishery wherever a survey's or a fleet's name would.
const fisheryName = "fishery"

// fleet is the fishery block or a fleet block, laid out by year.
type fleet struct {
	*Fishery
	name    string
	path    string // of its block, for errors
	owner   string // follows the names of its parameters; empty for the fishery
	bycatch bool

	landings  []float64 // t by year, from the table landings
	discards  []float64 // t by year that die, from the table discards
	catches   []catchSeries
	sized     []catchSizes // its size compositions
	fished    []int        // the years with a catch
	logF      parameter    // that of the first fished year; the other years' follow it
	penalties []Penalty    // on log F

	periods         []SelectivityPeriod // those that apply to some year of the model
	selectivity     []selectivity       // by period
	period          []int               // by year: an index into periods
	retention       []retention         // by retention period
	retentionPeriod []int               // by year: an index into retention; nil if all is kept
	incidental      []float64           // by bin, per unit F, before the share that is caught is taken out

	weights [][]float64       // g landed, by year and bin, with the anomaly
	spans   []population.Span // by year: when it fishes
	steps   []int             // by year: the growth step until the catch is weighed
}

func (m *model) layOutFleets() {
	m.fleets = []fleet{{Fishery: &m.args.Fishery, name: fisheryName, path: fisheryName}}
	for i := range m.args.Fleets {
		a := &m.args.Fleets[i]
		f := fleet{Fishery: &a.Fishery, name: a.Name, owner: a.Name, path: fmt.Sprintf("fleet[%q]", a.Name), bycatch: a.Bycatch}
		isSurvey := slices.ContainsFunc(m.args.Surveys, func(s Survey) bool { return s.Name == a.Name })
		if words.Fold(a.Name) == fisheryName || isSurvey {
			m.invalid(finding.RepeatedName, f.path, "The results already use %q for the fishery or a survey.\nChoose another name.", a.Name)
		}
		if a.ExploitationSize != nil {
			m.invalid(finding.ConflictingArguments, f.path+".exploitation_size", "Exploitation is that of all fleets together, so one fleet cannot set its size.\nSet exploitation_size in the fishery block.")
		}
		m.fleets = append(m.fleets, f)
	}
	for k := range m.fleets {
		m.layOutFleet(&m.fleets[k])
	}
	m.exploitable = m.counted
	if size := m.args.Fishery.ExploitationSize; size != nil {
		m.exploitable = m.above("fishery.exploitation_size", *size)
	}
	m.layOutSeasons()
}

func (m *model) layOutFleet(f *fleet) {
	firstParameter := len(m.parameters)
	m.layOutCatchWeights(f)
	m.layOutTiming(f)
	m.layOutRetention(f)
	m.layOutCatch(f)
	f.periods, f.period = periods(m, f.path+".selectivity", f.Selectivity, func(s SelectivityPeriod) int { return s.From })
	for _, p := range f.periods {
		f.selectivity = append(f.selectivity, m.layOutSelectivity(f.path+".selectivity", f.curveName(p), p.Selectivity))
	}
	m.layOutIncidental(f)
	m.layOutCatchSizes(f)
	if f.owner != "" && f.fished == nil { // as in a peel from before the fleet began
		m.note("The fleet %q has no catch in the model's years, so none of its parameters is estimated.", f.name)
		for i := firstParameter; i < len(m.parameters); i++ {
			m.parameters[i].Fixed = true
		}
		return
	}
	f.penalties = f.Penalties
	m.checkPenalties(f.path, f.penalties, len(f.fished))
}

// curveName is what a period's selectivity and its parameters are called.
func (f *fleet) curveName(p SelectivityPeriod) string { return fmt.Sprint(f.name, " ", p.From) }

// layOutTiming finds when the fleet fishes in each year, and when its catch is weighed.
func (m *model) layOutTiming(f *fleet) {
	span := population.Span{To: 1}
	switch {
	case f.Dates != nil && !f.Pulse:
		m.invalid(finding.ConflictingArguments, f.path+".dates", "timings gives the dates of a pulse, but the fleet does not fish in a pulse.\nSet pulse = true, or remove timings.")
	case f.Season == nil:
	case f.Pulse:
		m.invalid(finding.ConflictingArguments, f.path+".season", "A pulse has a date and no season.\nRemove pulse or season.")
	case len(f.Season) != 2 || f.Season[0] >= f.Season[1]:
		m.invalid(finding.OutOfRange, f.path+".season", "season is not a span within the year.\nGive its start and a later end, such as [0.25, 0.75]. For a season over the new year, start the model's year on another day.")
	case m.args.Moult == nil && (f.Date < f.Season[0] || f.Date > f.Season[1]):
		m.invalid(finding.ConflictingArguments, f.path+".date", "timing is %g, but the season runs from %g to %g.\nSet timing to its middle.", f.Date, f.Season[0], f.Season[1])
	default:
		span = population.Span{From: f.Season[0], To: f.Season[1]}
	}
	dates := byYear(m, f.path+".dates", f.Dates, func(r *PulseDate) (int, pipeline.Place) { return r.Year, r.Place })
	for y, row := range dates {
		date := or(row, PulseDate{Date: f.Date}).Date
		if f.Pulse {
			span = population.Span{From: date, To: date}
		}
		f.spans = append(f.spans, span)
		f.steps = append(f.steps, m.step(y, date))
	}
}

// layOutSeasons divides each year wherever a fleet starts or stops, and at the moult.
func (m *model) layOutSeasons() {
	var moult *float64
	if m.args.Moult != nil {
		moult = &m.args.Moult.Date
	}
	for y := range m.calendar {
		var spans []population.Span
		for _, f := range m.fleets {
			spans = append(spans, f.spans[y])
		}
		m.calendar[y].seasons = population.Seasons(spans, moult)
	}
}

// layOutIncidental sets the fleet's incidental mortality by bin. A pattern is scaled to a mean of 1.
func (m *model) layOutIncidental(f *fleet) {
	f.incidental = slices.Repeat([]float64{f.Incidental}, m.bins())
	if f.IncidentalPattern == nil || !m.perBin(f.path+".incidental_pattern", f.IncidentalPattern) {
		return
	}
	total := floats.Sum(f.IncidentalPattern)
	if f.DredgeEfficiency != 0 || total == 0 {
		m.invalid(finding.ConflictingArguments, f.path+".incidental_pattern", "incidental_pattern is given together with dredge_efficiency, or has only zeros.\nGive either dredge_efficiency, or a pattern with some value above 0.")
	}
	floats.ScaleTo(f.incidental, f.Incidental*float64(m.bins())/total, f.IncidentalPattern)
}
