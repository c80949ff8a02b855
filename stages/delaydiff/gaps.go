package delaydiff

import (
	"slices"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// In a year without a survey, the biomass depends on that year's M, which only its prior
// constrains. The posterior of the two is a narrow, curved ridge. So for such a year the
// sampler's coordinates are the errors, in SDs, and the states are computed from them.

// findGaps notes the years that lack live numbers, and those that lack the biomass index too.
func (d *data) findGaps() {
	counted := d.series[numbers].at
	for t := range d.years {
		place, found := slices.BinarySearch(counted, t)
		if !found {
			place = len(counted) + len(d.uncounted)
			d.uncounted = append(d.uncounted, t)
			if !slices.Contains(d.series[biomass].at, t) {
				d.unseen = append(d.unseen, t)
			}
		}
		d.liveOrder = append(d.liveOrder, place)
	}
	if d.logWeight == nil {
		d.uncounted = nil
	}
}

// unpackBiomass sets st.p, once the other states are known, and returns the log
// of the Jacobian. The coordinate of an unseen year is its process error.
func (d *data) unpackBiomass(coordinates, scale ad.Vec, st *state) (logJacobian ad.Vec) {
	st.p, logJacobian = d.bounds.p.apply(coordinates, scale)
	if d.unseen == nil {
		return logJacobian
	}
	logSD := st.variance.At(process).Scale(0.5)
	for _, t := range d.unseen { // in order, since each may follow from the last
		expected := d.expectedBiomass(st).At(t).Add(scale)
		index := expected.Add(coordinates.At(t).Mul(logSD.Exp())) // ln(q_I K P), as in a year that is seen
		coordinates = scale.Tape().Concat(coordinates.Slice(0, t), index, coordinates.Slice(t+1, d.years))
		st.p, logJacobian = d.bounds.p.apply(coordinates, scale)
	}
	return logJacobian.Add(logSD.Scale(float64(len(d.unseen))))
}

// unpackUncounted sets st.uncounted from its errors, and returns the log of the Jacobian.
func (d *data) unpackUncounted(errors, scale ad.Vec, st *state) (logJacobian ad.Vec) {
	tape := scale.Tape()
	if d.uncounted == nil {
		st.uncounted = errors
		return tape.Zeros(1)
	}
	logSD := st.variance.At(numbers).Scale(0.5)
	median := st.p.Sub(tape.Vector(d.logWeight)).Gather(d.uncounted).Add(scale)
	st.uncounted = median.Add(errors.Mul(logSD.Exp()))
	return logSD.Scale(float64(len(d.uncounted)))
}
