package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Selectivity is a curve over height, scaled to a maximum of 1.
type Selectivity struct {
	Form            string    `arg:"form" default:"logistic" oneof:"flat,logistic,logistic_floor,descending,descending_floor,double_logistic,by_bin" doc:"Shape of the curve."`
	L50             *float64  `arg:"l50,optional" unit:"mm" above:"0" doc:"Midpoint of the logistic curve, or of a dome's rising limb."`
	Slope           *float64  `arg:"slope,optional" unit:"1/mm" above:"0" doc:"Steepness at l50."`
	Floor           *float64  `arg:"floor,optional" above:"0" below:"1" doc:"Least selectivity of the forms with a floor."`
	DescendingL50   *float64  `arg:"descending_l50,optional" unit:"mm" above:"0" doc:"Midpoint of a dome's falling limb."`
	DescendingSlope *float64  `arg:"descending_slope,optional" unit:"1/mm" above:"0" doc:"Steepness at descending_l50."`
	Values          []float64 `arg:"values,optional" min:"0" doc:"For by_bin: selectivity in the first bins, on any scale. Larger bins share the last value. The first of the largest, and any zeros, stay fixed."`
	Estimate        Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating each named parameter, from its given value."`
}

// SelectivityPeriod is the fishery's selectivity from one year until the next period.
type SelectivityPeriod struct {
	From int `arg:"from" max:"9999" doc:"First year of the period."`
	Selectivity
}

// Survey is an index of the stock, its size compositions, or both.
type Survey struct {
	Name        string      `label:"name" doc:"Name of the survey in the results."`
	Index       []SurveyRow `arg:"index,optional" doc:"The survey's yearly estimates. A null is a year without one."`
	Measure     string      `arg:"measure" default:"abundance" oneof:"abundance,biomass,both,clappers" doc:"What is fitted: the abundance column, the biomass column, both with one catchability, or the abundance column as shells of scallops that died naturally."`
	Date        float64     `arg:"date" alias:"timing" default:"0.5" min:"0" max:"1" doc:"Fraction of the year at which the survey is made."`
	ClapperDays *float64    `arg:"clapper_days,optional" unit:"days" above:"0" doc:"How long a dead scallop's shells stay hinged. Needed for clappers."`
	MinimumSize *float64    `arg:"minimum_size,optional" alias:"min_size" unit:"mm" min:"0" doc:"The index counts this height and up. Without it, the stage's min_size."`
	Fleet       string      `arg:"fleet,optional" doc:"Makes the index a catch rate of this fleet, or of fishery: its catch per unit F, with its selectivity, timing and weights."`
	Catch       string      `arg:"catch,optional" oneof:"retained,discarded,total" doc:"The part of that fleet's catch that the rate counts; by default what is retained."`

	Variance         string  `arg:"variance" default:"given" oneof:"given,scaled,estimated" doc:"Use the CVs as given; scale their log-scale SDs by one estimated factor; or ignore them and estimate one SD."`
	ExtraCV          float64 `arg:"extra_cv" default:"0" min:"0" doc:"Added in quadrature to each CV, for errors that the survey's design does not measure."`
	MinimumCV        float64 `arg:"minimum_cv" alias:"min_cv" default:"0" min:"0" doc:"Smaller CVs are raised to this, after extra_cv is added."`
	DF               float64 `arg:"df" default:"0" min:"0" doc:"Degrees of freedom of Student t errors on the log scale; 0 for normal errors."`
	LikelihoodWeight float64 `arg:"likelihood_weight" default:"1" min:"0" doc:"Multiplies the index's likelihood."`
	Estimate         Phases  `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating extra_cv, from its given value."`

	Q      *float64 `arg:"q,optional" above:"0" doc:"Fixes the catchability. Without it, the closed-form estimate."`
	QPrior *QPrior  `arg:"q_prior,optional" doc:"A beta prior on the catchability."`

	Compositions
	Selectivity      *Selectivity      `block:"selectivity" doc:"The survey's selectivity. Without it, flat."`
	MeasurementError *MeasurementError `block:"measurement_error" doc:"Normal errors in the measured heights."`
}

// SurveyRow is one year of a survey, with what may differ between its years.
type SurveyRow struct {
	stock.Index
	Date             *float64 `col:"survey_date,optional" alias:"survey_timing" like:"timing" min:"0" max:"1" doc:"Replaces the survey's date in this year, for its sizes too."`
	DF               *float64 `col:"t_df,optional" min:"0" doc:"Replaces the survey's df in this year."`
	LikelihoodWeight float64  `col:"likelihood_weight" default:"1" min:"0" doc:"Multiplies this year's likelihood."`
}

// QPrior is a beta distribution of the efficiency, q/maximum.
type QPrior struct {
	Mean             float64 `arg:"mean" default:"1" above:"0" doc:"Expected catchability: 1 for a survey expanded to the stock."`
	CV               float64 `arg:"cv" above:"0" doc:"CV of the prior."`
	Maximum          float64 `arg:"maximum" default:"2" above:"0" doc:"Catchability at which the beta distribution ends. For an unexpanded survey, the area of a tow over that of the stock."`
	LikelihoodWeight float64 `arg:"likelihood_weight" default:"1" min:"0" doc:"Multiplies the prior; 0 turns it off."`
}

// MeasurementError is the normal error with which a survey measures heights.
type MeasurementError struct {
	SD       *float64 `arg:"sd,optional" unit:"mm" above:"0" doc:"Standard deviation of a measurement."`
	CV       *float64 `arg:"cv,optional" above:"0" doc:"In place of sd: the standard deviation as a share of the height."`
	Bins     *int     `arg:"bins,optional" min:"1" max:"5000" doc:"Errors reach at most this many bins to either side."`
	Estimate Phases   `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating sd or cv."`
}

// Compositions are a survey's or the fishery's size data, on their own bins.
type Compositions struct {
	Sizes       []stock.Size `arg:"sizes,optional" doc:"Numbers at height by year."`
	SampleSize  *float64     `arg:"sample_size,optional" above:"0" doc:"Effective sample size of each year's sizes."`
	Samples     []Sample     `arg:"samples,optional" years:"any" doc:"Settings that differ in single years of the sizes."`
	SizesFrom   *float64     `arg:"sizes_from,optional" unit:"mm" min:"0" doc:"Lower edge of the first data bin that is fitted."`
	SizesTo     *float64     `arg:"sizes_to,optional" unit:"mm" above:"0" doc:"Upper edge of the last data bin that is fitted."`
	PoolBelow   bool         `arg:"pool_below" default:"false" doc:"Make the first fitted bin a plus group of all smaller scallops, in place of leaving them out."`
	PoolAbove   bool         `arg:"pool_above" default:"false" doc:"Make the last fitted bin a plus group of all larger scallops, in place of leaving them out."`
	SizesWeight float64      `arg:"sizes_weight" default:"1" min:"0" doc:"Multiplies the sizes' likelihood."`
	Reweight    string       `arg:"reweight" default:"none" oneof:"none,implied,francis" doc:"Refit with scaled sample sizes until their median is that of the implied ones, or until mean heights fit as Francis (2011) asks."`
}

// Sample contains one year's own settings for its size composition.
type Sample struct {
	Year             int            `col:"year" doc:"Year."`
	SampleSize       *float64       `col:"sample_size,optional" above:"0" doc:"Replaces sample_size."`
	SizesFrom        *float64       `col:"sizes_from,optional" unit:"mm" min:"0" doc:"Replaces sizes_from."`
	SizesTo          *float64       `col:"sizes_to,optional" unit:"mm" above:"0" doc:"Replaces sizes_to."`
	PoolBelow        *bool          `col:"pool_below,optional" doc:"Replaces pool_below."`
	PoolAbove        *bool          `col:"pool_above,optional" doc:"Replaces pool_above."`
	LikelihoodWeight float64        `col:"likelihood_weight" default:"1" min:"0" doc:"Multiplies this year's likelihood."`
	Place            pipeline.Place `json:"-"`
}

// LPUE is an index that is scale × B/sqrt(saturation² + N²), for the mean
// fishable biomass B and number N. The scale is always estimated.
type LPUE struct {
	Index            []LPUERow `arg:"index" doc:"Landings per unit of effort by year."`
	Saturation       float64   `arg:"saturation" unit:"millions" above:"0" doc:"Fishable number around which shucking starts to limit the landings."`
	Estimate         Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating saturation."`
	LikelihoodWeight float64   `arg:"likelihood_weight" default:"1" above:"0" doc:"Multiplies the index's likelihood."`
}

// LPUERow is one year's landings per unit of effort.
type LPUERow struct {
	Year             int            `col:"year" doc:"Year."`
	LPUE             float64        `col:"lpue" above:"0" doc:"Landings per unit of effort, in any unit."`
	CV               float64        `col:"cv" above:"0" doc:"Its CV."`
	LikelihoodWeight float64        `col:"likelihood_weight" default:"1" min:"0" doc:"Multiplies this year's likelihood."`
	Place            pipeline.Place `json:"-"`
}
