// Package status compares a stock's biomass and fishing mortality with its
// reference points (NEFSC 2014, B8).
package status

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/listing"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// Kind is the status stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "status",
	Doc: "Gives B/B_MSY, F/F_MSY and the probabilities of being overfished and of overfishing. " +
		"The probabilities combine the standard errors of the assessment with the distributions of the reference points.",
	Tables:  listings,
	Figures: listing.Lead(figures, "biomass_status", "f_status", "kobe"),
}, run)

// Args are the arguments of a status stage.
type Args struct {
	Years        []Estimate  `arg:"years" doc:"Biomass and F by year, such as a fit's years."`
	Points       []Reference `arg:"points" doc:"The reference points, such as sym's points."`
	Distribution []Reference `arg:"distribution,optional" doc:"Equally likely values of the reference points, such as sym's quantiles. Without it they are taken as exact."`
	ExactPoints  bool        `arg:"exact_points" default:"false" doc:"The reference points are meant to be taken as exact, so a missing distribution is a caveat and not a warning."`
	Region       string      `arg:"region,optional" doc:"The region that years describes, such as total. It is needed if points or distribution has several."`
	Threshold    float64     `arg:"threshold" default:"0.5" above:"0" max:"1" doc:"The share of B_MSY below which the stock is overfished."`
	Year         *int        `arg:"year,optional" doc:"The year of the current status. The default is the last."`
}

// Estimate is one year of an assessment.
type Estimate struct {
	Year      int      `col:"year" doc:"Year."`
	Biomass   float64  `col:"biomass" unit:"t" above:"0" doc:"Stock biomass."`
	BiomassSE *float64 `col:"biomass_se,optional" unit:"t" min:"0" doc:"Standard error of the biomass."`
	F         float64  `col:"f" unit:"1/yr" min:"0" doc:"Fully recruited fishing mortality."`
	FSE       *float64 `col:"f_se,optional" unit:"1/yr" min:"0" doc:"Standard error of F."`
	Region    string   `col:"region,optional" doc:"The region that the row describes, to be checked against the reference points'."`
	Place     pipeline.Place
}

// Reference is one value of the reference points.
type Reference struct {
	Region *string `col:"region,optional" doc:"Region."`
	FMSY   float64 `col:"f_msy" unit:"1/yr" min:"0" doc:"F_MSY or its proxy."`
	BMSY   float64 `col:"b_msy" unit:"t" min:"0" doc:"B_MSY or its proxy."`
	AtEdge *bool   `col:"at_edge,optional" doc:"Whether f_msy is only a lower limit. If it is in points, the status is flagged."`
}

// Result is what a status stage gives.
type Result struct {
	Current []Year   `out:"current" doc:"The status in the chosen year, in one row."`
	Years   []Year   `out:"years" doc:"The status in every year, against the same reference points."`
	Caveats []Caveat `out:"caveats" doc:"What the probabilities leave out by the stage's own arguments. The report shows it beside the status."`
}

// Caveat qualifies the probabilities.
type Caveat struct {
	Text string `col:"caveat" doc:"The caveat."`
}

const exactPoints = "No distribution is given, so the probabilities take the reference points as exact."

// Year is the stock's status in one year.
type Year struct {
	Year         int      `col:"year" doc:"Year."`
	Biomass      float64  `col:"biomass" unit:"t" doc:"Stock biomass."`
	BiomassSE    *float64 `col:"biomass_se" unit:"t" doc:"Standard error of the biomass."`
	F            float64  `col:"f" unit:"1/yr" doc:"Fully recruited fishing mortality."`
	FSE          *float64 `col:"f_se" unit:"1/yr" doc:"Standard error of F."`
	BMSY         float64  `col:"b_msy" unit:"t" doc:"The biomass target."`
	BThreshold   float64  `col:"b_threshold" unit:"t" doc:"The biomass below which the stock is overfished."`
	FMSY         float64  `col:"f_msy" unit:"1/yr" doc:"The F above which there is overfishing."`
	BRatio       float64  `col:"b_ratio" doc:"Biomass over B_MSY."`
	FRatio       float64  `col:"f_ratio" doc:"F over F_MSY."`
	Overfished   bool     `col:"overfished" doc:"Whether the estimate of biomass is below the threshold."`
	Overfishing  bool     `col:"overfishing" doc:"Whether the estimate of F is above F_MSY."`
	POverfished  float64  `col:"p_overfished" doc:"Probability that biomass is below the threshold."`
	POverfishing float64  `col:"p_overfishing" doc:"Probability that F is above F_MSY."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	l, err := readLimits(env, a)
	if err != nil {
		return Result{}, err
	}
	if len(a.Years) == 0 {
		return Result{}, finding.NoRows.Invalidf("years", "The table years has no rows.\nGive the biomass and F of at least one year.")
	}
	estimates := slices.SortedStableFunc(slices.Values(a.Years), func(x, y Estimate) int { return cmp.Compare(x.Year, y.Year) })
	first, last := estimates[0].Year, estimates[len(estimates)-1].Year
	current := last
	if a.Year != nil {
		current = *a.Year
	}

	result := Result{Caveats: caveats(env, a)}
	var withoutSE []int
	for i, e := range estimates {
		if i > 0 && estimates[i-1].Year == e.Year {
			return Result{}, finding.RepeatedRow.Invalidf("years", "%d is at %v and at %v.\nGive the years of one stock.", e.Year, estimates[i-1].Place, e.Place)
		}
		if e.BiomassSE == nil || (e.FSE == nil && e.F > 0) {
			withoutSE = append(withoutSE, e.Year)
		}
		result.Years = append(result.Years, l.status(e))
		if e.Year == current {
			result.Current = []Year{result.Years[i]}
		}
	}
	if result.Current == nil {
		return Result{}, codes.WrongYears.Invalidf("year", "There is no estimate for %d. The years run from %d to %d.\nSet year to one of them, or leave it out to use the last.", current, first, last)
	}
	warnIfRegionIsUnused(env, a)
	l.review(env, a.Region, estimates, result.Years)
	if len(withoutSE) > 0 {
		exactEstimate.Warnf(env, "Biomass or F has no standard error in %s, so the probabilities there take it as exact.\n"+
			"Give biomass_se and f_se in years.", words.Years(withoutSE))
	}
	return result, nil
}

// caveats lists what the probabilities leave out, and tells the user.
func caveats(env *pipeline.Env, a Args) []Caveat {
	if a.Distribution != nil {
		if a.ExactPoints {
			finding.UnusedArgument.About("exact_points").Warnf(env, "exact_points has no effect, because a distribution is given.\nRemove one of them.")
		}
		return nil
	}
	if a.ExactPoints {
		env.Notef(exactPoints)
	} else {
		noDistribution.Warnf(env, exactPoints+"\nSet distribution, or set exact_points = true.")
	}
	return []Caveat{{exactPoints}}
}

// readLimits picks the region's reference points and their distribution. Without
// a distribution, the points themselves are its one value.
func readLimits(env *pipeline.Env, a Args) (limits, error) {
	points, err := inRegion("points", a.Points, a.Region)
	switch {
	case err != nil:
		return limits{}, err
	case len(points) > 1:
		return limits{}, finding.RepeatedRow.Invalidf("points", "points has %d rows where one is needed.\nGive one row, and pass draws or quantiles as distribution.", len(points))
	case points[0].FMSY == 0 || points[0].BMSY == 0:
		return limits{}, finding.BadCell.Invalidf("points", "In points, f_msy is %g and b_msy is %g. Both must be above zero.\nCheck the stage or the file that gives them.",
			points[0].FMSY, points[0].BMSY)
	}
	if p := points[0]; p.AtEdge != nil && *p.AtEdge {
		refpoint.AtEdge.About("f_msy").Flagf(env, "The status uses an F_MSY of %g that is only a lower limit, at the edge of its grid.\n"+
			"Raise max_f in the stage that gives points.", p.FMSY)
	}
	l := limits{point: points[0], distribution: points, threshold: a.Threshold}
	if a.Distribution == nil {
		return l, nil
	}
	l.distribution, err = inRegion("distribution", a.Distribution, a.Region)
	return l, err
}

// inRegion keeps the rows of a region, or all rows of a table without regions.
// If the table has several regions, the user must name one, because the table
// years need not say which region it describes.
func inRegion(argument string, rows []Reference, region string) ([]Reference, error) {
	var kept []Reference
	var regions []string
	for _, row := range rows {
		if row.Region == nil || region == "" || *row.Region == region {
			kept = append(kept, row)
		}
		if row.Region != nil && !slices.Contains(regions, *row.Region) {
			regions = append(regions, *row.Region)
		}
	}
	switch {
	case len(rows) == 0:
		return nil, finding.NoRows.Invalidf(argument, "The table %s has no rows.\nGive at least one row with f_msy and b_msy.", argument)
	case region == "" && len(regions) > 1:
		return nil, finding.MissingArgument.Invalidf(argument, "The table %s has rows for %s.\nSet region to the one that years describes.", argument, words.List(regions, 10))
	case len(kept) == 0:
		return nil, finding.NoMatch.Invalidf(argument,
			"No row of %s is for the region %q.%s\nSet region to one of %s.", argument, region, words.Suggest(region, regions), words.List(regions, 10))
	}
	return kept, nil
}
