package minimize

import (
	"cmp"
	"math"
)

// The search moves an unbounded u for each parameter x, with the transforms of
// MINUIT (James and Roos 1975). Unlike a logistic, they reach a bound at a
// finite u with positive curvature, so a fit that ends there converges as
// quickly as any other, and says so.
//
//	both bounds   x = middle + half × sin(u × scale / half)
//	lower only    x = lower + scale × (√(u² + 1) − 1)
//
// middle is the midpoint of the bounds, and half is half the distance between them.

// Bounds returns the bounds, with infinities for none.
func (p *Parameter) Bounds() (lower, upper float64) {
	if p.Lower == 0 && p.Upper == 0 {
		return math.Inf(-1), math.Inf(1)
	}
	return p.Lower, p.Upper
}

// scale is the change in x for a unit step in u, far from the bounds.
func (p *Parameter) scale() float64 {
	lower, upper := p.Bounds()
	return min(cmp.Or(p.Scale, 1), (upper-lower)/2)
}

// natural returns x and dx/du.
func (p *Parameter) natural(u float64) (x, slope float64) {
	lower, upper := p.Bounds()
	scale := p.scale()
	switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
	case noLower && noUpper:
		return scale * u, scale
	case noUpper:
		h := math.Hypot(u, 1)
		return lower + scale*u*u/(h+1), scale * u / h
	case noLower:
		h := math.Hypot(u, 1)
		return upper - scale*u*u/(h+1), -scale * u / h
	}
	half := (upper - lower) / 2
	sin, cos := math.Sincos(u * scale / half)
	return min(lower+half*(1+sin), upper), scale * cos
}

// unbounded is the inverse of natural. It first moves x off a bound, where the
// slope is zero and the search could never leave.
func (p *Parameter) unbounded(x float64) float64 {
	lower, upper := p.Bounds()
	scale := p.scale()
	x = min(max(x, lower+1e-3*scale), upper-1e-3*scale)
	switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
	case noLower && noUpper:
		return x / scale
	case noLower || noUpper:
		d := min(x-lower, upper-x) / scale
		return math.Sqrt(d * (d + 2))
	}
	half := (upper - lower) / 2
	return math.Asin((x-lower)/half-1) * half / scale
}

// atBound reports whether x is at a bound, to within a small share of the scale.
func (p *Parameter) atBound(x float64) bool {
	lower, upper := p.Bounds()
	return min(x-lower, upper-x) < 1e-5*p.scale()
}

// Moved returns x after a step of du on the search scale, which cannot leave the bounds.
func (p *Parameter) Moved(x, du float64) float64 {
	x, _ = p.natural(p.unbounded(x) + du)
	return x
}
