package diagnostics

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// errorOf is observed less predicted, on the scale of an index's errors.
func errorOf(index fit.Index, observed, predicted float64) float64 {
	if index.Normal {
		return observed - predicted
	}
	return math.Log(observed / predicted)
}

// standardised is an observation's error over its SD.
func standardised(index fit.Index, o fit.Observation) float64 {
	return errorOf(index, o.Observed, o.Predicted) / o.SD
}

// observe replaces each observation of an index by its prediction with a new standardised error.
func observe(index fit.Index, draw func() float64) {
	for i := range index.Observations {
		switch o := &index.Observations[i]; {
		case o.Withheld:
		case index.Normal:
			o.Observed = o.Predicted + o.SD*draw()
		default:
			o.Observed = o.Predicted * math.Exp(o.SD*draw())
		}
	}
}

// simulate draws new data from the distributions that the likelihood assumes.
func simulate(fitted fit.Data, random *rand.Rand) fit.Data {
	data := fitted.Clone()
	for _, index := range data.Indices {
		if index.DF > 0 {
			observe(index, distuv.StudentsT{Sigma: 1, Nu: index.DF, Src: random}.Rand)
		} else {
			observe(index, random.NormFloat64)
		}
	}
	drawCompositions(data.Compositions, random)
	return data
}

// resample gives each index errors drawn with replacement from the fit's
// standardised residuals: those of all indices if pooled, else its own (NEFSC
// 2013, appendix A4). Catches stay as observed.
func resample(fitted fit.Data, pooled bool, random *rand.Rand) fit.Data {
	data := fitted.Clone()
	pool := residualsOf(fitted.Indices)
	for i, index := range data.Indices {
		if !pooled {
			pool = residualsOf(fitted.Indices[i : i+1])
		}
		if !index.Catch {
			observe(index, func() float64 { return pool[random.IntN(len(pool))] })
		}
	}
	drawCompositions(data.Compositions, random)
	return data
}

func residualsOf(indices []fit.Index) []float64 {
	var residuals []float64
	for _, index := range indices {
		for _, o := range index.Observations {
			if !index.Catch && !o.Withheld {
				residuals = append(residuals, standardised(index, o))
			}
		}
	}
	return residuals
}

// drawCompositions makes each composition a multinomial sample of its prediction, bin by bin.
func drawCompositions(compositions []fit.Composition, random *rand.Rand) {
	for _, c := range compositions {
		if c.Withheld {
			continue
		}
		n := wholeSampleSize(c)
		left := n
		for bin, p := range conditional(c.Predicted) {
			count := left * math.Floor(p)
			if left > 0 && p > 0 && p < 1 {
				count = distuv.Binomial{N: left, P: p, Src: random}.Rand()
			}
			c.Observed[bin], left = count/n, left-count
		}
	}
}

func wholeSampleSize(c fit.Composition) float64 { return max(math.Round(c.SampleSize), 1) }

// conditional is the chance of each bin, given that an animal is in no earlier one.
func conditional(proportions []float64) []float64 {
	chances, rest := make([]float64, len(proportions)), 0.0
	for bin := len(proportions) - 1; bin >= 0; bin-- {
		if rest += proportions[bin]; rest > 0 {
			chances[bin] = proportions[bin] / rest
		}
	}
	return chances
}

// Replication is how many data sets to make, and how to summarise their refits.
type Replication struct {
	Replicates int     `arg:"replicates" alias:"draws" default:"200" min:"2" max:"100000" doc:"Number of data sets to make and fit."`
	Level      float64 `arg:"level" default:"0.95" above:"0" below:"1" doc:"Probability of the intervals."`
	Seed       int     `arg:"seed" default:"1" doc:"Seed of the random numbers."`
	Limit
}

// Count is how many replicates were fitted.
type Count struct {
	Replicates int `col:"replicates" alias:"draws" doc:"Data sets made."`
	Used       int `col:"used" doc:"Refits in the summaries."`
	Failed     int `col:"failed" doc:"Refits that did not converge."`
}

// replicated are the usable refits to new data.
type replicated struct {
	runs     []run
	numbers  []int // of those replicates, from 1
	count    Count
	failures []Failure
}

// drawer gives a model new data.
type drawer func(fit.Resampleable, *rand.Rand) fit.Likelihood

func (a Replication) refit(env *pipeline.Env, s *study, m method, draw drawer) (replicated, error) {
	var r replicated
	model, err := ability[fit.Resampleable](s.model, "be fitted to other data")
	if err != nil {
		return r, err
	}
	if err := s.checkRefits("replicates", a.Replicates); err != nil {
		return r, err
	}
	warnOfWeights(env, s.Indices)
	runs, err := replicate(env, a.Replicates, func(i int) (run, error) {
		drawn := draw(model, pipeline.Stream(a.Seed, i))
		f, o, err := m.try(env.Context(), drawn)
		if priors, ok := drawn.(*redrawn); ok && o.Usable {
			o = priors.finish(f, o)
		}
		return s.record(f, o, err)
	})
	if err != nil {
		return r, err
	}
	var count tally
	for i, one := range runs {
		if count.add(one.Outcome, "replicate %d", i+1) {
			r.runs, r.numbers = append(r.runs, one), append(r.numbers, i+1)
		}
	}
	r.count, r.failures = Count{a.Replicates, len(r.runs), len(count.failures)}, count.failures
	// The refits that fail are seldom typical, so as many as one tail holds can move a limit by any amount.
	say := env.Warnf
	if float64(count.lost) > (1-a.Level)/2*float64(a.Replicates)+1e-9 {
		say = env.Flagf
	}
	if err := count.judge(env, a.Limit, say); err != nil || len(r.runs) > 1 {
		return r, err
	}
	return r, pipeline.Failf("Too many refits failed", "Only one of %d refits converged, which gives no spread. Add replicates.", a.Replicates)
}
