package diagnostics

import (
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Spread is the base fit's estimate of a number, beside its distribution over
// replicates or posterior draws.
type Spread struct {
	Estimate float64  `col:"estimate" doc:"The base fit's estimate."`
	SE       *float64 `col:"se" doc:"Its delta-method standard error."`
	Mean     float64  `col:"mean" doc:"Mean over the replicates or draws."`
	SD       float64  `col:"sd" doc:"Their standard deviation."`
	Median   float64  `col:"median" doc:"Their median."`
	Low      float64  `col:"low" doc:"Lower end of their central interval."`
	High     float64  `col:"high" doc:"Upper end of their central interval."`
}

// spreadOf summarises the values of one entry, with their central interval at a level such as 0.95.
func spreadOf(base run, entry int, values []float64, level float64) Spread {
	quantiles := stats.Quantiles(values, 0.5, (1-level)/2, (1+level)/2)
	mean, sd := stat.MeanStdDev(values, nil)
	return Spread{
		Estimate: base.Values[entry], SE: at(base.SE, entry),
		Mean: mean, SD: sd,
		Median: quantiles[0], Low: quantiles[1], High: quantiles[2],
	}
}

// noteLevel records the level of a stage's intervals.
func noteLevel(env *pipeline.Env, level float64) {
	env.Notef("The columns low and high are the ends of the %.6g%% interval.", 100*level)
}

// Parameter names a parameter, or another result without a year, in a row.
type Parameter struct {
	Name string `col:"name" doc:"An estimated parameter, or a result without a year such as q[dredge]."`
}

// Year names a quantity in one year, in a row.
type Year struct {
	Quantity
	Year int `col:"year" doc:"Year."`
}

// entry is the number that the row describes. A row type that embeds Year uses it to reach the year.
func (y Year) entry() entry { return entry{Quantity: y.Quantity, year: y.Year} }

// spreadFigure draws a years table of spreads.
func spreadFigure(name, title, caption string, rank int) pipeline.Figure {
	return pipeline.Figure{
		Name: name, Title: title, Caption: caption, Section: section, Rank: rank, Panels: "label", YLabel: "Estimate",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "median", Low: "low", High: "high", Label: "Median and interval"},
			{Mark: pipeline.Points, Table: "years", X: "year", Y: "estimate", Label: "Base fit"},
		},
	}
}
