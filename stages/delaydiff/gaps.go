package delaydiff

import (
	"slices"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// In a year without a survey, the biomass follows that year's M, which is free
// to be anything from its prior. The two lie along a narrow, curved ridge. So the
// sampler moves such a year's errors, in SDs, and the states follow from them.

// findGaps notes the years that lack live numbers, and those that lack the biomass index too.
func (d *data) findGaps() {
	counted := d.series[numbers].at
	for t := range d.years {
		place, found := slices.BinarySearch(counted, t)
		if !found {
			place, d.uncounted = len(counted)+len(d.uncounted), append(d.uncounted, t)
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
		index := d.expectedBiomass(st).At(t).Add(scale).Add(coordinates.At(t).Mul(logSD.Exp()))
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
