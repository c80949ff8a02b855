// Package clapper estimates natural mortality from clappers: the empty shells
// of dead bivalves, still joined at the hinge.
package clapper

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// Kind is the clapper_mortality stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "clapper_mortality",
	Doc: "Estimates natural mortality from a survey's clappers and live animals. It gives the equilibrium estimate, " +
		"and the popcorn estimate, which allows for the change in live numbers since the survey before.",
	Figures: []pipeline.Figure{{
		Name: "clapper_mortality", Title: "Natural mortality from clappers", Section: "Catch and biology", Rank: 95,
		Caption: "Natural mortality in the year before each survey, by the equilibrium and popcorn models. They differ where live numbers changed fast.",
		YLabel:  "M (1/yr)",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "m_equilibrium", Label: "Equilibrium"},
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "m_popcorn", Label: "Popcorn"},
		},
	}},
}, run)

const daysPerYear = 365

// Args are the arguments of a clapper_mortality stage.
type Args struct {
	Survey         []Count `arg:"survey" years:"any" doc:"Live animals and clappers by year, of the same sizes and in the same unit."`
	SeparationDays float64 `arg:"separation_days" unit:"days" min:"1" max:"365" doc:"How long a clapper's hinge lasts."`
}

// Count is one year's survey.
type Count struct {
	Year     int      `col:"year" doc:"Year of the survey."`
	Live     *float64 `col:"live" above:"0" doc:"Number of live animals."`
	Clappers *float64 `col:"clappers" min:"0" doc:"Number of clappers."`
	Place    pipeline.Place
}

// Result is what a clapper_mortality stage gives.
type Result struct {
	Years []Year `out:"years" doc:"Mortality in the year before each survey."`
}

// Year is the mortality that one survey shows.
type Year struct {
	Year              int      `col:"year" doc:"Year of the survey, at the end of the period."`
	StartYear         int      `col:"start_year" doc:"The year before, in which the period starts."`
	Ratio             float64  `col:"ratio" doc:"Clappers per live animal."`
	Equilibrium       float64  `col:"m_equilibrium" unit:"1/yr" doc:"M if live numbers are steady."`
	Popcorn           *float64 `col:"m_popcorn" unit:"1/yr" doc:"M if they change in a straight line; null without live numbers in the year before."`
	EquilibriumAnnual float64  `col:"annual_equilibrium" doc:"The share that dies in a year at the equilibrium M."`
	PopcornAnnual     *float64 `col:"annual_popcorn" doc:"The share that dies in a year at the popcorn M."`
}

// popcorn is natural mortality from Z clappers that each last S years, with
// live numbers L now and L′ a year ago (Smith and Lundy 2002, equation 5). With
// L′ = L it is the equilibrium estimate, Z/(L S).
//
//	M = 2Z / (S (S L′ + (2 − S) L))
func popcorn(clappers, liveBefore, live, separation float64) float64 {
	return 2 * clappers / (separation * (separation*liveBefore + (2-separation)*live))
}

// estimate gives the mortality that a survey shows. liveBefore is nil if the live
// numbers a year earlier are unknown. The separation time is in years.
func estimate(now Count, liveBefore *float64, separation float64) Year {
	clappers, live := *now.Clappers, *now.Live
	y := Year{Year: now.Year, StartYear: now.Year - 1, Ratio: clappers / live}
	y.Equilibrium = popcorn(clappers, live, live, separation)
	y.EquilibriumAnnual = -math.Expm1(-y.Equilibrium)
	if liveBefore != nil {
		m := popcorn(clappers, *liveBefore, live, separation)
		y.Popcorn = &m
		y.PopcornAnnual = new(-math.Expm1(-m))
	}
	return y
}

func run(env *pipeline.Env, a Args) (Result, error) {
	survey := slices.SortedStableFunc(slices.Values(a.Survey), func(x, y Count) int { return cmp.Compare(x.Year, y.Year) })
	separation := a.SeparationDays / daysPerYear
	var result Result
	for i, now := range survey {
		if i > 0 && survey[i-1].Year == now.Year {
			return Result{}, finding.RepeatedRow.Invalidf("survey", "%d is at %v and at %v.\nGive one row for each year.", now.Year, survey[i-1].Place, now.Place)
		}
		if now.Live == nil || now.Clappers == nil {
			codes.NoEstimate.InYear(now.Year).Warnf(env, "%d lacks the number of live animals or of clappers, so it has no estimate of M.\n"+
				"Add the missing number, or remove the row with filter.", now.Year)
			continue
		}
		var liveBefore *float64
		if i > 0 && survey[i-1].Year == now.Year-1 {
			liveBefore = survey[i-1].Live
		}
		y := estimate(now, liveBefore, separation)
		result.Years = append(result.Years, y)
		if y.Equilibrium > plausible.HighestMortality {
			codes.HighMortality.InYear(y.Year).Warnf(env, "The equilibrium M is %.3g in %d, so only %.2g%% would survive a year.\n"+
				"Check that live and clappers have the same unit, and that separation_days is in days. After a true mass mortality, accept the finding.",
				y.Equilibrium, y.Year, 100*math.Exp(-y.Equilibrium))
		}
	}
	if len(result.Years) == 0 {
		return Result{}, finding.NoRows.Invalidf("survey", "No year has both live animals and clappers.\n"+
			"Check the columns live and clappers, and the filters that lead to this table.")
	}
	return result, nil
}
