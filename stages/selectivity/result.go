package selectivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// Result is what a selectivity stage gives. Sizes are in the data's unit.
type Result struct {
	Parameters []Parameters `out:"parameters" doc:"The estimates and the fit, in one row."`
	Curve      []Retention  `out:"curve" doc:"The test gear's retention across the sizes caught, with its 95% interval."`
	Fitted     []Fitted     `out:"fitted" doc:"Each row in which something was caught, with its fitted share."`
	Hauls      []Haul       `out:"hauls" doc:"Each haul's own curve, if hauls = \"random\"."`
}

// Haul is the curve of one pair of hauls, drawn toward the typical one.
type Haul struct {
	Haul  string  `col:"haul" doc:"The pair of hauls."`
	L50   float64 `col:"l50" doc:"The size of which half are retained."`
	Range float64 `col:"selection_range" doc:"The sizes from 25% to 75% retention."`
	Split float64 `col:"split" doc:"The share of animals that enter the test gear."`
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

	L50SD   *float64 `col:"l50_sd" doc:"SD of L50 between hauls; null unless they are random."`
	RangeSD *float64 `col:"log_range_sd" doc:"Likewise, of the log of the selection range."`
	SplitSD *float64 `col:"logit_split_sd" doc:"Likewise, of the logit of the split."`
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
	Typical   float64 `col:"typical" doc:"That share in a typical haul, which differs only if hauls are random."`
	Residual  float64 `col:"residual" doc:"Deviance residual."`
}

// describe fills in all but the standard errors.
func (f *fit) describe(all counts, minExpected float64) (Parameters, []Fitted) {
	x := f.X
	estimated := f.Verdict.Estimated
	p := Parameters{
		L50:           x[l50],
		Range:         math.Exp(x[logRange]),
		Split:         paired.Logistic(x[logitSplit]),
		Efficiency:    math.Exp(x[logitSplit]),
		Intercept:     retentionLogit(x, 0),
		Slope:         rangeLogits / math.Exp(x[logRange]),
		LogLikelihood: -f.Objective,
		AIC:           2 * (f.Objective + float64(estimated)),
		DF:            len(all) - estimated,
	}
	if f.hasRandomHauls() { // the likelihood does not depend on the sign of an SD
		p.L50SD = new(math.Abs(x[l50SD]))
		p.RangeSD = new(math.Abs(x[logRangeSD]))
		p.SplitSD = new(math.Abs(x[logitSplitSD]))
	}
	rows := make([]Fitted, len(all))
	for i, c := range all {
		n := c.Test + c.Control
		rows[i] = Fitted{
			Haul:      c.Haul,
			Size:      c.Size,
			Number:    n,
			Observed:  c.Test / n,
			Predicted: paired.Logistic(f.logits[i]),
			Typical:   paired.Logistic(shareLogit(x, c)),
			Residual:  c.Residual(f.logits[i]),
		}
		p.Deviance += rows[i].Residual * rows[i].Residual
	}
	if chiSquare, used := paired.Pearson(all, f.logits, minExpected); used > estimated {
		df := float64(used - estimated)
		p.Dispersion = new(chiSquare / df)
		p.PValue = new(distuv.ChiSquared{K: df}.Survival(chiSquare))
	}
	return p, rows
}

// addErrors gives delta-method standard errors.
func (p *Parameters) addErrors(u uncertainty) {
	if u.covariances != nil {
		p.L50SE = new(u.se(1, 0, 0))
		p.RangeSE = new(u.se(0, p.Range, 0))
		p.SplitSE = new(u.se(0, 0, p.Split*(1-p.Split)))
	}
}

// retentionCurve tabulates the curve, with a 95% interval that is symmetric on the logit scale.
func retentionCurve(x []float64, u uncertainty, smallest, largest float64) []Retention {
	var curve []Retention
	criticalValue := paired.CriticalValue(u.hauls)
	for _, size := range floats.Span(make([]float64, 101), smallest, largest) {
		logit := retentionLogit(x, size)
		point := Retention{Size: size, Retention: paired.Logistic(logit), Share: paired.Logistic(shareLogit(x, paired.Row{Size: size}))}
		if u.covariances != nil {
			margin := criticalValue * u.se(-rangeLogits/math.Exp(x[logRange]), -logit, 0)
			point.Low = new(paired.Logistic(logit - margin))
			point.High = new(paired.Logistic(logit + margin))
		}
		curve = append(curve, point)
	}
	return curve
}
