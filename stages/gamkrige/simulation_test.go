package gamkrige_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/internal/habcamsim"
)

func simulatedArgs(segments []habcamsim.Site, side float64) gamkrige.Args {
	args := schema.Defaults[gamkrige.Args]()
	for _, s := range segments {
		args.Segments = append(args.Segments, gamkrige.Segment{Year: 2013, X: s.X, Y: s.Y, Depth: s.Depth, Density: s.Density})
	}
	for _, c := range habcamsim.Grid(side) {
		args.Grid = append(args.Grid, gamkrige.Cell{X: c.X, Y: c.Y, Depth: c.Depth})
	}
	args.CellArea = new(side * side / 1e6)
	return args
}

func quickSimulated() gamkrige.Args {
	random := pipeline.Stream(1, 0)
	return simulatedArgs(habcamsim.NewPopulation(habcamsim.Patterns()[6], random).Survey(random), 2000)
}

// performance is one method's estimates over the truth, and their CVs.
type performance struct{ ratios, cvs []float64 }

func (p *performance) bias() float64 { return stat.Mean(p.ratios, nil) - 1 }

func (p *performance) trueCV() float64 { return stat.StdDev(p.ratios, nil) / stat.Mean(p.ratios, nil) }

func (p *performance) String() string {
	text := fmt.Sprintf("%d surveys: bias %+.1f%% (SE %.1f), true CV %.3f", len(p.ratios), 100*p.bias(), 100*stat.StdDev(p.ratios, nil)/math.Sqrt(float64(len(p.ratios))), p.trueCV())
	if len(p.cvs) < len(p.ratios) {
		return text
	}
	covered := 0.0
	for i, ratio := range p.ratios {
		if math.Abs(ratio-1) < 1.96*p.cvs[i]*ratio {
			covered++
		}
	}
	return text + fmt.Sprintf(", estimated CV %.3f, 95%% limits hold the truth in %.0f%%", stat.Mean(p.cvs, nil), 100*covered/float64(len(p.ratios)))
}

// simulate surveys populations of each of the paper's eight patterns.
func simulate(t *testing.T, populations, tracks int, side float64, settings func(gamkrige.Args) gamkrige.Args) map[string]*performance {
	t.Helper()
	methods := map[string]*performance{"gam_krige": {}, "kriging": {}, "transects": {}, "plain_mean": {}}
	for kind, pattern := range habcamsim.Patterns() {
		for replicate := range populations {
			random := pipeline.Stream(kind, replicate)
			population := habcamsim.NewPopulation(pattern, random)
			for range tracks {
				result := stagetest.Run[gamkrige.Result](t, gamkrige.Kind, settings(simulatedArgs(population.Survey(random), side)))
				for _, row := range result.Comparison {
					p := methods[row.Method]
					if p.ratios = append(p.ratios, *row.Abundance/habcamsim.Millions); row.AbundanceCV != nil {
						p.cvs = append(p.cvs, *row.AbundanceCV)
					}
				}
			}
		}
	}
	return methods
}

func checkPerformance(t *testing.T, p *performance) {
	t.Helper()
	if math.Abs(p.bias()) >= 0.06 {
		t.Errorf("the bias is not under 6%%: %v", p)
	}
	if ratio := stat.Mean(p.cvs, nil) / p.trueCV(); ratio < 2.0/3 || ratio > 1.5 {
		t.Errorf("the estimated CV is not within a factor of 1.5 of the true one: %v", p)
	}
}

// The truth is the simulated total. One formula, one variogram and a coarse grid keep it quick.
func TestBiasOnPatchyPopulations(t *testing.T) {
	p := simulate(t, 1, 5, 2000, func(args gamkrige.Args) gamkrige.Args {
		args = oneModel(args)
		args.Neighbours = 30
		return args
	})["gam_krige"]
	t.Log(p)
	checkPerformance(t, p)
}

// How far one survey like the habcam example's may be from the truth.
func TestStudyExamplePattern(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("takes about half a minute; set PECTEN_STUDY=1")
	}
	var p performance
	for replicate := range 30 {
		random := pipeline.Stream(2013, replicate+1)
		args := simulatedArgs(habcamsim.NewPopulation(habcamsim.Patterns()[0], random).Survey(random), 1852)
		args.CrossChecks = false
		index := stagetest.Run[gamkrige.Result](t, gamkrige.Kind, args).Index[0]
		p.ratios, p.cvs = append(p.ratios, *index.Abundance/habcamsim.Millions), append(p.cvs, *index.AbundanceCV)
	}
	t.Logf("%v; estimates from %.2f to %.2f of the truth", &p, slices.Min(p.ratios), slices.Max(p.ratios))
	checkPerformance(t, &p)
}

// All eight patterns with every default, and with the cross-checks.
func TestStudyPatchyPopulations(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("takes a few minutes; set PECTEN_STUDY=1")
	}
	methods := simulate(t, 5, 4, 1000, func(args gamkrige.Args) gamkrige.Args { return args })
	for _, name := range []string{"gam_krige", "kriging", "transects", "plain_mean"} {
		t.Logf("%-10s %v", name, methods[name])
	}
	checkPerformance(t, methods["gam_krige"])
}
