package sizeatage

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Result is what a size_at_age stage gives.
type Result struct {
	Height []HeightCurve `out:"height" doc:"Each group's curve of height at age."`
	Weight []WeightCurve `out:"weight" doc:"Each group's curve of weight at age."`
	Ford   []Line        `out:"ford" doc:"Each group's line of next year's weight on this year's. Empty without weights or height_weight."`
	Ages   []Age         `out:"ages" doc:"The samples beside the curve and its 95% interval, by age."`
	Steps  []Step        `out:"steps" doc:"The weights through which each line is drawn."`
}

// Grouped names a row's group.
type Grouped struct {
	Group string `col:"group" doc:"The group, or all."`
}

// HeightCurve is height = L∞ (1 − e^−K(age − t0)).
type HeightCurve struct {
	Grouped
	Linf   float64 `col:"linf" unit:"mm" doc:"Mean asymptotic height."`
	LinfSE float64 `col:"linf_se" unit:"mm" doc:"Its standard error."`
	Shape
}

// WeightCurve is weight = W∞ (1 − e^−K(age − t0))^exponent.
type WeightCurve struct {
	Grouped
	Winf   float64 `col:"winf" unit:"g" doc:"Mean asymptotic weight."`
	WinfSE float64 `col:"winf_se" unit:"g" doc:"Its standard error."`
	Shape
}

// Shape is the rest of a curve.
type Shape struct {
	K          float64 `col:"k" doc:"Growth coefficient, per year."`
	KSE        float64 `col:"k_se" doc:"Its standard error."`
	T0         float64 `col:"t0" unit:"yr" doc:"The age at size zero."`
	T0SE       float64 `col:"t0_se" unit:"yr" doc:"Its standard error; zero if it was fixed."`
	ResidualSD float64 `col:"residual_sd" doc:"SD of an animal about the curve; of its logarithm for lognormal errors."`
	Rows       int     `col:"rows" doc:"Rows fitted."`
	LeftOut    int     `col:"left_out" doc:"Rows without an age or this measure."`
	Stations   *int    `col:"stations" doc:"Stations; null without the column, when the standard errors take the animals as independent."`
}

// Age is one measure of one group at one age.
type Age struct {
	Grouped
	Measure  string  `col:"measure" doc:"height, in mm, or weight, in g."`
	Age      float64 `col:"age" unit:"yr" doc:"Age."`
	Number   float64 `col:"number" doc:"Animals."`
	Observed float64 `col:"observed" doc:"Their mean."`
	Fitted   float64 `col:"fitted" doc:"The curve."`
	Low      float64 `col:"low" doc:"Its lower 95% limit."`
	High     float64 `col:"high" doc:"Its upper 95% limit."`
}

// addCurve adds a curve's parameters, and its fit at each age.
func (r *Result) addCurve(c *curve) {
	mean := c.mean()
	group := Grouped{c.group}
	shape := Shape{ResidualSD: math.Sqrt(c.variance), Rows: len(c.animals), LeftOut: c.leftOut}
	shape.K, shape.KSE = c.estimate(func(x []float64) float64 { return math.Exp(x[logK]) })
	shape.T0, shape.T0SE = c.estimate(func(x []float64) float64 { return x[t0] })
	if c.stations > 0 {
		shape.Stations = &c.stations
	}
	limit, se := c.estimate(func(x []float64) float64 { return mean(x, math.Inf(1)) })
	if c.measure == "height" {
		r.Height = append(r.Height, HeightCurve{Grouped: group, Linf: limit, LinfSE: se, Shape: shape})
	} else {
		r.Weight = append(r.Weight, WeightCurve{Grouped: group, Winf: limit, WinfSE: se, Shape: shape})
	}
	criticalValue := distuv.StudentsT{Sigma: 1, Nu: c.df}.Quantile(0.975)
	for _, class := range c.ages {
		fitted, se := c.estimate(func(x []float64) float64 { return mean(x, class.age) })
		row := Age{
			Grouped: group,
			Measure: c.measure,
			Age:     class.age,
			Number:  class.number,
			Fitted:  fitted,
			Low:     max(0, fitted-criticalValue*se),
			High:    fitted + criticalValue*se,
		}
		for _, x := range class.animals {
			row.Observed += x.size * x.number / class.number
		}
		r.Ages = append(r.Ages, row)
	}
}
