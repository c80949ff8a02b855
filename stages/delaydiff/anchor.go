package delaydiff

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// anchor is the value of a state in each year that one survey series alone implies.
// A state that little else informs stays within the series' error of its anchor, so the
// sampler's coordinate is the distance from the anchor, in SDs of that error. The
// variance can then change without every year's coordinate having to change too.
type anchor struct {
	value  []float64 // by year, on the log scale
	scaled []int     // the years that are measured in SDs: those with a value and no CV
}

func (d *data) setAnchors() {
	d.anchors.recruits = anchor{d.series[recruits].filled(d.years), d.series[recruits].scaled()}

	var live []float64 // the numbers that the biomass index implies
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

// scaled returns the years that an anchor on this series measures in SDs.
func (s *series) scaled() []int {
	if s.hasCVs {
		return nil
	}
	return s.at
}

// mortalityAnchor returns the anchor of ln(S M), which is near the log of the clappers over
// the live numbers. A year without clappers takes it from the priors.
func (d *data) mortalityAnchor(term int, live []float64, m Lognormal, hinge Uniform) anchor {
	dead, s := &d.series[term], hinge.middle()
	a := anchor{slices.Repeat([]float64{m.LogMean + math.Log(s)}, d.years), dead.scaled()}
	for i, t := range dead.at {
		meanLive := s/2*live[max(t-1, 0)] + (1-s/2)*live[t]
		a.value[t] = dead.logValue[i] - math.Log(meanLive)
	}
	return a
}

// apply returns y = anchor + SD × coordinates, and the log of the Jacobian.
func (a *anchor) apply(coordinates, logVariance ad.Vec) (y, logJacobian ad.Vec) {
	tape := coordinates.Tape()
	sd := math.Exp(logVariance.Value() / 2)
	y = tape.Vector(a.value)
	// The partial derivatives of y, by its coordinate and by the log variance.
	scale, dVariance := tape.Zeros(y.Len()), tape.Zeros(y.Len())
	floats.AddConst(1, scale.Values())
	for _, t := range a.scaled {
		scale.Values()[t] = sd
		dVariance.Values()[t] = sd * coordinates.Values()[t] / 2
	}
	for t, x := range coordinates.Values() {
		y.Values()[t] += scale.Values()[t] * x
	}
	tape.Record(func(v []ad.Vec) {
		y, coordinates, logVariance := &v[0], &v[1], &v[2]
		scale, dVariance := v[3].Values(), v[4].Values()
		for t, adjoint := range y.Adjoints() {
			coordinates.Adjoints()[t] += adjoint * scale[t]
		}
		logVariance.Adjoints()[0] += floats.Dot(y.Adjoints(), dVariance)
	}, y, coordinates, logVariance, scale, dVariance)
	return y, logVariance.Scale(float64(len(a.scaled)) / 2)
}
