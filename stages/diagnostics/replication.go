package diagnostics

import (
	"math/rand/v2"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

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

// drawer returns a copy of the model with new data.
type drawer func(fit.Resampleable, *rand.Rand) fit.Likelihood

// refit draws and fits each replicate.
func (a Replication) refit(env *pipeline.Env, s *study, m method, draw drawer) (replicated, error) {
	var r replicated
	model, err := requireAbility[fit.Resampleable](s.model, "be fitted to other data")
	if err != nil {
		return r, err
	}
	if err := s.checkRefits("replicates", a.Replicates); err != nil {
		return r, err
	}
	warnOfWeights(env, s.Indices)
	noteLevel(env, a.Level)
	runs, err := replicate(env, a.Replicates, func(i int) (run, error) {
		drawn := draw(model, pipeline.Stream(a.Seed, i))
		f, o, err := m.try(env.Context(), drawn)
		if withPriors, ok := drawn.(*redrawn); ok && o.Usable {
			o = withPriors.applyShift(f, o)
		}
		return s.record(f, o, err)
	})
	if err != nil {
		return r, err
	}
	var count tally
	for i, one := range runs {
		if count.add(one.Outcome, "replicate %d", i+1) {
			r.runs = append(r.runs, one)
			r.numbers = append(r.numbers, i+1)
		}
	}
	r.count = Count{Replicates: a.Replicates, Used: len(r.runs), Failed: len(count.failures)}
	r.failures = count.failures
	return r, a.judgeRefits(env, count)
}

// judgeRefits flags the results if more refits are unusable than one tail of the interval contains.
// The refits that fail are seldom typical, so that many can move a limit by any amount.
func (a Replication) judgeRefits(env *pipeline.Env, count tally) error {
	inOneTail := (1 - a.Level) / 2 * float64(a.Replicates)
	remark := failedRefits.Warnf
	if float64(count.unusable) > inOneTail+1e-9 {
		remark = failedRefits.Flagf
	}
	if err := count.judge(env, a.Limit, remark); err != nil {
		return err
	}
	if count.total-count.unusable < 2 {
		return tooManyFailures.Failf("Only one of %d refits converged, which gives no spread.\nRaise draws.", a.Replicates)
	}
	return nil
}
