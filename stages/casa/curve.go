package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// curveMatrix is a growth step's matrix at one curve, with its derivatives. It
// is kept, since early phases and most of the Hessian leave the curve as it is.
type curveMatrix struct {
	at       [4]float64   // L∞, K and their SDs
	shares   []float64    // as [spread] takes them
	slopes   [4][]float64 // of the shares, by each of at
	backward func([]autodiff.Vec)
}

// curveShares is the matrix of [growth.Model.Matrix], as a differentiable function of the curve.
func (e *evaluator) curveShares(c *growthCurve, years float64, m *curveMatrix) autodiff.Vec {
	curve := e.x.Gather([]int{c.linf, c.k, c.linfSD, c.kSD})
	if at := [4]float64(curve.Values()); m.shares == nil || at != m.at {
		m.at = at
		m.integrate(e.args.Bins.Edges[:e.bins()], years, c.correlation)
	}
	shares := e.tape.Vector(m.shares)
	e.tape.Record(m.backward, shares, curve)
	return shares
}

func (m *curveMatrix) passBack(v []autodiff.Vec) {
	for p, slopes := range m.slopes {
		v[1].Adjoints()[p] += floats.Dot(v[0].Adjoints(), slopes)
	}
}

// integrate uses a fixed rule over K, so that the matrix is smooth in the curve.
func (m *curveMatrix) integrate(edges []float64, years, correlation float64) {
	const reach, steps = 5.5, 20 // in SDs of K, and on each side
	n := len(edges)
	if m.shares == nil {
		m.shares, m.backward = make([]float64, n*n), m.passBack
		for p := range m.slopes {
			m.slopes[p] = make([]float64, n*n)
		}
	}
	all := append(m.slopes[:], m.shares)
	for _, matrix := range all {
		clear(matrix)
	}
	for i := -steps; i <= steps && years > 0; i++ {
		z := reach * float64(i) / steps
		m.addPassing(edges, years, correlation, z, distuv.UnitNormal.Prob(z)*reach/steps)
	}
	// A bin's share is what passes its lower edge, less what passes the next.
	for from := range n {
		m.shares[from*n+from] = 1
		for _, matrix := range all {
			for at := from*n + from; at+1 < (from+1)*n; at++ {
				matrix[at] -= matrix[at+1]
			}
		}
	}
}

// addPassing adds the share of each bin that passes each edge, among the animals whose K is z SDs from its mean.
//
// With g = 1/(e^Kt − 1), height H passes an edge if L∞ > edge + g (edge − H). The
// mean of that normal tail over a bin is a difference of E max(0, ·) at its two ends.
func (m *curveMatrix) addPassing(edges []float64, years, correlation, z, weight float64) {
	k, n, table := m.at[1]+z*m.at[3], len(edges), stats.Normals()
	if k <= 1e-6 {
		return
	}
	given := math.Sqrt(1 - correlation*correlation)
	linf, sd, g := m.at[0]+z*correlation*m.at[2], given*m.at[2], 1/math.Expm1(k*years)
	perSD, perG := 1/sd, weight/g
	for to := 1; to < n; to++ {
		spare := linf - edges[to]
		high, highBelow, highDensity := table.MeanPositive(spare * perSD)
		for from := to - 1; from >= 0 && highBelow > 0; from-- {
			near, far, at := edges[to]-edges[from+1], edges[to]-edges[from], from*n+to
			low, below, density := table.MeanPositive((spare - g*far) * perSD)
			per := perG / (far - near)
			share, byLinf := per*sd*(high-low), per*(highBelow-below)
			byK := years * (1 + g) * (share + per*g*(near*highBelow-far*below))
			m.shares[at] += share
			m.slopes[0][at] += byLinf
			m.slopes[1][at] += byK
			m.slopes[2][at] += z*correlation*byLinf + given*per*(highDensity-density)
			m.slopes[3][at] += z * byK
			high, highBelow, highDensity = low, below, density
		}
	}
}
