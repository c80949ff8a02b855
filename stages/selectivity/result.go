package selectivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Result is what a selectivity stage gives. Sizes are in the data's unit.
type Result struct {
	Parameters []Parameters `out:"parameters" doc:"The estimates and the fit, in one row."`
	Curve      []Retention  `out:"curve" doc:"The test gear's retention across the sizes caught."`
	Fitted     []Fitted     `out:"fitted" doc:"Each row in which something was caught, with its fitted share."`
}

// Parameters are the estimates. Standard errors are null for an accepted fit without them.
type Parameters struct {
	L50        float64  `col:"l50" doc:"The size of which half are retained."`
	L50SE      *float64 `col:"l50_se" doc:"Its standard error."`
	Range      float64  `col:"selection_range" doc:"The sizes from 25% to 75% retention."`
	RangeSE    *float64 `col:"selection_range_se" doc:"Its standard error."`
	Split      float64  `col:"split" doc:"The share of animals that enter the test gear: p."`
	SplitSE    *float64 `col:"split_se" doc:"Its standard error; zero if it was fixed."`
	Efficiency float64  `col:"relative_efficiency" doc:"The test gear's catch of large animals over the control's: p/(1 − p)."`
	Intercept  float64  `col:"intercept" doc:"a, where the logit of retention is a + b × size."`
	Slope      float64  `col:"slope" doc:"b."`

	LogLikelihood float64  `col:"log_likelihood" doc:"Binomial log-likelihood, without the binomial coefficients."`
	AIC           float64  `col:"aic" doc:"AIC from that log-likelihood."`
	Deviance      float64  `col:"deviance" doc:"Deviance of all rows."`
	DF            int      `col:"df" doc:"Its degrees of freedom."`
	Dispersion    *float64 `col:"dispersion" doc:"Pearson's χ² per degree of freedom, over rows that expect min_expected in both gears; null if too few do."`
	PValue        *float64 `col:"p_value" doc:"The chance of so large a χ² from binomial sampling alone."`
}

// Retention is the curve at one size.
type Retention struct {
	Size      float64  `col:"size" doc:"Size."`
	Retention float64  `col:"retention" doc:"The share of animals that enter the test gear and stay in it."`
	Low       *float64 `col:"low" doc:"Lower 95% limit."`
	High      *float64 `col:"high" doc:"Upper 95% limit."`
	Share     float64  `col:"share" doc:"The test gear's expected share of the whole catch."`
}

// Fitted is one row of the data.
type Fitted struct {
	Haul      *string `col:"haul" doc:"The pair of hauls, if given."`
	Size      float64 `col:"size" doc:"Size."`
	Number    float64 `col:"number" doc:"Animals measured from both gears."`
	Observed  float64 `col:"observed" doc:"The test gear's share of them."`
	Predicted float64 `col:"predicted" doc:"Its fitted share."`
	Residual  float64 `col:"residual" doc:"Deviance residual."`
}

// describe fills in all but the standard errors.
func describe(r *minimize.Result, rows []Fitted, minExpected float64) Parameters {
	x, estimated := r.X, r.Verdict.Estimated
	p := Parameters{
		L50: x[l50], Range: math.Exp(x[logRange]), Split: logistic(x[logitSplit]), Efficiency: math.Exp(x[logitSplit]),
		Intercept: retentionLogit(x, 0), Slope: rangeLogits / math.Exp(x[logRange]),
		LogLikelihood: -r.Objective, AIC: 2 * (r.Objective + float64(estimated)), DF: len(rows) - estimated,
	}
	for _, row := range rows {
		p.Deviance += row.Residual * row.Residual
	}
	if chiSquare, used := pearson(rows, minExpected); used > estimated {
		df := float64(used - estimated)
		p.Dispersion, p.PValue = new(chiSquare/df), new(distuv.ChiSquared{K: df}.Survival(chiSquare))
	}
	return p
}

// addErrors gives delta-method standard errors, multiplied by the inflation.
func (p *Parameters) addErrors(r *minimize.Result, inflation float64) {
	if r.SE != nil {
		p.L50SE, p.RangeSE = new(inflation*r.SE[l50]), new(inflation*p.Range*r.SE[logRange])
		p.SplitSE = new(inflation * p.Split * (1 - p.Split) * r.SE[logitSplit])
	}
}

// trace tabulates the curve, with limits set on the logit scale.
func trace(r *minimize.Result, inflation, smallest, largest float64) []Retention {
	var curve []Retention
	for _, size := range floats.Span(make([]float64, 101), smallest, largest) {
		logit := retentionLogit(r.X, size)
		point := Retention{Size: size, Retention: logistic(logit), Share: logistic(shareLogit(r.X, Count{Size: size}))}
		if r.Covariance != nil {
			slopes := mat.NewVecDense(3, []float64{l50: -rangeLogits / math.Exp(r.X[logRange]), logRange: -logit, logitSplit: 0})
			margin := distuv.UnitNormal.Quantile(0.975) * inflation * math.Sqrt(mat.Inner(slopes, r.Covariance, slopes))
			point.Low, point.High = new(logistic(logit-margin)), new(logistic(logit+margin))
		}
		curve = append(curve, point)
	}
	return curve
}
