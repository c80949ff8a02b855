package klamz

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Args are the arguments of klamz.
type Args struct {
	Catch     []Catch  `arg:"catch" years:"needed" doc:"The catch of every year of the model."`
	FirstYear *int     `arg:"first_year,optional" doc:"First year of the model; by default the catch's."`
	LastYear  *int     `arg:"last_year,optional" doc:"Last year of the model; by default the catch's."`
	Currency  string   `arg:"currency" default:"biomass" oneof:"biomass,numbers" doc:"Whether the stock is weighed in t, which needs a growth block, or counted in millions."`
	CatchCV   *float64 `arg:"catch_cv,optional" above:"0" doc:"CV of the catch. If set, each F is estimated; otherwise it is solved from the catch."`
	MaxF      float64  `arg:"max_f" default:"3" unit:"1/yr" above:"0" max:"10" doc:"The highest F that is possible. A fit that reaches it fails."`

	NaturalMortality float64 `arg:"natural_mortality" unit:"1/yr" above:"0" doc:"Geometric mean of M, or its start if it is estimated."`
	Maturity         Shares  `arg:"maturity" default:"{\"new\":1,\"old\":1}" doc:"Share of the new and of the old recruits that spawn."`

	Growth      *Growth     `block:"growth" doc:"Growth in weight."`
	Mortality   Mortality   `block:"mortality" doc:"Estimation of natural mortality, and its changes."`
	Recruitment Recruitment `block:"recruitment" doc:"What the yearly recruitments are drawn toward."`
	Initial     Initial     `block:"initial" doc:"The first year and the one before it."`
	Surveys     []Survey    `block:"survey" doc:"An index of the stock or of its survival."`
	Efforts     []Effort    `block:"effort" doc:"An index of the F due to landings."`
	QRatios     []QRatio    `block:"q_ratio" doc:"A prior on the ratio of two surveys' Q."`
	Production  *Production `block:"production" doc:"A surplus production curve, fitted inside the model."`
	Limits      *Limits     `block:"limits" doc:"A penalty on implausibly hard fishing."`

	RecentYears   int     `arg:"recent_years" default:"3" min:"1" max:"1000" doc:"Number of last years that the recent stock and F are averaged over."`
	ReferenceYear *int    `arg:"reference_year,optional" max:"9999" doc:"A year to compare the recent stock with."`
	SPR           float64 `arg:"spr" default:"0.4" above:"0" below:"1" doc:"Share of the unfished spawners per recruit that defines f_spr."`
	minimize.Args
	fit.ReviewArgs
}

// Catch is one year's removals. Discards are given as an amount or as a ratio, for every year or for none.
type Catch struct {
	Year           int            `col:"year" doc:"Year."`
	Landings       *float64       `col:"landings,optional" unit:"t" min:"0" doc:"Landings, for a model in biomass."`
	Discards       *float64       `col:"discards,optional" unit:"t" ignores:"*bycatch*,*by_catch*,dead_discards,discards_dead" instead:"Besides the landings, the model counts only the column discards (or discards_number), so put all dead discards and bycatch there." min:"0" doc:"Dead discards, for a model in biomass."`
	LandingsNumber *float64       `col:"landings_number,optional" unit:"millions" min:"0" doc:"Landings, for a model in numbers."`
	DiscardsNumber *float64       `col:"discards_number,optional" unit:"millions" min:"0" doc:"Dead discards, for a model in numbers."`
	DiscardRatio   *float64       `col:"discard_ratio,optional" min:"0" doc:"Dead discards over landings, in place of their amount."`
	Weight         float64        `col:"likelihood_weight,optional" default:"1" min:"0" doc:"Weight of this year in the likelihood, with catch_cv."`
	Place          pipeline.Place `json:"-"`
}

// Shares are a number for each of the model's two groups.
type Shares struct {
	New float64 `arg:"new" min:"0" max:"1" doc:"For those that recruited at the start of the year."`
	Old float64 `arg:"old" min:"0" max:"1" doc:"For those that recruited earlier."`
}

// Value is one year of a series.
type Value struct {
	Year  int            `col:"year" doc:"Year."`
	Value float64        `col:"value" doc:"Value in that year."`
	Place pipeline.Place `json:"-"`
}

// Growth is von Bertalanffy growth in weight.
type Growth struct {
	Rho         float64  `arg:"rho" min:"0" below:"1" doc:"Ford's growth coefficient, e^−K, or its start if it is estimated."`
	EstimateRho bool     `arg:"estimate_rho" default:"false" doc:"Estimate rho."`
	J           *float64 `arg:"j,optional" min:"0" max:"1" doc:"Weight one year before recruitment, over weight at recruitment."`
	YearlyJ     []Value  `arg:"yearly_j,optional" years:"any" doc:"That ratio for the recruits of each year, in place of j."`
}

// Mortality says how natural mortality is estimated and how it varies.
type Mortality struct {
	Estimate    bool        `arg:"estimate" default:"false" doc:"Estimate the geometric mean of M."`
	Prior       *MPrior     `arg:"prior,optional" doc:"A lognormal prior on it."`
	Lower       float64     `arg:"lower" default:"0.001" unit:"1/yr" above:"0" doc:"Least estimate."`
	Upper       float64     `arg:"upper" default:"3" unit:"1/yr" above:"0" doc:"Greatest estimate."`
	DeviationCV *float64    `arg:"deviation_cv,optional" above:"0" doc:"If set, M has yearly deviations with this CV, whose logs average zero."`
	Correlation float64     `arg:"correlation" default:"0" above:"-1" below:"1" doc:"Correlation of one year's deviation with the next."`
	Covariates  []Covariate `block:"covariate" doc:"A series that ln M depends on. It is always centred."`
}

// MPrior is a lognormal prior on natural mortality.
type MPrior struct {
	Median float64 `arg:"median" unit:"1/yr" above:"0" doc:"Target value."`
	CV     float64 `arg:"cv" above:"0" doc:"CV."`
}

// Covariate is a series with an estimated log-linear effect.
type Covariate struct {
	Name   string  `label:"name" doc:"Name of the covariate."`
	Values []Value `arg:"values" years:"any" doc:"Its value in each year that needs one."`
	Centre bool    `arg:"centre" default:"false" doc:"Subtract its mean, so that Q is that of average conditions rather than of a value of zero."`
}

// The recruitment models.
const (
	free         = "free"
	aboutMean    = "mean"
	randomWalk   = "random_walk"
	bevertonHolt = "beverton_holt"
	ricker       = "ricker"
)

// Recruitment is the model that the yearly recruitments vary about.
type Recruitment struct {
	Model          string   `arg:"model" oneof:"mean,random_walk,beverton_holt,ricker,free" doc:"The model; free has none."`
	SD             *float64 `arg:"sd,optional" above:"0" doc:"SD of the log residuals; estimated if left out."`
	ChangeYear     *int     `arg:"change_year,optional" max:"9999" doc:"First year of a step in the level, for mean and random_walk."`
	Lag            *int     `arg:"lag,optional" unit:"yr" min:"1" max:"1000" doc:"Years from spawning to recruitment, which the two curves need."`
	A              *float64 `arg:"a,optional" above:"0" doc:"Holds a, in R = a T/(b + T) or R = a T e^(−b T); estimated if left out."`
	B              *float64 `arg:"b,optional" above:"0" doc:"Holds b; estimated if left out."`
	ConstrainEarly bool     `arg:"constrain_early" default:"false" doc:"Draw the recruitments whose spawners precede the model toward the curve's first prediction."`
	Weight         float64  `arg:"weight" default:"1" above:"0" doc:"Weight of the recruitment model in the objective."`
	YearWeights    []Value  `arg:"year_weights,optional" years:"any" doc:"Weights of single years; others have 1."`
}

// Initial constrains the start of the model.
type Initial struct {
	PreviousCatch  *float64 `arg:"previous_catch,optional" min:"0" doc:"Catch of the year before the first; by default that in the catch table, or else the first year's."`
	MassBalance    bool     `arg:"mass_balance" default:"true" doc:"Make the first year's old recruits what the stock of the year before leaves. If false, that stock is a free parameter."`
	GrowthYears    int      `arg:"growth_years" default:"0" min:"0" max:"1000" doc:"Draw the old recruits' growth rate in this many first years toward that of the next."`
	GrowthSD       *float64 `arg:"growth_sd,optional" above:"0" doc:"Log-scale SD of that constraint."`
	PristineWeight float64  `arg:"pristine_weight" default:"0" min:"0" doc:"Weight that draws the stock of the year before toward the unfished equilibrium; 1000 binds."`
	Start          *float64 `arg:"start,optional" above:"0" doc:"Size of the stock that the search starts from; by default judged from the catch and what is known of Q."`
}

// Observation is one year of a lognormal index.
type Observation struct {
	Year   int            `col:"year" doc:"Year."`
	Value  float64        `col:"value" doc:"The index, which must be above zero."`
	CV     *float64       `col:"cv,optional" min:"0" doc:"Its CV."`
	Timing *float64       `col:"timing,optional" like:"timing" min:"0" max:"1" doc:"Share of the year gone at the time, where that differs from the survey's timing."`
	Weight float64        `col:"likelihood_weight,optional" default:"1" min:"0" doc:"Weight in the likelihood; at 0 the value is only predicted."`
	Place  pipeline.Place `json:"-"`
}

// Survey is an index of the stock or of its survival.
type Survey struct {
	Name        string        `label:"name" doc:"Name of the survey."`
	Index       []Observation `arg:"index" doc:"Its values."`
	Measures    string        `arg:"measures" default:"stock" oneof:"stock,survival" doc:"The available stock, or the share that survives the year."`
	Selectivity Shares        `arg:"selectivity" default:"{\"new\":1,\"old\":1}" doc:"Share of each group that is available to the survey."`
	Timing      *float64      `arg:"timing,optional" min:"0" max:"1" doc:"Share of the year gone at the survey. An index of the stock needs it, here or in every row."`
	CV          *float64      `arg:"cv,optional" above:"0" doc:"One CV for every value, in place of the index's."`
	EstimateSD  bool          `arg:"estimate_sd" default:"false" doc:"Estimate one log-scale SD from the fit, in place of any CV."`
	Weight      float64       `arg:"weight" default:"1" min:"0" doc:"Weight in the objective. At 0 the survey gives scale through its Q, but no trend."`
	Q           *float64      `arg:"q,optional" above:"0" doc:"Holds Q, which otherwise has its closed form."`
	QPrior      *QPrior       `arg:"q_prior,optional" doc:"A prior on Q."`
	QCV         *float64      `arg:"q_cv,optional" above:"0" doc:"If set, Q has a deviation with this CV for each value, and their logs average zero."`
	Nonlinear   bool          `arg:"nonlinear" default:"false" doc:"Estimate a power on the available stock."`
	Covariates  []Covariate   `block:"covariate" doc:"A series that ln Q depends on."`
}

// QPrior is a prior on a survey's Q.
type QPrior struct {
	Distribution string   `arg:"distribution" default:"lognormal" oneof:"lognormal,beta" doc:"Its form."`
	Mean         float64  `arg:"mean" above:"0" doc:"Arithmetic mean."`
	CV           float64  `arg:"cv" above:"0" doc:"CV."`
	Lower        float64  `arg:"lower" default:"0" min:"0" doc:"Least Q."`
	Upper        *float64 `arg:"upper,optional" above:"0" doc:"Greatest Q, which a beta prior needs."`
}

// QRatio is a lognormal prior on the ratio of two surveys' Q.
type QRatio struct {
	Numerator   string  `arg:"numerator" doc:"Name of a survey."`
	Denominator string  `arg:"denominator" doc:"Name of another."`
	Ratio       float64 `arg:"ratio" above:"0" doc:"Target for the ratio."`
	CV          float64 `arg:"cv" above:"0" doc:"CV."`
}

// Effort is an index of the fishing mortality due to landings.
type Effort struct {
	Name      string        `label:"name" doc:"Name of the series."`
	Index     []Observation `arg:"index" doc:"The effort, in years that have landings."`
	CV        *float64      `arg:"cv,optional" above:"0" doc:"One CV for every value, in place of the index's."`
	Weight    float64       `arg:"weight" default:"1" above:"0" doc:"Weight in the objective."`
	Nonlinear bool          `arg:"nonlinear" default:"false" doc:"Estimate a power on F."`
	Predators bool          `arg:"predators" default:"false" doc:"The values are predator abundance, and the effort is their ratio to the stock."`
}

// Production is a curve through the yearly surplus production.
type Production struct {
	Curve  string  `arg:"curve" oneof:"schaefer,fox" doc:"Its form."`
	SD     float64 `arg:"sd" above:"0" doc:"SD of the production about the curve, in the unit of the stock."`
	Weight float64 `arg:"weight" default:"1" above:"0" doc:"Weight in the objective. At 0.0001 the curve describes the fit without changing it, but its standard errors are 100 times too large."`
}

// Limits penalise a high F or catch/stock ratio.
type Limits struct {
	F            float64 `arg:"f" unit:"1/yr" above:"0" doc:"F above this is penalised."`
	Exploitation float64 `arg:"exploitation" default:"0.95" above:"0" doc:"So is a catch above this share of the stock."`
	Weight       float64 `arg:"weight" default:"1000" above:"0" doc:"Weight in the objective."`
}
