package delaydiff

import (
	"math"

	"gonum.org/v1/gonum/floats"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// anchor is where one survey series alone puts a state in each year. A state
// that little else informs stays within the series' error of its anchor, so the
// sampler measures it in SDs of that error. The variance can then move without
// having to drag every year's state along.
type anchor struct {
	value  []float64
	scaled []int // the years that are measured in SDs: those with a value and no CV
}

func (d *data) setAnchors() {
	scaled := func(s *series) []int {
		if s.hasCVs {
			return nil
		}
		return s.at
	}
	d.anchors.recruits = anchor{d.series[recruits].filled(d.years), scaled(&d.series[recruits])}

	// ln(S M) is near the log of the clappers over the live numbers.
	z, s := &d.series[clappers], (d.priors.S.Lower+d.priors.S.Upper)/2
	live := d.series[biomass].filled(d.years)
	d.anchors.m = anchor{make([]float64, d.years), scaled(z)}
	for t := range live {
		live[t], d.anchors.m.value[t] = math.Exp(live[t]-d.logWeight[t]), d.priors.M.LogMean+math.Log(s)
	}
	for i, t := range z.at {
		d.anchors.m.value[t] = z.logValue[i] - math.Log(s/2*live[max(t-1, 0)]+(1-s/2)*live[t])
	}
}

// setQUnit takes a quarter of the q at which some year's catch would equal its
// biomass, but no more than a few times the q that the prior of K expects.
func (d *data) setQUnit() {
	index := d.series[biomass].filled(d.years)
	d.qUnit = 4 * math.Exp(index[0]-d.bounds.k.inside(d.priors.K.LogMean))
	for t, catch := range d.catch[:d.years-1] {
		d.qUnit = min(d.qUnit, math.Exp(index[t])/catch/4)
	}
}

// logQ is ln q_I before K is bounded, with the log of the Jacobian. The catches
// act on the index in proportion to q, so a large q is nearly normal. A small
// one is left to the lognormal prior of K. This transform is straight for both:
//
//	q = unit × ln(1 + e^x)
func (d *data) logQ(x ad.Vec) (logQ, logJacobian ad.Vec) {
	logSoftplus := x.Exp().Log1p().Log()
	return logSoftplus.Shift(math.Log(d.qUnit)), x.Logistic().Log().Sub(logSoftplus)
}

// spread returns anchor + SD × coordinates, and the log of the Jacobian.
func (a *anchor) spread(coordinates, logVariance ad.Vec) (y, logJacobian ad.Vec) {
	tape, sd := coordinates.Tape(), math.Exp(logVariance.Value()/2)
	y = tape.Vector(a.value)
	scale, dVariance := tape.Zeros(y.Len()), tape.Zeros(y.Len())
	floats.AddConst(1, scale.Values())
	for _, t := range a.scaled {
		scale.Values()[t], dVariance.Values()[t] = sd, sd*coordinates.Values()[t]/2
	}
	for t, x := range coordinates.Values() {
		y.Values()[t] += scale.Values()[t] * x
	}
	tape.Record(func(v []ad.Vec) {
		for t, adjoint := range v[0].Adjoints() {
			v[1].Adjoints()[t] += adjoint * v[3].Values()[t]
		}
		v[2].Adjoints()[0] += floats.Dot(v[0].Adjoints(), v[4].Values())
	}, y, coordinates, logVariance, scale, dVariance)
	return y, logVariance.Scale(float64(len(a.scaled)) / 2)
}
