// Package cpue standardises commercial catch rates with the multiplicative
// model (Gavaris 1980): a linear model of the log catch rate.
package cpue

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// regression is a weighted least-squares fit.
type regression struct {
	coefficients *mat.VecDense
	effects      []float64    // Qᵀy; each one's square is the sum of squares that its column adds to those before it
	inverse      mat.TriDense // R⁻¹, where R⁻¹R⁻ᵀ σ² is the coefficients' covariance
	variance     float64      // σ², at a weight of 1
	df           float64      // the residual degrees of freedom
	clusters     *clusters    // nil if the records are independent
}

// regress factors [X y] = QR. The last column of R contains the effects, and then
// the root of the residual sum of squares. X must have more rows than columns.
func regress(x *mat.Dense, y, weights []float64) (*regression, error) {
	n, p := x.Dims()
	var augmented mat.Dense
	augmented.Augment(x, mat.NewVecDense(n, y))
	for i, weight := range weights {
		floats.Scale(math.Sqrt(weight), augmented.RawRowView(i))
	}
	lapack64.Geqrf(augmented.RawMatrix(), make([]float64, p+1), make([]float64, p+1), p+1)

	r := &regression{
		coefficients: mat.NewVecDense(p, nil),
		effects:      mat.Col(nil, p, augmented.Slice(0, p, 0, p+1)),
		df:           float64(n - p),
	}
	r.variance = augmented.At(p, p) * augmented.At(p, p) / r.df
	upper := mat.NewTriDense(p, mat.Upper, nil)
	upper.Copy(augmented.Slice(0, p, 0, p))
	if err := r.inverse.InverseTri(upper); err != nil {
		return nil, codes.NotDetermined.Failf("The terms are so nearly collinear that they cannot be separated (%v).\nCentre the covariates, or remove a term.", err)
	}
	r.coefficients.MulVec(&r.inverse, mat.NewVecDense(p, r.effects))
	return r, nil
}

// predict is the mean log rate for a row of the design, and its standard error.
func (r *regression) predict(row mat.Vector) (mean, se float64) {
	var whitened mat.VecDense
	whitened.MulVec(r.inverse.T(), row)
	return mat.Dot(row, r.coefficients), math.Sqrt(r.variance) * whitened.Norm(2)
}

// coefficientRow is the row of a design whose prediction is the j-th coefficient.
func (r *regression) coefficientRow(j int) mat.Vector {
	row := mat.NewVecDense(r.coefficients.Len(), nil)
	row.SetVec(j, 1)
	return row
}

// rate transforms a log prediction to a mean catch rate, with 95% limits.
// The estimate is the unbiased one of Bradu and Mundlak that Gavaris uses.
func (r *regression) rate(row mat.Vector) (rate, low, high, logSE float64) {
	mean, independentSE := r.predict(row)
	rate = math.Exp(mean) * unbiasedExp((r.variance-independentSE*independentSE)/2, r.df)

	logSE, df := r.uncertainty(row)
	margin := distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(0.975) * logSE
	centre := mean + r.variance/2
	return rate, math.Exp(centre - margin), math.Exp(centre + margin), logSE
}

// unbiasedExp estimates e^t without bias from an estimate of t that is a
// multiple of a variance with m degrees of freedom (Finney's series).
//
//	Σ t^k/k! × m^k / (m (m + 2) … (m + 2k − 2))
func unbiasedExp(t, m float64) float64 {
	sum := 0.0
	term := 1.0
	for k := 0.0; sum+term != sum && k < 1000; k++ {
		sum += term
		term *= t / (k + 1) * m / (m + 2*k)
	}
	return sum
}

// anova adds the terms in order. terms names the term of each column; the first is the intercept.
func (r *regression) anova(terms []string) []Term {
	var rows []Term
	for i := 1; i < len(terms); i++ {
		if terms[i] != terms[i-1] {
			rows = append(rows, Term{Term: terms[i]})
		}
		row := &rows[len(rows)-1]
		row.DF++
		row.Squares += r.effects[i] * r.effects[i]
	}
	for i := range rows {
		row := &rows[i]
		row.MeanSquare = row.Squares / float64(row.DF)
		if r.variance > 0 {
			row.F = new(row.MeanSquare / r.variance)
			// The upper tail at F is the lower tail at 1/F, with the degrees of freedom swapped.
			row.PValue = new(distuv.F{D1: r.df, D2: float64(row.DF)}.CDF(1 / *row.F))
		}
	}
	return append(rows, Term{Term: "residuals", DF: int(r.df), Squares: r.variance * r.df, MeanSquare: r.variance})
}
