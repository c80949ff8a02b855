package calibration

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// minExpected is the fewest animals that a row must expect in each gear to count in the dispersion.
const minExpected = 3

// model is a binomial GLMM of the test gear's share φ of the animals measured:
//
//	logit φ = ln(test effort / control effort) + s(size) + u + v z
//
// A gear's effort is its swept area times the share of its catch that was measured.
// The spline s is the log of the calibration factor, and z is the size as a standard
// score. u and v are a haul's random intercept and slope, which are normal and
// independent. The parameters are the coefficients of s, then the SDs of u and v.
type model struct {
	spline     spline
	parameters []minimize.Parameter
	solver     *laplace.Solver
	logits     []laplace.Expr // by row
	levels     []laplace.Expr // u, by haul
}

// model builds the GLMM. Without slopes, v is zero.
func (t trial) model(s spline, slopes bool) *model {
	g := laplace.NewGraph()
	m := &model{spline: s, logits: make([]laplace.Expr, len(t.rows))}
	parameter := func(p minimize.Parameter) laplace.Expr {
		m.parameters = append(m.parameters, p)
		return g.Parameter()
	}
	test, control := catchPerEffort(t.rows)
	coefficients := []laplace.Expr{parameter(minimize.Parameter{Name: "log_factor", Start: math.Log(test / control)})}
	for i := 1; i < len(s); i++ {
		coefficients = append(coefficients, parameter(minimize.Parameter{Name: fmt.Sprintf("spline[%d]", i)}))
	}
	sd := func(name string, estimated bool) laplace.Expr {
		if estimated {
			return parameter(minimize.Parameter{Name: name, Start: 0.3})
		}
		return parameter(minimize.Parameter{Name: name, Fixed: true})
	}
	severalHauls := len(t.hauls) > 1
	levelSD := sd("haul_sd", severalHauls)
	slopeSD := sd("slope_sd", slopes && severalHauls)
	meanSize, sizeSD := stat.PopMeanStdDev(t.sizesAndNumbers())
	for _, haul := range t.hauls {
		level := g.Effect(levelSD)
		slope := g.Effect(slopeSD)
		m.levels = append(m.levels, level)
		for _, i := range haul {
			r := t.rows[i]
			logit := level.Shift(r.Offset())
			if slopes {
				logit = logit.Plus(slope.Scale((r.Size - meanSize) / sizeSD))
			}
			for j, b := range s.basis(r.Size) {
				logit = logit.Plus(coefficients[j].Scale(b))
			}
			m.logits[i] = logit
			g.Binomial(r.Test, r.Control, logit)
		}
	}
	m.solver = g.Solver()
	return m
}

// fit is a model at its estimates.
type fit struct {
	*model
	*minimize.Result
	dispersion *float64 // Pearson's χ² per degree of freedom, about each haul's own curve
	inflation  float64  // the factor on the standard errors, for overdispersion
}

func (t trial) fit(env *pipeline.Env, a minimize.Args, s spline, slopes bool) (*fit, error) {
	m := t.model(s, slopes)
	r, err := a.Minimize(env.Context(), minimize.Problem{Parameters: m.parameters, Objective: m.solver.Objective})
	if err != nil {
		return nil, err
	}
	f := &fit{model: m, Result: r, inflation: 1}
	logits := make([]float64, len(t.rows))
	for i, logit := range m.logits {
		logits[i] = m.solver.Value(logit)
	}
	if chiSquare, used := paired.Pearson(t.rows, logits, minExpected); used > r.Verdict.Estimated {
		f.dispersion = new(chiSquare / float64(used-r.Verdict.Estimated))
		if len(t.hauls) == 1 { // there is no haul effect to absorb the overdispersion
			f.inflation = math.Sqrt(max(1, *f.dispersion))
		}
	}
	return f, nil
}

func (f *fit) aic() float64 { return 2 * (f.Objective + float64(f.Verdict.Estimated)) }

// haulSD is the SD of u, or nil if it was not estimated.
func (f *fit) haulSD() *float64 { return f.estimatedSD(len(f.spline)) }

// slopeSD is the SD of v, or nil if it was not estimated.
func (f *fit) slopeSD() *float64 { return f.estimatedSD(len(f.spline) + 1) }

func (f *fit) estimatedSD(parameter int) *float64 {
	if f.parameters[parameter].Fixed {
		return nil
	}
	return new(math.Abs(f.X[parameter])) // the likelihood does not depend on its sign
}

// logFactor is s(size), with its standard error.
func (f *fit) logFactor(size float64) (value, se float64) {
	basis := append(f.spline.basis(size), 0, 0) // the two SDs have no part in it
	gradient := mat.NewVecDense(len(basis), basis)
	variance := mat.Inner(gradient, f.Covariance, gradient)
	return floats.Dot(basis, f.X), f.inflation * math.Sqrt(variance)
}

// typicalLogits is each row's logit in a haul with no effects of its own.
func (t trial) typicalLogits(f *fit) []float64 {
	logits := make([]float64, len(t.rows))
	for i, r := range t.rows {
		logits[i] = r.Offset() + floats.Dot(f.spline.basis(r.Size), f.X[:len(f.spline)])
	}
	return logits
}

// catchPerEffort sums each gear's catch per unit of effort.
func catchPerEffort(rows []paired.Row) (test, control float64) {
	for _, r := range rows {
		testEffort, controlEffort := r.Effort()
		test += r.Test / testEffort
		control += r.Control / controlEffort
	}
	return test, control
}
