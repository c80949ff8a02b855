package klamz

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

func fitted(tb testing.TB, a Args) Result {
	tb.Helper()
	return stagetest.Run[Result](tb, Kind, a)
}

// Each case simulates data without error from the age-structured world, with one
// feature in play. The fit must return the truth.
func TestRecoversSimulatedTruth(t *testing.T) {
	heat := func(t int) float64 { return 10 + 2*math.Sin(1.3*float64(t)) }
	covariates := []Covariate{{Name: "heat", Values: values(heat, 30)}}
	both := Shares{1, 1}
	exact := func(w *world, name string, value func(t int) float64) Survey {
		s := w.survey(name, both, 1, 0.05, nil)
		s.Index = w.series(0.05, nil, value)
		return s
	}
	stockRecruit := func(curve func(spawners float64) float64) func(*world) {
		return func(w *world) {
			w.recruit = func(w *world, t int) float64 {
				if t < 2 {
					return 1000
				}
				return curve(0.5*w.recruits[t-2] + w.old[t-2])
			}
		}
	}
	withCurve := func(model string) func(*world, *Args) {
		return func(_ *world, a *Args) {
			a.Recruitment.Model = model
			a.Recruitment.Lag = new(2)
			a.Recruitment.SD = new(0.3)
			a.Maturity = Shares{0.5, 1}
		}
	}
	stepped := func(w *world) {
		w.recruit = func(_ *world, t int) float64 { return 1000 * math.Pow(2, float64(min(t/12, 1))) }
	}
	withStep := func(model string) func(*world, *Args) {
		return func(_ *world, a *Args) {
			a.Recruitment.Model = model
			a.Recruitment.ChangeYear = new(firstYear + 12)
			a.Recruitment.SD = new(0.3)
		}
	}

	for name, c := range map[string]struct {
		world func(*world)
		args  func(*world, *Args)
		want  map[string]float64
	}{
		"solved F":    {want: map[string]float64{"q[new]": 0.1, "q[old]": 0.3}},
		"estimated F": {args: func(_ *world, a *Args) { a.CatchCV = new(0.05) }},
		"yearly growth": {world: func(w *world) {
			for t := range w.j {
				w.j[t] += 0.01 * float64(t)
			}
		}},
		"M": {
			args: func(_ *world, a *Args) {
				a.NaturalMortality = 0.3
				a.Mortality.Estimate = true
				a.Surveys[1].Q = new(0.3)
			},
			want: map[string]float64{"mean_m": 0.2},
		},
		"rho": {
			args: func(_ *world, a *Args) {
				a.Growth.Rho = 0.6
				a.Growth.EstimateRho = true
				a.Surveys[0].Q = new(0.1)
				a.Surveys[1].Q = new(0.3)
			},
			want: map[string]float64{"rho": 0.8},
		},
		"M covariate": {
			world: func(w *world) {
				mean := 0.0
				for t := range w.m {
					mean += heat(t) / 30
				}
				for t := range w.m {
					w.m[t] = 0.2 * math.Exp(0.15*(heat(t)-mean))
				}
			},
			args: func(_ *world, a *Args) { a.NaturalMortality, a.Mortality.Covariates = 0.2, covariates },
			want: map[string]float64{"effect[m][heat]": 0.15},
		},
		"nonlinear survey with a covariate": {
			args: func(w *world, a *Args) {
				s := exact(w, "lpue", func(t int) float64 { return 2 * math.Pow(w.available(t, both, 0.5), 0.6) * math.Exp(-0.1*heat(t)) })
				s.Nonlinear, s.Covariates = true, covariates
				a.Surveys = append(a.Surveys, s)
			},
			want: map[string]float64{"q[lpue]": 2, "power[lpue]": 0.6, "effect[lpue][heat]": -0.1},
		},
		"survival": {
			args: func(w *world, a *Args) {
				s := exact(w, "heinke", func(t int) float64 { return 0.9 * math.Exp(-w.f[t]-w.m[t]) })
				s.Measures = ofSurvival
				a.Surveys = append(a.Surveys, s)
			},
			want: map[string]float64{"q[heinke]": 0.9},
		},
		"effort and predators": {
			args: func(w *world, a *Args) {
				for t := range a.Catch {
					a.Catch[t].Landings, a.Catch[t].Discards = new(0.8*w.catch[t]), new(0.2*w.catch[t])
				}
				a.Efforts = []Effort{
					{Name: "days", Weight: 1, Nonlinear: true, Index: w.series(0.1, nil, func(t int) float64 { return 500 * math.Pow(0.8*w.f[t], 1.2) })},
					{Name: "seals", Weight: 1, Predators: true, Index: w.series(0.1, nil, func(t int) float64 { return 3 * 0.8 * w.f[t] * w.stock(t) })},
				}
			},
			want: map[string]float64{"q[days]": 500, "power[days]": 1.2, "q[seals]": 3},
		},
		"Q ratio and scale-only survey": {
			args: func(w *world, a *Args) {
				s := w.survey("swept", both, 0.25, 0.2, nil)
				s.Weight, s.Q = 0, new(0.25)
				a.Surveys = append(a.Surveys, s)
				a.QRatios = []QRatio{{"new", "old", 1.0 / 3, 0.1}}
			},
			want: map[string]float64{"q[swept]": 0.25},
		},
		"step in the mean":      {stepped, withStep(aboutMean), map[string]float64{"recruit_step": math.Ln2, "log_mean_recruits": math.Log(1000)}},
		"step in a random walk": {stepped, withStep(randomWalk), map[string]float64{"recruit_step": math.Ln2}},
		"Beverton-Holt": {
			stockRecruit(func(s float64) float64 { return 1300 * s / (2000 + s) }), withCurve(bevertonHolt),
			map[string]float64{"recruit_a": 1300, "recruit_b": 2000},
		},
		"Ricker": {
			stockRecruit(func(s float64) float64 { return 0.6 * s * math.Exp(-0.0002*s) }), withCurve(ricker),
			map[string]float64{"recruit_a": 0.6, "recruit_b": 0.0002},
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := fishedDown(wavy)
			if c.world != nil {
				c.world(w)
			}
			a := w.live(1000).args(0.05, nil)
			a.Initial.MassBalance = false // which takes the growth of the year before to be the first year's
			if c.args != nil {
				c.args(w, &a)
			}
			r := fitted(t, a)
			for i, y := range r.Years {
				near(t, "biomass", *y.Biomass, w.stock(i), 1e-4)
				near(t, "recruits", y.Recruits, w.recruits[i], 1e-4)
				near(t, "F", y.F, w.f[i], 1e-4)
			}
			for name, want := range c.want {
				near(t, name, estimate(t, r, name).Value, want, 1e-4)
			}
		})
	}
}

// With survey errors, the delta-method intervals of the last biomass should
// cover the simulated truth 95% of the time. The binomial SD of 200 fits is 1.5%.
func TestIntervalsCoverTheTruth(t *testing.T) {
	const fits = 200
	w := fishedDown(wavy).live(1000)
	covered, bias := 0, 0.0
	for i := range fits {
		last := fitted(t, w.args(0.1, pipeline.Stream(1, i))).Years[29]
		logError := math.Log(*last.Biomass / w.stock(29))
		cv := *last.BiomassSE / *last.Biomass
		bias += logError / fits
		if math.Abs(logError) < 1.96*cv {
			covered++
		}
	}
	t.Logf("coverage %d of %d, mean log error %.4f", covered, fits, bias)
	if covered < 0.9*fits || math.Abs(bias) > 0.02 {
		t.Errorf("intervals cover %d of %d, and the mean log error is %.3f", covered, fits, bias)
	}
}

// Appendix A4 concentrates an SD out of the likelihood, as the root mean square residual.
func TestEstimatedSDsEqualTheirClosedForm(t *testing.T) {
	a := fishedDown(wavy).live(1000).args(0.1, pipeline.Stream(1, 0))
	a.Surveys[1].EstimateSD, a.Recruitment.Model = true, aboutMean
	r := fitted(t, a)
	var survey, recruits float64
	for i, y := range r.Years {
		survey += r.Indices[30+i].Residual * r.Indices[30+i].Residual
		recruits += math.Pow(math.Log(y.Recruits / *y.ExpectedRecruits), 2)
	}
	near(t, "SD of the survey", estimate(t, r, "sd[old]").Value, math.Sqrt(survey/30), 1e-5)
	near(t, "SD of the recruits", estimate(t, r, "recruit_sd").Value, math.Sqrt(recruits/30), 1e-5)
}

// Appendix A4: with a small weight, the internal curve equals a regression on the
// fit's output. Both curves are linear in two coefficients.
func TestProductionCurvesEqualRegression(t *testing.T) {
	w := fishedDown(func(w *world, t int) float64 {
		if t == 0 {
			return 700
		}
		return 0.5 * w.stock(t-1) * math.Exp(-0.0003*w.stock(t-1))
	}).live(700)
	for _, curve := range []string{"schaefer", "fox"} {
		a := w.args(0.1, pipeline.Stream(1, 0))
		plain := fitted(t, a)
		a.Production = &Production{curve, 50, 1e-4}
		r := fitted(t, a)
		near(t, "biomass", *r.Years[29].Biomass, *plain.Years[29].Biomass, 1e-3)

		x, y := mat.NewDense(29, 2, nil), mat.NewVecDense(29, nil)
		for i, year := range r.Years[:29] {
			b := *year.Biomass
			x.SetRow(i, []float64{b, -b * b})
			if curve == "fox" {
				x.Set(i, 1, -b*math.Log(b))
			}
			y.SetVec(i, *year.Production)
		}
		var c mat.VecDense
		if err := c.SolveVec(x, y); err != nil {
			t.Fatal(err)
		}
		stock, f := c.AtVec(0)/c.AtVec(1)/2, c.AtVec(0)/2
		if curve == "fox" {
			stock, f = math.Exp(c.AtVec(0)/c.AtVec(1)-1), c.AtVec(1)
		}
		near(t, curve+" B_MSY", estimate(t, r, "stock_msy").Value, stock, 1e-3)
		near(t, curve+" F_MSY", estimate(t, r, "f_msy").Value, f, 1e-3)
		near(t, curve+" F ratio", estimate(t, r, "recent_over_f_msy").Value, (r.Years[27].F+r.Years[28].F+r.Years[29].F)/3/f, 1e-3)
	}
}

// A die-off in the simulated world shows in the M deviations, and a drift in
// a third survey's Q in its deviations. Both are shrunk by their penalties.
func TestDeviationsFollowTheTruth(t *testing.T) {
	w := fishedDown(wavy)
	w.m[10] = 0.8
	a := w.live(1000).args(0.01, nil)
	a.NaturalMortality = 0.2 * math.Pow(4, 1.0/30)
	a.Mortality.DeviationCV = new(1.0)
	a.Surveys[1].Q = new(0.3)
	drifting := w.survey("drifting", Shares{1, 1}, 1, 0.01, nil)
	drifting.QCV = new(0.5)
	for i := range drifting.Index {
		drifting.Index[i].Value *= math.Exp(0.02 * float64(i))
	}
	a.Surveys = append(a.Surveys, drifting)
	r := fitted(t, a)
	near(t, "M of the die-off", r.Years[10].M, 0.8, 0.02)
	near(t, "M of another year", r.Years[20].M, 0.2, 0.02)
	near(t, "drift in Q", r.Indices[89].Q/r.Indices[60].Q, math.Exp(0.02*29), 0.02)
}

func TestPristineConstraintBinds(t *testing.T) {
	a := fishedDown(wavy).live(600).args(0.2, nil)
	loose := fitted(t, a)
	a.Initial.PristineWeight = 1e5
	bound := fitted(t, a)
	ratio := func(r Result) float64 {
		return estimate(t, r, "previous_stock").Value / estimate(t, r, "pristine_stock").Value
	}
	near(t, "depletion", ratio(bound), 1, 0.005)
	if ratio(loose) > 0.7 {
		t.Errorf("the unconstrained stock starts at %.2f of pristine, but was simulated near 0.5", ratio(loose))
	}
}

func BenchmarkFit(b *testing.B) {
	a := fishedDown(wavy).live(1000).args(0.2, pipeline.Stream(1, 0))
	for b.Loop() {
		fitted(b, a)
	}
}
