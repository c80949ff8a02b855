package mcmc

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// divergence is the error in energy beyond which a trajectory has left the posterior.
const divergence = 1000

// state is a position with its momentum.
type state struct {
	x, force, momentum []float64
	logDensity         float64
}

func newState(n int) state {
	return state{x: make([]float64, n), force: make([]float64, n), momentum: make([]float64, n)}
}

func (s *state) moveTo(other *state) {
	copy(s.x, other.x)
	copy(s.force, other.force)
	s.logDensity = other.logDensity
}

func (s *state) energy() float64 { return floats.Dot(s.momentum, s.momentum)/2 - s.logDensity }

// tree summarises consecutive leapfrog steps.
type tree struct {
	first, last, sum []float64 // momenta, in the order they were reached
	pick             state     // drawn in proportion to e^−energy
	logWeight        float64
}

func newTree(n int) tree {
	return tree{first: make([]float64, n), last: make([]float64, n), sum: make([]float64, n), pick: newState(n)}
}

// sampler is one chain of the multinomial No-U-Turn sampler (Hoffman and
// Gelman 2014; Betancourt 2017, appendix A). All its memory is made at the start.
type sampler struct {
	ctx      context.Context
	log      func(x, grad []float64) float64
	metric   *metric
	random   *rand.Rand
	stepSize float64

	current state
	ends    [2]state // of the trajectory: forward and backward in time
	whole   tree
	halves  []tree // the later half of a tree, by its depth
	grad    []float64

	startEnergy, acceptance float64
	steps, gradients        int
	divergent               bool
}

func newSampler(ctx context.Context, log func(x, grad []float64) float64, m *metric, maxDepth int, random *rand.Rand) *sampler {
	s := &sampler{
		ctx: ctx, log: log, metric: m, random: random, stepSize: 1, grad: make([]float64, m.n),
		current: newState(m.n), ends: [2]state{newState(m.n), newState(m.n)}, whole: newTree(m.n),
	}
	for range maxDepth {
		s.halves = append(s.halves, newTree(m.n))
	}
	return s
}

func (s *sampler) evaluate(at *state) {
	s.gradients++
	clear(s.grad)
	at.logDensity = s.log(at.x, s.grad)
	if total := at.logDensity + floats.Sum(s.grad); math.IsNaN(total) || math.IsInf(total, 0) {
		at.logDensity = math.Inf(-1)
		clear(s.grad)
	}
	s.metric.force(at.force, s.grad)
}

func (s *sampler) leapfrog(at *state, step float64) {
	floats.AddScaled(at.momentum, step/2, at.force)
	s.metric.move(at.x, step, at.momentum)
	s.evaluate(at)
	floats.AddScaled(at.momentum, step/2, at.force)
}

// launch puts both ends at the current position with a new momentum, and returns the energy.
func (s *sampler) launch() float64 {
	for i := range s.current.momentum {
		s.current.momentum[i] = s.random.NormFloat64()
	}
	for i := range s.ends {
		s.ends[i].moveTo(&s.current)
		copy(s.ends[i].momentum, s.current.momentum)
	}
	return s.current.energy()
}

type transition struct {
	acceptance            float64
	divergent, atMaxDepth bool
}

// transition doubles a trajectory, forward or backward at random, until it
// turns back on itself, and moves to one of its points.
func (s *sampler) transition() transition {
	s.startEnergy, s.acceptance, s.steps, s.divergent = s.launch(), 0, 0, false
	whole := &s.whole
	copy(whole.sum, s.current.momentum)
	whole.logWeight = 0
	going := true
	for depth := 0; going && depth < len(s.halves); depth++ {
		side, half := s.random.IntN(2), &s.halves[depth]
		copy(whole.first, s.ends[1-side].momentum)
		copy(whole.last, s.ends[side].momentum)
		if going = s.build(half, depth, &s.ends[side], s.stepSize*float64(1-2*side)); !going {
			break
		}
		// Favouring the new half moves the chain further, and keeps detailed balance.
		if s.random.Float64() < math.Exp(half.logWeight-whole.logWeight) {
			s.current.moveTo(&half.pick)
		}
		going = whole.extend(half)
	}
	return transition{s.acceptance / float64(s.steps), s.divergent, going}
}

// build takes 2^depth steps from an end, and reports whether they neither diverged nor turned.
func (s *sampler) build(t *tree, depth int, end *state, step float64) bool {
	if depth == 0 {
		s.leapfrog(end, step)
		t.logWeight = s.startEnergy - end.energy()
		s.steps++
		if s.divergent = !(t.logWeight > -divergence); s.divergent {
			return false
		}
		s.acceptance += math.Exp(min(t.logWeight, 0))
		t.pick.moveTo(end)
		copy(t.first, end.momentum)
		copy(t.last, end.momentum)
		copy(t.sum, end.momentum)
		return true
	}
	half := &s.halves[depth-1]
	if (depth > 4 && s.ctx.Err() != nil) || !s.build(t, depth-1, end, step) || !s.build(half, depth-1, end, step) {
		return false
	}
	going := t.extend(half)
	if s.random.Float64() < math.Exp(half.logWeight-t.logWeight) {
		t.pick, half.pick = half.pick, t.pick
	}
	return going
}

// extend joins the next tree to t, and reports whether there is no U-turn: over
// the whole, or over either tree with the nearest point of the other.
func (t *tree) extend(next *tree) bool {
	firstOwn, firstNext := floats.Dot(t.first, t.sum), floats.Dot(t.first, next.sum)
	lastOwn, lastNext := floats.Dot(next.last, t.sum), floats.Dot(next.last, next.sum)
	going := firstOwn+firstNext > 0 && lastOwn+lastNext > 0 &&
		firstOwn+floats.Dot(t.first, next.first) > 0 && floats.Dot(next.first, t.sum)+floats.Dot(next.first, next.first) > 0 &&
		lastNext+floats.Dot(next.last, t.last) > 0 && floats.Dot(t.last, next.sum)+floats.Dot(t.last, t.last) > 0
	floats.Add(t.sum, next.sum)
	copy(t.last, next.last)
	t.logWeight = max(t.logWeight, next.logWeight) + math.Log1p(math.Exp(-math.Abs(t.logWeight-next.logWeight)))
	return going
}
