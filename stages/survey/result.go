package survey

import "github.com/pecten-engine/pecten/stages/stock"

// Result holds the tables of a survey stage.
type Result struct {
	Index        []Index        `out:"index" doc:"Estimates for each year. The argument level sets the confidence level of the intervals."`
	Sizes        []Size         `out:"sizes" doc:"Expanded numbers at size, in millions."`
	Strata       []Stratum      `out:"strata" doc:"Estimates for each year and stratum."`
	Coverage     []Coverage     `out:"coverage" doc:"The area sampled and the tows left out, for every year of the tows."`
	Tows         []Tow          `out:"tows" doc:"Each tow's standardised catch and its share of the estimate."`
	Exploitation []Exploitation `out:"exploitation" doc:"Landings over biomass, if landings are given. The argument level sets the confidence level of the intervals."`
	Replicates   []Replicate    `out:"replicates" doc:"Bootstrap replicates of the numbers at size in replicate_years."`
}

// Index is one year's estimates. A CV is null where its estimate is zero. In a
// year with a catch that was weighed and not counted, the numbers are null: nil or NaN.
// So are the weights, where one was counted and not weighed.
type Index struct {
	stock.Index
	AbundanceLow  float64  `col:"abundance_low" null:"nan" unit:"millions" doc:"Lower confidence limit: a bootstrap percentile, or lognormal."`
	AbundanceHigh float64  `col:"abundance_high" null:"nan" unit:"millions" doc:"Upper confidence limit."`
	BiomassLow    *float64 `col:"biomass_low" unit:"t" doc:"Lower confidence limit: a bootstrap percentile, or lognormal."`
	BiomassHigh   *float64 `col:"biomass_high" unit:"t" doc:"Upper confidence limit."`
	NPerTow       float64  `col:"n_per_tow" null:"nan" doc:"Stratified mean number per standard tow or quadrat."`
	NVariance     float64  `col:"n_variance" null:"nan" doc:"Variance of that mean."`
	NCV           *float64 `col:"n_cv" doc:"CV of that mean."`
	KgPerTow      *float64 `col:"kg_per_tow" unit:"kg" doc:"Stratified mean weight per standard tow or quadrat."`
	KgCV          *float64 `col:"kg_cv" doc:"CV of that mean."`
	Density       float64  `col:"density" null:"nan" doc:"Mean number per m2 sampled, before the efficiency is applied."`
	KgPerKm2      *float64 `col:"kg_per_km2" unit:"kg/km2" doc:"Mean weight per km2 sampled, before the efficiency is applied."`
	MeanWeight    *float64 `col:"mean_weight" unit:"g" doc:"Biomass over abundance."`
	Tows          int      `col:"tows" doc:"Tows made that year in the strata estimated."`
	PositiveTows  int      `col:"positive_tows" doc:"Those that caught some of the sizes counted."`
}

// Size is one bin of one year.
type Size struct {
	stock.Size
	CV           *float64 `col:"cv" doc:"CV of the number, without the error of the efficiency."`
	PositiveTows int      `col:"positive_tows" doc:"Tows that caught some of this size."`
}

// Stratum is one stratum in one year.
type Stratum struct {
	Year          int      `col:"year" doc:"Year."`
	Stratum       string   `col:"stratum" doc:"Stratum."`
	Area          float64  `col:"area_nm2" unit:"nm2" doc:"Area."`
	Tows          int      `col:"tows" doc:"Tows made there that year."`
	Mean          float64  `col:"mean" null:"nan" doc:"Mean number per standard tow."`
	SD            *float64 `col:"sd" doc:"Standard deviation among tows; null where the mean is imputed or averaged."`
	Abundance     float64  `col:"abundance" null:"nan" unit:"millions" doc:"The stratum's part of the index."`
	Biomass       *float64 `col:"biomass" unit:"t" doc:"The stratum's part of the index."`
	Source        string   `col:"source" doc:"Where the mean comes from: sampled, borrow, impute or average."`
	AbundanceCV   *float64 `col:"abundance_cv" doc:"CV of the stratum's abundance, with the errors of the efficiency and the adjustments."`
	BiomassCV     *float64 `col:"biomass_cv" doc:"CV of the stratum's biomass."`
	KgPerTow      *float64 `col:"kg_per_tow" unit:"kg" doc:"Mean weight per standard tow."`
	PositiveTows  int      `col:"positive_tows" doc:"Tows made there that caught some of the sizes counted."`
	CollapsedWith *string  `col:"collapsed_with" doc:"The stratum whose tows gave a single tow its variance."`
}

// Tow is one tow's part in one year's estimate.
type Tow struct {
	Year           int      `col:"year" doc:"Year of the estimate."`
	Stratum        string   `col:"stratum" doc:"Stratum."`
	Tow            string   `col:"tow" doc:"Label of the tow."`
	TowYear        int      `col:"tow_year" doc:"Year in which it was made, which differs for a borrowed tow."`
	Number         *float64 `col:"number" doc:"Number per standard tow, raised and adjusted."`
	Kg             *float64 `col:"kg" unit:"kg" doc:"Weight per standard tow, raised and adjusted."`
	AbundanceShare *float64 `col:"abundance_share" doc:"Its share of the abundance in the strata with tows."`
	BiomassShare   *float64 `col:"biomass_share" doc:"Its share of the biomass in the strata with tows."`
}

// Coverage accounts for one year's area and tows.
type Coverage struct {
	Year         int      `col:"year" doc:"Year."`
	Area         float64  `col:"area_nm2" unit:"nm2" doc:"Area of the strata estimated."`
	Covered      float64  `col:"covered" doc:"Share of that area in strata with tows."`
	Unsampled    int      `col:"unsampled_strata" doc:"Strata with no tow."`
	SingleTow    int      `col:"single_tow_strata" doc:"Strata with one tow."`
	Tows         int      `col:"tows" doc:"Tows in the strata estimated."`
	OtherTows    int      `col:"other_tows" doc:"Tows in strata that within or leave_out leaves out."`
	OutsideTows  int      `col:"outside_tows" doc:"Tows with no stratum."`
	OutsideShare *float64 `col:"outside_share" doc:"Their share of the catch, before standardising. With within, it is of this part's tows if the tows have within's columns, and else of all."`
	Estimated    bool     `col:"estimated" doc:"Whether the year is in the index."`
}

// Exploitation is landings over the survey's biomass. Landings are taken as exact.
type Exploitation struct {
	Year     int      `col:"year" doc:"Year."`
	Landings float64  `col:"landings" unit:"t" doc:"Landings."`
	Biomass  float64  `col:"biomass" unit:"t" doc:"Biomass of the sizes counted."`
	Rate     *float64 `col:"rate" doc:"Landings over biomass; null if that is zero."`
	RateLow  *float64 `col:"rate_low" doc:"Landings over the biomass's upper limit."`
	RateHigh *float64 `col:"rate_high" doc:"Landings over the biomass's lower limit; null if that is zero."`
}

// Replicate is one bin of one year in one bootstrap replicate.
type Replicate struct {
	Replicate int `col:"replicate" doc:"Number of the replicate, from 1."`
	Year      int `col:"year" doc:"Year."`
	stock.Bin
	Number float64 `col:"number" unit:"millions" doc:"Number in the bin."`
}
