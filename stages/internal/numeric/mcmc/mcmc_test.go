package mcmc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

func posterior(n int, log func(x autodiff.Vec) autodiff.Vec) Posterior {
	p := Posterior{
		NewDensity: func() Density { return Density{Log: autodiff.Gradient(log)} },
		Start: func(random *rand.Rand) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = 4*random.Float64() - 2
			}
			return x
		},
	}
	for i := range n {
		p.Names = append(p.Names, fmt.Sprintf("x[%d]", i))
	}
	return p
}

// correlated is normal with means 1, SDs from 0.01 to 100, and correlation rho^|i−j|.
func correlated(n int, rho float64) (Posterior, []float64) {
	sd := make([]float64, n)
	for i := range sd {
		sd[i] = math.Pow(10, 4*float64(i)/float64(n-1)-2)
	}
	return posterior(n, func(x autodiff.Vec) autodiff.Vec {
		z := x.Shift(-1).Div(x.Tape().Vector(sd))
		e := z.Slice(1, n).Sub(z.Slice(0, n-1).Scale(rho))
		return e.Dot(e).Scale(1 / (1 - rho*rho)).Add(z.At(0).Square()).Scale(-0.5)
	}), sd
}

func sample(tb testing.TB, a Args, p Posterior) (*Result, error) {
	tb.Helper()
	env := stagetest.Env(tb, 1)
	r, err := a.Sample(env, p)
	if err != nil {
		tb.Fatal(err)
	}
	return r, a.Judge(env, r)
}

// checkNormal allows four Monte Carlo standard errors.
func checkNormal(t *testing.T, name string, draws []float64, m Mixing, mean, sd float64) {
	t.Helper()
	gotMean, gotSD := stat.MeanStdDev(draws, nil)
	meanIsNear := math.Abs(gotMean-mean) <= 4*sd/math.Sqrt(m.BulkESS)
	sdIsNear := math.Abs(gotSD/sd-1) <= 4/math.Sqrt(m.TailESS)
	if !meanIsNear || !sdIsNear {
		t.Errorf("%s has mean %g and SD %g, want %g and %g", name, gotMean, gotSD, mean, sd)
	}
}

func TestCorrelatedNormal(t *testing.T) {
	for metric, rho := range map[string]float64{"dense": 0.99, "diagonal": 0.6} {
		a := schema.Defaults[Args]()
		a.Metric, a.Draws = metric, 2500
		p, sd := correlated(10, rho)
		r, err := sample(t, a, p)
		if err != nil {
			t.Fatal(err)
		}
		for i := range sd {
			checkNormal(t, r.Names[i], r.Draws[i], r.Mixing[i], 1, sd[i])
		}
		got := stat.Correlation(r.Draws[0], r.Draws[1], nil)
		if math.Abs(got-rho) > 0.06*(1-rho*rho) {
			t.Errorf("%s: the correlation is %g, want %g", metric, got, rho)
		}
		t.Logf("%s: correlation %.4f, %+v, %+v", metric, got, r.Chains[0], r.Mixing[0])
	}
}

// In Neal's funnel v ~ N(0, 3²) and each y ~ N(0, e^v). So ln|y| has the mean
// −(γ + ln 2)/2 and the variance 9/4 + π²/8.
func TestFunnel(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Draws = 2500
	p := posterior(10, func(x autodiff.Vec) autodiff.Vec { return x.Dot(x).Scale(-0.5) })
	standard := p.NewDensity
	p.Names, p.NewDensity = []string{"v", "ln|y|"}, func() Density {
		return Density{standard().Log, func(x []float64) []float64 {
			return []float64{3 * x[0], math.Log(math.Abs(x[1] * math.Exp(3*x[0]/2)))}
		}}
	}
	r, err := sample(t, a, p)
	if err != nil {
		t.Fatal(err)
	}
	checkNormal(t, "v", r.Draws[0], r.Mixing[0], 0, 3)
	checkNormal(t, "ln|y|", r.Draws[1], r.Mixing[1], -0.635181, math.Sqrt(2.25+math.Pi*math.Pi/8))

	// Without the reparametrisation the sampler cannot enter the neck, and must say so.
	a.Draws = 300
	_, err = sample(t, a, posterior(10, func(x autodiff.Vec) autodiff.Vec {
		v, y := x.At(0), x.Slice(1, 10)
		return v.Square().Scale(1.0 / 9).Add(y.Dot(y).Div(v.Exp())).Add(v.Scale(9)).Scale(-0.5)
	}))
	if err == nil || !strings.Contains(err.Error(), "under 400 for x[0]") {
		t.Errorf("got %v", err)
	}
}

// The logarithm of a gamma variable of shape 2 is skewed, with mean ψ(2) and variance ψ′(2).
func TestSkewedDensity(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Draws = 20000
	r, err := sample(t, a, posterior(1, func(x autodiff.Vec) autodiff.Vec { return x.Scale(2).Sub(x.Exp()) }))
	if err != nil {
		t.Fatal(err)
	}
	checkNormal(t, "x", r.Draws[0], r.Mixing[0], 0.422784, math.Sqrt(math.Pi*math.Pi/6-1))
}

func TestWallDiverges(t *testing.T) {
	a := schema.Defaults[Args]()
	p := posterior(1, func(x autodiff.Vec) autodiff.Vec { return x.Square().Neg().Add(x.Log().Scale(0)) })
	r, err := sample(t, a, p)
	stagetest.WantError(t, err, "mcmc.not-mixed", "transitions diverged", "target_accept")
	a.AcceptUnconverged = true
	env := stagetest.Env(t, 1)
	if a.Judge(env, r) != nil || len(env.Remarks().Flags) != 1 {
		t.Errorf("got %v", env.Remarks())
	}
	stagetest.WantWarning(t, env.Remarks(), "mcmc.unmixed-results")
}

func TestShallowTreesAreWarnedOf(t *testing.T) {
	a := schema.Defaults[Args]()
	a.MaxDepth = 1
	a.AcceptUnconverged = true
	r, err := sample(t, a, posterior(1, func(x autodiff.Vec) autodiff.Vec { return x.Square().Neg() }))
	if err != nil {
		t.Fatal(err)
	}
	env := stagetest.Env(t, 1)
	if err := a.Judge(env, r); err != nil {
		t.Fatal(err)
	}
	stagetest.WantWarning(t, env.Remarks(), "mcmc.max-depth", "max_depth = 1")
}

func TestUndefinedDensityCannotStart(t *testing.T) {
	p := posterior(1, func(x autodiff.Vec) autodiff.Vec { return x.Square().Shift(1).Neg().Log() })
	_, err := schema.Defaults[Args]().Sample(stagetest.Env(t, 1), p)
	stagetest.WantError(t, err, "mcmc.cannot-start")
}

// An AR(1) series of correlation φ has the effective size n (1 − φ)/(1 + φ).
func TestMixing(t *testing.T) {
	const chains, draws, phi = 4, 10001, 0.7
	random, x := pipeline.Stream(1, 0), make([]float64, chains*draws)
	for i := 1; i < len(x); i++ {
		x[i] = phi*x[i-1] + random.NormFloat64()
	}
	d := newDiagnoser(chains, draws)
	if m, want := d.mixing(x), chains*draws*(1-phi)/(1+phi); math.Abs(m.BulkESS/want-1) > 0.1 || m.RHat > 1.002 {
		t.Errorf("got %+v, want a bulk ESS of %.0f", m, want)
	}
	for i := range draws {
		x[i] *= 3
	}
	if m := d.mixing(x); m.RHat < 1.05 {
		t.Errorf("one chain is three times as wide, but R-hat is %g", m.RHat)
	}
	if m := d.mixing(make([]float64, len(x))); m.RHat != 1 || m.TailESS != chains*(draws-1) {
		t.Errorf("a constant gives %+v", m)
	}
}

// The values are those of R's posterior 1.4.0 (rhat, ess_bulk, ess_tail) for
// this series, whose first chain is shifted, and for it rounded to make ties.
func TestMixingAgainstR(t *testing.T) {
	series, tied := make([]float64, 4*500), make([]float64, 4*500)
	state, x := int64(1), 0.0
	for i := range series {
		state = state * 16807 % math.MaxInt32
		x = 0.8*x + float64(state)/math.MaxInt32 - 0.5
		series[i] = math.Exp(x)
		if i < 500 {
			series[i] *= math.Exp(0.2)
		}
		tied[i] = math.Round(4 * series[i])
	}
	for i, want := range []Mixing{{1.027482771, 192.030127631, 386.254114498}, {1.028554884, 192.502606033, 397.551031496}} {
		got := newDiagnoser(4, 500).mixing([][]float64{series, tied}[i])
		essError := max(math.Abs(got.BulkESS-want.BulkESS), math.Abs(got.TailESS-want.TailESS))
		if !(math.Abs(got.RHat-want.RHat) <= 1e-6 && essError <= 1e-3) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestSameDrawsOnAnyCoresWithoutAllocation(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Warmup, a.Draws = 100, 50
	p, _ := correlated(3, 0.5)
	one, _ := sample(t, a, p)
	if three, err := a.Sample(stagetest.Env(t, 3), p); err != nil || !reflect.DeepEqual(one, three) {
		t.Errorf("the samples differ (%v)", err)
	}
	s, err := a.start(t.Context(), p, p.NewDensity(), pipeline.Stream(1, 0))
	if err != nil {
		t.Fatal(err)
	}
	a.warmUp(s)
	if n := testing.AllocsPerRun(10, func() { s.transition() }); n > 0 {
		t.Errorf("a transition allocates %v times", n)
	}
}

func BenchmarkCorrelatedNormal(b *testing.B) {
	p, _ := correlated(70, 0.9)
	for b.Loop() {
		r, _ := sample(b, schema.Defaults[Args](), p)
		_, ess, _ := r.Worst()
		b.ReportMetric(ess, "ESS")
		b.ReportMetric(float64(r.Chains[0].Gradients), "gradients/chain")
	}
}
