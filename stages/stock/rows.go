package stock

import "github.com/pecten-engine/pecten/pipeline"

// Index is one year of a survey, expanded to the stock.
type Index struct {
	Year        int            `col:"year" doc:"Year of the survey."`
	Abundance   *float64       `col:"abundance,optional" unit:"millions" min:"0" doc:"Number in the stock."`
	AbundanceCV *float64       `col:"abundance_cv,optional" min:"0" doc:"CV of the abundance."`
	Biomass     *float64       `col:"biomass,optional" like:"-" unit:"t" min:"0" doc:"Meat weight of the stock."`
	BiomassCV   *float64       `col:"biomass_cv,optional" min:"0" doc:"CV of the biomass."`
	Place       pipeline.Place `json:"-"`
}

// Size is one bin of one year's size composition.
type Size struct {
	Year int `col:"year" doc:"Year of the sample."`
	Bin
	Number float64        `col:"number" min:"0" doc:"Number in the bin: millions from an expanded survey; any scale serves as a composition."`
	Place  pipeline.Place `json:"-"`
}

// Year contains the columns that every population model's year table starts with.
type Year struct {
	Year        int      `col:"year" doc:"Year."`
	Biomass     float64  `col:"biomass" unit:"t" doc:"Stock biomass."`
	BiomassSE   *float64 `col:"biomass_se,optional" unit:"t" doc:"Standard error of the biomass."`
	Abundance   *float64 `col:"abundance,optional" unit:"millions" doc:"Stock abundance."`
	AbundanceSE *float64 `col:"abundance_se,optional" unit:"millions" doc:"Standard error of the abundance."`
	Recruits    *float64 `col:"recruits,optional" unit:"millions" doc:"Recruits that enter at the start of the year."`
	RecruitsSE  *float64 `col:"recruits_se,optional" unit:"millions" doc:"Standard error of the recruits."`
	F           float64  `col:"f" unit:"1/yr" doc:"Fully recruited fishing mortality."`
	FSE         *float64 `col:"f_se,optional" unit:"1/yr" doc:"Standard error of F."`
}
