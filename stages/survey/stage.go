// Package survey estimates a stock's abundance, biomass and size composition
// from a stratified random survey of dredge tows or drop-camera stations
// (Cochran 1977; Smith 1997; NEFSC 2014, section B5 and appendix B7).
package survey

import (
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is the survey stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "survey",
	Doc: "Stratified random estimates of abundance, biomass and size composition from tows or drop-camera stations. " +
		"Catches are standardised for tow length, gear and selectivity, then expanded by stratum area, swept area and efficiency. " +
		"Strata with no tow, or one, need a declared policy.",
	Tables:  listings,
	Figures: figures,
}, run)

func run(env *pipeline.Env, a Args) (Result, error) {
	s, err := read(env, &a)
	if err != nil {
		return Result{}, err
	}
	if err := s.fillUnsampled(env); err != nil {
		return Result{}, err
	}
	if err := s.fillVariances(env); err != nil {
		return Result{}, err
	}
	replicates, err := s.bootstrap(env)
	if err != nil {
		return Result{}, err
	}
	env.Notef("The limits are %.6g%% confidence intervals.", 100*a.Confidence)
	r := Result{
		Index:      s.index(replicates),
		Sizes:      s.sizes(),
		Strata:     s.byStratum(),
		Tows:       s.byTow(env),
		Coverage:   s.coverage(env),
		Replicates: s.replicateSizes(replicates),
	}
	r.Exploitation, err = s.exploitation(env, r.Index)
	return r, err
}

// read checks the tables, and sorts the standardised tows by year and stratum.
func read(env *pipeline.Env, a *Args) (*survey, error) {
	s := &survey{Args: a}
	var err error
	if s.classes, err = a.sizeClasses(); err != nil {
		return nil, err
	}
	if s.strata, s.labels, err = a.readStrata(); err != nil {
		return nil, pipeline.At("strata", err)
	}
	steps := []func(*pipeline.Env) error{s.readTows, s.readCatches, s.weigh, s.raise, s.reviewCatches, s.standardise, s.adjust}
	for _, step := range steps {
		if err := step(env); err != nil {
			return nil, pipeline.At("tows", err)
		}
	}
	s.sumWeights()
	if err := s.mergeClusters(env); err != nil {
		return nil, err
	}
	s.groupTows()
	s.noteUnused(env)
	s.reviewAreas(env)
	s.warnOfPooling(env)
	return s, s.setFractions()
}

var figures = []pipeline.Figure{
	{
		Name: "abundance", Title: "Survey abundance", Section: "Surveys", Rank: 80,
		Caption: "Abundance expanded from the survey in each year, with its {confidence%} confidence interval.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "index", X: "year", Y: "abundance", Low: "abundance_low", High: "abundance_high"}},
	},
	{
		Name: "biomass", Title: "Survey biomass", Section: "Surveys", Rank: 81,
		Caption: "Biomass expanded from the survey in each year, with its {confidence%} confidence interval.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "index", X: "year", Y: "biomass", Low: "biomass_low", High: "biomass_high"}},
	},
	{
		Name: "sizes", Title: "Survey numbers at size", Section: "Surveys", Rank: 82, YLabel: "Size (mm)",
		Caption: "Numbers by year and size bin, in proportion to the circles' areas. A strong year class climbs from left to right.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Bubbles, Table: "sizes", X: "year", Y: "lower", Value: "number"}},
	},
	{
		Name: "coverage", Title: "Survey coverage", Section: "Surveys", Rank: 83, YLabel: "Share",
		Caption: "By year, the share of the area that lies in sampled strata, and the share of the catch taken outside all strata.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "coverage", X: "year", Y: "covered", Label: "Area sampled"},
			{Mark: pipeline.Line, Table: "coverage", X: "year", Y: "outside_share", Label: "Catch outside the strata"},
		},
	},
}
