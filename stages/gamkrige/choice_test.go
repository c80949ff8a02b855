package gamkrige_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/stock"
)

// By construction the east half holds 200 km² × 0.1 per m² = 20 million large
// scallops, and has a quarter of the west's track.
func TestSizesDoNotFollowTheTrack(t *testing.T) {
	args := schema.Defaults[gamkrige.Args]()
	args.CellArea, args.Formulas, args.CrossChecks = new(1.0), []string{"depth"}, false
	args.Bins = &stock.Bins{Edges: []float64{40, 100}, Plus: true}
	for i := range 400 {
		x, y, depth, density, height := float64(i/20)*1000, float64(i%20)*1000, 40.0, 1.0, 60.0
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
	for _, row := range run(t, args).Formulas {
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
	run(t, args, "the choice may turn on the seed")
}

func TestDensitiesInAnotherUnit(t *testing.T) {
	args := small(t)
	for i, s := range args.Segments {
		args.Segments[i].Density, args.Segments[i].BiomassDensity = 1e6*s.Density, new(20*s.Density)
	}
	run(t, args, "Check that it is not per km2", "Check that biomass_density is in g/m2")
}

// Wherever the seed moves a total by over a tenth, every seed must warn.
func TestStudySeeds(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("takes a minute; set PECTEN_STUDY=1")
	}
	for _, survey := range [][2]string{{"2012", "GB"}, {"2013", "GB"}, {"2012", "MA"}, {"2013", "MA"}} {
		args := fieldArgs(t, survey[0], survey[1])
		args.CrossChecks = false
		low, high, silent := 1e9, 0.0, 0
		for args.Seed = 1; args.Seed <= 4; args.Seed++ {
			r, said, err := stagetest.Try[gamkrige.Result](t, gamkrige.Kind, args)
			if err != nil {
				t.Fatal(err)
			}
			low, high = min(low, *r.Index[0].Abundance), max(high, *r.Index[0].Abundance)
			if !strings.Contains(strings.Join(said.Warnings, ""), "turn on the seed") {
				silent++
			}
			for _, remark := range append(said.Warnings, said.Notes...) {
				if strings.Contains(remark, "turn on the seed") {
					t.Log(remark)
				}
			}
		}
		if t.Logf("%v: %.0f to %.0f million; %d of 4 seeds give no warning", survey, low, high, silent); high > 1.1*low && silent > 0 {
			t.Fail()
		}
	}
}
