// Package plans sets the projections of several management plans side by side,
// as in tables 3a and 3b of Hart (2005).
package plans

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/sams"
)

// Kind is the plan_comparison stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "plan_comparison",
	Doc: "Compares management plans by their means over the short and the long term. " +
		"It takes the summary of each plan's sams stage, and draws the plans' projections side by side.",
	Tables: listings,
	Figures: []pipeline.Figure{
		{
			Name: "mean_landings", Title: "Mean projected landings", Section: "Projections", Rank: 60, Lead: true,
			Caption: "Mean projected landings of the whole stock by year, with one line for each plan.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "landings", Group: "plan"}},
		},
		fan("biomass", "biomass", "Biomass (t)"),
		fan("landings", "landings", "Landings (t)"),
		fan("f", "fishing mortality", "F (1/yr)"),
	},
}, run)

// fan is a fan chart of one quantity, with a panel for each plan.
func fan(quantity, name, axis string) pipeline.Figure {
	where := map[string]string{"quantity": quantity}
	return pipeline.Figure{
		Name: quantity, Title: "Projected " + name, Section: "Projections", Rank: 61, Lead: quantity == "biomass",
		Caption: "Projected " + name + " of the whole stock by year, with a panel for each plan, all on one scale. " +
			"The line is the mean over runs; the bands are their central 50% interval and 80% interval.",
		Panels: "plan", XLabel: "Year", YLabel: axis, SameY: true,
		Layers: []pipeline.Layer{
			{Mark: pipeline.Band, Table: "percentiles", Where: where, X: "year", Low: "p10", High: "p90"},
			{Mark: pipeline.Line, Table: "percentiles", Where: where, X: "year", Y: "mean", Low: "p25", High: "p75"},
		},
	}
}

// Args are the arguments of a plan_comparison stage.
type Args struct {
	Plans   map[string]pipeline.Model `arg:"plans" model:"sams_summary" doc:"The summary result of each plan's sams stage, by the plan's name."`
	Periods []Period                  `block:"period" doc:"The spans of years to average over. Without any there is one, named all."`
}

// Period is a span of years.
type Period struct {
	Name      string `label:"name" doc:"Its name, such as short or long."`
	FirstYear int    `arg:"first_year" doc:"Its first year."`
	LastYear  int    `arg:"last_year" doc:"Its last year."`
}

// Result is what a plan_comparison stage gives.
type Result struct {
	Periods     []Means       `out:"periods" doc:"Each plan's means over each period, for the whole stock."`
	Regions     []RegionMeans `out:"regions" doc:"The same by region."`
	Years       []Year        `out:"years" doc:"The plans' yearly means for the whole stock."`
	Percentiles []Percentiles `out:"percentiles" doc:"The plans' yearly percentiles for the whole stock."`
}

// Year is one year of one plan.
type Year struct {
	Plan string `col:"plan" doc:"The plan."`
	sams.Year
}

// Percentiles is the spread of one quantity in one year of one plan.
type Percentiles struct {
	Plan string `col:"plan" doc:"The plan."`
	sams.Percentiles
}

// plan is the projection of one management plan.
type plan struct {
	name string
	sams.Summary
}

// span is the period of all the plan's projected years.
func (p plan) span() Period {
	first, last := p.Years[0].Year, p.Years[len(p.Years)-1].Year
	return Period{Name: "all", FirstYear: first.Year, LastYear: last.Year}
}

func run(env *pipeline.Env, a Args) (Result, error) {
	var result Result
	plans, err := open(env, a)
	if err != nil {
		return result, err
	}
	if a.Periods == nil {
		a.Periods = []Period{plans[0].span()}
	}
	for _, period := range a.Periods {
		for _, p := range plans {
			if err := period.check(p); err != nil {
				return result, err
			}
			result.Periods = append(result.Periods, p.means(period, p.Years))
			result.Regions = append(result.Regions, p.regionMeans(period)...)
		}
	}
	for _, p := range plans {
		for _, row := range p.Years {
			result.Years = append(result.Years, Year{p.name, row})
		}
		for _, row := range p.Percentiles {
			result.Percentiles = append(result.Percentiles, Percentiles{p.name, row})
		}
	}
	return result, nil
}

// open decodes the plans in the order of their names.
func open(env *pipeline.Env, a Args) ([]plan, error) {
	if len(a.Plans) == 0 {
		return nil, finding.MissingArgument.Invalidf("plans", "plans is empty.\nGive the summary of at least one sams stage.")
	}
	var plans []plan
	for _, name := range slices.Sorted(maps.Keys(a.Plans)) {
		summary, err := pipeline.OpenModel[sams.Summary](sams.SummaryKind, a.Plans[name])
		if err != nil {
			return nil, pipeline.At("plans", err)
		}
		plans = append(plans, plan{name, summary})
	}
	first := plans[0]
	for _, p := range plans[1:] {
		if a.Periods == nil && p.span() != first.span() {
			return nil, codes.WrongYears.Invalidf("plans", "The plans %s and %s cover different years.\nAdd a period block with the years to compare.", first.name, p.name)
		}
		if mine, theirs := p.regionNames(), first.regionNames(); !slices.Equal(mine, theirs) {
			codes.NotComparable.About(p.name+" regions").Warnf(env, "The plan %s covers %s, but %s covers %s, so their totals may be for different stocks.\n"+
				"Project every plan on the same regions.", first.name, words.List(theirs, 10), p.name, words.List(mine, 10))
		}
		if p.Seed != first.Seed || p.Runs != first.Runs || p.span().FirstYear != first.span().FirstYear {
			codes.NotComparable.About(p.name+" draws").Warnf(env, "The plans %s and %s differ in seed, draws or first year, so part of their difference is chance.\n"+
				"Give their sams stages the same seed, draws and first_year.", first.name, p.name)
		}
	}
	return plans, nil
}

// check reports a period that is not within a plan's projected years.
func (period Period) check(p plan) error {
	span := p.span()
	if period.FirstYear < span.FirstYear || period.LastYear > span.LastYear || period.LastYear < period.FirstYear {
		return codes.WrongYears.Invalidf(fmt.Sprintf("period[%q]", period.Name),
			"The period %q runs from %d to %d, but %s is projected from %d to %d.\nGive a first_year and a last_year within the projection.",
			period.Name, period.FirstYear, period.LastYear, p.name, span.FirstYear, span.LastYear)
	}
	return nil
}

// regionNames lists the plan's regions in alphabetical order.
func (p plan) regionNames() []string {
	var names []string
	for _, row := range p.Regions {
		names = append(names, row.Region)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}
