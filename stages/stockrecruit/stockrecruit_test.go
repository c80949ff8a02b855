package stockrecruit

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

var (
	biomass  = []float64{5000, 8000, 12000, 7000, 20000, 31000, 44000, 26000, 58000, 63000, 15000, 38000}
	recruits = []float64{410, 690, 620, 380, 1250, 900, 1480, 1010, 1100, 1390, 560, 1710}
)

// args lays the pairs out with a lag of two, and with values at both ends that must not be used.
func args() Args {
	a := schema.Defaults[Args]()
	a.Lag = 2
	for i := range len(biomass) + 2 {
		a.Years = append(a.Years, Year{Year: 2000 + i, Biomass: new(biomass[i%12]), Recruits: new(recruits[(i+10)%12])})
	}
	return a
}

// The values are from R's nls: s, γ, their standard errors and correlation, and σ.
func TestAgainstR(t *testing.T) {
	for _, c := range []struct {
		form, errors string
		want         []float64
	}{
		{BevertonHolt, "square_root", []float64{1884.122, 20304.02, 371.8798, 8723.139, 0.9332828, 3.777186}},
		{BevertonHolt, lognormal, []float64{1859.584, 20271.19, 375.9415, 7717.845, 0.9365968, 0.2453977}},
		{Ricker, "square_root", []float64{1343.086, 49955.46, 123.7569, 9361.716, 0.6615333, 3.683159}},
		{Ricker, lognormal, []float64{1320.414, 48153.18, 140.29, 8714.807, 0.7394411, 0.2477793}},
	} {
		a := args()
		a.Form, a.Errors = c.form, c.errors
		p := stagetest.Run[Result](t, Kind, a).Parameters[0]
		for i, got := range []float64{p.S, p.Gamma, p.SSE, p.GammaSE, p.Correlation, p.Sigma} {
			if !scalar.EqualWithinRel(got, c.want[i], 1e-5) {
				t.Errorf("%s, %s: value %d is %v, want %v", c.form, c.errors, i, got, c.want[i])
			}
		}
		gradtest.Check(t, (&problem{c.form, c.errors == lognormal, biomass, recruits, math.Inf(1)}).objective, []float64{7, 9.5})
	}
}

// A constant with lognormal errors is the geometric mean: 100, and σ = ln 10, for these values.
func TestConstantWithBiasCorrection(t *testing.T) {
	a := args()
	a.Form = Constant
	a.Errors = lognormal
	a.BiasCorrection = true
	a.FirstYear = new(2003)
	a.LastYear = new(2007)
	for i, r := range []float64{10, 1000, 100, 10, 1000} {
		a.Years[3+i].Recruits = &r
	}
	p := stagetest.Run[Result](t, Kind, a).Parameters[0]
	want := 100 * math.Exp(math.Ln10*math.Ln10/2)
	if !scalar.EqualWithinRel(p.S, want, 1e-12) || !scalar.EqualWithinRel(p.SSE, want*math.Ln10/math.Sqrt(5), 1e-12) || p.Gamma != 0 {
		t.Errorf("got %+v, want s = %v", p, want)
	}
}

func TestCurveWithoutNoiseIsRecovered(t *testing.T) {
	a := args()
	for i, b := range biomass {
		a.Years[i+2].Recruits = new(1500 * b / (12345 + b))
	}
	if p := stagetest.Run[Result](t, Kind, a).Parameters[0]; math.Abs(p.S-1500) > 1e-3 || math.Abs(p.Gamma-12345) > 1e-2 {
		t.Errorf("got %+v", p)
	}
}

// Held at γ, the lognormal estimate of s is the geometric mean of R (γ + B)/B.
func TestGammaLimit(t *testing.T) {
	for _, power := range []float64{0.95, 2} { // with a finite and an infinite estimate
		a, logS := args(), 0.0
		a.Errors, a.GammaLimit = lognormal, new(1.0)
		for i, b := range biomass {
			a.Years[i+2].Recruits = new(math.Pow(b/1000, power))
			logS += math.Log(*a.Years[i+2].Recruits*(63000+b)/b) / 12
		}
		result, remarks, err := stagetest.Try[Result](t, Kind, a)
		if err != nil {
			t.Fatal(err)
		}
		if p := result.Parameters[0]; p.Gamma != 63000 || p.GammaSE != 0 || math.Abs(math.Log(p.S)-logS) > 1e-12 || len(remarks.Flags) != 1 {
			t.Errorf("got %+v, flags %q", p, remarks.Flags)
		}
		stagetest.WantWarning(t, remarks, "stock-recruit.gamma-at-limit", "63000 t")
	}
}

func TestWarnings(t *testing.T) {
	for want, recruit := range map[string]func(i int) *float64{
		"stock-recruit.flat-curve: gamma is at its limit of zero": func(i int) *float64 { return new(1e7 / biomass[i]) },
		"stock-recruit.uncertain-shape: say little":               func(i int) *float64 { return new(1000 + 500*float64(i%2) + biomass[i]/1e3) },
		"estimate.extrapolated[gamma]: top of the curve":          func(i int) *float64 { return new(math.Pow(biomass[i], 0.9)) },
		"table.unused-rows[years]: Left out 2 years": func(i int) *float64 {
			if i < 2 {
				return nil
			}
			return &recruits[i]
		},
	} {
		a := args()
		for i := range biomass {
			a.Years[i+2].Recruits = recruit(i)
		}
		stagetest.Warns[Result](t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}

func TestMessages(t *testing.T) {
	for want, change := range map[string]func(*Args){
		"table.repeated-row: 2000 is at":          func(a *Args) { a.Years[1].Year = 2000 },
		"data.too-few: there are 4 pairs":         func(a *Args) { a.Lag = 10 },
		"table.bad-value: 2005 has no recruits (": func(a *Args) { a.Errors, a.Years[5].Recruits = lognormal, new(0.0) },
		"data.wrong-years: is after last_year":    func(a *Args) { a.FirstYear, a.LastYear = new(2010), new(2003) },
		"argument.conflict: Remove gamma_limit":   func(a *Args) { a.Form, a.GammaLimit = Constant, new(1.0) },
		"fit.not-determined: a Ricker curve has no estimates": func(a *Args) {
			a.Form, a.Lag, a.Years = Ricker, 0, a.Years[:6]
			for i, pair := range [][2]float64{{1, 100}, {2, 50}, {5, 5}, {1e5, 0}, {2e5, 0}, {3e5, 0}} {
				a.Years[i].Biomass, a.Years[i].Recruits = &pair[0], &pair[1]
			}
		},
		"fit.not-determined: never levels off": func(a *Args) {
			for i, b := range biomass {
				a.Years[i+2].Recruits = new(b * b / 1e6)
			}
		},
	} {
		a := args()
		change(&a)
		stagetest.Refuses(t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}
