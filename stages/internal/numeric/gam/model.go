package gam

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Model is a fitted GAM.
type Model struct {
	Family       Family
	Coefficients []float64
	Covariance   *mat.SymDense // Bayesian: dispersion × H⁻¹
	Dispersion   float64       // a row of weight 1 has this times the family's variance function as its variance
	EDF          float64       // effective degrees of freedom
	rho          []float64     // log smoothing parameters
}

// Fit fits a design to responses that are not all the same. Rows with a weight
// of zero are left out, which cross-validation relies on. start may be nil, or a
// fit of the same design to begin from.
func Fit(family Family, d *Design, y, weights []float64, start *Model) (*Model, error) {
	p := newProblem(family, d, y, weights)
	if p.rows <= float64(len(d.Columns)) {
		return nil, errors.New("it has no more observations than coefficients")
	}
	rho := make([]float64, len(d.curves))
	if start != nil {
		copy(p.coefficients, start.Coefficients)
		copy(rho, start.rho)
	} else {
		mean := stat.Mean(y, weights)
		p.coefficients[0] = family.link(mean)
		floats.AddConst(math.Log(1e-3*floats.Sum(weights)*family.Variance(mean)), rho)
	}
	if err := p.smooth(rho); err != nil {
		return nil, err
	}

	m := &Model{Family: family, Coefficients: p.coefficients, Covariance: &mat.SymDense{}, rho: rho}
	if p.factor.InverseTo(m.Covariance) != nil {
		return nil, errSeparated
	}
	for j, ridge := range p.ridge {
		m.EDF += 1 - ridge*m.Covariance.At(j, j)
	}
	m.Dispersion = p.dispersion(m.EDF)
	m.Covariance.ScaleSym(m.Dispersion, m.Covariance)
	return m, nil
}

func newProblem(family Family, d *Design, y, weights []float64) *problem {
	n, size := len(y), len(d.Columns)
	return &problem{
		family:       family,
		design:       d,
		y:            y,
		weights:      weights,
		rows:         float64(floats.Count(func(w float64) bool { return w > 0 }, weights)),
		coefficients: make([]float64, size),
		ridge:        make([]float64, size),
		information:  mat.NewSymDense(size, nil),
		means:        make([]float64, n),
		working:      make([]float64, n),
		scratch:      make([]float64, n),
		whitened:     newColumns(size, n),
	}
}

// dispersion is Pearson's estimate with Fletcher's correction for sparse data.
func (p *problem) dispersion(edf float64) float64 {
	var pearson, skew float64
	for i, mean := range p.means {
		if p.weights[i] > 0 {
			residual, variance := p.y[i]-mean, p.family.Variance(mean)
			pearson += p.weights[i] * residual * residual / variance
			skew += p.family.varianceSlope(mean) * residual / variance / p.rows
		}
	}
	return pearson / (p.rows - edf) / (1 + max(skew, -0.9))
}

// Means is the fitted mean at each row of a design.
func (m *Model) Means(d *Design) []float64 {
	means := d.combine(make([]float64, d.rows()), m.Coefficients, d.all())
	for i, predictor := range means {
		means[i] = m.Family.mean(predictor)
	}
	return means
}

// PartialResiduals is one term's part of the predictor plus the working
// residuals, scaled by their weights to have about equal variance.
func (m *Model) PartialResiduals(d *Design, y []float64, term int) []float64 {
	means := m.Means(d)
	sds := slices.Clone(means)
	for i, mean := range means {
		sds[i] = math.Sqrt(m.Family.Variance(mean))
	}
	typical := stat.Mean(sds, nil)
	partial := d.combine(make([]float64, d.rows()), m.Coefficients, d.terms[term])
	for i := range partial {
		partial[i] += (y[i] - means[i]) / sds[i] / typical
	}
	return partial
}
