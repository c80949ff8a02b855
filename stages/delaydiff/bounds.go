package delaydiff

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// bounds keep a logarithm within its prior's range. Unlike a logistic, the
// transform is the identity except in a margin inside each bound, so it does
// not bend the straight ridges that the sampler's coordinates are chosen for.
type bounds struct{ from, to, margin float64 } // the transform is the identity in [from, to]

// logBounds returns the bounds of the logarithm of a value in (lower, upper). lower may be zero.
func logBounds(lower, upper float64) bounds {
	lower, upper = math.Log(lower), math.Log(upper)
	margin := min(0.5, (upper-lower)/2)
	return bounds{lower + margin, upper - margin, margin}
}

// inside is the nearest point at which the transform is the identity.
func (b bounds) inside(y float64) float64 { return min(max(y, b.from), b.to) }

// apply returns the bounded values of y = coordinates − offset, and the log of the transform's Jacobian.
//
//	x = edge + margin × tanh((y − edge)/margin)
//
// edge is the nearer of from and to. Between those two, x = y.
func (b bounds) apply(coordinates, offset ad.Vec) (x, logJacobian ad.Vec) {
	t, shift := offset.Tape(), offset.Value()
	x, logJacobian = t.Zeros(coordinates.Len()), t.Zeros(1)
	tanh := t.Zeros(x.Len())
	for i, coordinate := range coordinates.Values() {
		y := coordinate - shift
		if y >= b.from && y <= b.to {
			x.Values()[i] = y
			continue
		}
		edge := b.inside(y)
		z := math.Abs(y-edge) / b.margin
		e := math.Exp(-2 * z)
		tanh.Values()[i] = math.Copysign((1-e)/(1+e), y-edge)
		x.Values()[i] = edge + b.margin*tanh.Values()[i]
		logJacobian.Values()[0] += 2 * (math.Ln2 - z - math.Log1p(e)) // ln(1 − tanh² z)
	}
	t.Record(boundsAdjoint, coordinates, x, logJacobian, tanh, t.Scalar(b.margin), offset)
	return x, logJacobian
}

// boundsAdjoint is the reverse step of [bounds.apply].
func boundsAdjoint(v []ad.Vec) {
	coordinates, x := v[0].Adjoints(), v[1].Adjoints()
	logJacobian, margin := v[2].Adjoints()[0], v[4].Value()
	perTanh := -2 * logJacobian / margin // the slope of ln(1 − tanh²) is −2 tanh/margin
	sum := 0.0
	for i, tanh := range v[3].Values() {
		adjoint := x[i]*(1-tanh*tanh) + perTanh*tanh
		coordinates[i] += adjoint
		sum += adjoint
	}
	offset := v[5].Adjoints()
	offset[0] -= sum
}
