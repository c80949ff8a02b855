package casa

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Beyond these, a fit that converged still should not be taken on trust.
const (
	worstCatchResidual = 4 // SDs
	worstQRatio        = 3 // to the prior's mean
	highestLikelyF     = 5 // 1/yr
	highestLikelyM     = 2 // 1/yr
	highestLikelyCV    = 2 // in every year of an index
)

// remark tells of the reweighting, and warns of what makes a fit doubtful.
func (f fitted) remark(env *pipeline.Env) {
	for i, s := range f.sized {
		if s.reweight != "none" {
			env.Notef("Reweighting (%s) multiplied the sample sizes of %q by %.3g.", s.reweight, s.name, f.factors[i])
		}
	}
	if m := f.X[f.mortality.m]; m > highestLikelyM {
		env.Warnf("natural_mortality is %.3g, so only %.2g%% would survive a year without fishing. It is an instantaneous rate, such as 0.2.", m, 100*math.Exp(-m))
	}
	f.warnOfSurveys(env)
	f.warnOfIndices(env)
	f.warnOfFishery(env)
}

func (f fitted) warnOfSurveys(env *pipeline.Env) {
	for i, s := range f.surveys {
		if p, q := s.QPrior, f.surveyed[i].q; p != nil && p.LikelihoodWeight > 0 && s.readings != nil && p.contradicts(q) {
			env.Warnf("The catchability of %q is %.3g, against the prior's mean of %g and maximum of %g. Check the units of the index and of the catch.", s.Name, q, p.Mean, p.Maximum)
		}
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
	const percent = "Every CV of %q is above %d, so the fit all but ignores it. A CV of 15%% is written 0.15."
	for _, s := range f.surveys {
		likely := func(r reading) bool { return r.sd <= stats.LognormalSD(highestLikelyCV) }
		if s.Variance == "given" && s.readings != nil && !slices.ContainsFunc(s.readings, likely) {
			env.Warnf(percent, s.Name, highestLikelyCV)
		}
	}
	if f.lpue != nil && slices.Min(f.lpue.cvs) > highestLikelyCV {
		env.Warnf(percent, "lpue", highestLikelyCV)
	}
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

// contradicts reports a catchability at the prior's maximum, or far to either side of its mean.
func (p *QPrior) contradicts(q float64) bool {
	return q > 0.98*p.Maximum || math.Abs(math.Log(q/p.Mean)) > math.Log(worstQRatio)
}

func (f fitted) warnOfFishery(env *pipeline.Env) {
	var missed, high []int
	catch := &f.series[f.fishery.series]
	for i, o := range f.data.Indices[f.fishery.series].Observations {
		if math.Abs(o.Observed-catch.predicted[i]) > worstCatchResidual*catch.sd[i] {
			missed = append(missed, o.Year)
		}
		if f.stock[f.fishery.fished[i]].f.Value() > or(f.args.Fishery.MaximumF, highestLikelyF) {
			high = append(high, o.Year)
		}
	}
	if missed != nil {
		env.Warnf("The fit misses the catch of %s by more than %d standard deviations: the catch and the other data disagree.", spans(missed), worstCatchResidual)
	}
	switch limit := f.args.Fishery.MaximumF; {
	case high == nil:
	case limit != nil:
		env.Warnf("F is held down by maximum_f = %g in %s, so the data do not determine it there and its standard error is too small.", *limit, spans(high))
	default:
		env.Warnf("F is above %d in %s: the fitted stock can barely supply the catch. Check the catch, or set maximum_f.", highestLikelyF, spans(high))
	}
	if a := &f.args.Fishery; a.Incidental > 0 && slices.Min(f.fishery.incidental) != slices.Max(f.fishery.incidental) {
		env.Warnf("The biology result has no incidental_pattern: stages that take it apply the mean, %g F, at every size.", a.Incidental)
	}
}
