package klamz

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// The reference follows numbers and weights cohort by cohort, with growth, M, F
// and recruitment all varying. With F given the two agree to rounding; with F
// solved, to the error of the reference's integral of the catch.
func TestEqualsAgeStructuredModel(t *testing.T) {
	stagetest.Property(t, func(r *rapid.T) {
		const years = 12
		series := func(name string, low, high float64) []float64 {
			return rapid.SliceOfN(rapid.Float64Range(low, high), years, years).Draw(r, name)
		}
		recruits := series("recruits", 100, 5000)
		w := (&world{
			rho: rapid.Float64Range(0.05, 0.98).Draw(r, "rho"), j: series("j", 0.2, 0.99), m: series("m", 0.05, 0.6), f: series("f", 0.001, 1),
			recruit: func(_ *world, t int) float64 { return recruits[t] },
		}).live(1000)
		a := w.args(0.2, nil)
		a.Initial.MassBalance, a.Mortality.DeviationCV = false, new(0.5)
		tolerance := 1e-8
		if rapid.Bool().Draw(r, "f is given") {
			a.CatchCV, tolerance = new(0.1), 1e-12
		}

		m := build(a)
		x := starts(m)
		x[m.logOld.from] = math.Log(w.old[0])
		x[m.ratio.from] = w.earlier / w.old[0]
		x[m.mortality.logMean.from] = 0
		for t := range years {
			x[m.logRecruits.from+t], x[m.mortality.deviations.from+t] = math.Log(recruits[t]), math.Log(w.m[t])
			x[m.mortality.logMean.from] += math.Log(w.m[t]) / years
			if m.logF.exists() {
				x[m.logF.from+t] = math.Log(w.f[t])
			}
		}
		e := m.newEvaluator()
		e.Objective(x, nil)
		near(t, "Q of the old recruits", math.Exp(e.predictions[1].q.Value()), 0.3, tolerance)
		for i, y := range e.yearRows(nil) {
			near(t, "biomass", *y.Biomass, w.stock(i), tolerance)
			near(t, "F", y.F, w.f[i], tolerance)
			near(t, "catch", y.Catch, w.catch[i], 1e-10)
			if i < years-1 {
				near(t, "biomass after production", *y.Biomass+*y.Production, w.unfished[i]+recruits[i+1], tolerance)
			}
		}
	})
}

// The closed form is N′ = N e^−Z + R, with Baranov's catch.
func TestNumbersFollowBaranov(t *testing.T) {
	w := fishedDown(wavy)
	w.rho = 0
	a := w.live(1000).args(0.2, nil)
	a.Currency, a.Growth = "numbers", nil
	for i := range a.Catch {
		c := &a.Catch[i]
		c.LandingsNumber = new(*c.Landings / 1.25)
		c.Landings = nil
		c.DiscardRatio = new(0.25)
	}
	years := fitted(t, a).Years
	for i, y := range years[:len(years)-1] {
		z := y.F + y.M
		near(t, "abundance", *years[i+1].Abundance, *y.Abundance*math.Exp(-z)+years[i+1].Recruits, 1e-12)
		near(t, "catch", y.Catch, y.F/z*(1-math.Exp(-z))**y.Abundance, 1e-12)
		near(t, "true abundance", *y.Abundance, w.stock(i), 1e-4)
		near(t, "F due to discards", y.FDiscarded, y.F/5, 1e-12)
		if y.Biomass != nil {
			t.Fatal("a model in numbers has a biomass")
		}
	}
}

// Appendix A4's constraint is S₁ = B₀ e^(G₁ − F₀ − M₁), where F₀ takes C₀ from B₀.
func TestMassBalanceIsExact(t *testing.T) {
	a := fishedDown(wavy).live(1000).args(0.2, nil)
	a.Initial.PreviousCatch = new(900.0)
	r := fitted(t, a)
	first, previous := r.Years[0], estimate(t, r, "previous_stock").Value
	x := math.Log(first.Old / previous)
	f := first.Growth - first.M - x
	near(t, "catch of the year before", f*previous*math.Expm1(x)/x, 900, 1e-10)
	near(t, "growth of the old recruits", first.GrowthOld, math.Log(1.8-0.8*math.Exp(-f-first.M)*previous/first.Old), 1e-10)
}

// everything turns on each part of the objective.
func everything(recruitment string) Args {
	w := fishedDown(wavy).live(1000)
	random := pipeline.Stream(1, 0)
	a := w.args(0.2, random)
	covariates := []Covariate{{Name: "heat", Values: values(func(t int) float64 { return math.Cos(float64(t)) }, 30)}}
	a.Catch[3].Landings = new(0.0)
	a.Growth.EstimateRho = true
	a.Mortality = Mortality{Estimate: true, Prior: &MPrior{0.25, 0.3}, Lower: 0.01, Upper: 1, DeviationCV: new(0.2), Correlation: 0.5, Covariates: covariates}
	a.Recruitment.Model = recruitment
	if a.Recruitment.isCurve() {
		a.Recruitment.Lag, a.Recruitment.ConstrainEarly = new(2), true
	} else if recruitment != free {
		a.Recruitment.ChangeYear = new(1995)
	}
	a.Initial.GrowthYears = 2
	a.Initial.GrowthSD = new(0.2)
	a.Initial.PristineWeight = 10
	young, old := &a.Surveys[0], &a.Surveys[1]
	young.EstimateSD = true
	young.QCV = new(0.1)
	young.QPrior = &QPrior{Distribution: "beta", Mean: 0.3, CV: 0.3, Lower: 0.01, Upper: new(1.0)}
	old.Nonlinear = true
	old.Covariates = covariates
	old.QPrior = &QPrior{Distribution: "lognormal", Mean: 0.05, CV: 0.3, Upper: new(0.06)}
	survival := w.survey("survival", Shares{1, 1}, 1, 0.1, nil)
	survival.Measures = ofSurvival
	survival.Index = w.series(0.1, random, func(t int) float64 { return math.Exp(-w.f[t] - w.m[t]) })
	survival.Q = new(1.0)
	a.Surveys = append(a.Surveys, survival)
	a.Efforts = []Effort{{Name: "seals", Index: w.series(0.1, random, func(t int) float64 { return w.catch[t] })[5:], Weight: 1, Nonlinear: true, Predators: true}}
	a.QRatios = []QRatio{{"new", "old", 0.5, 0.25}}
	a.Production, a.Limits = &Production{"schaefer", 500, 1}, &Limits{0.1, 0.1, 10}
	return a
}

func TestGradientsMatchCentralDifferences(t *testing.T) {
	for name, change := range map[string]func(*Args){
		free:         func(a *Args) { a.Initial.Start = new(1500.0) }, // too small for some catches
		aboutMean:    func(a *Args) { a.CatchCV = new(0.1) },
		randomWalk:   func(a *Args) { a.Initial.MassBalance = false },
		bevertonHolt: func(a *Args) { a.Production.Curve = "fox" },
		ricker:       func(a *Args) { a.Surveys[0].Q = new(0.1) },
	} {
		t.Run(name, func(t *testing.T) {
			a := everything(name)
			change(&a)
			if err := a.Check(); err != nil {
				t.Fatal(err)
			}
			m, random := build(a), pipeline.Stream(2, 0)
			x := starts(m)
			for i := range x {
				x[i] += 0.02 * random.NormFloat64()
			}
			gradtest.Check(t, m.newEvaluator().Objective, x)
		})
	}
}

// The kernels differ from gonum's densities only by a constant.
func TestQPriorsMatchTheirDistributions(t *testing.T) {
	beta := QPrior{Distribution: "beta", Mean: 0.4, CV: 0.25, Lower: 0.1, Upper: new(0.9)}
	a, b := beta.betaShapes()
	standard := distuv.Beta{Alpha: a, Beta: b}
	near(t, "mean", 0.1+0.8*standard.Mean(), 0.4, 1e-12)
	near(t, "SD", 0.8*standard.StdDev(), 0.1, 1e-12)
	rise := func(p QPrior) float64 {
		from, _ := p.kernel(math.Log(0.3))
		to, _ := p.kernel(math.Log(0.7))
		return to - from
	}
	near(t, "beta kernel", rise(beta), standard.LogProb(0.25)-standard.LogProb(0.75), 1e-12)

	sd := math.Sqrt(math.Log(1 + 1.32*1.32))
	logQ := distuv.Normal{Mu: math.Log(0.234) - sd*sd/2, Sigma: sd}
	near(t, "lognormal kernel", rise(QPrior{Mean: 0.234, CV: 1.32}), logQ.LogProb(math.Log(0.3))-logQ.LogProb(math.Log(0.7)), 1e-12)
}

// The reference is the quadratic form of three AR(1) deviations, whose precision
// matrix is [1 −c 0; −c 1+c² −c; 0 −c 1]/(σ² (1 − c²)).
func TestDeviationPenaltyIsAR1(t *testing.T) {
	var tape ad.Tape
	const c, a, b, d = 0.6, 0.3, -0.1, -0.2
	want := (a*a + (1+c*c)*b*b + d*d - 2*c*(a*b+b*d)) / (1 - c*c) / math.Pow(stats.LognormalSD(0.2), 2) / 2
	near(t, "penalty", deviationPenalty(tape.Vector([]float64{a, b, d}), 0.2, c).Value(), want, 1e-12)
}

// The reference sums one cohort over its life, with each age's own growth rate.
// The model's catch equation has one rate for the whole stock, hence the 1%.
func TestPerRecruitEqualsACohort(t *testing.T) {
	life := perRecruit{rho: 0.8, j: 0.6, m: 0.2, maturity: Shares{0.3, 1}}
	rows := life.rows(1)
	if len(rows) != 101 {
		t.Fatalf("got %d rows, want F from 0 to 1 in steps of 0.01", len(rows))
	}
	for _, row := range rows {
		var stock, yield float64
		number, weight := 1.0, 1.0
		for range 300 {
			grown := 1 - 0.8*0.6 + 0.8*weight
			x := math.Log(grown/weight) - row.F - 0.2
			stock, yield = stock+number*weight, yield+row.F*number*weight*math.Expm1(x)/x
			number, weight = number*math.Exp(-row.F-0.2), grown
		}
		near(t, fmt.Sprint("stock at F = ", row.F), row.Stock, stock, 1e-12)
		near(t, "spawners", row.Spawners, stock-0.7, 1e-12)
		near(t, "yield", row.Yield, yield, 0.01)
	}

	// Without growth Y/R = F/Z, whose slope M/Z² is a tenth of its first at Z = M √10.
	references := perRecruit{j: 1, m: 0.2, maturity: Shares{1, 1}}.references(0.4, 3)
	if len(references) != 2 {
		t.Fatalf("got %v, but there is no Fmax without growth", references)
	}
	near(t, "F0.1", references[0].Value, 0.2*(math.Sqrt(10)-1), 1e-7)
	near(t, "F40%", references[1].Value, -math.Log(1+math.Expm1(-0.2)/0.4)-0.2, 1e-9)
}
