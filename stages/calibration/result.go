package calibration

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// Result is what a calibration stage gives. A factor is the test's catch over
// the control's: it puts the control's catches on the test's scale.
type Result struct {
	Overall []Overall `out:"overall" doc:"One row: the factor for all sizes together, with its 95% interval, for the factor and cv of a survey's adjustment."`
	BySize  []Size    `out:"by_size" doc:"The factor at each size caught, with its 95% interval, for the by_size of a survey's adjustment. Empty without sizes."`
	Hauls   []Haul    `out:"hauls" doc:"Each pair of hauls in which something was caught."`
	Curves  []Curve   `out:"curves" doc:"The curves in size that were tried."`
}

// Overall is the factor for all sizes together.
type Overall struct {
	Factor        float64  `col:"factor" doc:"The test's catch over the control's in a typical haul."`
	CV            float64  `col:"cv" doc:"Its CV."`
	Low           float64  `col:"low" doc:"Lower 95% limit."`
	High          float64  `col:"high" doc:"Upper 95% limit."`
	LogSE         float64  `col:"log_se" doc:"Standard error of the factor's logarithm."`
	HaulSD        *float64 `col:"haul_sd" doc:"SD of the log factor between hauls; null for one haul."`
	Observed      float64  `col:"observed" doc:"The ratio of the summed catches, raised and per unit of area. Large catches rule it."`
	Hauls         int      `col:"hauls" doc:"Pairs of hauls in which something was caught."`
	LogLikelihood float64  `col:"log_likelihood" doc:"Log-likelihood, without the binomial coefficients."`
	SizeP         *float64 `col:"size_p" doc:"The p-value of a curve in size with 3 knots, or failing that a line, against a constant; null without sizes."`
}

// Size is the factor at one size.
type Size struct {
	Height   float64  `col:"height" unit:"mm" doc:"Size."`
	Factor   float64  `col:"factor" doc:"The test's catch over the control's in a typical haul."`
	CV       float64  `col:"cv" doc:"Its CV."`
	Low      float64  `col:"low" doc:"Lower 95% limit."`
	High     float64  `col:"high" doc:"Upper 95% limit."`
	Number   float64  `col:"number" doc:"Animals measured from both gears."`
	Observed *float64 `col:"observed" doc:"The ratio of the summed catches; null if the control has none."`
}

// Haul is one pair of hauls.
type Haul struct {
	Haul     *string  `col:"haul" doc:"The pair of hauls, if given."`
	Number   float64  `col:"number" doc:"Animals measured from both gears."`
	Observed *float64 `col:"observed" doc:"The ratio of its catches, raised and per unit of area; null if the control has none."`
	Factor   float64  `col:"factor" doc:"Its fitted factor, which is drawn toward the overall one."`
}

// Curve is one spline in size.
type Curve struct {
	Knots         int      `col:"knots" doc:"Knots: 1 is a constant and 2 a line."`
	Usable        bool     `col:"usable" doc:"Whether it converged, and gives a factor at every size."`
	Chosen        bool     `col:"chosen" doc:"Whether by_size uses it."`
	LogLikelihood float64  `col:"log_likelihood" doc:"Log-likelihood, without the binomial coefficients."`
	AIC           float64  `col:"aic" doc:"AIC from that log-likelihood."`
	HaulSD        *float64 `col:"haul_sd" doc:"SD of the log factor between hauls, at the mean size."`
	SlopeSD       *float64 `col:"slope_sd" doc:"SD between hauls of its change over one SD of size."`
	Dispersion    *float64 `col:"dispersion" doc:"Pearson's χ² per degree of freedom about each haul's curve, over rows that expect 3 animals in both gears."`
}

// factorAt gives the factor at a size, with its CV and 95% interval.
func (t trial) factorAt(f *fit, size float64) Size {
	logFactor, se := f.logFactor(size)
	margin := paired.CriticalValue(len(t.hauls)) * se
	return Size{
		Height: size,
		Factor: math.Exp(logFactor),
		CV:     stats.LognormalCV(se),
		Low:    math.Exp(logFactor - margin),
		High:   math.Exp(logFactor + margin),
	}
}

// observe gives the animals measured in some rows, and the ratio of their catches.
func observe(rows []paired.Row) (number float64, ratio *float64) {
	for _, r := range rows {
		number += r.Test + r.Control
	}
	if test, control := catchPerEffort(rows); control > 0 {
		ratio = new(test / control)
	}
	return number, ratio
}

// overall tabulates the fit of a constant factor.
func (t trial) overall(f *fit) Overall {
	s := t.factorAt(f, anySize)
	_, se := f.logFactor(anySize)
	_, observed := observe(t.rows)
	return Overall{
		Factor:        s.Factor,
		CV:            s.CV,
		Low:           s.Low,
		High:          s.High,
		LogSE:         se,
		HaulSD:        f.haulSD(),
		Observed:      *observed,
		Hauls:         len(t.hauls),
		LogLikelihood: -f.Objective,
	}
}

// byHaul tabulates each haul's own factor, from the fit of a constant factor.
func (t trial) byHaul(f *fit) []Haul {
	hauls := make([]Haul, len(t.hauls))
	for h, members := range t.hauls {
		var rows []paired.Row
		for _, i := range members {
			rows = append(rows, t.rows[i])
		}
		hauls[h] = Haul{Haul: rows[0].Haul, Factor: math.Exp(f.X[0] + f.solver.Value(f.levels[h]))}
		hauls[h].Number, hauls[h].Observed = observe(rows)
	}
	return hauls
}
