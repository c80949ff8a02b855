// Package laplace integrates random states out of a likelihood by the Laplace
// approximation, with exact gradients (Skaug and Fournier 2006):
//
//	L(θ) = f(û, θ) + ½ ln det H − (n/2) ln 2π
//
// L is the negative log marginal likelihood of the parameters θ. f is the negative
// log joint density, û minimises it over the n states, and H is its Hessian there.
//
// A model is written once, as a [Graph] whose every node is a smooth function
// of one weighted sum of earlier nodes. H is then a sum of small outer
// products, one for each node, and it is banded if the states are made in order
// of time. So time and memory are linear in the length of the series.
package laplace

import (
	"math"
	"slices"
)

// Expr is a weighted sum of a graph's nodes. The zero Expr is 0.
type Expr struct{ terms []term }

// term is weight × factor × node, where the last two are the values of the nodes with
// those numbers. The factor depends on no state.
type term struct {
	weight       float64
	factor, node int32
}

// one is the node whose value is always 1.
const one = 0

// Constant is a number.
func Constant(c float64) Expr { return Expr{}.Shift(c) }

// Plus is e + other.
func (e Expr) Plus(other Expr) Expr { return Expr{slices.Concat(e.terms, other.terms)} }

// Minus is e − other.
func (e Expr) Minus(other Expr) Expr {
	sum := e.Plus(other)
	for i := len(e.terms); i < len(sum.terms); i++ {
		sum.terms[i].weight *= -1
	}
	return sum
}

// Shift is e + c.
func (e Expr) Shift(c float64) Expr {
	if c == 0 {
		return e
	}
	return e.Plus(Expr{[]term{{weight: c}}})
}

// Scale is c × e.
func (e Expr) Scale(c float64) Expr {
	if c == 0 {
		return Expr{}
	}
	terms := slices.Clone(e.terms)
	for i := range terms {
		terms[i].weight *= c
	}
	return Expr{terms}
}

// node is function(Σ terms), or a parameter or a state, which have no terms.
type node struct {
	function Function
	// Its terms are [from, to). Those before split depend on states.
	from, split, to int32
	// Its support, which is the states that it depends on, is [first, end) of the graph's.
	first, end int32
}

// Graph is a negative log joint density. Once a [Solver] has been made from it,
// it must not change, and goroutines may share it.
type Graph struct {
	nodes              []node
	terms              []term
	support            []int32   // positions among the states, rising within a node
	slots              []int32   // for each term in turn, where its node's support lies in its parent's
	slotFrom           []int32   // by node: the first of its slots
	parameters, states []int32   // their nodes
	starts             []float64 // by state
	residuals          []int32   // nodes that add half their sum's square
	objective          []term    // they add up to f
}

// NewGraph returns a density without terms.
func NewGraph() *Graph { return &Graph{nodes: []node{{}}, slotFrom: []int32{0}} }

// add appends a node, and returns it as an expression.
func (g *Graph) add(n node, slotFrom int) Expr {
	g.nodes = append(g.nodes, n)
	g.slotFrom = append(g.slotFrom, int32(slotFrom))
	return Expr{[]term{{weight: 1, node: int32(len(g.nodes) - 1)}}}
}

// Parameter adds the next element of θ.
func (g *Graph) Parameter() Expr {
	g.parameters = append(g.parameters, int32(len(g.nodes)))
	return g.add(node{}, 0)
}

// State adds the next random state, with the start of the search for its mode.
// Its prior is flat until a term says otherwise.
func (g *Graph) State(start float64) Expr {
	first := int32(len(g.support))
	g.support = append(g.support, int32(len(g.states)))
	g.states = append(g.states, int32(len(g.nodes)))
	g.starts = append(g.starts, start)
	return g.add(node{first: first, end: first + 1}, 0)
}

// supportOf lists the states that node i depends on.
func (g *Graph) supportOf(i int32) []int32 { return g.support[g.nodes[i].first:g.nodes[i].end] }

func (g *Graph) dependsOnStates(i int32) bool { return g.nodes[i].end > g.nodes[i].first }

// Apply is f(e).
func (g *Graph) Apply(f Function, e Expr) Expr {
	n := node{function: f, from: int32(len(g.terms)), first: int32(len(g.support))}
	for _, t := range e.terms {
		if g.dependsOnStates(t.node) {
			g.terms = append(g.terms, t)
			g.support = append(g.support, g.supportOf(t.node)...)
		}
	}
	n.split = int32(len(g.terms))
	for _, t := range e.terms {
		if !g.dependsOnStates(t.node) {
			g.terms = append(g.terms, t)
		}
	}
	n.to = int32(len(g.terms))

	// The node's support is the union of its terms'.
	slices.Sort(g.support[n.first:])
	own := slices.Compact(g.support[n.first:])
	n.end = n.first + int32(len(own))
	g.support = g.support[:n.end]

	slotFrom := len(g.slots)
	for _, t := range g.terms[n.from:n.split] {
		for _, state := range g.supportOf(t.node) {
			at, _ := slices.BinarySearch(own, state)
			g.slots = append(g.slots, n.first+int32(at))
		}
	}
	return g.add(n, slotFrom)
}

// Keep makes e a single node, as [Solver.Variance] needs.
func (g *Graph) Keep(e Expr) Expr {
	if len(e.terms) == 1 && e.terms[0].weight == 1 && e.terms[0].factor == one {
		return e
	}
	return g.Apply(identity, e)
}

// Times is factor × e. The factor may depend on parameters, but on no state.
func (g *Graph) Times(factor, e Expr) Expr {
	by := g.Keep(factor).terms[0].node
	if g.dependsOnStates(by) {
		panic("laplace: a factor depends on a state")
	}
	if slices.ContainsFunc(e.terms, func(t term) bool { return t.factor != one }) {
		e = g.Keep(e)
	}
	terms := slices.Clone(e.terms)
	for i := range terms {
		terms[i].factor = by
	}
	return Expr{terms}
}

// LogSum is ln Σ exp(e).
func (g *Graph) LogSum(logs ...Expr) Expr {
	if len(logs) == 1 {
		return logs[0]
	}
	var sum Expr
	for _, e := range logs {
		sum.terms = append(sum.terms, g.Apply(Exp, e).terms...)
	}
	return g.Apply(Log, sum)
}

// Residual names a term that [Graph.Normal] added: they count from 0.
type Residual int

// Normal adds the density of an error that is z standard deviations, and is
// independent of the others: ½z² + ln SD + ½ ln 2π.
func (g *Graph) Normal(z, logSD Expr) Residual {
	square := g.Apply(halfSquare, z).terms[0]
	g.residuals = append(g.residuals, square.node)
	g.objective = append(g.objective, square, term{weight: halfLog2Pi})
	if len(logSD.terms) > 0 {
		g.objective = append(g.objective, g.Keep(logSD).terms...)
	}
	return Residual(len(g.residuals) - 1)
}

var halfLog2Pi = math.Log(2*math.Pi) / 2
