package stats

import (
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// Beyond tableReach SDs the normal's tail is below 10⁻¹⁷.
const tableReach, tableSteps = 8.5, 256

// NormalTable tabulates E max(0, x + Z) for a standard normal Z, at tableSteps points
// in each unit of x. Each row also has the first six derivatives: Φ, φ, and φ times the Hermite polynomials.
type NormalTable [2*tableReach*tableSteps + 1][7]float64

// SharedNormalTable returns the table, which is made when it is first needed.
var SharedNormalTable = sync.OnceValue(func() *NormalTable {
	table := new(NormalTable)
	for i := range table {
		x := float64(i)/tableSteps - tableReach
		below, density := distuv.UnitNormal.CDF(x), distuv.UnitNormal.Prob(x)
		table[i] = [7]float64{x*below + density, below, density, -x * density, (x*x - 1) * density, x * (3 - x*x) * density, (x*x*(x*x-6) + 3) * density}
	}
	return table
})

// MeanPositive is E max(0, x + Z), Φ(x) and φ(x), by Taylor series from the nearest point, to within 10⁻¹⁴.
// It is several times quicker than Erfc and Exp, but has no relative accuracy in the lower tail.
func (t *NormalTable) MeanPositive(x float64) (mean, below, density float64) {
	if x <= -tableReach {
		return 0, 0, 0
	}
	if !(x < tableReach) {
		return x, 1, 0
	}
	i := int(x*tableSteps + (tableReach*tableSteps + 0.5))
	d := &t[i]
	h := x - (float64(i)/tableSteps - tableReach)
	h2 := h * h * 0.5 // h²/2!, and so on
	h3 := h2 * h * (1.0 / 3)
	h4 := h2 * h2 * (1.0 / 6)
	mean = d[0] + (h*d[1] + h2*d[2] + (h3*d[3] + h4*d[4]))
	below = d[1] + (h*d[2] + h2*d[3] + (h3*d[4] + h4*d[5]))
	density = d[2] + (h*d[3] + h2*d[4] + (h3*d[5] + h4*d[6]))
	return mean, below, density
}
