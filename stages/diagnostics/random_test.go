package diagnostics

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The bootstrap must give the regression's and the binomial's standard errors.
func TestBootstrapAgainstRegression(t *testing.T) {
	_, _, se := regression(12)
	a := schema.Defaults[BootstrapArgs]()
	a.Model, a.Replicates = publish(t, "trend", newTrend()), 500
	r, remarks := succeeds[BootstrapResult](t, Bootstrap, a)
	near(t, "the SD of the slope", r.Parameters[1].SD, se, 0.1*se)
	near(t, "its interval", r.Parameters[1].High-r.Parameters[1].Low, 3.92*se, 0.5*se)
	binomialSE := math.Sqrt(0.25 * 0.75 / 20)
	near(t, "the SD of the share", r.Parameters[2].SD, binomialSE, 0.1*binomialSE)
	near(t, "the SE of a scalar", *r.Parameters[3].SE, 2*se, 1e-6)
	if r.Count[0] != (Count{500, 500, 0}) || len(r.Replicates) != 1500 || remarks.Warnings != nil {
		t.Errorf("got %+v, %d rows and %q", r.Count, len(r.Replicates), remarks.Warnings)
	}
}

// With a prior of three times the data's precision, the slope's posterior has a
// quarter of the regression's mean and half its SD.
func TestBootstrapRedrawsAPrior(t *testing.T) {
	m := newTrend()
	_, slope, se := regression(12)
	m.Prior = 3 / se / se
	a := schema.Defaults[BootstrapArgs]()
	a.Model, a.Replicates = publish(t, "trend", m), 500
	r, remarks := succeeds[BootstrapResult](t, Bootstrap, a)
	near(t, "the mean slope", r.Parameters[1].Mean, slope/4, 0.07*se)
	near(t, "its SD", r.Parameters[1].SD, se/2, 0.05*se)
	if remarks.Warnings != nil {
		t.Errorf("got %q", remarks.Warnings)
	}
}

// The residual method scales the errors by the residuals' own SD, and lets a prior pull every refit again.
func TestResidualBootstrapWarns(t *testing.T) {
	m := newTrend()
	_, _, se := regression(12)
	var z []float64
	for year, observed := range trendIndex {
		z = append(z, math.Log(observed/regressed(12, year))/trendSD)
	}
	a := schema.Defaults[BootstrapArgs]()
	a.Model = publish(t, "trend", m)
	a.Method, a.Replicates = "residual", 500
	r, remarks := succeeds[BootstrapResult](t, Bootstrap, a)
	near(t, "the SD of the slope over the residuals'", r.Parameters[1].SD/stat.PopStdDev(z, nil), se, 0.1*se)
	stagetest.WantWarning(t, remarks, "bootstrap.narrow-intervals[method]", "intervals are too narrow")

	m.Prior = 300 / se / se
	a.Replicates, a.Model = 50, publish(t, "trend", m)
	r, _ = succeeds[BootstrapResult](t, Bootstrap, a)
	if slope := r.Parameters[1]; slope.SD > *slope.SE/3 {
		t.Errorf("the prior was redrawn: %+v", slope)
	}

	a.Method, a.Pool = "parametric", false
	_, remarks = succeeds[BootstrapResult](t, Bootstrap, a)
	stagetest.WantWarning(t, remarks, "argument.unused[pool]", "pool = false has no effect")
}

func TestOffCentreIntervalWarns(t *testing.T) {
	env := stagetest.Env(t, 1)
	warnIfOffCentre(env, []BootstrapYear{{Year: Year{Quantity{Name: "biomass"}, 2001}, Spread: Spread{Estimate: 5, Low: 1, High: 4}}})
	stagetest.WantWarning(t, env.Remarks(), "bootstrap.biased-refits", "outside the bootstrap interval for biomass[2001]")
}

// At 95%, a tail of 80 replicates contains two.
func TestLostReplicatesFlagOnceTheyCouldFillATail(t *testing.T) {
	for lost, flagged := range map[int]bool{2: false, 3: true} {
		env := stagetest.Env(t, 1)
		s, err := Subject{Model: publish(t, "trend", newTrend())}.open(env, fit.Bootstrap)
		if err != nil {
			t.Fatal(err)
		}
		made := 0
		_, err = Replication{Replicates: 80, Level: 0.95, Limit: Limit{0.25}}.refit(env, s, method{}, func(fit.Resampleable, *rand.Rand) fit.Likelihood {
			m := newTrend()
			made++
			if made <= lost {
				m.Fitter.MaxIterations = 1
			}
			return m
		})
		if r := env.Remarks(); err != nil || (r.Flags != nil) != flagged || (r.Flags == nil && r.Warnings == nil) {
			t.Errorf("%d lost: got %+v and %v", lost, r, err)
		}
	}
}

func TestSameBootstrapOnAnyCores(t *testing.T) {
	a := schema.Defaults[BootstrapArgs]()
	a.Model, a.Replicates = publish(t, "trend", newTrend()), 20
	one, _ := succeeds[BootstrapResult](t, Bootstrap, a)
	if three, err := bootstrap(stagetest.Env(t, 3), a); err != nil || !reflect.DeepEqual(one, three) {
		t.Errorf("the results differ (%v)", err)
	}
}

func TestResampleKeepsTheCatchAndCanKeepIndicesApart(t *testing.T) {
	one := func(observed, sd float64) []fit.Observation {
		return []fit.Observation{{Observed: observed, Predicted: 10, SD: sd}}
	}
	data := fit.Data{Indices: []fit.Index{
		{Normal: true, Observations: one(11, 1)}, {Normal: true, Observations: one(4, 2)}, {Catch: true, Observations: one(99, 1)},
	}}
	for pooled, want := range map[bool]map[float64]bool{true: {11: true, 7: true}, false: {11: true}} {
		got := map[float64]bool{}
		for i := range 30 {
			d := resample(data, pooled, pipeline.Stream(1, i))
			got[d.Indices[0].Observations[0].Observed] = true
			near(t, "the catch", d.Indices[2].Observations[0].Observed, 99, 0)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("pooled %v gives %v", pooled, got)
		}
	}
}

// Student's t with 10 degrees of freedom has the variance 10/8.
func TestSimulateStudentErrors(t *testing.T) {
	index := fit.Index{DF: 10, Observations: make([]fit.Observation, 20000)}
	for i := range index.Observations {
		index.Observations[i] = fit.Observation{Predicted: 5, SD: 0.3}
	}
	z := residualsOf(simulate(fit.Data{Indices: []fit.Index{index}}, pipeline.Stream(1, 0)).Indices)
	near(t, "the variance", stat.Variance(z, nil), 1.25, 0.05)
}

// A regression is unbiased and its intervals are exact. A prior as precise as
// the data halves the slope, which the test must expose.
func TestSelfTest(t *testing.T) {
	m := newTrend()
	a := schema.Defaults[SelfTestArgs]()
	a.Model = publish(t, "trend", m)
	a.Replicates, a.Level = 400, 0.8
	r, remarks := succeeds[SelfTestResult](t, SelfTest, a)
	says(t, remarks.Notes, "80% interval")
	near(t, "the bias", *r.Summary[0].Bias, 0, 0.012)
	near(t, "the coverage", *r.Summary[0].LastCoverage, 0.8, 0.06)
	near(t, "the slope's coverage", *r.Parameters[1].Coverage, 0.8, 0.06)
	if f := r.Summary[2]; f.Bias != nil || f.Coverage != nil {
		t.Errorf("a constant zero gives %+v", f)
	}
	_, slope, se := regression(12)
	m.Prior = 1 / se / se
	a.Model = publish(t, "trend", m)
	r, _ = succeeds[SelfTestResult](t, SelfTest, a)
	near(t, "the error in the slope", r.Parameters[1].Error, -slope/4, 0.1*se)
}

// With flat priors the slope is normal, and the share is beta(6, 16): a wrong
// Jacobian would move its mean by 0.02.
func TestPosteriorAgainstConjugateForms(t *testing.T) {
	_, slope, se := regression(12)
	a := schema.Defaults[MCMCArgs]()
	a.Model = publish(t, "trend", newTrend())
	a.Warmup, a.Keep = 150, []string{"biomass[2012]"}
	r, _ := succeeds[MCMCResult](t, MCMC, a)
	near(t, "the slope", r.Parameters[1].Mean, slope, 0.07*se)
	near(t, "its SD", r.Parameters[1].SD, se, 0.06*se)
	near(t, "the share", r.Parameters[2].Mean, 6.0/22, 0.006) // 0.065 of its SD
	near(t, "its upper limit", r.Parameters[2].High, distuv.Beta{Alpha: 6, Beta: 16}.Quantile(0.975), 0.02)
	near(t, "the median biomass", r.Years[11].Median, regressed(12, 11), 3)
	if len(r.Draws) != 4000 || r.Draws[3999].Chain != 4 {
		t.Errorf("got %d draws", len(r.Draws))
	}
	a.Draws = 20
	stagetest.Refuses(t, MCMC, a, "mcmc.not-mixed", "draws")
	a.Keep = []string{"biomass[2013]"}
	stagetest.Refuses(t, MCMC, a, "argument.no-match", "no parameter or yearly quantity")
}

func TestPosteriorGradient(t *testing.T) {
	s, err := Subject{Model: publish(t, "trend", newTrend())}.open(stagetest.Env(t, 1), fit.MCMC)
	if err != nil {
		t.Fatal(err)
	}
	coordinates := []coordinate{
		{position: 0, lower: 1, upper: math.Inf(1)},
		{position: 1, lower: math.Inf(-1), upper: 1},
		{position: 2, lower: 0.1, upper: 0.9},
	}
	u := []float64{1.3, -0.1, 0.4}
	gradtest.Check(t, density(s, coordinates).Log, u)
	for k, c := range coordinates {
		x, _, _, _ := c.natural(u[k])
		near(t, "the round trip", c.unbounded(x), u[k], 1e-12)
	}
}

// The exact distribution is checked by counting every order of 5 pluses and 7 minuses.
func TestRunsTestAgainstEnumeration(t *testing.T) {
	var tests []RunsTest
	for signs := range uint(1 << 12) {
		if bits.OnesCount(signs) == 5 {
			z := make([]float64, 12)
			for i := range z {
				z[i] = float64(signs>>i&1) - 0.5
			}
			tests = append(tests, runsTest(z, 0.05))
		}
	}
	counts, mean := make([]float64, 13), 0.0
	for _, test := range tests {
		counts[test.Runs] += 1 / float64(len(tests))
		mean += float64(test.Runs) / float64(len(tests))
	}
	for _, test := range tests {
		near(t, "p", *test.P, floats.Sum(counts[:test.Runs+1]), 1e-12)
	}
	near(t, "the expected runs", *tests[0].Expected, mean, 1e-12)
	if test := runsTest([]float64{1, 0, 2}, 0.05); test.Runs != 1 || test.Passed != nil {
		t.Errorf("one sign gives %+v", test)
	}
}

func TestResidualsOfABentSeries(t *testing.T) {
	m := newTrend()
	for i := range m.Index {
		m.Index[i].Observed = math.Exp(5 - 0.02*math.Pow(float64(i)-5.5, 2))
	}
	a := schema.Defaults[ResidualsArgs]()
	a.Model = publish(t, "trend", m)
	r, remarks := succeeds[ResidualsResult](t, Residuals, a)
	stagetest.WantWarning(t, remarks, "residuals.pattern[survey]", "The runs test fails for survey")
	// Of the 924 orders of six of each sign, 2 have two runs and 10 have three.
	near(t, "p", *r.Runs[0].P, 12.0/924, 1e-12)
	if len(r.Sizes) != 1 || r.SizeSummary[0].Residuals != 1 {
		t.Errorf("two bins give %+v", r.Sizes)
	}
}

// Under the model the residuals are independent and standard normal, even with small counts.
func TestOneStepAheadResidualsAreStandardNormal(t *testing.T) {
	c := fit.Composition{Lower: make([]float64, 6), Predicted: []float64{0.02, 0.5, 0, 0.3, 0.08, 0.1}, Observed: make([]float64, 6), SampleSize: 40}
	random := pipeline.Stream(1, 0)
	var all, second, third []float64
	for range 3000 {
		drawCompositions([]fit.Composition{c}, random)
		rows := oneStepAhead(c, random)
		for _, row := range rows {
			all = append(all, row.Residual)
		}
		second = append(second, rows[1].Residual)
		third = append(third, rows[2].Residual)
	}
	near(t, "the mean", stat.Mean(all, nil), 0, 0.03)
	near(t, "the SD", stat.StdDev(all, nil), 1, 0.02)
	near(t, "the skewness", stat.Skew(all, nil), 0, 0.07)
	near(t, "the correlation of the two largest bins", stat.Correlation(second, third, nil), 0, 0.06)
	// P(X < 3) and P(X = 3) for ten fair coins are 56/1024 and 120/1024.
	near(t, "a residual", quantileResidual(3, 10, 0.5, 0.25), distuv.UnitNormal.Quantile(86.0/1024), 1e-9)
	near(t, "a far tail", quantileResidual(100, 100, 0.5, 0.5), -distuv.UnitNormal.Quantile(math.Pow(0.5, 101)), 1e-6)
}

func TestGradientWithRedrawnPriors(t *testing.T) {
	m := redrawn{
		Likelihood: newTrend(), priors: &priors{base: &minimize.Result{X: []float64{4, 0.1, 0.3}}, reach: []float64{0.5, 1, 0.1}},
		linear: []float64{1, -2, 3}, levelling: []float64{5, 4, -3},
	}
	gradtest.Check(t, m.Evaluator().Objective, []float64{4.8, 0.05, 0.15})
}
