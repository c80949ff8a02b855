package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Fishery is a fleet. Without retention, its catch is landings plus dead discards.
type Fishery struct {
	Landings         []Landing `arg:"landings,optional" years:"needed" doc:"Landings in every year of the model, unless catch blocks give the catch. F is zero in a year without any."`
	Discards         []Discard `arg:"discards,optional" doc:"Discards by year, each as a weight or as a ratio to the landings."`
	DiscardMortality *float64  `arg:"discard_mortality,optional" min:"0" max:"1" doc:"Share of the discards that die. Needed with discards or retention."`
	Anomalies        []Anomaly `arg:"anomalies,optional" years:"any" doc:"Yearly departures of landed meat weights from the relation."`
	AssumeZero       ZeroYears `arg:"assume_zero,optional" doc:"Years that may be absent from the catch, discards or anomalies, and then count as zero. Any other absent year is an error."`
	CV               float64   `arg:"cv" default:"0.05" above:"0" max:"1" doc:"CV of the landings."`
	LikelihoodWeight float64   `arg:"likelihood_weight" default:"1" above:"0" doc:"Multiplies the catch weight's likelihood."`

	Weight *stock.Weight `arg:"weight,optional" doc:"Meat weight at height in the catch. Without it, the stock's."`
	Date   float64       `arg:"date" alias:"timing" default:"0.5" min:"0" max:"1" doc:"Fraction of the year for which the catch grows before it is weighed and measured. It is also the date of a pulse."`
	Pulse  bool          `arg:"pulse" default:"false" doc:"Take the whole catch at once, at the date given by timing."`
	Dates  []PulseDate   `arg:"dates,optional" alias:"timings" years:"any" doc:"Years in which the pulse comes at another date."`
	Season []float64     `arg:"season,optional" min:"0" max:"1" doc:"Fractions of the year at which fishing starts and ends. Without it or pulse, it goes on all year."`

	Incidental        float64   `arg:"incidental" default:"0" min:"0" doc:"Mortality of scallops that the gear meets but does not catch, as a multiple of F."`
	DredgeEfficiency  float64   `arg:"dredge_efficiency" default:"0" min:"0" max:"1" doc:"Share of fully selected scallops in the gear's path that are caught, and so escape incidental mortality."`
	IncidentalPattern []float64 `arg:"incidental_pattern,optional" min:"0" doc:"Relative incidental mortality in each size bin, in place of dredge_efficiency. It is scaled to a mean of 1."`

	MaximumF         *float64 `arg:"maximum_f,optional" alias:"max_f" unit:"1/yr" above:"0" doc:"F above which a penalty applies."`
	MaximumFWeight   float64  `arg:"maximum_f_weight" alias:"max_f_weight" default:"1000" above:"0" doc:"Multiplies that penalty."`
	ExploitationSize *float64 `arg:"exploitation_size,optional" unit:"mm" min:"0" doc:"The exploitation index divides the catch by the number of this height and up. Without it, min_size."`

	Compositions
	Selectivity []SelectivityPeriod `block:"selectivity" doc:"A period of selectivity. At least one is needed."`
	Retention   []RetentionPeriod   `block:"retention" doc:"A period of retention: the share of the catch at each size that is kept. Without any, all is."`
	Catches     []Catch             `block:"catch" doc:"Amounts and sizes of the retained, discarded or total catch."`
	Penalties   []Penalty           `block:"penalty" doc:"A penalty on log F, over the years with a catch."`
}

// ZeroYears are the years in which a table's lack of a row means zero.
type ZeroYears struct {
	Discards  []int `arg:"discards,optional" max:"9999" doc:"Years that need no row in discards."`
	Anomalies []int `arg:"anomalies,optional" max:"9999" doc:"Years that need no row in anomalies."`
	Catch     []int `arg:"catch,optional" max:"9999" doc:"Years without fishing, which need no row in landings or in a catch block."`
}

// Landing is one year's landings, or a part of them.
type Landing struct {
	Year             int            `col:"year" doc:"Year."`
	Part             string         `col:"part,optional" doc:"The area or fleet, if the landings come in parts to be added up. Each part needs every year."`
	Landings         float64        `col:"landings" unit:"t" ignores:"*bycatch*,*by_catch*" instead:"Give bycatch as a fleet block, or add it to the landings or the discards." min:"0" doc:"Meat weight landed."`
	LikelihoodWeight float64        `col:"likelihood_weight" default:"1" above:"0" doc:"Multiplies this year's likelihood."`
	Place            pipeline.Place `json:"-"`
}

// Discard is one year's discards, live and dead.
type Discard struct {
	Year     int            `col:"year" doc:"Year."`
	Discards *float64       `col:"discards,optional" unit:"t" min:"0" doc:"Meat weight discarded."`
	Ratio    *float64       `col:"discard_ratio,optional" min:"0" doc:"Discards divided by landings, where the weight is null."`
	Place    pipeline.Place `json:"-"`
}

// Anomaly is one year's meat-weight anomaly.
type Anomaly struct {
	Year    int            `col:"year" doc:"Year."`
	Anomaly float64        `col:"anomaly" above:"-1" max:"1" doc:"(observed − predicted)/predicted meat weight in the catch."`
	Place   pipeline.Place `json:"-"`
}

// Fleet is a further fleet, with its own F, gear, timing and catch.
type Fleet struct {
	Name    string `label:"name" doc:"Name of the fleet in the results."`
	Bycatch bool   `arg:"bycatch" default:"false" doc:"Leave its F out of the stock's. Reference points and projections then keep it at the last year's."`
	Fishery
}

// PulseDate is the date of one year's pulse.
type PulseDate struct {
	Year  int            `col:"year" doc:"Year."`
	Date  float64        `col:"date" alias:"timing" min:"0" max:"1" doc:"Fraction of the year."`
	Place pipeline.Place `json:"-"`
}

// RetentionPeriod is the share of the catch that is kept, from one year until the next period.
type RetentionPeriod struct {
	From     int       `arg:"from" max:"9999" doc:"First year of the period."`
	Form     string    `arg:"form" default:"logistic" oneof:"logistic,by_bin,all,none" doc:"Shape of the curve."`
	L50      *float64  `arg:"l50,optional" unit:"mm" above:"0" doc:"Midpoint of the logistic curve."`
	Slope    *float64  `arg:"slope,optional" unit:"1/mm" above:"0" doc:"Steepness at l50."`
	Maximum  *float64  `arg:"maximum,optional" above:"0" max:"1" doc:"Share of the largest animals that the logistic curve keeps. Without it, 1."`
	Values   []float64 `arg:"values,optional" min:"0" max:"1" doc:"For by_bin: the share kept in each size bin."`
	Estimate Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating l50, slope or maximum."`
}

// Catch is the data on one part of a fleet's catch.
type Catch struct {
	Part             string        `label:"part" oneof:"retained,discarded,total" doc:"What was kept, what was put back alive or dead, or both."`
	Amounts          []CatchAmount `arg:"amounts,optional" years:"needed" doc:"Its weight or number by year, with lognormal errors. A year needs a row in only one of the fleet's series."`
	CV               *float64      `arg:"cv,optional" above:"0" max:"5" doc:"CV of the amounts that have none of their own."`
	LikelihoodWeight float64       `arg:"likelihood_weight" default:"1" above:"0" doc:"Multiplies the amounts' likelihood."`
	Compositions
}

// CatchAmount is one year of a part of the catch.
type CatchAmount struct {
	Year             int            `col:"year" doc:"Year."`
	Weight           *float64       `col:"weight,optional" unit:"t" min:"0" doc:"Weight caught."`
	Number           *float64       `col:"number,optional" unit:"millions" min:"0" doc:"Number caught, where the weight is null."`
	CV               *float64       `col:"cv,optional" above:"0" max:"5" doc:"Replaces the block's cv."`
	LikelihoodWeight float64        `col:"likelihood_weight" default:"1" above:"0" doc:"Multiplies this year's likelihood."`
	Place            pipeline.Place `json:"-"`
}
