package laplace

import "slices"

// sweep is the scratch space of the gradient: the derivatives, of the quantity
// being differentiated, with respect to each number of a node.
type sweep struct {
	bars      []bar
	slopeBars []float64 // by support
}

// bar is the derivatives with respect to one node's value y, its sum x, its slope d1 and its adjoint.
// The name is from the notation ȳ of reverse-mode differentiation.
type bar struct{ y, x, d1, adjoint float64 }

// gradient adds dL/dθ to grad. With T = f + ½ ln det H as a function of u and θ,
// and dû/dθ = −H⁻¹ ∂²f/∂u∂θ,
//
//	dL/dθ = ∂T/∂θ − ∂(vᵀ ∂f/∂u)/∂θ,   v = H⁻¹ ∂T/∂u
//
// As in the package's comment, θ is the parameters and u the states, f is the negative
// log joint density, H is its Hessian in u at the mode û, and L is the negative log
// marginal likelihood. Each part of dL/dθ is one reverse sweep through the steps
// that made H and ∂f/∂u.
func (s *Solver) gradient(grad []float64) {
	g := s.g
	if s.bars == nil {
		s.sweep = sweep{bars: make([]bar, len(g.nodes)), slopeBars: make([]float64, len(g.support))}
	}
	s.invert()
	// d(½ ln det H) = ½ tr(H⁻¹ dH), which is a sum over nodes of ½ adjoint × φ″ × gᵀH⁻¹g.
	// φ is the node's function, and g is the gradient of its sum with respect to the states.
	clear(s.bars)
	for i, seed := range s.seeds {
		s.bars[i].y = seed
	}
	for _, i := range s.inner {
		c, b := &s.cells[i], &s.bars[i]
		own := s.slopeBars[g.nodes[i].first:g.nodes[i].end]
		q := s.inverse.quadratic(g.supportOf(i), s.slopesOf(i), own)
		b.adjoint = c.d2 * q / 2
		b.x = c.adjoint * c.d3 * q / 2
		for k := range own {
			own[k] *= c.adjoint * c.d2
		}
	}
	s.reverseSlopes()
	s.reverseEvaluation(grad)

	// The second sweep accounts for the change in the mode. s.step becomes v.
	for k, i := range g.states {
		s.step[k] = s.bars[i].y
	}
	s.hessian.solve(s.step)
	clear(s.bars)
	for k, i := range g.states {
		s.bars[i].adjoint = -s.step[k]
	}
	s.reverseEvaluation(grad)
}

// reverseSlopes is the reverse of [Solver.differentiate].
func (s *Solver) reverseSlopes() {
	g := s.g
	for _, i := range slices.Backward(s.inner) {
		n, slot := &g.nodes[i], g.slotFrom[i]
		for k := n.from; k < n.split; k++ {
			t := &g.terms[k]
			child, d1 := &g.nodes[t.node], s.cells[t.node].d1
			dot := 0.0
			for p := child.first; p < child.end; p++ {
				back := s.slopeBars[g.slots[slot]]
				dot += back * s.slopes[p]
				if child.function != nil {
					s.slopeBars[p] += s.weights[k] * d1 * back
				}
				slot++
			}
			s.bars[t.node].d1 += s.weights[k] * dot
			s.bars[t.factor].y += t.weight * d1 * dot
		}
	}
}

// reverseEvaluation is the reverse of [Solver.evaluate], first of its adjoints and
// then of its values, and of [Solver.setParameters].
func (s *Solver) reverseEvaluation(grad []float64) {
	g, cells, bars := s.g, s.cells, s.bars
	for _, i := range s.inner {
		n, c := &g.nodes[i], &cells[i]
		back := c.adjoint * c.d1
		sum := 0.0
		for k := n.from; k < n.split; k++ {
			t := &g.terms[k]
			sum += s.weights[k] * bars[t.node].adjoint
			bars[t.factor].y += t.weight * bars[t.node].adjoint * back
		}
		bars[i].adjoint += c.d1 * sum
		bars[i].d1 += c.adjoint * sum
	}
	for _, nodes := range [][]int32{s.inner, s.fixed} {
		for _, i := range slices.Backward(nodes) {
			n, c, b := &g.nodes[i], &cells[i], &bars[i]
			back := b.x + b.y*c.d1 + b.d1*c.d2
			for k := n.from; k < n.to && back != 0; k++ {
				t := &g.terms[k]
				bars[t.node].y += s.weights[k] * back
				bars[t.factor].y += t.weight * cells[t.node].y * back
			}
		}
	}
	for k, i := range g.parameters {
		grad[k] += bars[i].y
	}
}
