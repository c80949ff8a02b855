// Package allocate shares a survey's stations among its strata (Cochran 1977;
// Francis 1984; NEFSC 2014, appendix B7).
package allocate

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Kind is the allocate stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "allocate",
	Doc: "Shares the next survey's stations among strata: by area, by area times density, by variance (Neyman), " +
		"or as the second stage of Francis's two-stage design. It gives the CV to expect.",
	Figures: []pipeline.Figure{{
		Name: "stations", Title: "Allocation of stations", Section: "Surveys", Rank: 89,
		Caption: "The number of stations allocated to each stratum.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Bars, Table: "strata", X: "stratum", Y: "stations"}},
	}},
}, run)

// Args are the arguments of an allocate stage.
type Args struct {
	Strata   []Stratum `arg:"strata" doc:"A row for each stratum, such as one year of a survey's result strata."`
	Stations int       `arg:"stations" min:"1" max:"100000" doc:"Stations to allocate; for francis, those of the second stage."`
	Method   string    `arg:"method" oneof:"area,density,neyman,francis" doc:"In proportion to area, to area × mean or to area × sd; or francis, which adds to the first stage's tows where area × mean promises most."`
	Minimum  int       `arg:"minimum" default:"2" min:"1" max:"100000" doc:"Least number of stations in a stratum, a first stage's included. A variance needs two."`
}

// Stratum is what is known of a stratum.
type Stratum struct {
	Stratum string   `col:"stratum" doc:"Stratum."`
	Area    float64  `col:"area_nm2" unit:"nm2" above:"0" doc:"Area."`
	Mean    *float64 `col:"mean,optional" min:"0" doc:"Mean catch per tow, or a proxy for it; needed by density and francis."`
	SD      *float64 `col:"sd,optional" min:"0" doc:"Standard deviation among tows; needed by neyman."`
	Tows    *int     `col:"tows,optional" min:"0" max:"100000" doc:"Tows of the first stage; needed by francis."`
	Place   pipeline.Place
}

// Result holds the tables of an allocate stage.
type Result struct {
	Strata  []Allocation `out:"strata" doc:"The stations of each stratum."`
	Summary []Summary    `out:"summary" doc:"One row: the precision to expect."`
}

// Allocation is one stratum's stations.
type Allocation struct {
	Stratum  string `col:"stratum" doc:"Stratum."`
	Stations int    `col:"stations" doc:"Stations allocated."`
	Total    int    `col:"total" doc:"Those and a first stage's tows."`
}

// Summary is the precision of the stratified mean, if the means and SDs are right.
type Summary struct {
	Total  int      `col:"total" doc:"Stations in all, a first stage's included."`
	CV     *float64 `col:"cv" doc:"Expected CV; null unless every stratum has a mean and an sd."`
	AreaCV *float64 `col:"area_cv" doc:"The same if the stations were allocated by area."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	if len(a.Strata) == 0 {
		return Result{}, finding.NoRows.Invalidf("strata", "The table of strata has no rows.\nCheck the filters that lead to it.")
	}
	strata := slices.SortedStableFunc(slices.Values(a.Strata), func(a, b Stratum) int { return cmp.Compare(a.Stratum, b.Stratum) })
	areas := make([]float64, len(strata))
	weights := make([]float64, len(strata))
	done := make([]int, len(strata)) // the tows of a first stage
	needed := 0                      // the stations that bring every stratum up to the minimum
	for h, s := range strata {
		if h > 0 && s.Stratum == strata[h-1].Stratum {
			return Result{}, finding.RepeatedRow.Invalidf("strata", "Stratum %s is at %v and at %v.\n"+
				"Select one year with where, or average the years with mean_by.", s.Stratum, strata[h-1].Place, s.Place)
		}
		var err error
		if weights[h], done[h], err = s.weightAndTows(a.Method); err != nil {
			return Result{}, err
		}
		areas[h] = s.Area
		needed += max(a.Minimum-done[h], 0)
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w > 0 }) {
		return Result{}, finding.NoRows.Invalidf("strata", "No stratum has a weight above zero for the method %q.\n"+
			"Give a mean or sd above zero, or set method = \"area\".", a.Method)
	}
	if needed > a.Stations {
		return Result{}, finding.ConflictingArguments.Invalidf("stations", "A minimum of %d in each of %d strata takes %d stations, but there are %d.\n"+
			"Raise stations, or lower minimum.", a.Minimum, len(strata), needed, a.Stations)
	}
	warnOfZeroWeights(env, strata, weights)

	totals := apportion(weights, done, a.Minimum, a.Stations)
	byArea := apportion(areas, done, a.Minimum, a.Stations)
	r := Result{Summary: []Summary{{CV: expectedCV(strata, totals), AreaCV: expectedCV(strata, byArea)}}}
	for h, s := range strata {
		r.Strata = append(r.Strata, Allocation{Stratum: s.Stratum, Stations: totals[h] - done[h], Total: totals[h]})
		r.Summary[0].Total += totals[h]
	}
	return r, nil
}

// warnOfZeroWeights warns of a weight of 0 in a stratum that has no tows or has a catch.
// There the 0 probably stands for a missing value.
func warnOfZeroWeights(env *pipeline.Env, strata []Stratum, weights []float64) {
	for h, s := range strata {
		unsampled := s.Tows != nil && *s.Tows == 0
		hasCatch := s.Mean != nil && *s.Mean > 0
		if weights[h] == 0 && (unsampled || hasCatch) {
			zeroWeight.About(s.Stratum).Warnf(env, "Stratum %s gets only the minimum, because of a mean or sd of 0 that looks like a missing value.\n"+
				"Give a likely value, from other years or from a similar stratum.", s.Stratum)
		}
	}
}

// weightAndTows returns the stratum's weight under a method, and the tows that it already has.
func (s Stratum) weightAndTows(method string) (weight float64, done int, err error) {
	spread, column := s.Mean, "mean" // density and francis take the SD to be in proportion to the mean
	switch method {
	case "area":
		return s.Area, 0, nil
	case "neyman":
		spread, column = s.SD, "sd"
	case "francis":
		if s.Tows == nil {
			spread, column = nil, "tows"
		} else {
			done = *s.Tows
		}
	}
	if spread == nil {
		return 0, 0, finding.BadCell.Invalidf("strata", "%v: stratum %s has no %s, which the method %q needs.\n"+
			"Give a value for every stratum, or choose another method.", s.Place, s.Stratum, column, method)
	}
	return s.Area * *spread, done, nil
}

// expectedCV is √(Σ area² sd²/n) / Σ area × mean.
func expectedCV(strata []Stratum, stations []int) *float64 {
	var sum stats.Sum
	for h, s := range strata {
		if s.Mean == nil || s.SD == nil {
			return nil
		}
		sum.Total += s.Area * *s.Mean
		sum.Variance += s.Area * s.Area * *s.SD * *s.SD / float64(stations[h])
	}
	return sum.CV(0)
}
