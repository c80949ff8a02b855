package calibration

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

// simulate draws Poisson catches. The hauls differ in density, level and slope,
// the test sweeps twice the area, and a quarter of its catch is measured.
func simulate(random *rand.Rand, hauls int, logFactor func(size float64) float64) Args {
	a := schema.Defaults[Args]()
	count := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	for haul := range hauls {
		density := 20 * math.Exp(0.7*random.NormFloat64())
		level := 0.4 * random.NormFloat64()
		slope := 0.005 * random.NormFloat64()
		for size := 50.0; size <= 150; size += 10 {
			mean := density * math.Exp(-(size-100)*(size-100)/2000)
			own := level + slope*(size-100)
			a.Counts = append(a.Counts, Count{
				Haul: new(fmt.Sprint(haul)), Size: new(size), TestArea: new(2.0), ControlArea: new(1.0), TestFraction: new(0.25),
				Control: count(mean * math.Exp(-own/2)), Test: count(mean / 2 * math.Exp(logFactor(size)+own/2)),
			})
		}
	}
	return a
}

func flat(float64) float64      { return math.Log(1.31) }
func bent(size float64) float64 { return 0.5 - math.Exp((50-size)/30) }

func TestCoverageStudy(t *testing.T) {
	stagetest.Coverage(t, 400, 100, func(c *stagetest.Intervals, random *rand.Rand) {
		if !stagetest.FullStudy() { // the full study has the stricter floor of 90%
			c.Known = map[string]float64{"overall cv": 0.915}
		}
		a := simulate(random, 20, flat)
		a.Knots = new(1)
		o := stagetest.Warns[Result](t, Kind, a, "").Overall[0]
		c.Limits("overall limits", o.Low, o.High, 1.31)
		c.Lognormal("overall cv", o.Factor, o.Factor*o.CV, 1.31)
		sizes := stagetest.Warns[Result](t, Kind, simulate(random, 20, bent), "").BySize
		for _, s := range []Size{sizes[1], sizes[5], sizes[9]} {
			c.Limits(fmt.Sprint(s.Height, " mm"), s.Low, s.High, math.Exp(bent(s.Height)))
		}
	})
}

func TestGradient(t *testing.T) {
	trial, err := readTrial(stagetest.Env(t, 1), simulate(pipeline.Stream(1, 0), 6, bent).Counts)
	if err != nil {
		t.Fatal(err)
	}
	gradtest.Check(t, trial.model(trial.spline(4), true).solver.Objective, []float64{0.1, 0.3, -0.2, 0.4, 0.5, 0.2})
}

// One pair has a closed form: the ratio, with a log variance of 1/test + 1/control.
func TestOnePair(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Counts = []Count{{Test: 150, Control: 100, ControlFraction: new(0.5)}}
	r := stagetest.Warns[Result](t, Kind, a, "data.few-clusters", "leaves out the variation between hauls")
	if o := r.Overall[0]; math.Abs(o.Factor-0.75) > 1e-6 || math.Abs(o.LogSE-math.Sqrt(1/150.0+1/100.0)) > 1e-6 || o.HaulSD != nil || r.BySize != nil {
		t.Errorf("got %+v", r)
	}
}

func TestSwappedGearsGiveTheInverse(t *testing.T) {
	a := simulate(pipeline.Stream(2, 0), 20, bent)
	r := stagetest.Run[Result](t, Kind, a)
	for i, c := range a.Counts {
		a.Counts[i] = Count{Haul: c.Haul, Size: c.Size, Test: c.Control, Control: c.Test, ControlFraction: c.TestFraction, TestArea: c.ControlArea, ControlArea: c.TestArea}
	}
	swapped := stagetest.Run[Result](t, Kind, a).BySize
	if len(swapped) != 11 {
		t.Fatalf("there are %d sizes, want 11", len(swapped))
	}
	for i, s := range swapped {
		if math.Abs(s.Factor*r.BySize[i].Factor-1) > 1e-4 || math.Abs(s.CV-r.BySize[i].CV) > 1e-4 {
			t.Errorf("%+v is not the inverse of %+v", s, r.BySize[i])
		}
	}
	if p := *r.Overall[0].SizeP; p > 0.01 {
		t.Errorf("size_p is %v", p)
	}
}

func each(change func(*Count)) func(*Args) {
	return func(a *Args) {
		for i := range a.Counts {
			change(&a.Counts[i])
		}
	}
}

func TestMessages(t *testing.T) {
	changed := func(change func(*Args)) Args {
		a := simulate(pipeline.Stream(3, 0), 8, flat)
		change(&a)
		return a
	}
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", "has a size"}:                       func(a *Args) { a.Counts[3].Size = nil },
		{"table.bad-value", "has a haul"}:                       func(a *Args) { a.Counts[3].Haul = nil },
		{"table.bad-value", "Give both test_area and"}:          func(a *Args) { a.Counts[3].TestArea = nil },
		{"table.repeated-row", "each comparison its own stage"}: func(a *Args) { a.Counts = append(a.Counts, a.Counts[0]) },
		{"fit.not-determined", "both gears caught animals"}: func(a *Args) {
			a.Counts = nil
			for h := range 8 {
				a.Counts = append(a.Counts, Count{Haul: new(fmt.Sprint(h)), Test: float64(h % 2 * 10), Control: float64(10 - h%2*10)})
			}
		},
		{"data.too-few", "knots is 12"}:                             func(a *Args) { a.Knots = new(12) },
		{"data.too-few", "The test gear has 0 animals"}:             func(a *Args) { a.Counts = []Count{} },
		{"table.repeated-row", "are of one haul, and have no size"}: each(func(c *Count) { c.Size = nil }),
	} {
		stagetest.Refuses(t, Kind, changed(change), want[:]...)
	}
	for want, change := range map[[2]string]func(*Args){
		{"data.few-clusters", "only 3 hauls"}:                      func(a *Args) { a.Counts = a.Counts[:33] },
		{"data.suspect-unit[the largest size]", "sizes are in mm"}: each(func(c *Count) { *c.Size /= 10 }),
		{"data.suspect-unit[test_area]", "over 50 times"}:          each(func(c *Count) { *c.TestArea *= 1000 }),
		{"paired-hauls.fractional-counts", "not whole numbers"}:    each(func(c *Count) { c.Test *= 1.5 }),
		{"calibration.overdispersed", "they are not raised"}:       each(func(c *Count) { c.Test, c.Control = 20*c.Test, 20*c.Control }),
		{"calibration.imprecise-sizes", "a CV above 3 at 50"}: each(func(c *Count) {
			if *c.Size < 80 {
				c.Test = 0
			}
		}),
		{"paired-hauls.empty-gear[2]", "large catch in haul 2"}: each(func(c *Count) {
			if *c.Haul == "2" {
				c.Test, c.Control = 0, 30
			}
		}),
	} {
		stagetest.Warns[Result](t, Kind, changed(change), want[:]...)
	}
}
