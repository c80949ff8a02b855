package growthfit

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func arguments(t *testing.T, csv string) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Increments = stagetest.Rows[Increment](t, stagetest.CSV(t, csv))
	return a
}

// Each estimate is within three of its standard errors of the simulated truth,
// and those errors are small enough for that to mean something.
func TestRecoversKnownGrowth(t *testing.T) {
	for _, truth := range []simulate.Curve{
		{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11, Correlation: -0.5},
		{Linf: 138, K: 0.522, LinfSD: 12.7, KSD: 0.05},
	} {
		a := arguments(t, string(simulate.Increments(pipeline.Stream(1, 0), []simulate.Curve{truth}, 2000)))
		a.Correlated = truth.Correlation != 0
		c := stagetest.Run[Result](t, Kind, a).Curve[0]
		for _, p := range []struct {
			name          string
			got, se, want float64
		}{
			{"linf", c.Linf, *c.LinfSE, truth.Linf}, {"k", c.K, *c.KSE, truth.K},
			{"linf_sd", c.LinfSD, *c.LinfSDSE, truth.LinfSD}, {"k_sd", c.KSD, *c.KSDSE, truth.KSD},
			{"correlation", c.Correlation, *c.CorrelationSE, truth.Correlation},
			{"residual_sd", c.ResidualSD, 0.02, simulate.RingSD},
		} {
			t.Logf("%s: %.4g (SE %.2g), true %g", p.name, p.got, p.se, p.want)
			if math.Abs(p.got-p.want) > 3*p.se || p.se > 0.06*math.Abs(p.want) {
				t.Errorf("%s is not recovered", p.name)
			}
		}
	}
}

// Real rings break two assumptions: the first is laid at a fixed age, so its
// height depends on the shell's growth, and each is measured with error (1 mm here).
func TestRealisticRingsBiasLittle(t *testing.T) {
	random, csv := pipeline.Stream(1, 0), []byte("shell,start,end\n")
	for shell := range 3000 {
		asymptote := 144 + 13.9*random.NormFloat64()
		rate := max(0.44+0.11*random.NormFloat64(), 0.1)
		yearlyShare := -math.Expm1(-rate) // of the remaining growth
		height := asymptote * yearlyShare
		start := height + random.NormFloat64()
		for {
			height += yearlyShare*(asymptote-height) + 1.5*random.NormFloat64()
			end := max(height+random.NormFloat64(), start)
			csv = fmt.Appendf(csv, "%d,%g,%g\n", shell, start, end)
			if end-start < 10 {
				break
			}
			start = end
		}
	}
	c := stagetest.Run[Result](t, Kind, arguments(t, string(csv))).Curve[0]
	t.Logf("linf %.1f, k %.3f, SDs %.1f and %.3f, correlation %.2f", c.Linf, c.K, c.LinfSD, c.KSD, c.Correlation)
	if math.Abs(c.Linf/144-1) > 0.01 || math.Abs(c.K/0.44-1) > 0.03 || math.Abs(c.LinfSD/13.9-1) > 0.1 || math.Abs(c.KSD/0.11-1) > 0.1 {
		t.Error("want the means within 1% and 3%, and the SDs within 10%")
	}
	if math.Abs(c.Correlation) > 0.15 {
		t.Error("want a correlation within 0.15 of zero")
	}
}

func TestMissedRingIsReported(t *testing.T) {
	csv := simulate.Increments(pipeline.Stream(1, 0), []simulate.Curve{{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11}}, 200)
	a := arguments(t, string(csv)+",999,40,77\n,999,77,116\n,999,116,126\n,999,126,132\n")
	stagetest.Warns[Result](t, Kind, a, "data.outlier", "shell 999 from 77 mm")
}

const rings = "shell,start,end\na,40,78\na,78,101\na,101,117\nb,55,88\nc,30,75\nc,99,114\n"

// The reference sums the model's plain densities over a grid of both effects.
func TestLikelihoodAndGradient(t *testing.T) {
	increments := arguments(t, rings).Increments
	shells, err := group(increments)
	if err != nil {
		t.Fatal(err)
	}
	x := []float64{linf: 140, k: 0.45, kSD: 0.1, linfWithK: -5, linfAlone: 12, logResidual: math.Log(2)}
	const step = 0.05
	var want float64
	for _, own := range [][]Increment{increments[:3], increments[3:4], increments[4:]} {
		var sum float64
		for z := -6.0; z < 6; z += step {
			for w := -6.0; w < 6; w += step {
				density := distuv.UnitNormal.Prob(z) * distuv.UnitNormal.Prob(w)
				for _, inc := range own {
					height := 140 - 5*z + 12*w
					density *= distuv.Normal{Mu: height - (height-inc.Start)*math.Exp(-0.45-0.1*z), Sigma: 2}.Prob(inc.End)
				}
				sum += density * step * step
			}
		}
		want -= math.Log(sum)
	}
	f := objective(shells)
	if got := f(x, make([]float64, len(x))); !(math.Abs(got-want) <= 1e-6) {
		t.Errorf("the objective is %.8f, want %.8f", got, want)
	}
	gradtest.Check(t, f, x)
}

func TestMessages(t *testing.T) {
	for csv, want := range map[string][]string{
		rings + "d,80,70\n":                                     {"data.impossible", "end is below start at test.csv line 8"},
		rings + "a,40,78\n":                                     {"table.repeated-row", "shell a at test.csv line 2 and test.csv line 8"},
		rings + "b,60,90\n":                                     {"table.repeated-row", "shell b at test.csv line 5 and test.csv line 8"},
		"shell,start,end\na,40,78\nb,55,88\nc,30,75\n":          {"data.too-few", "3 increments from 3 shells"},
		"shell,start,end\na,10,20\na,20,40\nb,15,30\nc,30,60\n": {"fit.not-determined", "has a slope of 2"},
	} {
		stagetest.Refuses(t, Kind, arguments(t, csv), want...)
	}
}
