package plans

import (
	"errors"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/sams"
	"github.com/pecten-engine/pecten/stages/stock"
)

// summary starts in 2006. Biomass is ten times the landings, and the regions
// have a quarter and three quarters of both. Areas are open from the second year.
func summary(t *testing.T, seed int, landings ...float64) pipeline.Model {
	t.Helper()
	years := func(share float64) []sams.Year {
		var rows []sams.Year
		for i, x := range landings {
			row := sams.Year{Year: stock.Year{Year: 2006 + i, Biomass: 10 * share * x, F: 0.25}, Landings: share * x, POverfished: new(1 / x)}
			if i > 0 {
				row.OpenF = new(float64(i))
			}
			rows = append(rows, row)
		}
		return rows
	}
	s := sams.Summary{Seed: seed, Runs: 10, Years: years(1), Missed: []sams.Shortfall{{Year: 2008, Share: 0.3}, {Year: 2009, Share: 0.9}}}
	for i, region := range []string{"MA", "GB"} {
		for _, row := range years(0.25 + 0.5*float64(i)) {
			s.Regions = append(s.Regions, sams.RegionYear{Region: region, Year: row})
		}
	}
	m, err := pipeline.NewModel(sams.SummaryKind, s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The means are worked out by hand.
func TestMeans(t *testing.T) {
	r := stagetest.Run[Result](t, Kind, Args{
		Plans:   map[string]pipeline.Model{"b": summary(t, 1, 1, 1, 1, 1), "a": summary(t, 1, 4, 8, 12, 100)},
		Periods: []Period{{"short", 2006, 2008}, {"last", 2009, 2009}},
	})
	want := Means{
		Period: "short", Plan: "a", Biomass: 80, NextBiomass: new(1000.0), Landings: 8, LandingsSD: new(4.0),
		F: 0.25, OpenF: new(1.5), POverfished: new(0.25), Missed: 0.3,
	}
	if !reflect.DeepEqual(r.Periods[0], want) {
		t.Errorf("got %+v, want %+v", r.Periods[0], want)
	}
	if last := r.Periods[2]; last.Landings != 100 || last.LandingsSD != nil || last.NextBiomass != nil {
		t.Errorf("the last year alone gives %+v", last)
	}
	if gb := r.Regions[1]; gb.Region != "GB" || gb.Plan != "a" || gb.Landings != 6 {
		t.Errorf("the second region gives %+v", gb)
	}
}

func TestUnlikePlans(t *testing.T) {
	plans := map[string]pipeline.Model{"a": summary(t, 1, 1, 2), "b": summary(t, 2, 1, 2, 3)}
	for want, periods := range map[string][]Period{
		"a and b cover different years":    nil,
		"a is projected from 2006 to 2007": {{"long", 2006, 2008}},
	} {
		stagetest.Refuses(t, Kind, Args{plans, periods}, "data.wrong-years", want)
	}
	stagetest.Warns[Result](t, Kind, Args{plans, []Period{{"short", 2006, 2007}}}, "estimate.not-comparable[b draws]", "part of their difference is chance")
}

func TestTags(t *testing.T) {
	args, result := Kind.Types()
	if err := errors.Join(schema.CheckTags(args), schema.CheckTags(result)); err != nil {
		t.Error(err)
	}
}
