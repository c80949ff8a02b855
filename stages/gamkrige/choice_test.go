package gamkrige_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/stock"
)

// By construction the east half contains 200 km² × 0.1 per m² = 20 million large
// scallops, and has a quarter of the west's track.
func TestSizesDoNotFollowTheTrack(t *testing.T) {
	args := schema.Defaults[gamkrige.Args]()
	args.CellArea = new(1.0)
	args.Formulas = []string{"depth"}
	args.CrossChecks = false
	args.Bins = &stock.Bins{Edges: []float64{40, 100}, Plus: true}
	for i := range 400 {
		x, y := float64(i/20)*1000, float64(i%20)*1000
		depth, density, height := 40.0, 1.0, 60.0
		if x >= 10000 {
			depth, density, height = 60, 0.1, 120
		}
		args.Grid = append(args.Grid, gamkrige.Cell{X: x, Y: y, Depth: depth})
		if x < 10000 || i%4 == 0 {
			args.Segments = append(args.Segments, gamkrige.Segment{Year: 1, Segment: fmt.Sprint(i), X: x, Y: y, Depth: depth, Density: density * (0.95 + 0.1*float64(i/20%2))})
			args.Heights = append(args.Heights, gamkrige.Height{Year: 1, Segment: fmt.Sprint(i), Height: height, Number: 1})
		}
	}
	near(t, "large scallops", run(t, args).Sizes[1].Number, 20, 2)
}

// With a given variogram, a formula's total is that of a run with it alone.
func TestEachFormulasTotal(t *testing.T) {
	args := halved(small(t))
	args.Pooled, args.Formulas, args.Repeats = true, []string{"s(x, y, k = 15) + s(depth)", "depth", "1"}, 2
	rows := run(t, args).Formulas
	if len(rows) != 3 {
		t.Fatalf("got %d formulas, want 3", len(rows))
	}
	for _, row := range rows {
		args.Formulas = []string{row.Formula}
		near(t, row.Formula, *row.Total / *run(t, args).Index[0].Abundance, 1, 1e-9)
	}
}

func TestRivalFormulasAreReported(t *testing.T) {
	// The track cannot tell a trend in x from one in depth, but the grid can.
	args := small(t)
	args.Formulas = []string{"x", "depth"}
	for i, s := range args.Segments {
		args.Segments[i].Depth, args.Segments[i].Density = 50+s.X/1000, s.Density*s.X/10000
	}
	for i := range args.Grid {
		args.Grid[i].Depth = 68
	}
	warns(t, args, "gam-krige.rival-formulas[2013 abundance]", "the choice may depend on the seed")
}

func TestDensitiesInAnotherUnit(t *testing.T) {
	args := small(t)
	for i, s := range args.Segments {
		args.Segments[i].Density, args.Segments[i].BiomassDensity = 1e6*s.Density, new(20*s.Density)
	}
	warns(t, args, "data.suspect-unit[density 2013]", "Check that it is not per km2")
	warns(t, args, "data.suspect-unit[biomass_density 2013]", "Check that biomass_density is in g/m2")
}

// acrossSeeds runs the stage with the seeds 1 to n. It returns whether they move
// the total by over a tenth, and how many of them warn of that.
func acrossSeeds(t *testing.T, name string, args gamkrige.Args, n int) (moved bool, warned int) {
	t.Helper()
	var totals []float64
	for args.Seed = 1; args.Seed <= n; args.Seed++ {
		r, said, err := stagetest.Try[gamkrige.Result](t, gamkrige.Kind, args)
		if err != nil {
			t.Fatal(err)
		}
		totals = append(totals, *r.Index[0].Abundance)
		if slices.ContainsFunc(said.Findings, func(f pipeline.Finding) bool { return f.Code == "gam-krige.rival-formulas" }) {
			warned++
		}
	}
	t.Logf("%s: %.0f million; %d of %d seeds warn", name, totals, warned, n)
	return slices.Max(totals) > 1.1*slices.Min(totals), warned
}

// Where the seed moves a total by over a tenth, the stage must warn.
func TestStudySeeds(t *testing.T) {
	t.Run("simulated", simulatedSeeds)
	if stagetest.FullStudy() {
		t.Run("field", fieldSeeds)
	}
}

// Along the track, depth follows x closely, so the two formulas predict about equally
// well. The grid is deeper, so their totals differ. Equally good formulas are within
// one standard error of each other, and so get the warning, in 68% of runs.
func simulatedSeeds(t *testing.T) {
	const seeds = 4
	var runs, warnings int // over the surveys whose total the seed moves
	for survey := range 40 {
		random := pipeline.Stream(1, survey)
		args := small(t)
		args.Formulas = []string{"x", "depth"}
		args.Folds = 2
		for i, s := range args.Segments {
			args.Segments[i].Depth = 50 + s.X/1000 + 0.2*random.NormFloat64()
			args.Segments[i].Density = math.Exp(s.X/10000 + 0.3*random.NormFloat64())
		}
		for i := range args.Grid {
			args.Grid[i].Depth = 68
		}
		if moved, warned := acrossSeeds(t, fmt.Sprint("survey ", survey), args, seeds); moved {
			runs += seeds
			warnings += warned
		}
	}
	fewest := stagetest.FewestSuccesses(runs, 0.68)
	t.Logf("%d of %d runs warn", warnings, runs)
	if fewest == 0 {
		t.Error("the seed moved too few totals to check the warning")
	}
	if warnings < fewest {
		t.Errorf("want at least %d runs to warn", fewest)
	}
}

// On NEFSC's files, docs/validation.md says that every run for Georges Bank warns, and none for the Mid-Atlantic.
func fieldSeeds(t *testing.T) {
	for _, year := range []string{"2012", "2013"} {
		for region, want := range map[string]int{"GB": 4, "MA": 0} {
			args := fieldArgs(t, year, region)
			args.CrossChecks = false
			moved, warned := acrossSeeds(t, region+" "+year, args, 4)
			if warned != want || (moved && warned < 4) {
				t.Errorf("%s %s: %d of 4 seeds warn, want %d; the total moves by over a tenth: %t", region, year, warned, want, moved)
			}
		}
	}
	args := fieldArgs(t, "2013", "GB")
	args.CrossChecks = false
	args.Folds = 5
	args.Buffer = 20000
	if moved, warned := acrossSeeds(t, "GB 2013 with five folds", args, 5); !moved || warned != 5 {
		t.Error("with five folds, want the seed to move the total by over a tenth and every run to warn")
	}
}
