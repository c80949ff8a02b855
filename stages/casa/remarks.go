package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// remark reports the reweighting, and warns of arguments that may not do what was meant.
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
		if s.readings == nil {
			continue
		}
		if s.priorSetsQ() && s.LikelihoodWeight == 0 {
			priorWithoutWeight.About(s.Name).Warnf(env,
				"The index of %q has no weight, but still sets the stock's scale through q_prior.\nTo leave it out, remove the prior too.", s.Name)
		}
		minSize := or(s.MinimumSize, f.args.MinimumSize)
		startsBelow := func(x sample) bool { return x.edges[0] < minSize }
		if s.sized >= 0 && s.SizesFrom == nil && slices.ContainsFunc(f.sized[s.sized].samples, startsBelow) {
			sizesBelowIndex.About(s.Name).Warnf(env,
				"The sizes of %q start below %g mm, but its index is taken to count only that size and up.\nSet its min_size, or sizes_from.", s.Name, minSize)
		}
	}
}

// warnOfIndices warns if the last years have no index.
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
		noRecentIndex.InYear(lastSeen).Warnf(env, "The last index is for %d, so the estimates after it are a projection.\nAdd any newer survey, or set last_year = %[1]d.", lastSeen)
	}
}

// judge returns an error for a fit that did not converge, unless that is accepted.
// It adds advice for one cause: if the first year's stock has died out before the
// data start, its abundance cannot be estimated, and no argument fixes its value.
func (f fitted) judge(env *pipeline.Env) error {
	v := f.Verdict
	startIsUndetermined := slices.Contains(slices.Concat(v.Unidentified, v.Steep), initialAbundance)
	if v.Converged || !startIsUndetermined || f.firstObserved() == f.args.FirstYear {
		return f.Judge(env)
	}
	advice := fmt.Sprintf("The surveys and sizes start in %d, and say too little of the stock in %d.\nSet start = %q if it was then unfished, or move first_year to %[1]d.",
		f.firstObserved(), f.args.FirstYear, unfishedStart)
	if !f.args.AcceptUnconverged {
		return codes.NotConverged.Failf("The fit did not converge. %s %s", v, advice)
	}
	undeterminedStart.Warnf(env, "%s", advice)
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
