package combine

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/stock"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// Table B6.1 of NEFSC (2014) prints the units and their total, rounded to whole numbers.
func TestPublishedTotals(t *testing.T) {
	type row struct {
		Year        int     `col:"year"`
		Region      string  `col:"region"`
		Abundance   float64 `col:"abundance_millions"`
		AbundanceSE float64 `col:"abundance_se"`
		Biomass     float64 `col:"biomass_mt"`
		BiomassSE   float64 `col:"biomass_se"`
		F           float64 `col:"f"`
	}
	regions := map[string][]Year{}
	for _, r := range stagetest.Rows[row](t, stagetest.File(t, stagetest.Path("examples/scallop-2014/data/casa_estimates.csv"))) {
		year := stock.Year{Year: r.Year, Biomass: r.Biomass, BiomassSE: &r.BiomassSE, Abundance: &r.Abundance, AbundanceSE: &r.AbundanceSE, F: r.F}
		regions[r.Region] = append(regions[r.Region], Year{Year: year})
	}
	a := schema.Defaults[Args]()
	a.FWeights, a.Years = "abundance", map[string][]Year{"MA": regions["MA"], "GB-open": regions["GB-open"], "GB-closed": regions["GB-closed"]}
	years := stagetest.Run[Result](t, Kind, a).Years
	near(t, "years", float64(len(years)), 39, 0)
	for i, got := range years {
		want := regions["total"][i]
		near(t, "biomass", got.Biomass, want.Biomass, 2)
		near(t, "its SE", *got.BiomassSE, *want.BiomassSE, 1.5)
		near(t, "abundance", *got.Abundance, *want.Abundance, 2)
		near(t, "its SE", *got.AbundanceSE, *want.AbundanceSE, 1.5)
	}
}

func twoUnits(t *testing.T) Args {
	const header = "year,biomass,f,fishable,fishable_se,recruits\n"
	a := schema.Defaults[Args]()
	a.Years = map[string][]Year{
		"north": stagetest.Rows[Year](t, stagetest.CSV(t, header+"2001,10,0,300,30,5\n2000,10,0.2,300,30,\n")),
		"south": stagetest.Rows[Year](t, stagetest.CSV(t, header+"2000,30,0.8,100,40,4\n2001,30,0,100,,6\n")),
	}
	return a
}

// By hand: the catches are 60 and 80 of 400 fishable, with SEs of 3, 4 and 50.
func TestF(t *testing.T) {
	years := stagetest.Run[Result](t, Kind, twoUnits(t)).Years
	near(t, "F", years[0].F, 0.35, 1e-12)
	near(t, "its SE", *years[0].FSE, 0.35*math.Hypot(5.0/140, 50.0/400), 1e-12)
	near(t, "F without a catch", years[1].F, 0, 0)
	if years[0].Recruits != nil || *years[1].Recruits != 11 || years[1].FSE != nil || years[0].BiomassSE != nil {
		t.Errorf("a unit's null must make the total null: %+v", years)
	}
}

// The series of refitted units must combine as their year tables do.
func TestSeries(t *testing.T) {
	unit := func(biomass, f, fishable float64) []fit.Series {
		return []fit.Series{
			{Name: "biomass", Values: []float64{biomass}}, {Name: "f", Values: []float64{f}},
			{Name: "fishable", Values: []float64{fishable}}, {Name: "recruits", Values: []float64{1}, Placeholders: 1},
		}
	}
	for weights, f := range map[string]float64{"fishable": 0.35, "biomass": 0.65} {
		series := published{FWeights: weights}.series([][]fit.Series{unit(10, 0.2, 300), unit(30, 0.8, 100)})
		near(t, "biomass", fit.Find(series, "biomass").Values[0], 40, 0)
		near(t, "F by "+weights, fit.Find(series, "f").Values[0], f, 1e-12)
		if fit.Find(series, "abundance") != nil || fit.Find(series, "recruits").Placeholders != 1 {
			t.Errorf("got %+v", series)
		}
	}
}

func TestErrors(t *testing.T) {
	for want, spoil := range map[[2]string]func(a *Args){
		{"argument.missing", "at least one unit"}:                   func(a *Args) { a.Years = nil },
		{"table.no-rows", "south has no rows"}:                      func(a *Args) { a.Years["south"] = nil },
		{"table.missing-row", "south has no row for 2001"}:          func(a *Args) { a.Years["south"] = a.Years["south"][:1] },
		{"table.repeated-row", "two rows for 2000"}:                 func(a *Args) { a.Years["south"][1].Year.Year = 2000 },
		{"table.bad-value", "no value in abundance"}:                func(a *Args) { a.FWeights = "abundance" },
		{"table.bad-value", "In 2000, south needs"}:                 func(a *Args) { a.Years["south"][0].F = -1 },
		{"table.bad-value", "In 2001, south needs"}:                 func(a *Args) { a.Years["south"][1].Recruits = new(-999.0) },
		{"argument.conflict", "north and south, but models has MA"}: func(a *Args) { a.Models = map[string]pipeline.Model{"MA": {}} },
	} {
		a := twoUnits(t)
		spoil(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
	_, err := fit.Open(t.Context(), stagetest.Run[Result](t, Kind, twoUnits(t)).Model)
	stagetest.WantError(t, err, "argument.wrong-model", "Give it models too")
}
