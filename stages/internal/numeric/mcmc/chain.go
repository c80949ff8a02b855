package mcmc

import (
	"context"
	"math"
	"math/rand/v2"
)

// chainRun is a chain's result. Its fields are exported so that a cluster job can return it.
type chainRun struct {
	Chain Chain
	Draws []float64 // by quantity, then draw
}

// run warms up one chain, and takes its draws.
func (a Args) run(ctx context.Context, p Posterior, random *rand.Rand) (chainRun, error) {
	density := p.NewDensity()
	s, err := a.start(ctx, p, density, random)
	if err != nil {
		return chainRun{}, err
	}
	a.warmUp(s)
	run := chainRun{Chain: Chain{StepSize: s.stepSize}, Draws: make([]float64, len(p.Names)*a.Draws)}
	for i := 0; i < a.Draws && ctx.Err() == nil; i++ {
		t := s.transition()
		run.Chain.Acceptance += t.acceptance / float64(a.Draws)
		if t.divergent {
			run.Chain.Divergent++
		}
		if t.atMaxDepth {
			run.Chain.AtMaxDepth++
		}
		values := s.current.x
		if density.Report != nil {
			s.evaluate(&s.current)
			values = density.Report(values)
		}
		for q := range p.Names {
			run.Draws[q*a.Draws+i] = values[q]
		}
	}
	run.Chain.Gradients = s.gradients
	return run, ctx.Err()
}

// start makes a sampler at a random point where the density is not zero.
func (a Args) start(ctx context.Context, p Posterior, density Density, random *rand.Rand) (*sampler, error) {
	const tries = 100
	x := p.Start(random)
	m := newMetric(len(x), a.Metric == "dense", p.Covariance)
	s := newSampler(ctx, density.Log, m, a.MaxDepth, random)
	for range tries {
		copy(s.current.x, x)
		s.evaluate(&s.current)
		if !math.IsInf(s.current.logDensity, -1) {
			return s, nil
		}
		x = p.Start(random)
	}
	return nil, cannotStart.Failf(
		"The posterior density is zero or undefined at each of %d starting points.\nCheck that the data are possible under the model and its priors.", tries)
}

// warmUp tunes the step size throughout, and the metric at the end of windows
// that double in length. The first twentieth lets the chain find the posterior,
// and the last fifth tunes the step to the final metric.
func (a Args) warmUp(s *sampler) {
	from, until := a.Warmup/20, a.Warmup*4/5
	// A window runs to the end if the next one, of twice its length, would not fit.
	windowEnd := func(start, length int) int {
		if start+3*length > until {
			return until
		}
		return start + length
	}
	var draws window
	length := 15
	nextUpdate := windowEnd(from, length)
	tuner := s.newTuner()
	for i := 1; i <= a.Warmup && s.ctx.Err() == nil; i++ {
		t := s.transition()
		s.stepSize = tuner.update(a.TargetAccept - t.acceptance)
		if i > from && i <= until {
			draws.add(&s.current)
		}
		if i == nextUpdate {
			s.metric.adapt(draws)
			s.evaluate(&s.current)
			length *= 2
			draws = window{}
			nextUpdate = windowEnd(i, length)
			tuner = s.newTuner()
		}
	}
	s.stepSize = math.Exp(tuner.meanLogStep)
}

// tuner finds a step size by dual averaging (Hoffman and Gelman 2014, section 3.2).
type tuner struct {
	centre        float64 // the log step size toward which the iterates shrink
	count         float64
	meanShortfall float64 // of the acceptance, below its target
	meanLogStep   float64 // the running average, which is the final answer
}

// update takes the target acceptance minus the last one, and returns the next step size.
func (t *tuner) update(shortfall float64) float64 {
	t.count++
	t.meanShortfall += (shortfall - t.meanShortfall) / (t.count + 10)
	logStep := t.centre - t.meanShortfall*math.Sqrt(t.count)/0.1
	t.meanLogStep += (logStep - t.meanLogStep) * math.Pow(t.count, -0.75)
	return math.Exp(logStep)
}

// newTuner first doubles or halves the step until one leapfrog is accepted about half the time.
func (s *sampler) newTuner() *tuner {
	accepted := func() bool {
		energy := s.drawMomentum()
		s.leapfrog(&s.ends[0], s.stepSize)
		return energy-s.ends[0].energy() > -math.Ln2
	}
	grow := accepted()
	factor := 0.5
	if grow {
		factor = 2
	}
	for range 50 {
		s.stepSize *= factor
		if accepted() != grow {
			break
		}
	}
	return &tuner{centre: math.Log(s.stepSize), meanLogStep: math.Log(s.stepSize)}
}
