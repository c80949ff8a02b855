package selectivity

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// fleet is how simulated hauls vary about an L50 of 80, a range of 15 and a split of 0.5.
type fleet struct {
	hauls                              int
	l50SD, rangeSD, splitSD, densitySD float64
}

func (f fleet) simulate(random *rand.Rand) Args {
	a := schema.Defaults[Args]()
	count := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	for haul := range f.hauls {
		middle := 80 + f.l50SD*random.NormFloat64()
		width := 15 * math.Exp(f.rangeSD*random.NormFloat64())
		split := paired.Logistic(f.splitSD * random.NormFloat64())
		density := 30 * math.Exp(f.densitySD*random.NormFloat64())
		for size := 50.0; size <= 130; size += 5 {
			a.Counts = append(a.Counts, Count{
				Haul: new(fmt.Sprint(haul)), Size: size, Control: count(density * (1 - split)),
				Test: count(density * split * paired.Logistic(rangeLogits*(size-middle)/width)),
			})
		}
	}
	return a
}

func TestBetweenHaulsStudy(t *testing.T) {
	stagetest.Coverage(t, 400, 60, func(c *stagetest.Intervals, random *rand.Rand) {
		for _, f := range []fleet{
			{hauls: 12, splitSD: 0.6},
			{hauls: 12, l50SD: 4, rangeSD: 0.15, splitSD: 0.4, densitySD: 0.7},
			{hauls: 30, l50SD: 4, rangeSD: 0.15, splitSD: 0.4, densitySD: 0.7},
		} {
			a := f.simulate(random)
			for _, a.Hauls = range []string{"pooled", "random"} {
				r, _, err := stagetest.Try[Result](t, Kind, a)
				if err != nil {
					t.Errorf("%v, %s: %v", f, a.Hauls, err)
					continue
				}
				p, name := r.Parameters[0], fmt.Sprint(f, " ", a.Hauls, " ")
				c.Normal(name+"l50", p.L50, *p.L50SE, 80)
				c.Normal(name+"range", p.Range, *p.RangeSE, 15)
				c.Normal(name+"split", p.Split, *p.SplitSE, 0.5)
			}
		}
	})
}

// The reference refits without each haul in turn.
func TestErrorsMatchTheJackknife(t *testing.T) {
	a := fleet{hauls: 12, l50SD: 6, splitSD: 0.6, densitySD: 0.5}.simulate(pipeline.Stream(1, 0))
	p := stagetest.Warns[Result](t, Kind, a, "").Parameters[0]
	var middles, splits []float64
	for haul := range 12 {
		fewer := a
		fewer.Counts = slices.Concat(a.Counts[:17*haul], a.Counts[17*(haul+1):])
		q := stagetest.Run[Result](t, Kind, fewer).Parameters[0]
		middles = append(middles, q.L50)
		splits = append(splits, q.Split)
	}
	caught, err := readCounts(stagetest.Env(t, 1), a.Counts)
	if err != nil {
		t.Fatal(err)
	}
	estimates := []float64{p.L50, math.Log(p.Range), math.Log(p.Efficiency)}
	u := uncertainty{covariances: []*mat.SymDense{caught.jackknife(estimates, paired.Hauls(caught), false)}}
	oneStep := []float64{u.se(1, 0, 0), u.se(0, 0, p.Split*(1-p.Split))}
	refitted := []float64{stat.PopStdDev(middles, nil) * math.Sqrt(11), stat.PopStdDev(splits, nil) * math.Sqrt(11)}
	within(t, oneStep, refitted, 0.05)
}

func TestRandomHaulsRecoverTheirSpread(t *testing.T) {
	a := fleet{hauls: 80, l50SD: 4, rangeSD: 0.2, splitSD: 0.4}.simulate(pipeline.Stream(2, 0))
	a.Hauls = "random"
	r := stagetest.Warns[Result](t, Kind, a, "")
	p := r.Parameters[0]
	within(t, []float64{*p.L50SD, *p.RangeSD, *p.SplitSD, float64(len(r.Hauls))}, []float64{4, 0.2, 0.4, 80}, 0.3)

	caught, err := readCounts(stagetest.Env(t, 1), a.Counts[:5*17])
	if err != nil {
		t.Fatal(err)
	}
	gradtest.Check(t, caught.randomHauls(paired.Hauls(caught), 15).solver.Objective, []float64{78, 2.6, 0.1, 3, 0.1, 0.3})

	a.Counts = a.Counts[:3*17]
	stagetest.Refuses(t, Kind, a, "data.too-few", `Set hauls = "pooled"`)
	a.Hauls = "pooled"
	stagetest.Warns[Result](t, Kind, a, "data.few-clusters", "only 3 hauls")
}

func TestUnequalAreasAreNotTheSplit(t *testing.T) {
	a := args(t)
	plain := stagetest.Run[Result](t, Kind, a).Parameters[0]
	for i := range a.Counts {
		a.Counts[i].TestArea, a.Counts[i].ControlArea = new(3.0), new(2.0)
	}
	p := stagetest.Run[Result](t, Kind, a).Parameters[0]
	within(t, []float64{p.L50, 1.5 * p.Efficiency}, []float64{plain.L50, plain.Efficiency}, 1e-4)
}

// Gears that are alike must be refused or flagged, except for the few that show a trend by chance.
func TestGearsThatAreAlike(t *testing.T) {
	silent, explained := 0, 0
	for seed := range 40 {
		random, a := pipeline.Stream(4, seed), schema.Defaults[Args]()
		for size := 60.0; size <= 140; size += 5 {
			test := distuv.Binomial{N: 300, P: 0.5, Src: random}.Rand()
			a.Counts = append(a.Counts, Count{Size: size, Test: test, Control: 300 - test})
		}
		_, said, err := stagetest.Try[Result](t, Kind, a)
		if err == nil && said.Flags == nil && said.Warnings == nil {
			silent++
		}
		if strings.Contains(fmt.Sprint(err, said.Flags), "does not rise with size") {
			explained++
		}
	}
	if silent > 2 {
		t.Errorf("%d of 40 gave a curve without a word", silent)
	}
	// The two tests for a rise have sizes of 2.3% and 5%, so at least 92% find none.
	if fewest := stagetest.FewestSuccesses(40, 0.92); explained < fewest {
		t.Errorf("%d of 40 say that the share does not rise, want at least %d", explained, fewest)
	}
}

func TestDoubtfulCurves(t *testing.T) {
	a := args(t)
	a.MinExpected = 1e6
	stagetest.Warns[Result](t, Kind, a, "selectivity.unknown-dispersion", "lower min_expected")

	a = args(t)
	a.AcceptUnconverged = true
	for i, c := range a.Counts {
		a.Counts[i].Test = c.Control
	}
	stagetest.Warns[Result](t, Kind, a, "selectivity.no-selection", "does not rise with size")
}
