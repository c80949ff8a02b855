package laplace

import "math"

// Softplus is ln(1 + e^x). The log of a logistic is −Softplus(−x).
func Softplus(x float64) (y, d1, d2, d3 float64) {
	small := math.Exp(-math.Abs(x))
	p := 1 / (1 + small)
	d2 = small * p * p
	if x < 0 {
		p *= small
	}
	return max(x, 0) + math.Log1p(small), p, d2, d2 * (1 - 2*p)
}

// Binomial adds the density of some successes and failures, given the logit
// of a success, without the binomial coefficient.
func (g *Graph) Binomial(successes, failures float64, logit Expr) {
	n := successes + failures
	g.objective = append(g.objective, g.Apply(func(x float64) (y, d1, d2, d3 float64) {
		y, d1, d2, d3 = Softplus(x)
		return n*y - successes*x, n*d1 - successes, n * d2, n * d3
	}, logit).terms...)
}

// Product is a × b, where both may depend on states: ((a + b)² − (a − b)²)/4.
// They should be of about the same size, or it loses digits.
func (g *Graph) Product(a, b Expr) Expr {
	return g.Apply(halfSquare, a.Plus(b)).Minus(g.Apply(halfSquare, a.Minus(b))).Scale(0.5)
}

// Effect adds a state that is normal about zero. The state itself is a standard
// score, so an SD of zero is an ordinary point, and the SD's sign is free.
func (g *Graph) Effect(sd Expr) Expr {
	z := g.State(0)
	g.Normal(z, Expr{})
	return g.Times(sd, z)
}
