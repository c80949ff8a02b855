package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Result is what a casa stage gives.
type Result struct {
	Years        []Year            `out:"years" doc:"The stock and the fishery by year. Standard errors are null if an accepted fit has none."`
	Fleets       []FleetYear       `out:"fleets" doc:"The F and the fitted catch of each fleet by year."`
	Numbers      []NumberAtSize    `out:"numbers" doc:"The stock and its mortality by year and size."`
	Selectivity  []SelectedSize    `out:"selectivity" doc:"Each selectivity curve."`
	Parameters   []Parameter       `out:"parameters" doc:"Every parameter, estimated or fixed."`
	Catchability []Catchability    `out:"catchability" doc:"The catchability of each survey with an index."`
	Likelihood   []Component       `out:"likelihood" doc:"The objective by component, and its total."`
	Convergence  []Convergence     `out:"convergence" doc:"The verdict on the fit, in one row."`
	Indices      []FittedValue     `out:"indices" doc:"The fit to each survey index, and to LPUE. The columns low and high are a 95% interval around each observation."`
	Catch        []FittedValue     `out:"catch" doc:"The fit to each series of the catch, in t or in millions, in the years with a catch. The columns low and high are a 95% interval around each observation."`
	Sizes        []FittedSize      `out:"sizes" doc:"The fit to each size composition."`
	Samples      []FittedSample    `out:"samples" doc:"Effective sample sizes and mean heights of each size composition."`
	Increments   []FittedIncrement `out:"increments" doc:"The fit to the growth increments."`
	Review       []fit.Finding     `out:"review" doc:"Whether the fit can be believed: a row for each check and subject."`
	Biology      pipeline.Model    `out:"biology" model:"biology" doc:"The stock as in its last year, for reference points and projections."`
	Model        pipeline.Model    `out:"model" model:"casa" doc:"The model with its data, for diagnostics."`
}

// Year is the stock and the fishery in one year. The first has no recruits of its own.
type Year struct {
	stock.Year
	Fishable           float64  `col:"fishable" unit:"millions" doc:"Mean number over the year, times selectivity. The number caught, bycatch apart, is F times this."`
	FishableSE         *float64 `col:"fishable_se" unit:"millions" doc:"Standard error of the fishable number."`
	NaturalMortality   float64  `col:"natural_mortality" unit:"1/yr" doc:"M, before its pattern by size and any density dependence."`
	NaturalMortalitySE *float64 `col:"natural_mortality_se" unit:"1/yr" doc:"Standard error of M."`
	JuvenileMortality  *float64 `col:"juvenile_mortality" unit:"1/yr" doc:"Density-dependent mortality of the smallest scallops; null without density_dependence."`

	CatchNumbers float64 `col:"catch_numbers" unit:"millions" doc:"Fitted catch of all fleets, landed or dead."`
	Catch        float64 `col:"catch" unit:"t" doc:"Fitted catch: landings and dead discards."`
	Landings     float64 `col:"landings" unit:"t" doc:"Fitted landings."`
	Discards     float64 `col:"discards" unit:"t" doc:"Fitted dead discards."`
	Incidental   float64 `col:"incidental" unit:"t" doc:"Killed by the gear but not caught, at January weights."`
	Exploitation float64 `col:"exploitation" doc:"Catch in numbers over the number of exploitation_size and up on January 1."`

	JanuaryAbundance  float64  `col:"january_abundance" unit:"millions" doc:"Number of all sizes on January 1."`
	JanuaryBiomass    float64  `col:"january_biomass" unit:"t" doc:"Biomass of all sizes on January 1."`
	MeanBiomass       float64  `col:"mean_biomass" unit:"t" doc:"Mean biomass of all sizes over the year, at January weights."`
	SurplusProduction *float64 `col:"surplus_production" unit:"t" doc:"Change in January biomass, plus the catch; null in the last year."`
	Spawners          *float64 `col:"spawners" unit:"millions" doc:"Mature scallops at spawning; null without a spawning block."`
	SpawningBiomass   *float64 `col:"spawning_biomass" unit:"t" doc:"Their meat weight."`
	Eggs              *float64 `col:"eggs" unit:"millions" doc:"Their eggs; null without a fecundity."`

	SpawningBiomassSE *float64 `col:"spawning_biomass_se" unit:"t" doc:"Standard error of the spawning biomass."`
}

// FleetYear is one fleet in one year.
type FleetYear struct {
	Fleet        string   `col:"fleet" doc:"fishery, or the fleet's name."`
	Year         int      `col:"year" doc:"Year."`
	F            float64  `col:"f" unit:"1/yr" doc:"Its fully recruited F, of capture."`
	FSE          *float64 `col:"f_se" unit:"1/yr" doc:"Standard error of that F; null in a year without a catch."`
	Landings     float64  `col:"landings" unit:"t" doc:"Weight kept."`
	LandedNumber float64  `col:"landed_number" unit:"millions" doc:"Number kept."`
	Discards     *float64 `col:"discards" unit:"t" doc:"Weight put back, alive or dead; null without retention or without a catch."`
	DeadDiscards float64  `col:"dead_discards" unit:"t" doc:"Weight of the discards that die."`
	Incidental   float64  `col:"incidental" unit:"t" doc:"Killed by its gear but not caught."`
}

// NumberAtSize is one size bin in one year.
type NumberAtSize struct {
	Year int `col:"year" doc:"Year."`
	stock.Bin
	Height     float64 `col:"height" unit:"mm" doc:"Height that stands for the bin."`
	Number     float64 `col:"number" unit:"millions" doc:"Number on January 1, recruits included."`
	Census     float64 `col:"census" unit:"millions" doc:"Number at biomass_date, after growth."`
	Catch      float64 `col:"catch" unit:"millions" doc:"Number caught and landed or dead, by size on January 1 or since the moult."`
	M          float64 `col:"m" unit:"1/yr" doc:"Natural mortality."`
	F          float64 `col:"f" unit:"1/yr" doc:"Fishing mortality of all fleets, from landings and dead discards."`
	Incidental float64 `col:"incidental" unit:"1/yr" doc:"Incidental mortality."`
}

// SelectedSize is one point of a selectivity curve.
type SelectedSize struct {
	Curve string `col:"curve" doc:"The survey's name, or the fleet's and the year that its period starts from, followed by retention for that curve."`
	stock.Bin
	Height      float64 `col:"height" unit:"mm" doc:"Height that stands for the bin."`
	Selectivity float64 `col:"selectivity" doc:"Selectivity. A survey's is zero below its minimum size."`
}

// Parameter is one parameter of the model.
type Parameter struct {
	Name      string   `col:"parameter" doc:"Name, such as log_f[1994] or l50[fishery 2005]."`
	Estimate  float64  `col:"estimate" doc:"Its estimate, or its fixed value."`
	SE        *float64 `col:"se" doc:"Standard error; null if it is fixed or at a bound."`
	Estimated bool     `col:"estimated" doc:"Whether it was estimated."`
	AtBound   bool     `col:"at_bound" doc:"Whether the estimate lies on a bound."`
}

// Catchability is how one survey's index scales with the stock.
type Catchability struct {
	Survey     string   `col:"survey" doc:"Name of the survey."`
	Q          float64  `col:"q" doc:"The index over the stock available to it."`
	QSE        *float64 `col:"q_se" doc:"Standard error of q, from that of the stock."`
	PriorMean  *float64 `col:"prior_mean" doc:"Mean of the prior on q."`
	Efficiency *float64 `col:"efficiency" doc:"q over the prior's maximum: 0.5 where an expanded survey agrees with the fit."`
	SDFactor   float64  `col:"sd_factor" doc:"1 for given variances; the factor on their SDs if scaled; the log-scale SD if estimated."`
}

// Component is one term of the objective.
type Component struct {
	Name       string  `col:"component" doc:"Name, such as catch, index[dredge] or total."`
	Weight     float64 `col:"weight" doc:"Its likelihood weight."`
	Unweighted float64 `col:"unweighted" doc:"Negative log-likelihood, without constants."`
	Value      float64 `col:"value" doc:"The same, times the weight."`
}

// Convergence is the verdict on a fit.
type Convergence struct {
	Converged        bool    `col:"converged" doc:"Whether the gradient is within the tolerance and the Hessian positive definite."`
	MaxGradient      float64 `col:"max_gradient" doc:"Largest absolute gradient."`
	PositiveDefinite bool    `col:"positive_definite" doc:"Whether the Hessian is positive definite."`
	Parameters       int     `col:"parameters" doc:"Number of parameters estimated."`
	AtBounds         int     `col:"at_bounds" doc:"Number of those that lie on a bound."`
	Evaluations      int     `col:"evaluations" doc:"Evaluations of the objective and its gradient."`
}

// FittedValue is one observation of an index or of the catch.
type FittedValue struct {
	Series    string  `col:"series" doc:"catch, a name such as catch[pots retained], lpue, or the survey's name, followed by abundance or biomass if both are fitted."`
	Year      int     `col:"year" doc:"Year."`
	Observed  float64 `col:"observed" doc:"Observed value."`
	Low       float64 `col:"low" doc:"The observation less 1.96 SD, on the scale of the errors."`
	High      float64 `col:"high" doc:"The observation plus 1.96 SD."`
	Predicted float64 `col:"predicted" doc:"Fitted value."`
	SD        float64 `col:"sd" doc:"SD of the error: on the log scale for a survey or a catch block."`
	Residual  float64 `col:"residual" doc:"Observed less predicted on that scale, over the SD."`
	Weight    float64 `col:"weight" doc:"The observation's likelihood weight, times its component's."`
}

// FittedSize is one bin of one size composition.
type FittedSize struct {
	Series string `col:"series" doc:"The survey's or the fleet's name, followed by the part for a catch block."`
	Year   int    `col:"year" doc:"Year."`
	stock.Bin
	Height float64 `col:"height" unit:"mm" doc:"Middle of the bin."`
	FittedShare
}

// FittedShare is the fit to one proportion of a multinomial sample.
type FittedShare struct {
	Observed  float64 `col:"observed" doc:"Observed proportion."`
	Predicted float64 `col:"predicted" doc:"Fitted proportion."`
	Residual  float64 `col:"residual" doc:"Pearson residual, at the effective sample size."`
	Deviance  float64 `col:"deviance_residual" doc:"Deviance residual, which stays moderate where almost nothing is predicted."`
}

// FittedSample summarises one size composition.
type FittedSample struct {
	Series        string   `col:"series" doc:"The survey's or the fleet's name, followed by the part for a catch block."`
	Year          int      `col:"year" doc:"Year."`
	Given         float64  `col:"given" doc:"Effective sample size as given."`
	SampleSize    float64  `col:"sample_size" doc:"Effective sample size as used, after any reweighting."`
	Implied       *float64 `col:"implied" doc:"Sample size that would fit as well by chance; null for a perfect fit."`
	ObservedMean  float64  `col:"observed_mean" unit:"mm" doc:"Observed mean height."`
	PredictedMean float64  `col:"predicted_mean" unit:"mm" doc:"Fitted mean height."`
	MeanSE        float64  `col:"mean_se" unit:"mm" doc:"Standard error of a mean height, at the sample size used."`
}

// FittedIncrement is one cell of a growth matrix, beside the increments.
type FittedIncrement struct {
	Period int     `col:"period" doc:"Year that the growth period starts from."`
	From   float64 `col:"from" unit:"mm" doc:"Lower edge of the starting bin."`
	To     float64 `col:"to" unit:"mm" doc:"Lower edge of the ending bin."`
	FittedShare
}
