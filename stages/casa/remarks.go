package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// remark tells of the reweighting, and warns of arguments that may not do what was meant.
func (f fitted) remark(env *pipeline.Env) {
	for i, s := range f.sized {
		if s.reweight != "none" {
			env.Notef("Reweighting (%s) multiplied the sample sizes of %q by %.3g.", s.reweight, s.name, f.factors[i])
		}
	}
	f.warnOfSurveys(env)
	f.warnOfIndices(env)
}

func (f fitted) warnOfSurveys(env *pipeline.Env) {
	for _, s := range f.surveys {
		if p := s.QPrior; p != nil && p.LikelihoodWeight > 0 && s.LikelihoodWeight == 0 && s.Q == nil && s.readings != nil {
			env.Warnf("The index of %q has no weight, but still sets the stock's scale through q_prior. To leave it out, remove the prior too.", s.Name)
		}
		least := or(s.MinimumSize, f.args.MinimumSize)
		if s.sized >= 0 && s.readings != nil && s.SizesFrom == nil && slices.ContainsFunc(f.sized[s.sized].samples, func(x sample) bool { return x.edges[0] < least }) {
			env.Warnf("The sizes of %q start below %g mm, but its index is taken to count only that height and up. Set its minimum_size, or sizes_from.", s.Name, least)
		}
	}
}

func (f fitted) warnOfIndices(env *pipeline.Env) {
	lastSeen := 0
	for i, index := range f.data.Indices {
		for _, o := range index.Observations {
			if !index.Catch && !o.Withheld && f.series[i].weight > 0 {
				lastSeen = max(lastSeen, o.Year)
			}
		}
	}
	if lastSeen > 0 && lastSeen < f.args.LastYear {
		env.Warnf("The last index is for %d, so the estimates after it are a projection.", lastSeen)
	}
}

// judge is the verdict on the fit. A first year's stock that has died before
// the data start cannot be estimated, and no argument would hold it.
func (f fitted) judge(env *pipeline.Env) error {
	v := f.Verdict
	if v.Converged || !slices.Contains(slices.Concat(v.Unidentified, v.Steep), initialAbundance) || f.firstObserved() == f.args.FirstYear {
		return f.Judge(env)
	}
	advice := fmt.Sprintf("The surveys and sizes start in %d, and say too little of the stock in %d. Set start = %q if it was then unfished, or move first_year to %[1]d.",
		f.firstObserved(), f.args.FirstYear, unfishedStart)
	if !f.args.AcceptUnconverged {
		return pipeline.Failf("Fit did not converge", "The fit did not converge. %s %s", v, advice)
	}
	env.Warnf("%s", advice)
	return f.Judge(env)
}

// firstObserved is the first year with an index or a size composition.
func (m *model) firstObserved() int {
	first := m.args.LastYear
	for _, index := range m.data.Indices {
		if !index.Catch {
			first = min(first, index.Observations[0].Year)
		}
	}
	for _, c := range m.data.Compositions {
		first = min(first, c.Year)
	}
	return first
}
