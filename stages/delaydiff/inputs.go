package delaydiff

import "github.com/pecten-engine/pecten/pipeline"

// Observation is one year of the survey. Any cell but the year may be empty.
type Observation struct {
	Year       int            `col:"year" doc:"Year of the survey."`
	Biomass    *float64       `col:"biomass" unit:"t" doc:"Index of the recruited biomass."`
	Recruits   *float64       `col:"recruits" unit:"t" doc:"Index of the biomass that will recruit by the next survey."`
	Numbers    *float64       `col:"numbers,optional" unit:"millions" doc:"Live recruited scallops, on the scale of the biomass index."`
	Clappers   *float64       `col:"clappers,optional" unit:"millions" doc:"Paired empty shells of recruited size, on the same scale."`
	MeanWeight *float64       `col:"mean_weight,optional" unit:"g" above:"0" doc:"Mean meat weight of a recruited scallop, which numbers, clappers and alpha need. A missing one is interpolated, with a warning."`
	BiomassCV  *float64       `col:"biomass_cv,optional" min:"0" doc:"Sampling CV of the biomass. A series has a CV for every value, or none."`
	RecruitsCV *float64       `col:"recruits_cv,optional" min:"0" doc:"Sampling CV of the recruits."`
	NumbersCV  *float64       `col:"numbers_cv,optional" min:"0" doc:"Sampling CV of the live numbers."`
	ClappersCV *float64       `col:"clappers_cv,optional" min:"0" doc:"Sampling CV of the clappers."`
	Place      pipeline.Place `json:"-"`
}

// Catch is the catch between one survey and the next.
type Catch struct {
	Year  int            `col:"year" doc:"Year of the survey that the catch follows."`
	Catch float64        `col:"catch" unit:"t" ignores:"*discard*,*bycatch*,*by_catch*,catch_cv" instead:"The model takes the catch as exact, and as all that fishing kills, so add any dead discards and bycatch to it." min:"0" doc:"Meat weight caught."`
	Place pipeline.Place `json:"-"`
}

// Growth is the growth in weight between one survey and the next.
type Growth struct {
	Year      int            `col:"year" doc:"Year of the survey that the growth follows."`
	Recruited float64        `col:"recruited" above:"0" doc:"Factor by which the weight of a recruited scallop grows."`
	Recruits  float64        `col:"recruits,optional" default:"1" above:"0" doc:"The same for a recruit; 1 if the recruit index is already in weight at recruitment."`
	Place     pipeline.Place `json:"-"`
}

// CatchRate is one year of a fishery's index of the recruited biomass.
type CatchRate struct {
	Year  int            `col:"year" doc:"Year of the survey that the fishing follows, as in the catch."`
	Rate  *float64       `col:"rate" doc:"Catch per unit of effort, in any unit."`
	CV    *float64       `col:"cv,optional" min:"0" doc:"Its sampling CV, for every value or none."`
	Place pipeline.Place `json:"-"`
}

// RecruitCount is one survey's live and dead scallops of recruit size.
type RecruitCount struct {
	Year       int            `col:"year" doc:"Year of the survey."`
	Numbers    *float64       `col:"numbers" unit:"millions" above:"0" doc:"Live recruits, which are taken as known."`
	Clappers   *float64       `col:"clappers" unit:"millions" doc:"Paired empty shells of recruit size, on the same scale."`
	ClappersCV *float64       `col:"clappers_cv,optional" min:"0" doc:"Sampling CV of the clappers, for every value or none."`
	Place      pipeline.Place `json:"-"`
}
