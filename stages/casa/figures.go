package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

const fitsSection = "Fits to the data"

var figures = append(stock.YearFigures(23), []pipeline.Figure{{
	Name: "index_fit", Title: "Fit to the surveys", Section: fitsSection, Rank: 30, Panels: "series",
	Caption: "Each index by year, as points with 95% intervals, and the model's prediction as a line.",
	XLabel:  "Year", YLabel: "Index (millions, or t for biomass)",
	Layers: []pipeline.Layer{
		{Mark: pipeline.Points, Table: "indices", X: "year", Y: "observed", Low: "low", High: "high", Label: "Observed"},
		{Mark: pipeline.Line, Table: "indices", X: "year", Y: "predicted", Label: "Fitted"},
	},
}, {
	Name: "index_residuals", Title: "Survey residuals", Section: fitsSection, Rank: 31, Panels: "series",
	Caption: "Standardised residuals of each index by year. Long runs on one side of zero, or many beyond 2, show misfit.",
	XLabel:  "Year", YLabel: "Standardised residual",
	Layers: []pipeline.Layer{{Mark: pipeline.Bars, Table: "indices", X: "year", Y: "residual"}, {Mark: pipeline.HLine, At: new(0.0)}},
}, {
	Name: "catch_fit", Title: "Fit to the catch", Section: fitsSection, Rank: 32, Panels: "series",
	Caption: "Each series of the catch by year, as points with 95% intervals, and the model's as a line. The series catch is landings plus dead discards.",
	XLabel:  "Year", YLabel: "Catch (t, or millions for a number)",
	Layers: []pipeline.Layer{
		{Mark: pipeline.Points, Table: "catch", X: "year", Y: "observed", Low: "low", High: "high", Label: "Observed"},
		{Mark: pipeline.Line, Table: "catch", X: "year", Y: "predicted", Label: "Fitted"},
	},
}, {
	Name: "size_fit", Title: "Fit to the size compositions", Section: fitsSection, Rank: 33, Split: "series", Panels: "year",
	Caption: "Observed proportions at height as bars, and the model's as a line, with a panel for each year.",
	XLabel:  "Shell height (mm)", YLabel: "Proportion",
	Layers: []pipeline.Layer{
		{Mark: pipeline.Bars, Table: "sizes", X: "height", Y: "observed", Label: "Observed"},
		{Mark: pipeline.Line, Table: "sizes", X: "height", Y: "predicted", Label: "Fitted"},
	},
}, {
	Name: "size_residuals", Title: "Size residuals", Section: fitsSection, Rank: 34, Split: "series",
	Caption: "Deviance residuals by year and height. A bubble's area is the residual's size, and its colour the sign. Bands of one colour show misfit.",
	XLabel:  "Year", YLabel: "Shell height (mm)",
	Layers: []pipeline.Layer{{Mark: pipeline.Bubbles, Table: "sizes", X: "year", Y: "height", Value: "deviance_residual"}},
}, {
	Name: "mean_height", Title: "Fit to the mean height", Section: fitsSection, Rank: 35, Panels: "series",
	Caption: "Observed mean height by year, with 95% intervals at the effective sample size, and the model's as a line.",
	XLabel:  "Year", YLabel: "Mean shell height (mm)",
	Layers: []pipeline.Layer{
		{Mark: pipeline.Points, Table: "samples", X: "year", Y: "observed_mean", SE: "mean_se", Label: "Observed"},
		{Mark: pipeline.Line, Table: "samples", X: "year", Y: "predicted_mean", Label: "Fitted"},
	},
}, {
	Name: "increment_residuals", Title: "Growth residuals", Section: fitsSection, Rank: 36, Panels: "period",
	Caption: "Deviance residuals of the growth increments by starting and ending height. A bubble's area is the residual's size, and its colour the sign.",
	XLabel:  "Starting height (mm)", YLabel: "Height a year later (mm)",
	Layers: []pipeline.Layer{{Mark: pipeline.Bubbles, Table: "increments", X: "from", Y: "to", Value: "deviance_residual"}},
}, {
	Name: "selectivity", Title: "Selectivity", Section: "Selectivity and growth", Rank: 40,
	Caption: "Selectivity at height, of each fleet in each period and of each survey, with any retention and moult probability.",
	XLabel:  "Shell height (mm)", YLabel: "Selectivity",
	Layers: []pipeline.Layer{{Mark: pipeline.Line, Table: "selectivity", X: "height", Y: "selectivity", Group: "curve"}},
}}...)
