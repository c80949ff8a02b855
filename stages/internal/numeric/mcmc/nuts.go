package mcmc

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/number"
)

// divergence is the error in energy beyond which a trajectory has left the posterior.
const divergence = 1000

// state is a position with its momentum.
type state struct {
	x, force, momentum []float64 // force is the gradient of the log density, in the metric's coordinates
	logDensity         float64
}

func newState(n int) state {
	return state{x: make([]float64, n), force: make([]float64, n), momentum: make([]float64, n)}
}

// moveTo copies another state's position, and keeps the momentum.
func (s *state) moveTo(other *state) {
	copy(s.x, other.x)
	copy(s.force, other.force)
	s.logDensity = other.logDensity
}

func (s *state) energy() float64 { return floats.Dot(s.momentum, s.momentum)/2 - s.logDensity }

// tree summarises consecutive leapfrog steps.
type tree struct {
	first, last, sum []float64 // the first and last momenta that were reached, and the sum of all
	proposal         state     // one of its points, drawn in proportion to e^−energy
	logWeight        float64   // ln Σ e^(start energy − energy)
}

func newTree(n int) tree {
	return tree{first: make([]float64, n), last: make([]float64, n), sum: make([]float64, n), proposal: newState(n)}
}

// sampler is one chain of the multinomial No-U-Turn sampler (Hoffman and
// Gelman 2014; Betancourt 2017, appendix A). All its memory is allocated at the start.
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

	// These describe the current transition.
	startEnergy   float64
	acceptanceSum float64
	steps         int
	divergent     bool

	gradients int // evaluations, over the whole chain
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

// evaluate sets the log density and the force at a state. Where either is not finite, the density is zero.
func (s *sampler) evaluate(at *state) {
	s.gradients++
	clear(s.grad)
	at.logDensity = s.log(at.x, s.grad)
	if !number.IsFinite(at.logDensity + floats.Sum(s.grad)) {
		at.logDensity = math.Inf(-1)
		clear(s.grad)
	}
	s.metric.force(at.force, s.grad)
}

// leapfrog takes one step of Hamiltonian dynamics. A negative step goes back in time.
func (s *sampler) leapfrog(at *state, step float64) {
	floats.AddScaled(at.momentum, step/2, at.force)
	s.metric.move(at.x, step, at.momentum)
	s.evaluate(at)
	floats.AddScaled(at.momentum, step/2, at.force)
}

// drawMomentum puts both ends at the current position with a new momentum, and returns the energy.
func (s *sampler) drawMomentum() float64 {
	for i := range s.current.momentum {
		s.current.momentum[i] = s.random.NormFloat64()
	}
	for i := range s.ends {
		s.ends[i].moveTo(&s.current)
		copy(s.ends[i].momentum, s.current.momentum)
	}
	return s.current.energy()
}

// transition describes one iteration of a chain.
type transition struct {
	acceptance            float64
	divergent, atMaxDepth bool
}

// transition doubles a trajectory, forward or backward at random, until it
// turns back on itself, and moves to one of its points.
func (s *sampler) transition() transition {
	s.startEnergy = s.drawMomentum()
	s.acceptanceSum, s.steps, s.divergent = 0, 0, false
	whole := &s.whole
	copy(whole.sum, s.current.momentum)
	whole.logWeight = 0
	mayContinue := true
	for depth := 0; mayContinue && depth < len(s.halves); depth++ {
		side := s.random.IntN(2) // 0 is forward, and 1 backward
		step := s.stepSize * float64(1-2*side)
		half := &s.halves[depth]
		copy(whole.first, s.ends[1-side].momentum)
		copy(whole.last, s.ends[side].momentum)
		mayContinue = s.build(half, depth, &s.ends[side], step)
		if !mayContinue {
			break
		}
		// Favouring the new half moves the chain further, and keeps detailed balance.
		if s.random.Float64() < math.Exp(half.logWeight-whole.logWeight) {
			s.current.moveTo(&half.proposal)
		}
		mayContinue = whole.extend(half)
	}
	return transition{acceptance: s.acceptanceSum / float64(s.steps), divergent: s.divergent, atMaxDepth: mayContinue}
}

// build takes 2^depth steps from an end, and reports whether they neither diverged nor turned.
func (s *sampler) build(t *tree, depth int, end *state, step float64) bool {
	if depth == 0 {
		s.leapfrog(end, step)
		t.logWeight = s.startEnergy - end.energy()
		s.steps++
		s.divergent = !(t.logWeight > -divergence)
		if s.divergent {
			return false
		}
		s.acceptanceSum += math.Exp(min(t.logWeight, 0))
		t.proposal.moveTo(end)
		copy(t.first, end.momentum)
		copy(t.last, end.momentum)
		copy(t.sum, end.momentum)
		return true
	}
	if depth > 4 && s.ctx.Err() != nil { // only a long tree is worth interrupting
		return false
	}
	if !s.build(t, depth-1, end, step) {
		return false
	}
	half := &s.halves[depth-1]
	if !s.build(half, depth-1, end, step) {
		return false
	}
	mayContinue := t.extend(half)
	if s.random.Float64() < math.Exp(half.logWeight-t.logWeight) {
		t.proposal, half.proposal = half.proposal, t.proposal
	}
	return mayContinue
}

// extend joins the next tree to t, and reports whether there is no U-turn: over
// the whole, or over either tree with the nearest point of the other. A stretch
// has not turned if the momenta at both its ends point along the sum of its momenta.
func (t *tree) extend(next *tree) bool {
	firstOnOld, firstOnNew := floats.Dot(t.first, t.sum), floats.Dot(t.first, next.sum)
	lastOnOld, lastOnNew := floats.Dot(next.last, t.sum), floats.Dot(next.last, next.sum)
	wholeIsStraight := firstOnOld+firstOnNew > 0 && lastOnOld+lastOnNew > 0
	oldIsStraight := firstOnOld+floats.Dot(t.first, next.first) > 0 &&
		floats.Dot(next.first, t.sum)+floats.Dot(next.first, next.first) > 0
	newIsStraight := lastOnNew+floats.Dot(next.last, t.last) > 0 &&
		floats.Dot(t.last, next.sum)+floats.Dot(t.last, t.last) > 0

	floats.Add(t.sum, next.sum)
	copy(t.last, next.last)
	// This is ln(e^a + e^b), without overflow.
	t.logWeight = max(t.logWeight, next.logWeight) + math.Log1p(math.Exp(-math.Abs(t.logWeight-next.logWeight)))
	return wholeIsStraight && oldIsStraight && newIsStraight
}
