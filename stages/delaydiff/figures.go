package delaydiff

import "github.com/pecten-engine/pecten/pipeline"

var figures = []pipeline.Figure{
	stateFigure("biomass", "Recruited biomass", "Stock status", 10),
	stateFigure("f", "Fishing mortality", "Stock status", 11),
	stateFigure("exploitation", "Exploitation rate", "Stock status", 12),
	stateFigure("recruits", "Recruit biomass", "Estimates", 20),
	stateFigure("m", "Natural mortality", "Estimates", 21),
	stateFigure("m_recruits", "Natural mortality of recruits", "Estimates", 22),
	{
		Name: "densities", Title: "Priors and posteriors", Section: "Estimates", Rank: 25, Panels: "parameter", YLabel: "Density",
		Caption: "The prior and posterior density of each parameter. Where the two are alike, the data say little about it.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "densities", X: "value", Y: "posterior", Label: "posterior"},
			{Mark: pipeline.Line, Table: "densities", X: "value", Y: "prior", Label: "prior"},
		},
	},
	{
		Name: "fits", Title: "Fits to the survey", Section: "Fits to the data", Rank: 30, Panels: "series", YLabel: "Index",
		Caption: "Each survey series as points, over the model's median and the 95% interval of a replicate. The process panel shows the biomass expected from the year before.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "residuals", X: "year", Y: "predicted", Low: "predictive_low", High: "predictive_high", Label: "model"},
			{Mark: pipeline.Points, Table: "residuals", X: "year", Y: "observed", Label: "survey"},
		},
	},
	{
		Name: "residuals", Title: "Residuals", Section: "Fits to the data", Rank: 31, Panels: "series",
		Caption: "Log residuals of the process and of each survey series, with 95% intervals. They should scatter about zero without runs.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.HLine, At: new(0.0)},
			{Mark: pipeline.Points, Table: "residuals", X: "year", Y: "residual", Low: "residual_low", High: "residual_high"},
		},
		XLabel: "Year", YLabel: "ln(observed/predicted)",
	},
	{
		Name: "predictive", Title: "Posterior predictive check", Section: "Diagnostics", Rank: 72, Panels: "series",
		Caption: "The probability that a replicate is smaller than each observation. A point outside the two lines is an outlier.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "residuals", X: "year", Y: "p_smaller"},
			{Mark: pipeline.HLine, At: new(0.025)},
			{Mark: pipeline.HLine, At: new(0.975)},
		},
	},
	{
		Name: "trace", Title: "Chains of K", Section: "Diagnostics", Rank: 75,
		Caption: "The draws of K in order, with one line for each chain. K sets the scale of every biomass; the lines should overlap and show no drift.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "draws", X: "draw", Y: "k", Group: "chain"}},
	},
}

func stateFigure(column, title, section string, rank int) pipeline.Figure {
	return pipeline.Figure{
		Name: column, Title: title, Section: section, Rank: rank,
		Caption: title + " by year: the posterior median, over its 95% interval.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: column, Low: column + "_low", High: column + "_high"}},
	}
}
