package laplace

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Inner is the verdict on a search for the states' mode.
type Inner struct {
	// Converged means that Newton's steps vanished where the Hessian is positive definite.
	Converged   bool
	MaxGradient float64
	// Undetermined is a state at which the Hessian was last not positive definite, or −1.
	Undetermined int
}

const (
	// settledStep is so small that differences of the gradient over 1e-7 in θ stay accurate.
	settledStep = 1e-10
	// roundingStep may be all rounding error, if a fresh Hessian does not shrink it.
	roundingStep = 1e-6
	// longestStep limits the change in any one state.
	longestStep = 3.0
	mostSteps   = 300
)

// Inner describes the last search.
func (s *Solver) Inner() Inner { return s.status }

// findMode minimises f over the states. It keeps a factorized Hessian, even one
// from other parameters, for as long as each step is a tenth of the one before.
func (s *Solver) findMode() bool {
	s.status = Inner{Undetermined: -1}
	s.done = progress{}
	s.evaluate()
	previous := math.Inf(1) // the size of the last step that was taken
	for range mostSteps {
		fresh := !s.factorized // whether this step has a new Hessian
		exact := true          // whether that is the Hessian itself, as against the Gauss-Newton matrix
		if fresh {
			exact = s.factorize()
			if !exact && !s.factorizeSquares() {
				return false
			}
		}
		size := s.newtonStep()
		isSettled := size < settledStep
		shrankEnough := size < min(previous/10, longestStep)
		if !fresh && !shrankEnough && !isSettled {
			s.factorized = false
			continue
		}
		moved := s.lineSearch(size, fresh)
		onlyRounding := fresh && size < roundingStep && size > previous/2
		switch {
		case fresh && !moved:
			return false
		case moved && (isSettled || onlyRounding):
			s.status.Converged = s.factorize()
			return s.status.Converged
		case moved:
			previous = size
		}
		s.factorized = moved && exact && size < 1
	}
	return false
}

// newtonStep sets step to −H⁻¹∇f, and returns its largest element.
func (s *Solver) newtonStep() float64 {
	for k, i := range s.g.states {
		s.step[k] = -s.cells[i].adjoint
	}
	s.status.MaxGradient = floats.Norm(s.step, math.Inf(1))
	s.hessian.solve(s.step)
	return floats.Norm(s.step, math.Inf(1))
}

// lineSearch moves along the step so that f does not rise, halving it if that is allowed. It reports whether it moved.
func (s *Solver) lineSearch(size float64, halve bool) bool {
	copy(s.before, s.u)
	limit := s.joint + 1e-10*(1+math.Abs(s.joint))
	for share := min(1, longestStep/size); share > 1e-9; share /= 2 {
		floats.AddScaledTo(s.u, s.before, share, s.step)
		s.evaluate()
		if s.joint <= limit {
			return true
		}
		if !halve {
			break
		}
	}
	copy(s.u, s.before)
	s.evaluate()
	return false
}

// factorize forms H = Σ ∂f/∂y × φ″ × ggᵀ over the nodes y = φ(x), where g is
// the gradient of x, and reports whether it is positive definite.
func (s *Solver) factorize() bool {
	s.differentiate(s.inner)
	clear(s.hessian.values)
	for _, i := range s.inner {
		if c := &s.cells[i]; c.d2 != 0 {
			s.hessian.addOuter(c.adjoint*c.d2, s.g.supportOf(i), s.slopesOf(i))
		}
	}
	s.status.Undetermined = s.hessian.factorize()
	s.factorized = s.status.Undetermined < 0
	return s.factorized
}

// factorizeSquares puts the Gauss-Newton matrix in the Hessian's place. Its
// step leads downhill where the Hessian is not positive definite.
func (s *Solver) factorizeSquares() bool {
	clear(s.hessian.values)
	for _, i := range s.g.residuals {
		s.hessian.addOuter(1, s.g.supportOf(i), s.slopesOf(i))
	}
	for j := range s.u {
		s.hessian.row(j)[0] += 1e-6
	}
	return s.hessian.factorize() < 0
}

// Objective is L at θ. It adds L's gradient to grad, unless that is nil. It is
// NaN where the states have no mode that the search can find.
func (s *Solver) Objective(theta, grad []float64) float64 {
	s.setParameters(theta)
	copy(s.u, s.nextStart)
	if !s.findMode() {
		s.factorized = false
		return math.NaN()
	}
	objective := s.sum(s.g.objective) + s.hessian.logDeterminant()/2 - float64(len(s.u))*halfLog2Pi
	// The mode at parameters that are far worse, as a line search may try, is a poor start for the next search.
	if objective < s.nextStartObjective+10 {
		s.nextStartObjective = objective
		copy(s.nextStart, s.u)
	} else {
		s.factorized = false
	}
	if grad != nil {
		s.gradient(grad)
	}
	return objective
}
