package survey

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Args are the arguments of a survey stage.
type Args struct {
	Tows     *pipeline.Table   `arg:"tows" doc:"A row for each tow or camera station: year, tow (a label, unique in its year) and stratum (empty outside the strata). Unless catches is given, also the numbers caught: a column for each bin, such as n40, or without bins the columns number, kg or both. Beside sizes, number and kg are the whole catch."`
	Catches  []Catch           `arg:"catches,optional" doc:"The catches in long format. A tow that is absent here caught nothing."`
	Strata   *pipeline.Table   `arg:"strata" doc:"A row for each stratum: stratum, area_nm2 or area_km2, bottom (a key of efficiency) and, optionally, neighbour and stations."`
	Within   map[string]string `arg:"within,optional" doc:"Estimates only the strata with these cells, such as { unit = \"MA\" }. Tows in other strata then have no part in the estimates."`
	Cluster  string            `arg:"cluster,optional" doc:"Column of tows that names the sampling unit, such as a station with replicate tows. Those of one year and stratum are averaged first."`
	LeaveOut []string          `arg:"leave_out,optional" doc:"Strata that are no part of the estimate in any year, such as a bed that is not surveyed."`

	Bins       *stock.Bins `arg:"bins,optional" doc:"Size bins of the data. Leave out if sizes were not measured."`
	SizePrefix string      `arg:"size_prefix" default:"n" doc:"What stands before a bin's lower edge in its column's name."`
	MinSize    float64     `arg:"min_size" default:"0" unit:"mm" min:"0" doc:"Counts this size and up. A bin that it cuts is prorated."`
	MaxSize    *float64    `arg:"max_size,optional" unit:"mm" above:"0" doc:"Counts only sizes below this. A bin that it cuts is prorated."`
	Heights    string      `arg:"heights,optional" oneof:"measured,binned" doc:"Whether a height in catches is the animal's own, so that min_size and max_size cut exactly, or only names its bin. By default they are binned if all lie at the same point of their bins."`
	Raise      string      `arg:"raise,optional" oneof:"totals,factor,none" doc:"How sub-samples become whole catches: up to the tows' number and kg, by a column raising_factor of tows or catches, or not at all. By default, to the totals where they exceed the sizes, with a warning."`

	Weight         *stock.Weight           `arg:"weight,optional" doc:"Height-weight relation, applied at each bin's midpoint and each tow's depth."`
	StratumWeights map[string]stock.Weight `arg:"stratum_weights,optional" doc:"Relations that take the place of weight in the strata named."`
	DepthColumn    string                  `arg:"depth_column" default:"depth_m" doc:"Column of tows with the depth in m, read if a relation needs it."`

	TowArea          *float64           `arg:"tow_area,optional" unit:"nm2" above:"0" below:"1" doc:"Area swept by a standard tow. Give this, swept_area or quadrat_area."`
	SweptArea        string             `arg:"swept_area,optional" doc:"Column of tows with the area that each swept. Means are per tow_area or, without that, per tow of the mean area."`
	SweptUnit        string             `arg:"swept_unit,optional" oneof:"m2,ha,km2,nm2" doc:"Unit of that column. Needed unless its name holds the unit, as swept_km2 does."`
	QuadratArea      *float64           `arg:"quadrat_area,optional" unit:"m2" above:"0" doc:"Area seen in one drop of a camera. The tows then need a column quadrats: the number of drops that a station's counts were summed over."`
	StationArea      *float64           `arg:"station_area,optional" unit:"km2" above:"0" doc:"For a grid whose extent varies: the area that a station stands for. A stratum's area is then this times its stations in that year."`
	Efficiency       map[string]float64 `arg:"efficiency" above:"0" max:"1" doc:"Capture efficiency by bottom type, or { all = x } for one value."`
	EfficiencyCV     float64            `arg:"efficiency_cv" default:"0" min:"0" max:"3" doc:"CV of the efficiency, as one error common to all strata."`
	OutsideAllowance float64            `arg:"outside_allowance" default:"0" min:"0" max:"1" doc:"Fraction added for animals outside the strata."`
	OutsideWarning   float64            `arg:"outside_warning" default:"0.25" min:"0" max:"1" doc:"Warns of years in which tows outside the strata hold more than this share of the catch."`
	TowWarning       float64            `arg:"tow_warning" default:"0.5" min:"0" max:"1" doc:"Warns of years in which one tow gives more than this share of the estimate. The limit is higher with under six tows."`
	Selectivity      *Selectivity       `arg:"selectivity,optional" doc:"Logistic selectivity of the gear, by which the counts are divided."`
	TowLength        *TowLength         `block:"tow_length" doc:"Standardises the catches to one tow length."`
	Adjustments      []Adjustment       `block:"adjustment" doc:"A factor for a change of gear or vessel."`

	Unsampled        string  `arg:"unsampled" default:"error" oneof:"error,borrow,impute,average,omit,drop_year" doc:"For a stratum without tows: borrow those of adjacent years, impute from year and stratum effects, take the average of the sampled strata, omit it from that year, or drop the year."`
	BorrowYears      int     `arg:"borrow_years" default:"1" min:"1" max:"100" unit:"yr" doc:"How far to look, either way, for tows to borrow. The nearest years are used."`
	MinCoverage      float64 `arg:"min_coverage" default:"0" min:"0" max:"1" doc:"Drops the years in which the sampled strata hold less than this share of the area."`
	SingleTow        string  `arg:"single_tow" default:"error" oneof:"error,borrow,collapse" doc:"For the variance in a stratum with one tow: borrow the CV of the year's other strata, or collapse it with a neighbour."`
	FinitePopulation string  `arg:"finite_population" default:"none" oneof:"none,stations,area" doc:"Multiplies a stratum's variance by 1 − f, where f is its tows over the column stations of strata, or the share of its area that was swept."`

	Bootstrap      int       `arg:"bootstrap" alias:"draws" default:"0" min:"0" max:"100000" doc:"Number of stratified bootstrap replicates. With none, limits are lognormal."`
	Resample       string    `arg:"resample" default:"bwr" oneof:"bwr,naive" doc:"Draws n − 1 of a stratum's n tows (Smith 1997), or n, which understates the variance."`
	ReplicateYears []int     `arg:"replicate_years,optional" max:"999999" doc:"Years whose bootstrap replicates of numbers at size are published."`
	Confidence     float64   `arg:"confidence" alias:"level" default:"0.95" above:"0" below:"1" doc:"Confidence level of the intervals, such as 0.95 for 95%."`
	Seed           int       `arg:"seed" default:"1" doc:"Seed of the bootstrap."`
	Landings       []Landing `arg:"landings,optional" years:"any" doc:"Landings by year, for the exploitation rate."`
}

// Catch is one row of a long table of catches.
type Catch struct {
	Year          int      `col:"year" doc:"Year of the tow."`
	Tow           string   `col:"tow" doc:"Label of the tow."`
	Height        *float64 `col:"height,optional" unit:"mm" min:"0" doc:"A measured size, or any size in the row's bin. Needed with bins."`
	Number        float64  `col:"number,optional" null:"nan" min:"0" doc:"Number caught. Without bins it may be empty where the catch was only weighed."`
	Kg            *float64 `col:"kg,optional" unit:"kg" min:"0" doc:"Weight caught. A height-weight relation takes its place."`
	RaisingFactor *float64 `col:"raising_factor,optional" like:"raising,subfactor,subsample" min:"0" doc:"The whole catch over this row's sub-sample, for raise = \"factor\"."`
	Species       *string  `col:"species,optional" doc:"Only to check that the rows are of one species."`
	Place         pipeline.Place
}

// Landing is one year's landings.
type Landing struct {
	Year     int     `col:"year" doc:"Year."`
	Landings float64 `col:"landings" unit:"t" ignores:"*discard*,*bycatch*,*by_catch*" instead:"The exploitation rate counts only the landings, so add any dead discards and bycatch that should count to them." min:"0" doc:"Landed weight."`
	Place    pipeline.Place
}

// Selectivity is the logistic curve 1/(1 + exp(−ln 9 × (H − L50)/Range)).
type Selectivity struct {
	L50   float64 `arg:"l50" unit:"mm" doc:"Size at which half are caught or seen."`
	Range float64 `arg:"range" unit:"mm" above:"0" doc:"Selection range, L75 − L25."`
}

// TowLength says how long each tow was. A measured length takes precedence over a predicted one.
type TowLength struct {
	Standard float64  `arg:"standard" default:"1" unit:"nm" above:"0" doc:"Length of the standard tow, which sweeps tow_area."`
	Measured string   `arg:"measured,optional" doc:"Column of tows with the measured length in nm; empty cells are predicted."`
	Nominal  string   `arg:"nominal" default:"nominal_length" doc:"Column of tows with the nominal length in nm, for the regressions."`
	Vessels  []Vessel `block:"vessel" doc:"Regression of tow length for the tows with this label in the column vessel."`
}

// Vessel predicts tow length in nm as intercept + depth × D + nominal × nominal length.
type Vessel struct {
	Name      string  `label:"name" doc:"The vessel."`
	Intercept float64 `arg:"intercept" unit:"nm" doc:"Intercept."`
	Depth     float64 `arg:"depth" default:"0" doc:"Coefficient of depth in m."`
	Nominal   float64 `arg:"nominal" doc:"Coefficient of nominal length."`
}

// Adjustment multiplies the catches of the tows that meet all its conditions.
type Adjustment struct {
	Name      string       `label:"name" doc:"What is adjusted for."`
	Factor    float64      `arg:"factor,optional" above:"0" doc:"Multiplier of the catches. Give this or by_size."`
	CV        float64      `arg:"cv,optional" min:"0" max:"3" doc:"CV of the factor, as one error common to the tows it applies to."`
	BySize    []SizeFactor `arg:"by_size,optional" doc:"Multipliers by size, in place of factor and cv. They are interpolated at each bin's midpoint, and their errors move together."`
	Strata    []string     `arg:"strata,optional" doc:"Only these strata."`
	Vessels   []string     `arg:"vessels,optional" doc:"Only tows with these labels in the column vessel."`
	FirstYear *int         `arg:"first_year,optional" doc:"Only from this year."`
	LastYear  *int         `arg:"last_year,optional" doc:"Only up to this year."`
}

// SizeFactor is an adjustment's multiplier at one size.
type SizeFactor struct {
	Height float64 `col:"height" unit:"mm" min:"0" doc:"Size."`
	Factor float64 `col:"factor" above:"0" doc:"Multiplier of the numbers of that size."`
	CV     float64 `col:"cv" min:"0" doc:"CV of the multiplier."`
	Place  pipeline.Place
}
