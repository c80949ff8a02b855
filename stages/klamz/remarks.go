package klamz

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// remark says what was assumed or left out.
func (e *evaluator) remark(env *pipeline.Env) {
	a := &e.args
	first := e.years[0]
	if _, found := find(a.Catch, first-1); !found && a.Initial.PreviousCatch == nil {
		env.Notef("The catch of %d is not given, and is taken to equal that of %d.", first-1, first)
	}
	for i, s := range a.Surveys {
		for _, c := range s.Covariates {
			if unused := len(c.Values) - len(e.indices[i].Index); unused > 0 {
				env.Notef("Covariate %s has %s in years without survey %s, which the model does not use.", c.Name, words.Count(unused, "row"), s.Name)
			}
		}
	}
}

// doubtfulDiscards is a ratio of discards to landings that few fisheries reach in a typical year.
const doubtfulDiscards = 5

// warnOfInputs reports inputs that are unused or implausible. It runs before the fit,
// because a mistake in units may make the fit fail.
func (m *model) warnOfInputs(env *pipeline.Env) {
	m.args.warnOfUnused(env)
	m.warnOfYearWeights(env)
	m.warnOfDiscards(env)
}

func (m *model) warnOfYearWeights(env *pipeline.Env) {
	weights := m.recruitment.weight
	for _, v := range m.args.Recruitment.YearWeights {
		t := v.Year - m.years[0]
		inModel := t >= 0 && t < len(weights)
		if v.Value > 0 && inModel && weights[t] == 0 {
			finding.UnusedRows.About(fmt.Sprint("year_weights ", v.Year)).Warnf(env,
				"The recruits of %d have no earlier year to be predicted from, so their row of year_weights has no effect.\nRemove it.", v.Year)
		}
	}
}

func (m *model) warnOfDiscards(env *pipeline.Env) {
	if len(m.fished) == 0 {
		return
	}
	var landed []float64
	for _, t := range m.fished {
		landed = append(landed, m.landedShare[t])
	}
	medianShare := stats.Quantiles(landed, 0.5)[0]
	if ratio := 1/medianShare - 1; medianShare > 0 && ratio > doubtfulDiscards {
		codes.SuspectUnit.About("discards").Warnf(env,
			"Discards are typically %.3g times the landings.\nCheck that both are in one unit, and that a discard_ratio is not a percentage.", ratio)
	}
}

// warnOfUnused names what was given, but has no part in this model.
func (a *Args) warnOfUnused(env *pipeline.Env) {
	timed := func(index []Observation) bool {
		return slices.ContainsFunc(index, func(o Observation) bool { return o.Timing != nil })
	}
	for _, s := range a.Surveys {
		if s.Measures == ofSurvival && (s.Timing != nil || timed(s.Index) || s.Selectivity != Shares{1, 1}) {
			finding.UnusedArgument.About(s.Name+" timing and selectivity").Warnf(env,
				"Survey %q measures the whole stock's survival over the year, so its timing and selectivity have no effect.\nRemove them.", s.Name)
		}
		if s.Q != nil && s.QPrior != nil {
			finding.UnusedArgument.About(s.Name+" q_prior").Warnf(env, "Survey %q has a fixed q, so its q_prior has almost no effect.\nRemove one of them.", s.Name)
		}
	}
	for _, e := range a.Efforts {
		if timed(e.Index) {
			finding.UnusedColumn.About(e.Name+" timing").Warnf(env,
				"Effort %q covers the whole year, so its column timing has no effect.\nLeave it out with select.", e.Name)
		}
	}
	m, defaults := a.Mortality, schema.Defaults[Mortality]()
	hasOwnLower := m.Lower != 0 && m.Lower != defaults.Lower
	hasOwnUpper := m.Upper != 0 && m.Upper != defaults.Upper
	if !m.Estimate && (hasOwnLower || hasOwnUpper) {
		finding.UnusedArgument.About("mortality bounds").Warnf(env,
			"M is not estimated, so the lower and upper of mortality have no effect.\nSet estimate = true, or remove them.")
	}
	if a.Recruitment.Model == free && cmp.Or(a.Recruitment.Weight, 1) != 1 {
		finding.UnusedArgument.About("recruitment.weight").Warnf(env,
			"Free recruitment has no term in the objective, so its weight has no effect.\nRemove it.")
	}
}
