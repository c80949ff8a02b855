package sizeatage

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

func within(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !scalar.EqualWithinRel(got[i], want[i], tolerance) {
			t.Errorf("value %d is %v, want %v", i, got[i], want[i])
		}
	}
}

func grown(age float64) float64 { return -math.Expm1(-0.25 * (age + 0.3)) }
func cube(x float64) float64    { return x * x * x }

// simulate draws two shells of each age at each station, whose L∞ has a CV of its own.
func simulate(random *rand.Rand, stations int) Args {
	a := schema.Defaults[Args]()
	for station := range stations {
		own := 1 + 0.05*random.NormFloat64()
		for i := range 22 {
			age := float64(2 + i/2)
			a.Samples = append(a.Samples, Sample{
				Age: &age, Station: new(fmt.Sprint(station)), Height: new(140*own*grown(age) + 6*random.NormFloat64()),
				Weight: new(30 * own * cube(grown(age)) * math.Exp(0.3*random.NormFloat64()-0.045)),
			})
		}
	}
	return a
}

// The references are from R's nls.
func TestFieldFundyShells(t *testing.T) {
	a := schema.Defaults[Args]()
	rows := stagetest.Rows[struct {
		Age    *float64 `col:"age"`
		Height *float64 `col:"height"`
		Weight *float64 `col:"wet_meat_wgt"`
		Tow    string   `col:"id"`
	}](t, stagetest.File(t, stagetest.Shared(t, "field/fundy-meat-weights/WeightHeightAge_Strata22_23_24_clean.csv")))
	for _, r := range rows {
		a.Samples = append(a.Samples, Sample{Age: r.Age, Height: r.Height, Weight: r.Weight})
	}
	r := stagetest.Warns[Result](t, Kind, a, "")
	h, w := r.Height[0], r.Weight[0]
	within(t, []float64{h.Linf, h.K, h.T0, h.LinfSE, h.KSE, h.T0SE, h.ResidualSD, float64(h.Rows), float64(h.LeftOut)},
		[]float64{145.18445, 0.19921366, -0.33728465, 0.24477641, 0.0011898982, 0.01472954, 7.59334, 26255, 23376}, 1e-6)
	within(t, []float64{w.Winf, w.K, w.T0, w.WinfSE, w.KSE, w.T0SE}, []float64{22.776062, 0.2400092, -0.41963839, 0.24688523, 0.0057752184, 0.094536932}, 1e-6)
	for i := range rows {
		a.Samples[i].Station = &rows[i].Tow
	}
	h = stagetest.Run[Result](t, Kind, a).Height[0]
	// There is no outside reference for the errors by tow. These are the manual's figures.
	got := fmt.Sprintf("%d tows: %.2f, %.4f and %.3f", *h.Stations, h.LinfSE, h.KSE, h.T0SE)
	if want := "690 tows: 1.15, 0.0065 and 0.109"; got != want {
		t.Errorf("the errors are from %s, want %s", got, want)
	}
}

// With an exponent of 1 the line is exact: ρ = e^−K and α = W∞ (1 − ρ).
func TestGroupsAndTheClosedForm(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Exponent, a.RecruitAge = 1, new(4.0)
	for _, limit := range []float64{100, 20} {
		for age := 1.0; age <= 10; age++ {
			a.Samples = append(a.Samples, Sample{Age: new(age), Weight: new(limit * grown(age)), Group: new(fmt.Sprint(limit))})
		}
	}
	for _, a.Errors = range []string{"normal", "lognormal"} {
		for _, a.T0 = range []*float64{nil, new(-0.3)} {
			r, rho := stagetest.Warns[Result](t, Kind, a, ""), math.Exp(-0.25)
			for i, limit := range []float64{20, 100} {
				l := r.Ford[i]
				within(t, []float64{r.Weight[i].Winf, l.Rho, l.Alpha, *l.RecruitWeight, *l.J}, []float64{limit, rho, limit * (1 - rho), limit * grown(4), grown(3) / grown(4)}, 1e-5)
			}
		}
	}
}

func TestMeansAndHeightsStandForAnimalsAndWeights(t *testing.T) {
	a := simulate(pipeline.Stream(1, 0), 5)
	a.Samples = a.Samples[:100]
	r := stagetest.Run[Result](t, Kind, a)
	a.Samples, a.HeightWeight = nil, &HeightWeight{A: 1e-5, B: 3}
	for _, row := range r.Ages[:11] {
		a.Samples = append(a.Samples, Sample{Age: &row.Age, Height: &row.Observed, Number: &row.Number})
	}
	means, h := stagetest.Warns[Result](t, Kind, a, ""), r.Height[0]
	within(t, []float64{means.Height[0].Linf, means.Height[0].K, means.Steps[0].Weight}, []float64{h.Linf, h.K, 1e-5 * cube(r.Ages[0].Fitted)}, 1e-5)
}

func TestGradient(t *testing.T) {
	for _, errors := range []string{"normal", "lognormal"} {
		a := simulate(pipeline.Stream(2, 0), 1)
		a.Errors = errors
		sets, err := a.split(stagetest.Env(t, 1))
		if err != nil {
			t.Fatal(err)
		}
		gradtest.Check(t, (&curve{set: sets[1], exponent: 2.8, lognormal: errors == "lognormal"}).squares, []float64{3.3, -1.2, 0.2})
	}
}

// Twenty stations differ in L∞. The true ρ and α are those of weights without error.
// A trial takes about a millisecond, so the study always runs in full.
func TestCoverageStudy(t *testing.T) {
	exact := schema.Defaults[Args]()
	for age := 2.0; age <= 12; age++ {
		exact.Samples = append(exact.Samples, Sample{Age: new(age), Weight: new(30 * cube(grown(age)))})
	}
	line := stagetest.Run[Result](t, Kind, exact).Ford[0]
	stagetest.Coverage(t, 1000, 1000, func(c *stagetest.Intervals, random *rand.Rand) {
		a := simulate(random, 20)
		h := stagetest.Warns[Result](t, Kind, a, "").Height[0]
		c.Normal("linf", h.Linf, h.LinfSE, 140)
		c.Normal("k", h.K, h.KSE, 0.25)
		c.Normal("t0", h.T0, h.T0SE, -0.3)
		a.Errors = "lognormal"
		l := stagetest.Run[Result](t, Kind, a).Ford[0]
		c.Normal("rho", l.Rho, l.RhoSE, line.Rho)
		c.Normal("alpha", l.Alpha, l.AlphaSE, line.Alpha)
	})
}

func TestMessages(t *testing.T) {
	changed := func(change func(*Args)) Args {
		a := simulate(pipeline.Stream(3, 0), 6)
		change(&a)
		return a
	}
	each := func(change func(*Sample)) func(*Args) {
		return func(a *Args) {
			for i := range a.Samples {
				change(&a.Samples[i])
			}
		}
	}
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", "has a group"}:                  func(a *Args) { a.Samples[1].Group = new("x") },
		{"data.too-few", "has 4 rows at 2 ages"}:            func(a *Args) { a.Samples = a.Samples[:4] },
		{"argument.conflict", "weights of their own"}:       func(a *Args) { a.HeightWeight = &HeightWeight{1e-5, 3} },
		{"data.too-few", "from age 11 to 12"}:               func(a *Args) { a.RecruitAge = new(11.0) },
		{"argument.out-of-range", "below the youngest age"}: func(a *Args) { a.Errors, a.T0 = "lognormal", new(2.0) },
		{"table.no-rows", "No row has an age"}:              each(func(s *Sample) { s.Age = nil }),
		{"fit.not-determined", "old ones that have slow"}:   each(func(s *Sample) { *s.Height = 10**s.Age + *s.Age**s.Age/10 }),
		{"fit.not-determined", "height at age"}:             each(func(s *Sample) { *s.Age = 20 - *s.Age }),
	} {
		stagetest.Refuses(t, Kind, changed(change), want[:]...)
	}
	for want, change := range map[[2]string]func(*Args){
		{"data.few-clusters[height]", "only 2 stations"}:        func(a *Args) { a.Samples = a.Samples[:44] },
		{"data.outlier[age height]", "an unknown age"}:          func(a *Args) { *a.Samples[20].Age = 99 },
		{"data.outlier[height]", "a factor of over 5"}:          func(a *Args) { *a.Samples[20].Height /= 10 },
		{"data.outlier[weight]", "a factor of over 125"}:        func(a *Args) { *a.Samples[20].Weight /= 1000 },
		{"size-at-age.high-rho[weight]", "klamz needs ρ below"}: func(a *Args) { a.RecruitAge, a.LastAge = new(0.0), new(4.0) },
		{"data.suspect-unit[linf]", "sizes are in mm"}:          each(func(s *Sample) { *s.Height /= 10 }),
		{"data.suspect-unit[k height]", "ages are in years"}:    each(func(s *Sample) { *s.Age *= 12 }),
		{"estimate.missing[weight 0]", "weight in group 0"}: each(func(s *Sample) {
			s.Group = s.Station
			s.Station = nil
			if *s.Group == "0" {
				s.Weight = nil
			}
		}),
	} {
		stagetest.Warns[Result](t, Kind, changed(change), want[:]...)
	}
}

func TestArgumentsThatNeedWeights(t *testing.T) {
	a := simulate(pipeline.Stream(3, 0), 6)
	for i := range a.Samples {
		a.Samples[i].Weight = nil
	}
	a.Exponent, a.LastAge = 2.8, new(10.0)
	stagetest.Warns[Result](t, Kind, a, "argument.unused[exponent]")
	stagetest.Warns[Result](t, Kind, a, "argument.unused[last_age]")
}
