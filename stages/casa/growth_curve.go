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
	at       [4]float64           // L∞, K, the SD of L∞ and the SD of K
	shares   []float64            // as [redistribute] takes them
	slopes   [4][]float64         // the derivatives of the shares by each of at
	backward func([]autodiff.Vec) // backpropagate, bound once so that recording it allocates nothing
}

// The indices of the parameters in a [curveMatrix].
const (
	ofLinf = iota
	ofK
	ofLinfSD
	ofKSD
)

// curveMatrixOnTape is the matrix of [growth.Model.Matrix], as a differentiable function of the curve.
func (e *evaluator) curveMatrixOnTape(c *growthCurve, years float64, m *curveMatrix) autodiff.Vec {
	curve := e.x.Gather([]int{c.linf, c.k, c.linfSD, c.kSD})
	at := [4]float64(curve.Values())
	if m.shares == nil || at != m.at {
		m.at = at
		m.integrate(e.args.Bins.Edges[:e.bins()], years, c.correlation)
	}
	shares := e.tape.Vector(m.shares)
	e.tape.Record(m.backward, shares, curve)
	return shares
}

// backpropagate is the adjoint of curveMatrixOnTape.
func (m *curveMatrix) backpropagate(v []autodiff.Vec) {
	shares, curve := v[0], v[1]
	for p, slopes := range m.slopes {
		curve.Adjoints()[p] += floats.Dot(shares.Adjoints(), slopes)
	}
}

// integrate computes the shares and their slopes. It uses a fixed trapezoid rule
// over K, so that the matrix is a smooth function of the curve.
func (m *curveMatrix) integrate(edges []float64, years, correlation float64) {
	const (
		reach = 5.5 // SDs of K on each side of its mean
		steps = 20  // on each side
	)
	n := len(edges)
	if m.shares == nil {
		m.shares = make([]float64, n*n)
		m.backward = m.backpropagate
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
		m.addSharesBeyond(edges, years, correlation, z, distuv.UnitNormal.Prob(z)*reach/steps)
	}
	// The share that ends in a bin is the share beyond its lower edge, less that beyond the next.
	for from := range n {
		m.shares[from*n+from] = 1
		for _, matrix := range all {
			for at := from*n + from; at+1 < (from+1)*n; at++ {
				matrix[at] -= matrix[at+1]
			}
		}
	}
}

// addSharesBeyond adds the share of each bin that grows beyond each edge, and its
// slopes, for the animals whose K is z SDs from its mean. Those animals have the
// given weight in the integral over K.
//
// With g = 1/(e^Kt − 1), height H grows beyond an edge if L∞ > edge + g (edge − H). The
// mean of that normal tail over a bin is a difference of E max(0, ·) at the bin's two ends.
func (m *curveMatrix) addSharesBeyond(edges []float64, years, correlation, z, weight float64) {
	k := m.at[ofK] + z*m.at[ofKSD]
	if k <= 1e-6 { // these animals do not grow
		return
	}
	// The mean and SD of L∞, given K.
	sdFactor := math.Sqrt(1 - correlation*correlation)
	linf := m.at[ofLinf] + z*correlation*m.at[ofLinfSD]
	sd := sdFactor * m.at[ofLinfSD]

	g := 1 / math.Expm1(k*years)
	perSD, weightPerG := 1/sd, weight/g
	n := len(edges)
	normals := stats.SharedNormalTable()
	for to := 1; to < n; to++ {
		margin := linf - edges[to]
		// At the high and the low end of the starting bin: E max(0, ·) in SDs, the
		// probability of growing beyond the edge, and the normal density.
		high, highProbability, highDensity := normals.MeanPositive(margin * perSD)
		for from := to - 1; from >= 0 && highProbability > 0; from-- {
			near, far := edges[to]-edges[from+1], edges[to]-edges[from] // from those ends to the edge
			low, lowProbability, lowDensity := normals.MeanPositive((margin - g*far) * perSD)

			scale := weightPerG / (far - near)
			share := scale * sd * (high - low)
			byLinf := scale * (highProbability - lowProbability)
			byK := years * (1 + g) * (share + scale*g*(near*highProbability-far*lowProbability))

			cell := from*n + to
			m.shares[cell] += share
			m.slopes[ofLinf][cell] += byLinf
			m.slopes[ofK][cell] += byK
			m.slopes[ofLinfSD][cell] += z*correlation*byLinf + sdFactor*scale*(highDensity-lowDensity)
			m.slopes[ofKSD][cell] += z * byK
			high, highProbability, highDensity = low, lowProbability, lowDensity
		}
	}
}
