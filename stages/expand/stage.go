// Package expand turns published mean catches per tow into swept-area abundance
// and biomass, and catch over biomass into fishing mortality (NEFSC 2014,
// section B5; NEFSC's surfclam assessment, appendix A8).
package expand

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the expand stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "expand",
	Doc: "Swept-area abundance and biomass from mean catches per tow, by region and summed, with CVs and lognormal limits. " +
		"The error of the efficiency is common to all regions, so a sum counts it once. With landings, F is catch over biomass.",
	Tables: listings,
	Figures: []pipeline.Figure{
		{
			Name: "biomass", Title: "Swept-area biomass", Section: "Surveys", Rank: 81, Panels: "region",
			Caption: "Biomass expanded from the mean catch per tow in each year, with its {confidence%} lognormal confidence interval.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "regions", X: "year", Y: "biomass", Low: "biomass_low", High: "biomass_high"}},
		},
		{
			Name: "abundance", Title: "Swept-area abundance", Section: "Surveys", Rank: 80, Panels: "region",
			Caption: "Abundance expanded from the mean catch per tow in each year, with its {confidence%} lognormal confidence interval.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "regions", X: "year", Y: "abundance", Low: "abundance_low", High: "abundance_high"}},
		},
		{
			Name: "f", Title: "Catch over swept-area biomass", Section: "Surveys", Rank: 84, Panels: "region",
			Caption: "Fishing mortality in each survey year, as catch over swept-area biomass, with its {confidence%} lognormal confidence interval.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "regions", X: "year", Y: "f", Low: "f_low", High: "f_high"}},
		},
	},
}, run)

// Args are the arguments of an expand stage.
type Args struct {
	Means   []Mean              `arg:"means" doc:"Mean catch per standard tow, by year and, if there are several, by region."`
	Area    *float64            `arg:"area,optional" unit:"nm2" above:"0" doc:"Area that the means stand for. Give this or regions."`
	Regions []Region            `arg:"regions,optional" doc:"The regions or strata, with their areas."`
	Groups  map[string][]string `arg:"groups,optional" doc:"Named sets of regions to sum, besides the total."`

	TowArea          float64  `arg:"tow_area" unit:"nm2" above:"0" below:"1" doc:"Area swept by a standard tow."`
	Efficiency       *float64 `arg:"efficiency,optional" above:"0" max:"1" doc:"Capture efficiency, for every region that has none of its own."`
	OutsideAllowance float64  `arg:"outside_allowance" default:"0" min:"0" max:"1" doc:"Fraction added for animals outside the area, for every region that has none of its own."`

	EfficiencyCV float64 `arg:"efficiency_cv" default:"0" min:"0" max:"3" doc:"CV of the efficiency, as one error common to all regions."`
	TowAreaCV    float64 `arg:"tow_area_cv" default:"0" min:"0" max:"3" doc:"CV of the swept area, independent between regions."`
	AreaCV       float64 `arg:"area_cv" default:"0" min:"0" max:"3" doc:"CV of each region's area."`
	HabitatCV    float64 `arg:"habitat_cv" default:"0" min:"0" max:"3" doc:"CV of each region's habitat fraction."`
	OutsideCV    float64 `arg:"outside_cv" default:"0" min:"0" max:"3" doc:"CV of each region's factor 1 + outside_allowance."`

	Landings   []Landing `arg:"landings,optional" years:"any" doc:"Landings for every year and region of the means, for F."`
	Incidental float64   `arg:"incidental" default:"0" min:"0" max:"1" doc:"Fraction added to the landings for incidental deaths."`
	CatchCV    float64   `arg:"catch_cv" default:"0" min:"0" max:"3" doc:"CV of the catch of a region, or of a sum of regions."`
	Confidence float64   `arg:"confidence" alias:"level" default:"0.95" above:"0" below:"1" doc:"Confidence level of the intervals, such as 0.95 for 95%."`
}

// Mean is the catch per tow of one year and region. Each mean needs its CV.
type Mean struct {
	Year     int      `col:"year" doc:"Year."`
	Region   string   `col:"region,optional" doc:"Region."`
	NPerTow  *float64 `col:"n_per_tow,optional" min:"0" doc:"Mean number per tow."`
	NCV      *float64 `col:"n_cv,optional" min:"0" doc:"CV of the mean number, as a fraction."`
	KgPerTow *float64 `col:"kg_per_tow,optional" unit:"kg" min:"0" doc:"Mean weight per tow."`
	KgCV     *float64 `col:"kg_cv,optional" min:"0" doc:"CV of the mean weight, as a fraction."`
	Place    pipeline.Place
}

// Region is an area with its own mean catch per tow.
type Region struct {
	Region           string   `col:"region" doc:"Region."`
	Area             float64  `col:"area_nm2" unit:"nm2" above:"0" doc:"Area."`
	Habitat          float64  `col:"habitat_fraction,optional" like:"habitat" above:"0" max:"1" doc:"Share of the area that is habitat; all of it if absent."`
	Efficiency       *float64 `col:"efficiency,optional" above:"0" max:"1" doc:"The region's own capture efficiency."`
	OutsideAllowance *float64 `col:"outside_allowance,optional" min:"0" max:"1" doc:"The region's own allowance."`
	Place            pipeline.Place
}

// Landing is the landings of one year and region.
type Landing struct {
	Year     int     `col:"year" doc:"Year."`
	Region   string  `col:"region,optional" doc:"Region."`
	Landings float64 `col:"landings" unit:"t" ignores:"*discard*,*bycatch*,*by_catch*" instead:"F counts only the landings and the fraction incidental, so add any dead discards and bycatch that should count to the landings." min:"0" doc:"Landed weight."`
	Place    pipeline.Place
}

// Result holds the tables of an expand stage.
type Result struct {
	Index   []Estimate `out:"index" doc:"The total for each year. The argument level sets the confidence level of the intervals."`
	Regions []Estimate `out:"regions" doc:"Each region, each group and the total, for each year. The argument level sets the confidence level of the intervals."`
}

// Estimate is one year of a region or of a sum. A CV is null where its estimate is zero.
type Estimate struct {
	stock.Index
	Region        string   `col:"region" doc:"A region, a group, or total."`
	AbundanceLow  *float64 `col:"abundance_low" unit:"millions" doc:"Lower lognormal limit."`
	AbundanceHigh *float64 `col:"abundance_high" unit:"millions" doc:"Upper lognormal limit."`
	BiomassLow    *float64 `col:"biomass_low" unit:"t" doc:"Lower lognormal limit."`
	BiomassHigh   *float64 `col:"biomass_high" unit:"t" doc:"Upper lognormal limit."`
	RawBiomass    *float64 `col:"raw_biomass" unit:"t" doc:"Swept-area biomass before the correction for efficiency."`
	RawBiomassCV  *float64 `col:"raw_biomass_cv" doc:"Its CV, which is free of the efficiency's error."`
	NPerTow       *float64 `col:"n_per_tow" doc:"Mean number per tow, weighted by habitat area."`
	NCV           *float64 `col:"n_cv" doc:"Its CV from sampling alone."`
	KgPerTow      *float64 `col:"kg_per_tow" unit:"kg" doc:"Mean weight per tow, weighted by habitat area."`
	KgCV          *float64 `col:"kg_cv" doc:"Its CV from sampling alone."`
	Catch         *float64 `col:"catch" unit:"t" doc:"Landings and incidental deaths."`
	F             *float64 `col:"f" unit:"1/yr" doc:"Catch over biomass; null if there is a catch but no biomass."`
	FCV           *float64 `col:"f_cv" doc:"CV of F."`
	FLow          *float64 `col:"f_low" unit:"1/yr" doc:"Lower lognormal limit."`
	FHigh         *float64 `col:"f_high" unit:"1/yr" doc:"Upper lognormal limit."`
}

// total names the sum of all regions.
const total = "total"

// Check reports an area that is given twice or not at all.
func (a *Args) Check() error {
	if a.Area == nil && a.Regions == nil {
		return finding.MissingArgument.Invalidf("area", "The area is not given.\nGive either area, for one region, or a table of regions.")
	}
	if a.Area != nil && a.Regions != nil {
		return finding.ConflictingArguments.Invalidf("area", "The area is given in two ways.\nGive either area, for one region, or a table of regions.")
	}
	return nil
}

func run(env *pipeline.Env, a Args) (Result, error) {
	regions, err := a.regions()
	if err != nil {
		return Result{}, err
	}
	sums, err := a.sums(regions)
	if err != nil {
		return Result{}, err
	}
	years, err := a.samples(regions)
	if err != nil {
		return Result{}, err
	}
	a.noteUnused(env)
	reviewMeans(env, years)
	env.Notef("The limits are %.6g%% confidence intervals.", 100*a.Confidence)
	var r Result
	for _, sum := range sums {
		var rates plausible.Catches
		for _, samples := range years {
			e := a.estimate(sum.name, sum.of(samples))
			rates.Add(e.Year, e.F)
			if e.Catch != nil && e.F == nil {
				codes.NoEstimate.About(fmt.Sprintf("F %s %d", e.Region, e.Year)).Warnf(env, "There is no F for %s in %d. It has a catch, but the survey gives no biomass.\n"+
					"Check the mean and the landings, or sum the region with others in groups.", e.Region, e.Year)
			}
			r.Regions = append(r.Regions, e)
			if sum.name == total {
				r.Index = append(r.Index, e)
			}
		}
		isSingleRegion := (a.Area != nil && sum.name == total) || slices.Contains(names(regions), sum.name)
		if isSingleRegion {
			rates.Report(env, sum.regions[0])
		}
	}
	return r, nil
}
