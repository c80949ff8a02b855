package cpue

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/formula"
)

// Kind is the cpue stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "cpue",
	Doc: "Standardises commercial catch rates with the multiplicative model. It fits the log catch rate to the year and " +
		"other terms, such as month, area or vessel, and predicts each year's rate under one standard set of conditions.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "cpue", Title: "Standardised catch rate", Section: "Catch and biology", Rank: 92,
		Caption: "The catch rate predicted for the standard conditions in each year, with its 95% interval. Points are the year's catch over its effort.",
		YLabel:  "Catch rate",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "index", X: "year", Y: "rate", Low: "low", High: "high", Label: "Standardised"},
			{Mark: pipeline.Points, Table: "index", X: "year", Y: "nominal", Label: "Nominal"},
		},
	}},
}, run)

// Args are the arguments of a cpue stage.
type Args struct {
	Records  *pipeline.Table   `arg:"records" years:"any" doc:"Log-book records, with the columns catch and effort in any units, and those that the terms name."`
	Terms    string            `arg:"terms" doc:"The model's terms, such as \"factor(month) + factor(year)\". The analysis of variance adds them in this order."`
	Period   string            `arg:"period" default:"year" doc:"The factor for whose levels rates are predicted, such as year or season."`
	Standard map[string]string `arg:"standard,optional" doc:"The value at which to predict, for each other column of the terms, such as { month = 10 }."`
	Weights  string            `arg:"weights,optional" doc:"A column of weights, inverse to each record's variance. They are scaled to a mean of 1."`
	Cluster  []string          `arg:"cluster,optional" doc:"Columns that together name records whose errors go together, such as a trip, or a vessel and year. The standard errors then allow for that."`
	Unusable string            `arg:"unusable" default:"error" oneof:"error,drop" doc:"What to do with records whose catch or effort is zero or missing. Dropped records are counted."`
}

// Check reports terms that cannot be read, and standard values that do not match them.
func (a *Args) Check() error {
	f, err := formula.Parse(a.Terms)
	if err != nil {
		return pipeline.At("terms", err)
	}
	return checkStandard(a, f.Columns())
}

// Result is what a cpue stage gives.
type Result struct {
	Index        []Rate        `out:"index" doc:"The standardised catch rate of each period, in the records' units, with its 95% interval."`
	Anova        []Term        `out:"anova" doc:"Sequential analysis of variance of the log catch rate."`
	Coefficients []Coefficient `out:"coefficients" doc:"The coefficients. Each factor's baseline is its standard level, or the first period."`
}

// Rate is the catch rate of one period.
type Rate struct {
	Period         string  `col:"period" doc:"The level of the period's column."`
	Year           *int    `col:"year" doc:"The number with which the level starts, as in 1999 or 1999-2000; else null."`
	Rate           float64 `col:"rate" unit_from:"records.catch/records.effort" doc:"Mean catch rate under the standard conditions."`
	CV             float64 `col:"cv" doc:"Its CV, from the standard error of the log prediction."`
	Low            float64 `col:"low" unit_from:"records.catch/records.effort" doc:"Lower 95% limit."`
	High           float64 `col:"high" unit_from:"records.catch/records.effort" doc:"Upper 95% limit."`
	Nominal        float64 `col:"nominal" unit_from:"records.catch/records.effort" doc:"The catch over the effort of the records fitted."`
	Catch          float64 `col:"catch" unit_from:"records.catch" doc:"Their catch."`
	Effort         float64 `col:"effort" unit_from:"records.effort" doc:"Their effort."`
	StandardEffort float64 `col:"standard_effort" unit_from:"records.effort" doc:"Their catch over the standardised rate."`
	Records        int     `col:"records" doc:"Records fitted."`
	Dropped        int     `col:"dropped" doc:"Records dropped as unusable."`
}

// Term is one line of the analysis of variance.
type Term struct {
	Term       string   `col:"term" doc:"The term, or residuals."`
	DF         int      `col:"df" doc:"Degrees of freedom."`
	Squares    float64  `col:"sum_of_squares" doc:"Sum of squares, after the terms above."`
	MeanSquare float64  `col:"mean_square" doc:"That over the degrees of freedom."`
	F          *float64 `col:"f_ratio" doc:"The mean square over that of the residuals."`
	PValue     *float64 `col:"p_value" doc:"The chance of so large a ratio if the term has no effect."`
}

// Coefficient is one coefficient of the log catch rate.
type Coefficient struct {
	Name     string  `col:"name" doc:"The coefficient, such as month[3]."`
	Estimate float64 `col:"estimate" doc:"Its estimate."`
	SE       float64 `col:"se" doc:"Its standard error."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	f, err := formula.Parse(a.Terms)
	if err != nil {
		return Result{}, pipeline.At("terms", err)
	}
	data, err := readRecords(env, a)
	if err != nil {
		return Result{}, pipeline.At("records", err)
	}
	design, x, err := standardDesign(f, data.table, a)
	if err != nil {
		return Result{}, pipeline.At("terms", err)
	}
	if err := checkCovariates(env, design, data.table, a.Standard); err != nil {
		return Result{}, pipeline.At("standard", err)
	}
	if rows, columns := x.Dims(); rows <= columns {
		return Result{}, codes.TooFew.Invalidf("records", "The model has %d coefficients, so it needs more than %d records.\n"+
			"Use fewer terms, or merge the levels of a factor.", columns, rows)
	}
	r, err := regress(x, data.logRates, data.weights)
	if err != nil {
		return Result{}, err
	}

	if err := r.allowForClusters(env, x, data, a); err != nil {
		return Result{}, pipeline.At("cluster", err)
	}

	result := Result{Anova: r.anova(design.Terms)}
	for i, name := range design.Names {
		row := r.coefficientRow(i)
		estimate, _ := r.predict(row)
		se, _ := r.uncertainty(row)
		result.Coefficients = append(result.Coefficients, Coefficient{Name: name, Estimate: estimate, SE: se})
	}
	result.Index, err = standardRates(r, design, data, a)
	if err != nil {
		return result, pipeline.At("standard", err)
	}
	warnOfExtremeRates(env, result.Index)
	return result, nil
}
