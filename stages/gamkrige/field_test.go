package gamkrige_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/internal/habcamsim"
)

// renamed is a table of some columns, as pairs of old and new names.
func renamed(tb testing.TB, t *pipeline.Table, names ...string) *pipeline.Table {
	tb.Helper()
	var columns []pipeline.Column
	for i := 0; i < len(names); i += 2 {
		c := *t.Column(names[i])
		c.Name = names[i+1]
		columns = append(columns, c)
	}
	out, err := pipeline.NewTable(columns...)
	if err != nil {
		tb.Fatal(err)
	}
	return out
}

func fieldArgs(tb testing.TB, year, region string) gamkrige.Args {
	tb.Helper()
	segments := stagetest.File(tb, stagetest.Shared(tb, "field/habcam/HabCamData"+year+region+".csv"))
	grid := stagetest.File(tb, stagetest.Shared(tb, "field/habcam/"+region+"RegionGrid.csv"))
	args := schema.Defaults[gamkrige.Args]()
	args.Segments = stagetest.Rows[gamkrige.Segment](tb, renamed(tb, segments,
		"decmal_year", "year", "x_utm", "x", "y_utm", "y", "bottom_depth_m", "depth", "scallops_per_sq_m", "density"))
	args.Grid = stagetest.Rows[gamkrige.Cell](tb, renamed(tb, grid, "utm_x", "x", "utm_y", "y", "depth", "depth"))
	args.CellArea = new(1.852 * 1.852)
	return args
}

// oneModel is the model of the mgcv and gstat peer: one formula, one
// isotropic spherical variogram, every segment, and no limit on depths.
func oneModel(args gamkrige.Args) gamkrige.Args {
	args.Formulas, args.Shapes, args.Angles = []string{"s(x, y, k = 15) + s(depth)"}, []string{"spherical"}, nil
	args.OutsideDepths, args.Buffer, args.CrossChecks = "extrapolate", 20000, false
	return args
}

// The values are those of mgcv and gstat on the same files. With this many segments each
// program places its knots differently. docs/validation.md states differences of up to 0.54%.
func TestFieldTotalsMatchMgcvAndGstat(t *testing.T) {
	for _, c := range []struct {
		year, region string
		want         float64
	}{{"2013", "MA", 4678}, {"2012", "MA", 4598}, {"2013", "GB", 5037}} {
		got := *stagetest.Run[gamkrige.Result](t, gamkrige.Kind, oneModel(fieldArgs(t, c.year, c.region))).Index[0].Abundance
		t.Logf("%s %s: %.0f million, against %.0f", c.region, c.year, got, c.want)
		if !(math.Abs(got/c.want-1) <= 0.006) {
			t.Errorf("%s %s differs by more than 0.6%%", c.region, c.year)
		}
	}
}

// Each subregion has its own model: on simulated ground, and in the full study on NEFSC's files too.
func TestStudyBySubregion(t *testing.T) {
	t.Run("simulated", simulatedBySubregion)
	if stagetest.FullStudy() {
		t.Run("field", midAtlanticBySubregion)
	}
}

// simulatedBySubregion compares each half of a simulated ground with its true
// total, within three standard errors. Eight tracks keep those errors small.
func simulatedBySubregion(t *testing.T) {
	random := pipeline.Stream(1, 0)
	population := habcamsim.NewPopulation(habcamsim.Patterns()[6], random)
	var segments []habcamsim.Site
	for range 8 {
		segments = append(segments, population.Survey(random)...)
	}
	args := oneModel(simulatedArgs(segments, 1000))
	args.Buffer = 1000
	for i, c := range args.Grid {
		args.Grid[i].Subregion = "south"
		if c.Y > habcamsim.Length/2 {
			args.Grid[i].Subregion = "north"
		}
	}
	south := habcamsim.Millions * floats.Sum(population[:len(population)/2]) / floats.Sum(population)
	truth := map[string]float64{"south": south, "north": habcamsim.Millions - south, "all": habcamsim.Millions}
	rows := run(t, args).Comparison
	if len(rows) != len(truth) {
		t.Fatalf("got %d rows, want %d", len(rows), len(truth))
	}
	for _, row := range rows {
		want, cv := truth[row.Subregion], *row.AbundanceCV
		t.Logf("%s: %.0f million with a CV of %.3f, against %.0f", row.Subregion, *row.Abundance, cv, want)
		near(t, row.Subregion, *row.Abundance, want, 3*cv*want)
		// One track has a CV of 0.124 over the whole ground, so eight should give about 0.06 or less in each half.
		if cv > 0.1 {
			t.Errorf("%s: the CV is %.3f, want under 0.1", row.Subregion, cv)
		}
	}
}

// Table 6 of NEFSC (2014), appendix B6, has 4,611 million by GAM with kriging and
// 5,064 by transects; docs/validation.md states differences of 3.8% and 0.2%. The grid's
// five regions stand in for its six subregions, and the 1,346 cells in no region are left out.
func midAtlanticBySubregion(t *testing.T) {
	args := fieldArgs(t, "2013", "MA")
	regions := stagetest.File(t, stagetest.Shared(t, "field/habcam/MARegionGrid.csv")).Column("region")
	for i := range args.Grid {
		args.Grid[i].Subregion = regions.Text(i)
	}
	args.Grid = slices.DeleteFunc(args.Grid, func(c gamkrige.Cell) bool { return c.Subregion == "" })
	totals := map[string]float64{}
	for _, row := range run(t, args).Comparison {
		if row.Subregion == "all" {
			totals[row.Method] = *row.Abundance
		}
	}
	t.Logf("millions by method: %v", totals)
	near(t, "gam_krige", totals["gam_krige"], 4611, 0.04*4611)
	near(t, "transects", totals["transects"], 5064, 0.002*5064)
}

func benchmark(b *testing.B, args gamkrige.Args) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		stagetest.Run[gamkrige.Result](b, gamkrige.Kind, args)
	}
}

// BenchmarkOneModel is the peer's work on one core, and the total's variance besides.
func BenchmarkOneModel(b *testing.B) { benchmark(b, oneModel(fieldArgs(b, "2013", "MA"))) }

// BenchmarkDefaults chooses among 12 formulas and 20 variograms, and runs the cross-checks.
func BenchmarkDefaults(b *testing.B) { benchmark(b, fieldArgs(b, "2013", "MA")) }

// BenchmarkSegments fits one model to ten times the segments: from ten times
// the tracks over one grid, and from ten grounds side by side, with ten times the cells too.
func BenchmarkSegments(b *testing.B) {
	random := pipeline.Stream(1, 0)
	population := habcamsim.NewPopulation(habcamsim.Patterns()[6], random)
	survey := func(tracks int) gamkrige.Args {
		var segments []habcamsim.Site
		for range tracks {
			segments = slices.Concat(segments, population.Survey(random))
		}
		return oneModel(simulatedArgs(segments, 1000))
	}
	wider := survey(4)
	for i := 1; i < 10; i++ {
		next := survey(4)
		for _, s := range next.Segments {
			s.Y += float64(i * habcamsim.Length)
			wider.Segments = append(wider.Segments, s)
		}
		for _, c := range next.Grid {
			c.Y += float64(i * habcamsim.Length)
			wider.Grid = append(wider.Grid, c)
		}
	}
	for _, c := range []struct {
		name string
		args gamkrige.Args
	}{{"base", survey(4)}, {"denser", survey(40)}, {"wider", wider}} {
		b.Run(fmt.Sprintf("%s_%d", c.name, len(c.args.Segments)), func(b *testing.B) { benchmark(b, c.args) })
	}
}
