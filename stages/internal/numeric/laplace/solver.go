package laplace

import (
	"math"
	"slices"
)

// cell is a node's numbers at the current point.
type cell struct {
	y, d1, d2, d3 float64 // the function and its derivatives
	offset        float64 // the terms that depend on no state
	adjoint       float64 // ∂f/∂y
}

// progress is what has been computed at the last mode. Each is computed only when it is needed.
type progress struct{ inverse, values, slopes bool }

// Solver evaluates a graph, for one goroutine. Each search for the mode starts
// from an earlier one, so a new solver repeats a sequence of calls bit for bit.
type Solver struct {
	g *Graph
	// The nodes with terms: those that depend on no state, those that the
	// objective needs, and those that are only reported.
	fixed, inner, reported []int32

	cells   []cell
	seeds   []float64 // each node's weight in the objective
	weights []float64 // by term: weight × factor
	slopes  []float64 // by support: the gradient of each node's sum

	u, step, before    []float64 // the states, the Newton step, and the states before that step
	nextStart          []float64 // the mode from which the next search starts
	nextStartObjective float64   // the objective there
	joint              float64   // f at u, without the terms that depend on no state
	hessian            band      // its factors
	factorized         bool      // whether the next Newton step may use those factors
	inverse            band      // H⁻¹ within the band
	done               progress
	status             Inner

	sweep
}

// Solver returns a new solver for the graph.
func (g *Graph) Solver() *Solver {
	n := len(g.nodes)
	s := &Solver{
		g:                  g,
		cells:              make([]cell, n),
		seeds:              make([]float64, n),
		weights:            make([]float64, len(g.terms)),
		slopes:             make([]float64, len(g.support)),
		u:                  slices.Clone(g.starts),
		step:               make([]float64, len(g.states)),
		before:             make([]float64, len(g.states)),
		nextStart:          slices.Clone(g.starts),
		nextStartObjective: math.Inf(1),
		hessian:            g.shape().zeroed(),
	}
	s.inverse = s.hessian.zeroed()
	s.cells[one].y = 1
	for _, i := range g.states {
		s.cells[i].d1 = 1
		s.slopes[g.nodes[i].first] = 1
	}
	for _, t := range g.objective {
		s.seeds[t.node] += t.weight
	}
	s.classifyNodes()
	return s
}

// classifyNodes fills the lists fixed, inner and reported.
func (s *Solver) classifyNodes() {
	g := s.g
	n := len(g.nodes)
	needed := make([]bool, n)
	for _, t := range g.objective {
		needed[t.node] = true
	}
	for i, node := range slices.Backward(g.nodes) {
		for _, t := range g.terms[node.from:node.split] {
			needed[t.node] = needed[t.node] || needed[i]
		}
	}
	for i := range int32(n) {
		switch {
		case g.nodes[i].function == nil:
		case !g.dependsOnStates(i):
			s.fixed = append(s.fixed, i)
		case needed[i]:
			s.inner = append(s.inner, i)
		default:
			s.reported = append(s.reported, i)
		}
	}
}

// shape is the narrowest band that contains every pair of states on which one node depends.
func (g *Graph) shape() band {
	b := band{length: slices.Repeat([]int{1}, len(g.states))}
	for i := range int32(len(g.nodes)) {
		if at := g.supportOf(i); len(at) > 0 {
			b.length[at[0]] = max(b.length[at[0]], int(at[len(at)-1]-at[0])+1)
		}
	}
	for j := range b.length {
		if j > 0 {
			b.length[j] = max(b.length[j], b.length[j-1]-1)
		}
		b.width = max(b.width, b.length[j])
	}
	return b
}

// setParameters computes all that depends on no state.
func (s *Solver) setParameters(theta []float64) {
	for k, i := range s.g.parameters {
		s.cells[i].y = theta[k]
	}
	for _, i := range s.fixed {
		n, c := &s.g.nodes[i], &s.cells[i]
		c.y, c.d1, c.d2, c.d3 = n.function(s.sum(s.g.terms[n.from:n.to]))
	}
	s.setWeights(s.fixed)
	s.setWeights(s.inner)
}

// setWeights finds the weights and offsets of the given nodes.
func (s *Solver) setWeights(nodes []int32) {
	for _, i := range nodes {
		n := &s.g.nodes[i]
		for k := n.from; k < n.to; k++ {
			s.weights[k] = s.g.terms[k].weight * s.cells[s.g.terms[k].factor].y
		}
		s.cells[i].offset = s.sum(s.g.terms[n.split:n.to])
	}
}

// forward computes the given nodes.
func (s *Solver) forward(nodes []int32) {
	cells, terms := s.cells, s.g.terms
	for _, i := range nodes {
		n, c := &s.g.nodes[i], &cells[i]
		x := c.offset
		for k := n.from; k < n.split; k++ {
			x += s.weights[k] * cells[terms[k].node].y
		}
		c.y, c.d1, c.d2, c.d3 = n.function(x)
		c.adjoint = s.seeds[i]
	}
}

// evaluate computes f at the states u, and every adjoint.
func (s *Solver) evaluate() {
	cells, terms := s.cells, s.g.terms
	for k, i := range s.g.states {
		cells[i].y = s.u[k]
		cells[i].adjoint = s.seeds[i]
	}
	s.forward(s.inner)
	s.joint = 0
	for _, i := range slices.Backward(s.inner) {
		n, c := &s.g.nodes[i], &cells[i]
		s.joint += s.seeds[i] * c.y
		back := c.adjoint * c.d1
		for k := n.from; k < n.split; k++ {
			cells[terms[k].node].adjoint += s.weights[k] * back
		}
	}
}

// differentiate finds the gradient of each node's sum with respect to the states.
func (s *Solver) differentiate(nodes []int32) {
	g := s.g
	for _, i := range nodes {
		n, slot := &g.nodes[i], g.slotFrom[i]
		clear(s.slopes[n.first:n.end])
		for k := n.from; k < n.split; k++ {
			j := g.terms[k].node
			child := &g.nodes[j]
			c := s.weights[k] * s.cells[j].d1
			for _, slope := range s.slopes[child.first:child.end] {
				s.slopes[g.slots[slot]] += c * slope
				slot++
			}
		}
	}
}

// slopesOf is the gradient of node i's sum, over its support.
func (s *Solver) slopesOf(i int32) []float64 {
	return s.slopes[s.g.nodes[i].first:s.g.nodes[i].end]
}

// Value is that of an expression at the last mode.
func (s *Solver) Value(e Expr) float64 {
	if !s.done.values {
		s.setWeights(s.reported)
		s.forward(s.reported)
		s.done.values = true
	}
	return s.sum(e.terms)
}

// sum evaluates terms at the nodes' current values.
func (s *Solver) sum(terms []term) (sum float64) {
	for _, t := range terms {
		sum += t.weight * s.cells[t.factor].y * s.cells[t.node].y
	}
	return sum
}

// Standardised is a residual's z at the last mode, which is the slope of its node ½z².
func (s *Solver) Standardised(r Residual) float64 { return s.cells[s.g.residuals[r]].d1 }
