package gamkrige_test

import (
	"fmt"
	"math"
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

// add records one survey's estimate.
func (p *performance) add(millions, cv *float64) {
	p.ratios = append(p.ratios, *millions/habcamsim.Millions)
	if cv != nil {
		p.cvs = append(p.cvs, *cv)
	}
}

// covered counts the surveys whose 95% limits contain the truth. Every survey must have a CV.
func (p *performance) covered() int {
	count := 0
	for i, ratio := range p.ratios {
		if math.Abs(ratio-1) < 1.96*p.cvs[i]*ratio {
			count++
		}
	}
	return count
}

func (p *performance) String() string {
	n := float64(len(p.ratios))
	se := stat.StdDev(p.ratios, nil) / math.Sqrt(n)
	text := fmt.Sprintf("%.0f surveys: bias %+.1f%% (SE %.1f), true CV %.3f", n, 100*p.bias(), 100*se, p.trueCV())
	if len(p.cvs) < len(p.ratios) {
		return text
	}
	return text + fmt.Sprintf(", estimated CV %.3f, 95%% limits contain the truth in %.0f%%", stat.Mean(p.cvs, nil), 100*float64(p.covered())/n)
}

// simulate surveys populations of each of the report's eight patterns.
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
					methods[row.Method].add(row.Abundance, row.AbundanceCV)
				}
			}
		}
	}
	return methods
}

// stated is a method's performance according to docs/validation.md. The
// coverage is that of its 95% limits, or 0 if it has none.
type stated struct{ bias, trueCV, coverage float64 }

// checkStated compares a performance with the stated one, allowing for the number of surveys.
func checkStated(t *testing.T, method string, p *performance, want stated) {
	t.Helper()
	t.Logf("%-10s %v", method, p)
	n := len(p.ratios)
	se := want.trueCV * (1 + want.bias) / math.Sqrt(float64(n))
	near(t, "the bias of "+method, p.bias(), want.bias, 3*se)
	if want.coverage == 0 {
		return
	}
	if len(p.cvs) != n {
		t.Fatalf("%s gives a CV in only %d of %d surveys", method, len(p.cvs), n)
	}
	if fewest := stagetest.FewestSuccesses(n, want.coverage); p.covered() < fewest {
		t.Errorf("the limits of %s contain the truth in %d of %d surveys, want at least %d", method, p.covered(), n, fewest)
	}
	checkEstimatedCV(t, p, want.trueCV)
}

func checkEstimatedCV(t *testing.T, p *performance, trueCV float64) {
	t.Helper()
	if ratio := stat.Mean(p.cvs, nil) / trueCV; !(ratio >= 2.0/3 && ratio <= 1.5) {
		t.Errorf("the estimated CV is not within a factor of 1.5 of %.3f: %v", trueCV, p)
	}
}

// checkUnbiased applies fixed limits, which need 30 surveys or more.
func checkUnbiased(t *testing.T, p *performance) {
	t.Helper()
	if !(math.Abs(p.bias()) < 0.06) {
		t.Errorf("the bias is not under 6%%: %v", p)
	}
	checkEstimatedCV(t, p, p.trueCV())
}

// How far one survey like the habcam example's may be from the truth. The small
// form still chooses a formula and a variogram, but among fewer.
func TestStudyExamplePattern(t *testing.T) {
	var p performance
	for replicate := range stagetest.StudySize(30, 10) {
		random := pipeline.Stream(2013, replicate+1)
		args := simulatedArgs(habcamsim.NewPopulation(habcamsim.Patterns()[0], random).Survey(random), 1852)
		args.CrossChecks = false
		if !stagetest.FullStudy() {
			args.Formulas = []string{"s(y) + s(depth)", "s(x) + s(depth)"}
			args.Folds = 3
			args.Angles = []float64{0, 90}
			args.Neighbours = 30
		}
		index := stagetest.Run[gamkrige.Result](t, gamkrige.Kind, args).Index[0]
		p.add(index.Abundance, index.AbundanceCV)
	}
	t.Logf("estimates run from %.2f to %.2f of the truth", slices.Min(p.ratios), slices.Max(p.ratios))
	// The CV is the stated standard error of the bias, 2.4%, times √30, over the mean ratio.
	checkStated(t, "gam_krige", &p, stated{bias: -0.036, trueCV: 0.136, coverage: 0.95})
	if stagetest.FullStudy() {
		checkUnbiased(t, &p)
	}
}

// All eight patterns, whose truth is the simulated total. The full study has every default
// and the cross-checks. The small form has one formula, one variogram and a coarse grid.
func TestStudyPatchyPopulations(t *testing.T) {
	var methods map[string]*performance
	if stagetest.FullStudy() {
		methods = simulate(t, 5, 4, 1000, func(args gamkrige.Args) gamkrige.Args { return args })
		checkStated(t, "kriging", methods["kriging"], stated{bias: 0.187, trueCV: 0.134, coverage: 0.85})
		checkStated(t, "transects", methods["transects"], stated{bias: 0.116, trueCV: 0.137, coverage: 0.94})
		checkStated(t, "plain_mean", methods["plain_mean"], stated{bias: 0.195, trueCV: 0.132})
	} else {
		methods = simulate(t, 1, 5, 2000, func(args gamkrige.Args) gamkrige.Args {
			args = oneModel(args)
			args.Neighbours = 30
			return args
		})
	}
	checkStated(t, "gam_krige", methods["gam_krige"], stated{bias: 0.015, trueCV: 0.124, coverage: 0.94})
	checkUnbiased(t, methods["gam_krige"])
}
