package gam

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// problem is a fit in progress.
type problem struct {
	family     Family
	design     *Design
	y, weights []float64
	rows       float64 // the number with a weight above zero

	// The state that solve leaves.
	coefficients []float64
	ridge        []float64 // by coefficient: its spline's λ, or zero
	means        []float64
	penalised    float64       // deviance + Σ λ β²
	information  *mat.SymDense // H = XᵀWX + diag(ridge)
	factor       mat.Cholesky

	working  []float64   // by row: the working weight, which is W's diagonal
	scratch  []float64   // by row
	whitened [][]float64 // the columns of X U⁻¹, where H = UᵀU
}

var errSeparated = errors.New("its coefficients grow without limit, as when a covariate separates the zeros from the rest")

// solve minimises the penalised deviance at the log smoothing parameters rho,
// by Newton's method (penalised iteratively reweighted least squares).
func (p *problem) solve(rho []float64) error {
	for j, curve := range p.design.curves {
		for c := curve.from; c < curve.to; c++ {
			p.ridge[c] = math.Exp(rho[j])
		}
	}
	size := len(p.coefficients)
	score, step := mat.NewVecDense(size, nil), mat.NewVecDense(size, nil)
	p.update()
	for range 100 {
		if !p.linearise(score.RawVector().Data) || p.factor.SolveVecTo(step, score) != nil {
			return errSeparated
		}
		before := p.penalised
		change := step.RawVector().Data
		if mat.Dot(score, step) <= 1e-13*before {
			return nil
		}
		floats.Add(p.coefficients, change)
		// Halve the step until the penalised deviance does not rise.
		for halvings := 0; ; halvings++ {
			p.update()
			if p.penalised <= before*(1+1e-12) {
				break
			}
			if halvings == 40 {
				return errSeparated
			}
			floats.Scale(0.5, change)
			floats.Sub(p.coefficients, change)
		}
	}
	return errSeparated
}

// update sets the means and the penalised deviance from the coefficients.
func (p *problem) update() {
	p.penalised = 0
	for i, predictor := range p.design.combine(p.means, p.coefficients, p.design.all()) {
		p.means[i] = p.family.mean(predictor)
		p.penalised += p.weights[i] * p.family.deviance(p.y[i], p.means[i])
	}
	for j, beta := range p.coefficients {
		p.penalised += p.ridge[j] * beta * beta
	}
}

// linearise sets the score and factorises the information. It reports whether that is positive definite.
func (p *problem) linearise(score []float64) bool {
	for i, mean := range p.means {
		p.working[i] = p.weights[i] * p.family.Variance(mean)
		p.scratch[i] = p.weights[i] * (p.y[i] - mean)
	}
	for j, column := range p.design.Columns {
		score[j] = floats.Dot(column, p.scratch) - p.ridge[j]*p.coefficients[j]
	}
	for j, column := range p.design.Columns {
		floats.MulTo(p.scratch, column, p.working)
		for k, other := range p.design.Columns[:j+1] {
			p.information.SetSym(k, j, floats.Dot(p.scratch, other))
		}
		p.information.SetSym(j, j, p.information.At(j, j)+p.ridge[j])
	}
	return p.factor.Factorize(p.information)
}

// predictorVariances sets scratch to xᵀH⁻¹x for each row x of the design, and returns it.
func (p *problem) predictorVariances() []float64 {
	upper := p.factor.RawU()
	clear(p.scratch)
	for j, column := range p.whitened {
		copy(column, p.design.Columns[j])
		for k := range j {
			floats.AddScaled(column, -upper.At(k, j), p.whitened[k])
		}
		floats.Scale(1/upper.At(j, j), column)
		for i, x := range column {
			p.scratch[i] += x * x
		}
	}
	return p.scratch
}
