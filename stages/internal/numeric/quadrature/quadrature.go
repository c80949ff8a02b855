// Package quadrature integrates a random effect out of a likelihood with
// Gauss-Hermite nodes that follow its posterior mean and SD (Naylor and Smith
// 1982).
//
// A rule moves only when it has come to fit the integrand badly. Between moves the
// likelihood is a fixed sum, so its gradient is exact and whatever depends on
// the nodes alone can be kept.
package quadrature

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// MaxNodes is the most nodes that a rule has.
const MaxNodes = 48

// MaxMoves is how often to let a rule move before giving up on an integrand.
const MaxMoves = 40

// Rule approximates ∫ f(x) dx by Σ exp(LogWeights[i]) f(Nodes[i]).
type Rule struct {
	Nodes, LogWeights []float64
	// Fine doubles the nodes from the next Place on, to measure the rule's error.
	Fine bool

	mean, sd float64
}

// standard returns the rules for a mean of 0 and an SD of 1, by their size.
var standard = sync.OnceValue(func() (rules [MaxNodes + 1]Rule) {
	for n := 2; n <= MaxNodes; n++ {
		x, w := make([]float64, n), make([]float64, n)
		quad.Hermite{}.FixedLocations(x, w, math.Inf(-1), math.Inf(1))
		for i := range x {
			// Hermite's weights are for ∫ e^(−x²) f(x) dx, so take that factor out.
			w[i] = math.Log(math.Sqrt2*w[i]) + x[i]*x[i]
			x[i] *= math.Sqrt2
		}
		rules[n] = Rule{Nodes: x, LogWeights: w}
	}
	return rules
})

// Place puts the rule on an integrand with the given mean and SD. The variable
// is a logarithm or a standard score, so a wide integrand is one that few data
// inform. That is far from normal, and gets more nodes.
func (r *Rule) Place(mean, sd float64) {
	n := 7
	switch {
	case sd > 0.3:
		n = MaxNodes / 2
	case sd > 0.1:
		n = 12
	}
	if r.Fine {
		n *= 2
	}
	r.mean, r.sd = mean, sd
	r.Nodes, r.LogWeights = r.Nodes[:0], r.LogWeights[:0]
	unit := standard()[n]
	for i, z := range unit.Nodes {
		r.Nodes = append(r.Nodes, mean+sd*z)
		r.LogWeights = append(r.LogWeights, unit.LogWeights[i]+math.Log(sd))
	}
}

// Follow takes each node's share of the integral, moves the rule if it no
// longer fits them, and reports whether it did. If so, integrate again.
func (r *Rule) Follow(shares []float64) (moved bool) {
	mean := floats.Dot(shares, r.Nodes)
	var variance float64
	for i, x := range r.Nodes {
		variance += shares[i] * (x - mean) * (x - mean)
	}
	shift := math.Abs(mean-r.mean) / r.sd
	ratio := math.Sqrt(variance) / r.sd
	switch {
	case shift < 0.3 && math.Abs(ratio-1) < 0.15:
		return false
	case shift > 2: // the integrand may lie beyond the last node
		ratio = max(ratio, 1.5)
	}
	r.Place(mean, r.sd*max(ratio, 1.0/3))
	return true
}

// Normalize turns the logs of a sum's terms into their shares, and returns the
// log of the sum. That is NaN if there is no finite term.
func Normalize(terms []float64) (logSum float64) {
	top := floats.Max(terms)
	sum := 0.0
	for i, t := range terms {
		terms[i] = math.Exp(t - top)
		sum += terms[i]
	}
	floats.Scale(1/sum, terms)
	return top + math.Log(sum)
}
