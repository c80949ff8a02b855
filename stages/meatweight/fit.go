package meatweight

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/formula"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// referenceHeight, in mm, is where the stations' intercepts are reported.
const referenceHeight = 100

// fit is one fitted candidate.
type fit struct {
	Candidate
	terms         *formula.Formula
	model         Model
	covariance    *mat.SymDense // of the coefficients; nil without a positive-definite Hessian
	precision     float64       // φ
	factor        matrix2       // Λ, for the intercept at the reference height and the slope on log height
	modes         []vector2     // each station's u
	logLikelihood float64
	verdict       minimize.Verdict
}

// fit estimates the candidate, and transforms the estimates back to the scale of its terms.
func (c Candidate) fit(ctx context.Context, settings minimize.Args, data *shells) (*fit, error) {
	terms, err := formula.Parse(c.Terms)
	if err != nil {
		return nil, err
	}
	design, x, err := terms.Design(data.table, nil)
	if err != nil {
		return nil, err
	}
	if n, p := x.Dims(); n <= p+1 {
		return nil, codes.TooFew.Invalidf("", "%d shells are too few to estimate %d coefficients and a variance.\nUse fewer terms.", n, p)
	}
	m, toCoefficients, toReference := c.newGLMM(data, x)
	r, err := settings.Minimize(ctx, minimize.Problem{Parameters: c.parameters(m, design.Names), Objective: m.objective})
	if err != nil {
		return nil, err
	}

	beta, theta := m.unpack(r.X)
	p := len(beta)
	f := &fit{
		Candidate:     c,
		terms:         terms,
		model:         Model{design: design, coefficients: make([]float64, p), logMean: m.family.logMean(theta.precision)},
		precision:     theta.precision,
		factor:        toReference.times(theta.factor),
		logLikelihood: -r.Objective,
		verdict:       r.Verdict,
	}
	mat.NewVecDense(p, f.model.coefficients).MulVec(toCoefficients, mat.NewVecDense(p, beta))
	if r.Covariance != nil {
		var product mat.Dense
		product.Product(toCoefficients, r.Covariance.SliceSym(0, p), toCoefficients.T())
		f.covariance = mat.NewSymDense(p, product.RawMatrix().Data)
	}
	for _, s := range m.stations {
		f.modes = append(f.modes, s.u)
	}
	return f, nil
}

// newGLMM standardises the problem, so that the search does not depend on how
// the terms are scaled or centred. The two matrices undo that for the
// coefficients and for the stations' effects.
func (c Candidate) newGLMM(data *shells, x *mat.Dense) (m *glmm, toCoefficients *mat.TriDense, toReference matrix2) {
	n := len(data.weights)
	m = &glmm{
		family:    family(c.Family),
		logWeight: make([]float64, n),
		size:      make([]float64, n),
		stations:  []station{{to: n}}, // without random effects, one station whose Λ is zero
		residual:  make([]float64, n),
		score:     make([]float64, n),
		curvature: make([]float64, n),
	}
	if c.Random != "none" {
		m.stations = slices.Clone(data.stations)
	}
	for i := range n {
		m.logWeight[i] = math.Log(data.weights[i])
		m.size[i] = math.Log(data.heights[i] / referenceHeight)
	}
	mean, sd := stat.MeanStdDev(m.size, nil)
	floats.AddConst(-mean, m.size)
	floats.Scale(1/sd, m.size)
	m.columns, toCoefficients = orthogonal(x)
	return m, toCoefficients, matrix2{{1, -mean / sd}, {0, 1 / sd}}
}

// orthogonal returns the columns of X T, which are orthogonal with a mean
// square of 1, and T. With X = QR, T is √n R⁻¹.
func orthogonal(x *mat.Dense) (columns [][]float64, t *mat.TriDense) {
	n, p := x.Dims()
	qr := mat.DenseCopyOf(x)
	lapack64.Geqrf(qr.RawMatrix(), make([]float64, p), make([]float64, p), p)
	t = mat.NewTriDense(p, mat.Upper, slices.Clone(qr.RawMatrix().Data[:p*p]))
	lapack64.Trtri(t.RawTriangular()) // the design has no collinear columns, so R has an inverse
	t.ScaleTri(math.Sqrt(float64(n)), t)
	product := qr // its memory is no longer needed
	product.Mul(x, t)
	for j := range p {
		columns = append(columns, mat.Col(nil, j, product))
	}
	return columns, t
}

// parameters start from least squares on the log weights, with the residual
// variance shared between stations and shells.
func (c Candidate) parameters(m *glmm, names []string) []minimize.Parameter {
	n := float64(len(m.logWeight))
	parameters := make([]minimize.Parameter, len(names))
	copy(m.residual, m.logWeight)
	for j, column := range m.columns {
		parameters[j] = minimize.Parameter{Name: names[j], Start: floats.Dot(column, m.logWeight) / n}
		floats.AddScaled(m.residual, -parameters[j].Start, column)
	}
	sd := max(stat.PopStdDev(m.residual, nil), 1e-3)
	for j := range parameters {
		parameters[j].Scale = sd
	}
	logPrecision := minimize.Parameter{Name: "the variance within stations", Start: math.Log(2 / (sd * sd))}
	// These are Λ₁₁, Λ₂₁ and Λ₂₂, named for what each mostly determines.
	interceptSD := minimize.Parameter{Name: "intercept_sd", Scale: sd, Fixed: c.Random == "none"}
	correlation := minimize.Parameter{Name: "correlation", Scale: sd, Fixed: c.Random != "slope"}
	slopeSD := minimize.Parameter{Name: "slope_sd", Scale: sd, Fixed: c.Random != "slope"}
	if !interceptSD.Fixed {
		interceptSD.Start = sd / math.Sqrt2
	}
	if !slopeSD.Fixed {
		slopeSD.Start = sd / 4
	}
	return append(parameters, logPrecision, interceptSD, correlation, slopeSD)
}
