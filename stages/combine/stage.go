// Package combine adds up units that were assessed apart into a whole stock
// (NEFSC 2014, section B6).
package combine

import (
	"errors"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the combine stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: modelKind,
	Doc: "Adds up the yearly estimates of several units into a whole stock. F is the total catch over the total fishable number. " +
		"Variances take the units' errors to be independent, unless a correlation is given.",
	Tables: listings,
	Figures: append(listing.Lead(stock.YearFigures(20), "biomass", "f", "recruits"), pipeline.Figure{
		Name: "biomass_by_unit", Title: "Biomass by unit", Section: "Estimates", Rank: 22,
		Caption: "Estimated biomass of each unit by year, in its 95% interval.", XLabel: "Year", YLabel: "Biomass (t)",
		Layers: []pipeline.Layer{{Mark: pipeline.Line, Table: "units", X: "year", Y: "biomass", SE: "biomass_se", Group: "unit"}},
	}),
}, run)

// Args are the arguments of a combine stage.
type Args struct {
	Years       map[string][]Year         `arg:"years" doc:"Each unit's year table. All must cover the same years."`
	Models      map[string]pipeline.Model `arg:"models,optional" doc:"The same units' fitted models, so that a retrospective can refit the whole stock."`
	FWeights    string                    `arg:"f_weights" default:"fishable" oneof:"fishable,abundance,biomass" doc:"The column that weights each unit's F. With fishable, the result is exactly the catch over the fishable number."`
	CatchCV     float64                   `arg:"catch_cv" default:"0.05" min:"0" max:"1" doc:"CV of each unit's catch, for the standard error of F."`
	Correlation float64                   `arg:"correlation" default:"0" min:"0" max:"1" doc:"Correlation of any two units' errors in a year, as when they share a survey's efficiency. Catches stay independent."`
}

// Year is one year of a unit, or of the whole stock.
type Year struct {
	stock.Year
	Fishable        *float64 `col:"fishable,optional" unit:"millions" min:"0" doc:"Mean number over the year, times selectivity."`
	FishableSE      *float64 `col:"fishable_se,optional" unit:"millions" min:"0" doc:"Standard error of the fishable number."`
	CatchNumbers    *float64 `col:"catch_numbers,optional" unit:"millions" min:"0" doc:"Catch in numbers."`
	Catch           *float64 `col:"catch,optional" unit:"t" min:"0" doc:"Catch in weight."`
	SpawningBiomass *float64 `col:"spawning_biomass,optional" unit:"t" min:"0" doc:"Meat weight of the spawners."`
	Eggs            *float64 `col:"eggs,optional" unit:"millions" min:"0" doc:"Eggs produced."`
}

// calendarYear is the column year, which is in the embedded [stock.Year].
func (y Year) calendarYear() int { return y.Year.Year }

// UnitYear is one year of a named unit.
type UnitYear struct {
	Unit string `col:"unit" doc:"Name of the unit."`
	Year
}

// Result is what a combine stage gives.
type Result struct {
	Years []Year         `out:"years" doc:"The whole stock by year. A cell is null if any unit's is."`
	Units []UnitYear     `out:"units" doc:"The units' rows in one table."`
	Model pipeline.Model `out:"model" model:"combine" doc:"The units' models together, for a retrospective."`
}

// Check reports units that do not cover the same years, or that lack the column that weights F.
func (a *Args) Check() error {
	names := slices.Sorted(maps.Keys(a.Years))
	if len(names) == 0 {
		return finding.MissingArgument.Invalidf("years", "years has no units.\nGive a year table for at least one unit.")
	}
	var errs []error
	modelled := slices.Sorted(maps.Keys(a.Models))
	if a.Models != nil && !slices.Equal(modelled, names) {
		errs = append(errs, finding.ConflictingArguments.Invalidf("models", "years has %s, but models has %s.\nGive both the same units.", words.List(names, 10), words.List(modelled, 10)))
	}
	all := map[int]bool{}
	for _, rows := range a.Years {
		for _, row := range rows {
			all[row.calendarYear()] = true
		}
	}
	for _, name := range names {
		errs = append(errs, a.checkUnit(name, all))
	}
	return errors.Join(errs...)
}

// checkUnit checks one unit's table, given the years that any unit has.
func (a *Args) checkUnit(name string, all map[int]bool) error {
	if len(a.Years[name]) == 0 {
		return finding.NoRows.Invalidf("years", "The table of %s has no rows.\nIf a filter made it, check that the filter matches.", name)
	}
	missing := maps.Clone(all)
	for _, row := range a.Years[name] {
		year := row.calendarYear()
		weight := row.column(a.FWeights)
		switch {
		case !missing[year]:
			return finding.RepeatedRow.Invalidf("years", "The table of %s has two rows for %d.\nGive each unit only its own rows.", name, year)
		case weight.value == nil:
			return finding.BadCell.Invalidf("f_weights", "The table of %s has no value in %s for %d.\nAdd one, or set f_weights to a column that every unit has.", name, a.FWeights, year)
		case *weight.value <= 0 || row.hasNegative():
			return finding.BadCell.Invalidf("years",
				"In %d, %s needs %s above 0, and no negative estimate or standard error.\nLeave a cell empty if its value is unknown.", year, name, a.FWeights)
		}
		delete(missing, year)
	}
	if len(missing) > 0 {
		return finding.MissingRow.Invalidf("years", "%s has no row for %s, which other units have.\nFit all units to the same years, or cut the tables with between.",
			name, words.List(slices.Sorted(maps.Keys(missing)), 10))
	}
	return nil
}

// hasNegative reports whether a cell is below 0, such as a code of −999 for a missing value.
func (y *Year) hasNegative() bool {
	cells := []*float64{&y.Biomass, y.BiomassSE, y.Abundance, y.AbundanceSE, y.Recruits, y.RecruitsSE, &y.F, y.FSE}
	return slices.ContainsFunc(cells, func(cell *float64) bool { return cell != nil && *cell < 0 })
}

func run(env *pipeline.Env, a Args) (Result, error) {
	var result Result
	byYear := map[int][]Year{}
	for _, name := range slices.Sorted(maps.Keys(a.Years)) {
		rows := slices.SortedFunc(slices.Values(a.Years[name]), func(a, b Year) int { return a.calendarYear() - b.calendarYear() })
		for _, row := range rows {
			byYear[row.calendarYear()] = append(byYear[row.calendarYear()], row)
			result.Units = append(result.Units, UnitYear{name, row})
		}
	}
	for _, year := range slices.Sorted(maps.Keys(byYear)) {
		result.Years = append(result.Years, whole(byYear[year], a.FWeights, a.CatchCV, a.Correlation))
	}
	review(env, result, byYear)
	var err error
	result.Model, err = pipeline.NewModel(modelKind, published{Models: a.Models, FWeights: a.FWeights})
	return result, err
}
