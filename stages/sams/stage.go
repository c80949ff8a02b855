// Package sams is the Scallop Area Management Simulator: a stochastic,
// size-structured projection of many subareas under a management plan (Hart
// 2005; NEFSC 2007, appendix B11; NEFSC 2014, appendix B10).
//
// Read simulator.go for the outline of a run, bed.go for one area's year, and
// manage.go for how a plan becomes fishing mortality.
package sams

import (
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is the sams stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "sams",
	Doc: "Projects a stock of many subareas under a management plan. Each area in each year is closed, fished at a set F, " +
		"fished to a set catch, or open to a fleet that is limited by days at sea or by F. Recruitment, natural mortality " +
		"and the starting stock vary among runs, and plans with the same seed share those draws.",
	Cost:   pipeline.Replicated,
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "projection", Title: "The whole stock", Section: "Projections", Rank: 65,
		Caption: "Each projected quantity by year. The line is the mean over runs; the bands are their central 50% interval and 80% interval. " +
			"Weights are in t, numbers and eggs in millions, F in 1/yr, time at sea in days and area swept in nm2.",
		Panels: "quantity", XLabel: "Year", YLabel: "Projected value",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Band, Table: "percentiles", Where: map[string]string{"scope": wholeStock}, X: "year", Low: "p10", High: "p90"},
			{Mark: pipeline.Line, Table: "percentiles", Where: map[string]string{"scope": wholeStock}, X: "year", Y: "mean", Low: "p25", High: "p75"},
		},
	}, {
		Name: "areas", Title: "Biomass by area", Section: "Projections", Rank: 66,
		Caption: "Biomass in each area by year. The line is the mean over runs, and the band is their central 80% interval.",
		Panels:  "name", XLabel: "Year", YLabel: "Biomass (t)",
		Layers: []pipeline.Layer{{
			Mark: pipeline.Line, Table: "percentiles", Where: map[string]string{"scope": areaScope, "quantity": "biomass"},
			X: "year", Y: "mean", Low: "p10", High: "p90",
		}},
	}, {
		Name: "meat_counts", Title: "Landings by meat count", Section: "Projections", Rank: 67,
		Caption: "Mean landings by year in each market category of meats per pound. U10 are the largest meats.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "meat_counts", Where: map[string]string{"scope": wholeStock}, X: "year", Y: "landings", Group: "category"}},
	}},
}, run)

func run(env *pipeline.Env, a Args) (Result, error) {
	m, err := newModel(env, &a)
	if err != nil {
		return Result{}, err
	}
	batches, err := m.simulateAll(env)
	if err != nil {
		return Result{}, err
	}
	result, summary, err := m.summarise(env.Context(), batches)
	if err != nil {
		return Result{}, err
	}
	warnOfShortfalls(env, result.Shortfalls, a.MaxF)
	result.Summary, err = pipeline.NewModel(SummaryKind, summary)
	return result, err
}
