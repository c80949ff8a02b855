package delaydiff

import (
	"math"
	"slices"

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
	d.anchors.recruits = anchor{d.series[recruits].filled(d.years), d.series[recruits].scaled()}

	var live []float64
	if d.logWeight != nil {
		live = d.series[biomass].filled(d.years)
		for t := range live {
			live[t] = math.Exp(live[t] - d.logWeight[t])
		}
	}
	d.anchors.m = d.mortalityAnchor(clappers, live, d.priors.M, d.priors.S)
	if d.ownRecruitM() {
		hinge := Uniform{1, 1} // without clappers, the coordinate is ln M alone
		if d.has(recruitClappers) {
			hinge = d.priors.sRecruits()
		}
		d.anchors.mRecruits = d.mortalityAnchor(recruitClappers, d.liveRecruits, *d.priors.MRecruits, hinge)
	}
}

// scaled is the years that an anchor on this series measures in SDs.
func (s *series) scaled() []int {
	if s.hasCVs {
		return nil
	}
	return s.at
}

// mortalityAnchor is for ln(S M), which is near the log of the clappers over the live numbers.
func (d *data) mortalityAnchor(term int, live []float64, m Lognormal, hinge Uniform) anchor {
	z, s := &d.series[term], hinge.middle()
	a := anchor{slices.Repeat([]float64{m.LogMean + math.Log(s)}, d.years), z.scaled()}
	for i, t := range z.at {
		a.value[t] = z.logValue[i] - math.Log(s/2*live[max(t-1, 0)]+(1-s/2)*live[t])
	}
	return a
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
