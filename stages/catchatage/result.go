package catchatage

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Result is what a catch_at_age stage gives. Standard errors are null for an accepted fit without them.
type Result struct {
	Model      pipeline.Model `out:"model" model:"catch_at_age" doc:"The model, its data and its estimates, for the diagnostics, age_per_recruit and age_forecast."`
	Summary    []Summary      `out:"summary" doc:"The fit and its size, in one row."`
	Years      []Year         `out:"years" doc:"The stock by year."`
	Ages       []AtAge        `out:"ages" doc:"N and F by year and age."`
	Parameters []Parameter    `out:"parameters" doc:"The fixed effects."`
	Fitted     []Fitted       `out:"fitted" doc:"Each observation that is not missing, with its fitted value and residuals."`
	Likelihood []Component    `out:"likelihood" doc:"The objective by component, and its total."`
	Review     []fit.Finding  `out:"review" doc:"The review of the fit: a row for each check and subject."`
}

// Summary describes the fit.
type Summary struct {
	Objective     float64 `col:"objective" doc:"Negative log marginal likelihood of the logged observations."`
	AIC           float64 `col:"aic" doc:"Twice the objective plus twice the parameters."`
	Parameters    int     `col:"parameters" doc:"Fixed effects estimated."`
	States        int     `col:"states" doc:"Random effects integrated out."`
	Observations  int     `col:"observations" doc:"Observations fitted."`
	Converged     bool    `col:"converged" doc:"Whether the parameters and the states both converged."`
	MaxGradient   float64 `col:"max_gradient" doc:"Largest absolute gradient of the objective."`
	FirstYear     int     `col:"first_year" doc:"The model's first year."`
	LastYear      int     `col:"last_year" doc:"Its last year."`
	LastCatchYear int     `col:"last_catch_year" doc:"The last year with a catch."`
	FirstAge      int     `col:"first_age" doc:"The age of recruits, and so their lag behind the SSB that spawned them."`
	LastAge       int     `col:"last_age" doc:"The last age."`
	FbarFirst     int     `col:"fbar_first" doc:"The first age of Fbar."`
	FbarLast      int     `col:"fbar_last" doc:"The last age of Fbar."`
}

// Year is the stock in one year. It starts with the columns of every model's year table.
type Year struct {
	Year           int      `col:"year" doc:"Year."`
	Biomass        float64  `col:"biomass" unit:"t" doc:"Spawning stock biomass (SSB), at spawning."`
	BiomassSE      *float64 `col:"biomass_se" unit:"t" doc:"Its standard error."`
	Abundance      float64  `col:"abundance" unit:"millions" doc:"Number of all ages at the start of the year."`
	AbundanceSE    *float64 `col:"abundance_se" unit:"millions" doc:"Its standard error."`
	Recruits       float64  `col:"recruits" unit:"millions" doc:"Number at the first age."`
	RecruitsSE     *float64 `col:"recruits_se" unit:"millions" doc:"Its standard error."`
	F              float64  `col:"f" unit:"1/yr" doc:"Fbar, the mean F over fbar_ages."`
	FSE            *float64 `col:"f_se" unit:"1/yr" doc:"Its standard error."`
	TotalBiomass   float64  `col:"total_biomass" unit:"t" doc:"Biomass of all ages at the start of the year."`
	TotalBiomassSE *float64 `col:"total_biomass_se" unit:"t" doc:"Its standard error."`
	Catch          *float64 `col:"catch" unit:"t" doc:"Fitted catch, unreported catch included; null without catch weights."`
	CatchSE        *float64 `col:"catch_se" unit:"t" doc:"Its standard error."`
	ReportedCatch  *float64 `col:"reported_catch" unit:"t" doc:"Catch in the data, over the ages that are not missing."`
}

// AtAge is one age in one year.
type AtAge struct {
	Year     int      `col:"year" doc:"Year."`
	Age      int      `col:"age" doc:"Age."`
	Number   float64  `col:"number" unit:"millions" doc:"Number at the start of the year."`
	NumberSE *float64 `col:"number_se" unit:"millions" doc:"Its standard error."`
	F        float64  `col:"f" unit:"1/yr" doc:"Fishing mortality."`
	FSE      *float64 `col:"f_se" unit:"1/yr" doc:"Its standard error."`
}

// Parameter is one fixed effect.
type Parameter struct {
	Name     string   `col:"parameter" doc:"Its name on the scale of the fit, such as log_q[IBTS 1]. The brackets hold its fleets and ages."`
	Estimate float64  `col:"estimate" doc:"Its estimate."`
	SE       *float64 `col:"se" doc:"Its standard error."`
	Natural  string   `col:"natural" doc:"Its name on the natural scale, such as q[IBTS 1]."`
	Value    float64  `col:"value" doc:"Its estimate on that scale. A q is the index for one unit of the catch's numbers, or of those × kg."`
	ValueSE  *float64 `col:"value_se" doc:"Its standard error."`
}

// Fitted is one observation.
type Fitted struct {
	Fleet     string   `col:"fleet" doc:"catch, or the survey."`
	Year      int      `col:"year" doc:"Year."`
	Age       *int     `col:"age" doc:"Age; null for an index of SSB."`
	Series    string   `col:"series" doc:"The age in words, or SSB."`
	Observed  float64  `col:"observed" doc:"The observation, in the data's unit."`
	Predicted float64  `col:"predicted" doc:"Its fitted median."`
	SD        float64  `col:"sd" doc:"SD of its log."`
	Residual  float64  `col:"residual" doc:"Log of observed over predicted, over sd. These are correlated and too small: judge by one_step."`
	OneStep   *float64 `col:"one_step" doc:"One-step-ahead residual, independent and standard normal if the model is right; null for the first observations, which nothing predicts."`
}

// Component is one term of the objective.
type Component struct {
	Name  string  `col:"component" doc:"A fleet, a process, the integral over the states, or total."`
	Value float64 `col:"value" doc:"Its part of the objective."`
}

func figure(name, title, section string, rank int, yLabel, caption string, layers ...pipeline.Layer) pipeline.Figure {
	return pipeline.Figure{Name: name, Title: title, Section: section, Rank: rank, XLabel: "Year", YLabel: yLabel, Caption: caption, Layers: layers}
}

func yearly(mark pipeline.Mark, column string) pipeline.Layer {
	return pipeline.Layer{Mark: mark, Table: "years", X: "year", Y: column, SE: column + "_se"}
}

func figures() []pipeline.Figure {
	const estimates, fits = "Estimates", "Fits to the data"
	fitted := figure("fit_at_age", "Fit by age", fits, 35, "Catch or index", "Each age's observations as points, and their fitted medians as lines.",
		pipeline.Layer{Mark: pipeline.Line, Table: "fitted", X: "year", Y: "predicted", Label: "Fitted"},
		pipeline.Layer{Mark: pipeline.Points, Table: "fitted", X: "year", Y: "observed", Label: "Observed"})
	fitted.Split = "fleet"
	fitted.Panels = "series"
	residuals := figure("residuals_at_age", "One-step-ahead residuals", fits, 36, "Age",
		"Residuals by year and age, with area by magnitude and colour by sign. A column of one colour is a year effect, and a diagonal a cohort that the model misses.",
		pipeline.Layer{Mark: pipeline.Bubbles, Table: "fitted", X: "year", Y: "age", Value: "one_step"})
	residuals.Split = "fleet"
	return []pipeline.Figure{
		figure("biomass", "Spawning biomass", estimates, 20, "SSB (t)", "Spawning stock biomass by year, in its 95% interval.", yearly(pipeline.Line, "biomass")),
		figure("f", "Fishing mortality", estimates, 21, "Fbar (1/yr)", "Mean fishing mortality of the reference ages by year, in its 95% interval.", yearly(pipeline.Line, "f")),
		figure("recruits", "Recruitment", estimates, 22, "Recruits (millions)", "Numbers at the first age, with 95% intervals.", yearly(pipeline.Points, "recruits")),
		figure("f_at_age", "Fishing mortality at age", estimates, 23, "F (1/yr)", "Each age's fishing mortality by year. Lines that cross show a change of selectivity.",
			pipeline.Layer{Mark: pipeline.Line, Table: "ages", X: "year", Y: "f", Group: "age"}),
		figure("n_at_age", "Numbers at age", estimates, 24, "Age", "Numbers by year and age, as areas. Strong cohorts run up the diagonals.",
			pipeline.Layer{Mark: pipeline.Bubbles, Table: "ages", X: "year", Y: "age", Value: "number"}),
		figure("catch", "Catch", fits, 34, "Catch (t)", "Fitted catch in its 95% interval, and the reported catch as points. In years with a catch scale they differ by that scale.",
			yearly(pipeline.Line, "catch"), pipeline.Layer{Mark: pipeline.Points, Table: "years", X: "year", Y: "reported_catch"}),
		fitted, residuals,
	}
}
