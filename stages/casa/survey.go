package casa

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const daysInYear = 365

// survey is a [Survey], laid out by year.
type survey struct {
	Survey
	selectivity selectivity
	counted     []float64 // 1 in the bins that the index counts, and otherwise 0
	errorSize   parameter // the SD or CV of measurement errors
	steps       []int     // by year: the growth step to the survey, where it has data
	series      []indexSeries
	readings    []reading // of all the series, end to end; nil without an index
	fleet       int       // the fleet whose catch rate it is, or −1
	extraCV     parameter // if it is estimated
	sized       int       // its sizes in model.sized, or −1
}

// estimatesExtraCV reports whether extra_cv is estimated. It is the only name that a survey's estimate takes.
func (s *survey) estimatesExtraCV() bool { return len(s.Estimate) > 0 }

// priorSetsQ reports whether q is estimated under a prior that has weight.
func (s *survey) priorSetsQ() bool {
	return s.Q == nil && s.QPrior != nil && s.QPrior.LikelihoodWeight > 0
}

// indexSeries is the survey's abundance or its biomass.
type indexSeries struct {
	index    int // in data.Indices
	biomass  bool
	from, to int // in readings
}

// reading is the year and the error of one observation of an index. The observed
// value itself is in the model's data.
type reading struct {
	y      int
	sd     float64 // on the log scale; 1 if the variance is estimated
	df     float64 // of Student's t; 0 for normal errors
	weight float64
	cv     float64 // as given
}

func (m *model) layOutSurvey(a Survey) {
	path := fmt.Sprintf("survey[%q]", a.Name)
	m.checkSurvey(path, &a)
	s := survey{Survey: a, counted: m.counted, steps: make([]int, m.years()), sized: len(m.sized)}
	if a.MinimumSize != nil {
		s.counted = m.above(path+".minimum_size", *a.MinimumSize)
	}
	m.layOutCatchRate(path, &s)
	rows := byYear(m, path+".index", a.Index, func(r *SurveyRow) (int, pipeline.Place) { return r.Year, r.Place })
	if a.Index != nil && a.Measure != "biomass" {
		m.layOutIndex(path, &s, rows, false)
	}
	if a.Index != nil && (a.Measure == "biomass" || a.Measure == "both") {
		m.layOutIndex(path, &s, rows, true)
	}
	samples := m.layOutSizes(path, a.Name, &a.Compositions)
	if samples == nil {
		s.sized = -1
	}
	if s.readings == nil && samples == nil {
		m.note("The survey %q has no data in the model's years, and is left out.", a.Name)
		return
	}
	for _, r := range s.readings {
		m.addSurveyStep(path, &s, r.y, rows[r.y])
	}
	for _, sample := range samples {
		m.addSurveyStep(path, &s, sample.y, rows[sample.y])
	}
	weighted := slices.DeleteFunc(slices.Clone(s.readings), func(r reading) bool { return r.weight == 0 })
	if a.Variance != "given" && s.readings != nil && len(weighted) < fewestForSD {
		m.invalid(codes.TooFew, path+".variance", "The index has %d values with a weight above zero, but needs %d to estimate its variance.\nSet variance = \"given\".", len(weighted), fewestForSD)
	}
	m.layOutExtraCV(path, &s, len(weighted))
	s.selectivity = m.layOutSelectivity(path+".selectivity", a.Name, or(a.Selectivity, Selectivity{Form: "flat"}))
	m.layOutMeasurementError(path+".measurement_error", &s)
	m.surveys = append(m.surveys, s)
}

func (m *model) checkSurvey(path string, a *Survey) {
	if a.Name == fisheryName || a.Name == "catch" || a.Name == "lpue" {
		m.invalid(finding.RepeatedName, path, "The results use %q for the fishery.\nChoose another name.", a.Name)
	}
	if a.Index == nil && a.Sizes == nil {
		m.invalid(finding.MissingArgument, path, "The survey %q has no rows in index or sizes.\nGive either, or both.", a.Name)
	}
	if a.Index != nil && len(a.Index) == 0 {
		m.invalid(finding.NoRows, path+".index", "The index has no rows.\nIf a filter made it, check that the filter matches.")
	}
	if (a.Measure == "clappers") != (a.ClapperDays != nil) {
		m.invalid(finding.ConflictingArguments, path, "A survey of clappers needs two settings, and only one is given.\nSet measure = \"clappers\" and clapper_days together, or neither.")
	}
	if a.Index == nil && (a.Q != nil || a.QPrior != nil) {
		m.invalid(finding.ConflictingArguments, path, "q and q_prior apply to an index, and the survey %q has none.\nGive it an index, or remove them.", a.Name)
	}
	if a.Variance == "estimated" && (a.ExtraCV > 0 || a.MinimumCV > 0) {
		m.invalid(finding.ConflictingArguments, path+".variance", "With variance = \"estimated\", extra_cv and min_cv do nothing.\nRemove them, or set variance = \"scaled\".")
	}
	if p := a.QPrior; p != nil {
		w, r := p.shapes()
		if p.Mean >= p.Maximum || w < 1 || r < 1 {
			m.invalid(finding.ConflictingArguments, path+".q_prior",
				"No beta distribution from 0 to %g with one peak has a mean of %g and a CV of %g.\nLower cv, or raise maximum.", p.Maximum, p.Mean, p.CV)
		}
	}
}

// layOutIndex adds the survey's abundance or biomass.
func (m *model) layOutIndex(path string, s *survey, rows []*SurveyRow, biomass bool) {
	column := "abundance"
	pick := func(r *SurveyRow) (value, cv *float64) { return r.Abundance, r.AbundanceCV }
	if biomass {
		column = "biomass"
		pick = func(r *SurveyRow) (value, cv *float64) { return r.Biomass, r.BiomassCV }
	}
	index := fit.Index{Name: s.Name, DF: s.DF}
	series := indexSeries{index: len(m.data.Indices), biomass: biomass, from: len(s.readings)}
	if s.Measure == "both" {
		index.Name += " " + column
	}
	var nulls []int
	for y, row := range rows {
		if row == nil {
			continue
		}
		value, cv := pick(row)
		if value == nil {
			nulls = append(nulls, row.Year)
			continue
		}
		sd := 1.0
		if s.Variance != "estimated" {
			sd = stats.LognormalSD(max(math.Hypot(or(cv, 0), s.ExtraCV), s.MinimumCV))
		}
		switch {
		case *value == 0:
			m.invalid(finding.BadCell, path+".index", "The %s of %d, at %v, is 0, which lognormal errors cannot give.\nLeave that year out.", column, row.Year, row.Place)
		case sd == 0 || (cv == nil && s.Variance != "estimated" && s.MinimumCV == 0):
			m.invalid(finding.BadCell, path+".index", "%v needs a value above 0 in %s_cv.\nGive one, or set min_cv, or variance = \"estimated\".", row.Place, column)
			return
		}
		s.readings = append(s.readings, reading{y: y, sd: sd, df: or(row.DF, s.DF), weight: row.LikelihoodWeight, cv: or(cv, 0)})
		index.Observations = append(index.Observations, fit.Observation{Year: row.Year, Observed: *value, Withheld: row.LikelihoodWeight == 0})
	}

	hasValue := func(r SurveyRow) bool {
		value, _ := pick(&r)
		return value != nil
	}
	if len(s.Index) > 0 && !slices.ContainsFunc(s.Index, hasValue) {
		m.invalid(finding.MissingColumn, path+".index", "With measure = %q the index needs values in a column %s.\nRename the column, or change measure.", s.Measure, column)
	}
	if nulls != nil {
		m.note("The survey %q has no %s for %s.", s.Name, column, words.Years(nulls))
	}
	series.to = len(s.readings)
	if series.to > series.from {
		s.series = append(s.series, series)
		m.data.Indices = append(m.data.Indices, index)
	}
}

// addSurveyStep finds the growth step to a year's survey. Clappers stopped growing
// when they died, on average halfway through the time that they last.
func (m *model) addSurveyStep(path string, s *survey, y int, row *SurveyRow) {
	if s.fleet >= 0 { // a catch rate uses its fleet's step
		f := &m.fleets[s.fleet]
		if m.problems == nil && !f.canCatch(s.Catch, y) {
			m.invalid(finding.InconsistentRows, path+".index", "%v is a rate of the %s catch, but the retention of %s allows none in that year.\nSet catch, or leave the year out.", row.Place, s.Catch, f.name)
		}
		return
	}
	date := s.Date
	if row != nil && row.Date != nil {
		date = *row.Date
	}
	window := or(s.ClapperDays, 0) / daysInYear
	if window > date && m.problems == nil {
		m.invalid(finding.ConflictingArguments, path+".clapper_days", "The survey of %d is %.0f days into the year, so clapper_days cannot be %g.\nLower clapper_days, or start the model's year on an earlier day.", m.args.FirstYear+y, date*daysInYear, *s.ClapperDays)
	}
	s.steps[y] = m.step(y, date-window/2)
}

func (m *model) layOutMeasurementError(path string, s *survey) {
	a := s.MeasurementError
	if a == nil {
		return
	}
	if (a.SD == nil) == (a.CV == nil) || s.Sizes == nil {
		m.invalid(finding.ConflictingArguments, path, "measurement_error needs exactly one of sd and cv, and a survey with sizes.\nGive those, or remove it.")
		return
	}
	if s.sized < 0 {
		return
	}
	b := block{m: m, path: path, prefix: "error_", owner: s.Name, phases: a.Estimate}
	if a.SD != nil {
		s.errorSize = b.add("sd", *a.SD, 0.1, unbounded, *a.SD/2)
	} else {
		s.errorSize = b.add("cv", *a.CV, 1e-3, unbounded, *a.CV/2)
	}
	b.close()
}
