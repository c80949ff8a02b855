// Package harvest contains the arguments and results that the projections of the
// delay-difference models share: management options in, and their outcomes out.
package harvest

import "github.com/pecten-engine/pecten/pipeline"

// Rule is what one option takes in one year.
type Rule struct {
	Option string         `col:"option" doc:"Name of the management option."`
	Year   int            `col:"year" doc:"Year of the harvest."`
	Catch  *float64       `col:"catch,optional" unit:"t" ignores:"*discard*,*bycatch*,*by_catch*" instead:"The catch is all that fishing kills, so add any dead discards and bycatch to it." min:"0" doc:"Catch, discards included. A row gives one of catch, catch_number and f."`
	Number *float64       `col:"catch_number,optional" unit:"millions" min:"0" doc:"Catch, for a model in numbers."`
	F      *float64       `col:"f,optional" unit:"1/yr" min:"0" doc:"Fishing mortality."`
	Place  pipeline.Place `json:"-"`
}

// Plan contains the arguments that every projection has.
type Plan struct {
	Harvest   []Rule `arg:"harvest" doc:"The options. Each has one row for every year of the projection."`
	KeepDraws bool   `arg:"keep_draws" default:"false" doc:"Fill the draws result, which has a row for every option, year and draw."`
	Seed      int    `arg:"seed" default:"1" doc:"Seed of the random numbers. Stocks that a decision table adds up need different seeds to vary independently."`
}

// Result is what a projection gives.
type Result struct {
	Years []Year         `out:"years" doc:"Each option and year, over the draws. The stock and F each have a 95% interval. The year after the last harvest has only a stock."`
	Draws []Draw         `out:"draws" doc:"Every simulated year; empty unless keep_draws is set."`
	Model pipeline.Model `out:"model" doc:"The simulated futures, for decision_table."`
}

// Draw is one year of one future under one option.
type Draw struct {
	Option string   `col:"option" doc:"Management option."`
	Draw   int      `col:"draw" doc:"Number of the future, from 1. Options share their futures."`
	Year   int      `col:"year" doc:"Year."`
	Stock  float64  `col:"stock" doc:"Stock at the start of the year: t, or millions for a model in numbers."`
	Catch  *float64 `col:"catch" doc:"Catch taken, in the same unit."`
	F      *float64 `col:"f" unit:"1/yr" doc:"Fishing mortality."`
}

// Year is one year of one option, over the draws.
type Year struct {
	Option        string   `col:"option" doc:"Management option."`
	Year          int      `col:"year" doc:"Year."`
	Biomass       *float64 `col:"biomass" unit:"t" doc:"Median biomass at the start of the year; null for a model in numbers."`
	BiomassLow    *float64 `col:"biomass_low" unit:"t" doc:"Its 2.5% quantile."`
	BiomassHigh   *float64 `col:"biomass_high" unit:"t" doc:"Its 97.5% quantile."`
	Abundance     *float64 `col:"abundance" unit:"millions" doc:"Median number at the start of the year, for a model in numbers."`
	AbundanceLow  *float64 `col:"abundance_low" unit:"millions" doc:"Its 2.5% quantile."`
	AbundanceHigh *float64 `col:"abundance_high" unit:"millions" doc:"Its 97.5% quantile."`
	Catch         *float64 `col:"catch" unit:"t" doc:"Median catch taken."`
	CatchNumber   *float64 `col:"catch_number" unit:"millions" doc:"Median catch taken, for a model in numbers."`
	F             *float64 `col:"f" unit:"1/yr" doc:"Median fishing mortality."`
	FLow          *float64 `col:"f_low" unit:"1/yr" doc:"Its 2.5% quantile."`
	FHigh         *float64 `col:"f_high" unit:"1/yr" doc:"Its 97.5% quantile."`
	PShort        *float64 `col:"p_short" doc:"Share of the draws in which the stock could not give the catch, and was fished at max_f instead."`
}
