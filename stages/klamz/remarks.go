package klamz

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// remark says what was assumed or left out.
func (e *evaluator) remark(env *pipeline.Env) {
	a := &e.args
	first, last := e.Years()
	used := len(e.years)
	if _, found := find(a.Catch, first-1); found && a.Initial.PreviousCatch == nil {
		used++
	} else if a.Initial.PreviousCatch == nil {
		env.Notef("The catch of %d is not given, and is taken to equal that of %d.", first-1, first)
	}
	outside := func(table string, rows int) {
		if rows > 0 {
			env.Notef("%s has %s outside %d to %d, which the model does not use.", table, words.Count(rows, "row"), first, last)
		}
	}
	outside("The catch", len(a.Catch)-used)
	stray := slices.DeleteFunc(slices.Clone(a.Recruitment.YearWeights), func(v Value) bool { return v.Year >= first && v.Year <= last })
	outside("year_weights", len(stray))
	for i, effort := range a.Efforts {
		outside("Effort "+effort.Name, len(effort.Index)-len(e.indices[len(a.Surveys)+i].Index))
	}
	for i, s := range a.Surveys {
		outside("Survey "+s.Name, len(s.Index)-len(e.indices[i].Index))
		for _, c := range s.Covariates {
			if unused := len(c.Values) - len(e.indices[i].Index); unused > 0 {
				env.Notef("Covariate %s has %s in years without survey %s, which the model does not use.", c.Name, words.Count(unused, "row"), s.Name)
			}
		}
	}
	if a.Growth != nil {
		outside("yearly_j", len(a.Growth.YearlyJ)-len(e.years))
	}
	for _, c := range a.Mortality.Covariates {
		outside("Covariate "+c.Name, len(c.Values)-len(e.years))
	}
}

// doubtfulDiscards is a ratio of discards to landings that few fisheries reach in a typical year.
const doubtfulDiscards = 5

// doubtInputs comes before the fit, which a slip of units may well defeat.
func (m *model) doubtInputs(env *pipeline.Env) {
	m.args.warnOfUnused(env)
	for _, ix := range m.indices {
		if !ix.EstimateSD {
			var cvs []float64
			for _, o := range ix.Index {
				cvs = append(cvs, *cmp.Or(ix.CV, o.CV))
			}
			plausible.CVs(env, strconv.Quote(ix.Name), cvs)
		}
	}
	oneCV := func(of string, cv *float64) {
		if cv != nil {
			plausible.CVs(env, of, []float64{*cv})
		}
	}
	oneCV("the catch", m.args.CatchCV)
	oneCV("M's deviations", m.args.Mortality.DeviationCV)
	for _, s := range m.args.Surveys {
		oneCV("the deviations of q["+s.Name+"]", s.QCV)
	}
	for _, v := range m.args.Recruitment.YearWeights {
		if t := v.Year - m.years[0]; v.Value > 0 && t >= 0 && t < len(m.recruitment.weight) && m.recruitment.weight[t] == 0 {
			env.Warnf("The recruits of %d have no earlier year to be predicted from, so their row of year_weights has no effect. Remove it.", v.Year)
		}
	}
	if len(m.fished) == 0 {
		return
	}
	var landed []float64
	for _, t := range m.fished {
		landed = append(landed, m.landedShare[t])
	}
	if share := stats.Quantiles(landed, 0.5)[0]; share > 0 && 1/share-1 > doubtfulDiscards {
		env.Warnf("Discards are typically %.3g times the landings. Check that both are in one unit, and that a discard_ratio is not a percentage.", 1/share-1)
	}
}

// warnOfUnused names what was given, but has no part in this model.
func (a *Args) warnOfUnused(env *pipeline.Env) {
	timed := func(index []Observation) bool {
		return slices.ContainsFunc(index, func(o Observation) bool { return o.Timing != nil })
	}
	for _, s := range a.Surveys {
		if s.Measures == ofSurvival && (s.Timing != nil || timed(s.Index) || s.Selectivity != Shares{1, 1}) {
			env.Warnf("Survey %q measures the whole stock's survival over the year, so its timing and selectivity have no effect. Remove them.", s.Name)
		}
	}
	for _, e := range a.Efforts {
		if timed(e.Index) {
			env.Warnf("Effort %q covers the whole year, so its column timing has no effect. Leave it out with select.", e.Name)
		}
	}
	m, usual := a.Mortality, schema.Defaults[Mortality]()
	if !m.Estimate && (cmp.Or(m.Lower, usual.Lower) != usual.Lower || cmp.Or(m.Upper, usual.Upper) != usual.Upper) {
		env.Warnf("M is not estimated, so the lower and upper of mortality have no effect. Set estimate = true, or remove them.")
	}
	if a.Recruitment.Model == free && cmp.Or(a.Recruitment.Weight, 1) != 1 {
		env.Warnf("Free recruitment has no term in the objective, so its weight has no effect. Remove it.")
	}
}
