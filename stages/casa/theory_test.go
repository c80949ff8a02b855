package casa

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
)

// noisy is the basic world, observed with the errors that the model assumes.
// Each size composition is a sample of the given number.
func noisy(tb testing.TB, replicate, measured int) (*world, Args) {
	w, random := newWorld(), pipeline.Stream(1, replicate)
	a := w.args(tb)
	s := &a.Surveys[0]
	for y := range worldYears {
		a.Fishery.Landings[y].Landings *= 1 + 0.05*random.NormFloat64()
		*s.Index[y].Abundance *= math.Exp(stats.LognormalSD(0.15) * random.NormFloat64())
		drawSizes(s.Sizes[y*w.bins.Len():][:w.bins.Len()], w.bins.Len(), measured, random)
	}
	return w, a
}

func column[Row any](rows []Row, of func(Row) float64) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = of(row)
	}
	return values
}

// Over simulated surveys, the errors of the last year's biomass and F, divided
// by their standard errors, should have mean 0 and SD 1. The limits are three
// Monte Carlo standard errors.
func TestStandardErrors(t *testing.T) {
	const replicates, last = 100, worldYears - 1
	var biomass, f []float64
	for replicate := range replicates {
		w, a := noisy(t, replicate, 200)
		r, err := run(stagetest.Env(t, 1), a)
		if err != nil {
			t.Fatal(err)
		}
		row := r.Years[last]
		biomass = append(biomass, math.Log(row.Biomass/w.biomass(last))*row.Biomass / *row.BiomassSE)
		f = append(f, math.Log(row.F/w.f[last])*row.F / *row.FSE)
	}
	for name, z := range map[string][]float64{"biomass": biomass, "F": f} {
		mean, sd := stat.MeanStdDev(z, nil)
		t.Logf("%s: mean %.2f, SD %.2f", name, mean, sd)
		near(t, name+"'s mean z", mean, 0, 3/math.Sqrt(replicates))
		near(t, name+"'s SD of z", sd, 1, 3/math.Sqrt(2*replicates))
	}
}

// With no initial sizes, the first year must be a fixed point of the dynamics.
func TestEquilibriumStart(t *testing.T) {
	w, a := noisy(t, 0, 200)
	a.InitialSizes, a.Estimate, a.Recruitment.Estimate = nil, Phases{"natural_mortality": 2}, Phases{"alpha": 2}
	a.Recruitment.Penalties = []Penalty{{"independent", new(1.0), 1}}
	first := fitAndCheck(t, a).Numbers[:w.bins.Len()]
	after := w.grown(0, 1, column(first, func(n NumberAtSize) float64 { return n.Number * math.Exp(-n.M-n.F) }))
	for i := a.Recruitment.Bins; i < len(first); i++ {
		near(t, "numbers a year on", after[i], first[i].Number, 1e-9*first[i].Number)
	}

	a.Growth[0].Estimate = Phases{"k": 2}
	fitAndCheck(t, a)
}

// The differentiable matrix must be the growth stage's.
func TestEstimatedGrowthMatrix(t *testing.T) {
	w := newWorld()
	a := w.args(t)
	a.Growth[0].Estimate = Phases{"k": 1}
	m := build(t, a)
	e := m.newEvaluator()
	e.Objective(m.starts(), nil)
	for i, step := range m.steps {
		want := slices.Concat(growth.Model{Bins: w.bins, Curve: &trueCurve}.Matrix(step.date)...)
		near(t, "largest difference", floats.Distance(e.growthMatrix(i).Values(), want, math.Inf(1)), 0, 1e-6)
	}
}

// Increments for a fixed curve add Σ n ln(observed share/matrix share), here 30 ln(1/share).
func TestIncrementsOfFixedGrowth(t *testing.T) {
	w := newWorld()
	a := w.args(t)
	a.Growth[0].Increments = []Increment{{Start: 42, End: 77, Number: 30}}
	r, share := fitAndCheck(t, a), growth.Model{Bins: w.bins, Curve: &trueCurve}.Matrix(1)[2][5]
	near(t, "likelihood", component(t, r, "increments[2001]").Value, -30*math.Log(share), 1e-5)
	near(t, "residual", r.Increments[3].Residual, (1-share)/math.Sqrt(share*(1-share)/30), 1e-9)
	squares := column(r.Increments, func(i FittedIncrement) float64 { return i.Deviance * i.Deviance })
	near(t, "half the squared deviance residuals", floats.Sum(squares)/2, -30*math.Log(share), 1e-9)
}

// The closed-form q leaves log residuals whose precision-weighted mean is zero.
func TestClosedFormQ(t *testing.T) {
	_, a := noisy(t, 0, 200)
	s := &a.Surveys[0]
	s.ExtraCV, s.MinimumCV = 0.1, 0.15
	for y := range s.Index {
		s.Index[y].AbundanceCV, s.Index[y].LikelihoodWeight = new(0.03*float64(y)), float64(1+y%3)
	}
	r := fitAndCheck(t, a)
	sum := 0.0
	nll := 0.0
	for y, row := range r.Indices {
		near(t, "SD", row.SD, math.Sqrt(math.Log(1+max(0.01+0.0009*float64(y*y), 0.0225))), 1e-12)
		sum += row.Weight * row.Residual / row.SD
		nll += row.Weight * row.Residual * row.Residual / 2
	}
	near(t, "weighted residuals", sum, 0, 1e-9)
	near(t, "likelihood", component(t, r, "index[dredge]").Value, nll, 1e-9)
}

func TestCatchabilityPrior(t *testing.T) {
	w := newWorld()
	a := w.args(t)
	q := func(cv float64) float64 {
		a.Surveys[0].QPrior = &QPrior{Mean: 1.2, CV: cv, Maximum: 2, LikelihoodWeight: 1}
		return fitAndCheck(t, a).Catchability[0].Q
	}
	if loose, tight := q(0.3), q(0.1); !(0.8 < loose && loose < tight && tight < 1.2) {
		t.Errorf("q is %g under a loose prior and %g under a tight one, want both between the data's 0.8 and the prior's 1.2", loose, tight)
	}
	near(t, "q under a very tight prior", q(0.002), 1.2, 0.005)

	// The density is gonum's beta with the stated mean and CV, up to a constant.
	p := &QPrior{Mean: 1.2, CV: 0.2, Maximum: 2}
	alpha, beta := p.shapes()
	want := distuv.Beta{Alpha: alpha, Beta: beta}
	near(t, "mean", want.Mean(), 0.6, 1e-12)
	near(t, "CV", want.StdDev()/want.Mean(), 0.2, 1e-12)
	low, _ := p.negLogDensity(0.3)
	high, _ := p.negLogDensity(0.9)
	near(t, "log density", low-high, want.LogProb(0.9)-want.LogProb(0.3), 1e-10)

	// An efficiency above 1 is penalised, smoothly.
	a.Surveys[0].QPrior, a.Surveys[0].Q = &QPrior{Mean: 0.3, CV: 0.2, Maximum: 0.6, LikelihoodWeight: 1e-9}, nil
	m := build(t, a)
	x := m.starts()
	floats.AddConst(-1, x[:worldYears])
	checkGradient(t, m, x)
}

// At the true q the fit is the truth; at twice that, the stock must shrink.
func TestFixedQ(t *testing.T) {
	w := newWorld()
	a := w.args(t)
	a.Surveys[0].Q = new(0.8)
	near(t, "biomass", fitAndCheck(t, a).Years[5].Biomass, w.biomass(5), 1e-3*w.biomass(5))
	a.Surveys[0].Q = new(1.6)
	if r := fitAndCheck(t, a); r.Catchability[0].Q != 1.6 || r.Years[5].Biomass > 0.95*w.biomass(5) {
		t.Errorf("q is %g and biomass %g, against a true %g", r.Catchability[0].Q, r.Years[5].Biomass, w.biomass(5))
	}
}

func TestStudentT(t *testing.T) {
	w := newWorld()
	a := w.args(t)
	const last = worldYears - 1
	*a.Surveys[0].Index[last].Abundance *= 10
	bias := func() float64 { return math.Log(fitAndCheck(t, a).Years[last].Biomass / w.biomass(last)) }
	normal := bias()
	a.Surveys[0].Index[last].DF = new(3.0)
	one := bias()
	a.Surveys[0].DF = 3
	if all := bias(); !(math.Abs(one) < normal/3 && math.Abs(all) < normal/3) {
		t.Errorf("an outlier moves log biomass by %.3f with normal errors, but by %.3f and %.3f with t errors", normal, one, all)
	}
	want := distuv.StudentsT{Sigma: 1, Nu: 3}
	got, _, _ := negLogDensity(2.5, 3)
	near(t, "log density", got, want.LogProb(0)-want.LogProb(2.5), 1e-12)
}

// An estimated SD is the root mean square of the log residuals, whatever CVs are given.
func TestIndexVariance(t *testing.T) {
	_, a := noisy(t, 0, 200)
	a.Surveys[0].Variance = "estimated"
	estimated := fitAndCheck(t, a)
	residuals := column(estimated.Indices, func(v FittedValue) float64 { return math.Log(v.Observed / v.Predicted) })
	sd := math.Sqrt(floats.Dot(residuals, residuals) / worldYears)
	near(t, "SD", estimated.Catchability[0].SDFactor, sd, 1e-12)
	near(t, "likelihood", component(t, estimated, "index[dredge]").Value, worldYears*(math.Log(sd)+0.5), 1e-9)

	a.Surveys[0].Variance = "scaled"
	near(t, "factor on equal CVs", fitAndCheck(t, a).Catchability[0].SDFactor, sd/stats.LognormalSD(0.15), 1e-6)
}

// Each penalty has its closed form, and a tight one removes what it penalises.
func TestPenalties(t *testing.T) {
	for _, series := range []struct {
		name string
		set  func(a *Args, p []Penalty)
		logs func(r Result) []float64
	}{
		{"recruitment_penalty", func(a *Args, p []Penalty) { a.Recruitment.Penalties = p },
			func(r Result) []float64 {
				return column(r.Years[1:], func(y Year) float64 { return math.Log(*y.Recruits) })
			}},
		{"f_penalty", func(a *Args, p []Penalty) { a.Fishery.Penalties = p },
			func(r Result) []float64 { return column(r.Years, func(y Year) float64 { return math.Log(y.F) }) }},
		{"m_penalty", func(a *Args, p []Penalty) { a.MortalityDeviations = &MortalityDeviations{2, p} },
			func(r Result) []float64 {
				return column(r.Years, func(y Year) float64 { return math.Log(y.NaturalMortality) })
			}},
	} {
		for _, kind := range []string{"independent", "random_walk"} {
			t.Run(series.name+"_"+kind, func(t *testing.T) {
				squares := func(sd *float64) (sum, n, penalty float64) {
					w := newWorld()
					if series.name == "m_penalty" {
						w.m = func(y int, _ float64, _ []float64) float64 {
							return 0.2 * math.Exp(1.2*math.Sin(2*math.Pi*float64(y)/worldYears))
						}
					}
					a := w.args(t)
					a.Surveys[0].SampleSize = new(2000.0)
					series.set(&a, []Penalty{{kind, sd, 1}})
					r := fitAndCheck(t, a)
					residuals := series.logs(r)
					floats.AddConst(-stat.Mean(residuals, nil), residuals)
					if kind == "random_walk" {
						residuals = floats.SubTo(make([]float64, len(residuals)-1), residuals[1:], residuals[:len(residuals)-1])
					}
					return floats.Dot(residuals, residuals), float64(len(residuals)), component(t, r, label(series.name, kind)).Value
				}
				loose, _, penalty := squares(new(0.5))
				near(t, "penalty", penalty, loose/(2*0.25), 1e-9)
				if tight, _, _ := squares(new(0.003)); tight > loose/20 {
					t.Errorf("the sum of squares only fell from %g to %g", loose, tight)
				}
				sum, n, penalty := squares(nil)
				near(t, "penalty with an estimated SD", penalty, n*(math.Log(math.Sqrt(sum/n))+0.5), 1e-9)
			})
		}
	}
}

// A weight of 4 on a component, or on each of its observations, is the same as a quarter of the variance.
func TestLikelihoodWeights(t *testing.T) {
	sd := stats.LognormalSD(0.15)
	biomass := func(change func(a *Args, s *Survey)) float64 {
		_, a := noisy(t, 0, 200)
		change(&a, &a.Surveys[0])
		return fitAndCheck(t, a).Years[worldYears-1].Biomass
	}
	each := func(change func(a *Args, s *Survey, y int)) func(*Args, *Survey) {
		return func(a *Args, s *Survey) {
			for y := range worldYears {
				change(a, s, y)
			}
		}
	}
	base := biomass(func(*Args, *Survey) {})
	for name, same := range map[string][]func(*Args, *Survey){
		"index": {
			each(func(_ *Args, s *Survey, y int) { s.Index[y].AbundanceCV = new(stats.LognormalCV(sd / 2)) }),
			each(func(_ *Args, s *Survey, y int) { s.Index[y].LikelihoodWeight = 4 }),
			func(_ *Args, s *Survey) { s.LikelihoodWeight = 4 },
		},
		"sizes": {
			func(_ *Args, s *Survey) { s.SampleSize = new(800.0) },
			each(func(_ *Args, s *Survey, y int) {
				s.Samples = append(s.Samples, Sample{Year: firstYear + y, SampleSize: new(400.0), LikelihoodWeight: 2})
			}),
			func(_ *Args, s *Survey) { s.SizesWeight = 4 },
		},
		"catch": {
			func(a *Args, _ *Survey) { a.Fishery.CV = 0.025 },
			each(func(a *Args, _ *Survey, y int) { a.Fishery.Landings[y].LikelihoodWeight = 4 }),
			func(a *Args, _ *Survey) { a.Fishery.LikelihoodWeight = 4 },
		},
	} {
		want := biomass(same[0])
		if math.Abs(want/base-1) < 1e-4 {
			t.Errorf("the %s's variance does not move the biomass", name)
		}
		near(t, name+" weighted by observation", biomass(same[1]), want, 1e-6*want)
		near(t, name+" weighted as a whole", biomass(same[2]), want, 1e-6*want)
	}
}

func TestMaximumF(t *testing.T) {
	a := newWorld().args(t)
	a.Fishery.MaximumF = new(0.6) // the truth reaches 1
	r, want := fitAndCheck(t, a), 0.0
	for _, row := range r.Years {
		near(t, "F above the maximum", max(row.F-0.6, 0), 0, 0.02)
		want += 1000 * (math.Pow(max(row.F-0.6, 0), 2) + math.Pow(max(math.Log(row.F/0.6), 0), 2))
	}
	near(t, "penalty", component(t, r, "maximum_f").Value, want, 1e-9)
}

// Samples of 50 that are declared as 1,000 must be reweighted to about 50. The
// fit absorbs some of the noise, and Francis's method rests on only 14 means.
func TestReweighting(t *testing.T) {
	for method, within := range map[string]float64{"implied": 1.6, "francis": 4} {
		_, a := noisy(t, 0, 50)
		a.Surveys[0].SampleSize, a.Surveys[0].Reweight = new(1000.0), method
		r := fitAndCheck(t, a)
		used := r.Samples[0].SampleSize
		t.Logf("%s: %.1f", method, used)
		near(t, method+": log sample size", math.Log(used), math.Log(50), math.Log(within))

		agreement := stats.Quantiles(column(r.Samples, func(s FittedSample) float64 { return *s.Implied }), 0.5)[0] / used
		if method == "francis" {
			agreement = 1 / francisWeight(r.Sizes, used)
		}
		near(t, method+": its criterion", agreement, 1, 0.011)
	}
}

// francisWeight is method TA1.8 of Francis (2011), worked from the fitted proportions alone.
//
//	1 / Var((Ō − Ē) / √(v/N))        v = Σ x² E − Ē²
func francisWeight(sizes []FittedSize, sampleSize float64) float64 {
	var residuals []float64
	for year := range slices.Chunk(sizes, len(sizes)/worldYears) {
		var observed, expected, square float64
		for _, bin := range year {
			observed += bin.Height * bin.Observed
			expected += bin.Height * bin.Predicted
			square += bin.Height * bin.Height * bin.Predicted
		}
		residuals = append(residuals, (observed-expected)/math.Sqrt((square-expected*expected)/sampleSize))
	}
	return 1 / stat.Variance(residuals, nil)
}

// The summaries of appendix B9, worked out from the simulated stock.
func TestSummaries(t *testing.T) {
	w := newWorld()
	w.incidental = func(_, s float64) float64 { return 0.2 * (1 - 0.5*s) }
	a := w.args(t)
	a.Fishery.Incidental = 0.2
	a.Fishery.DredgeEfficiency = 0.5
	a.Fishery.ExploitationSize = new(80.0)
	a.Spawning = &Spawning{Date: 0.7, L50: 60, Slope: 0.2, Fecundity: new(3.0), FecundityExponent: new(3.5)}
	const y = 4
	landed := &a.Fishery.Landings[y]
	catch := landed.Landings
	landed.Landings *= 0.9
	a.Fishery.Discards, a.Fishery.DiscardMortality = []Discard{{Year: landed.Year, Discards: new(0.2 * catch)}}, new(0.5)
	a.Fishery.AssumeZero.Discards = yearsFrom(firstYear)
	r := fitAndCheck(t, a)

	row := r.Years[y]
	january := func(y int) float64 { return w.weigh(y, w.numbers[y], w.weight, 0) }
	spawners := w.byBin(func(i int, h float64) float64 { return w.numbers[y][i] * math.Exp(-0.7*w.z[y][i]) * rising(60, 0.2, h) })
	mean := w.byBin(func(i int, _ float64) float64 { return w.numbers[y][i] * -math.Expm1(-w.z[y][i]) / w.z[y][i] })
	killedOnBottom := w.byBin(func(i int, h float64) float64 { return mean[i] * w.f[y] * w.incidental(h, w.selected[y][i]) })
	caught := w.f[y] * floats.Sum(w.fishable(y))
	for name, pair := range map[string][2]float64{
		"abundance":          {*row.Abundance, w.weigh(y, w.at(y, 0.5), one, 40)},
		"spawners":           {*row.Spawners, floats.Sum(spawners)},
		"spawning biomass":   {*row.SpawningBiomass, w.weigh(y, spawners, w.weight, 0)},
		"eggs":               {*row.Eggs, w.weigh(y, spawners, func(_ int, h float64) float64 { return 3 * math.Pow(h, 3.5) }, 0)},
		"surplus production": {*row.SurplusProduction, january(y+1) - january(y) + catch},
		"exploitation":       {row.Exploitation, caught / w.weigh(y, w.numbers[y], one, 80)},
		"catch in numbers":   {row.CatchNumbers, caught},
		"landings":           {row.Landings, 0.9 * catch},
		"discards":           {row.Discards, 0.1 * catch},
		"incidental deaths":  {row.Incidental, w.weigh(y, killedOnBottom, w.weight, 0)},
		"mean biomass":       {row.MeanBiomass, w.weigh(y, mean, w.weight, 0)},
	} {
		near(t, name, pair[0], pair[1], 1e-4*pair[1])
	}
}

func TestBiology(t *testing.T) {
	w := newWorld()
	w.m = func(_ int, height float64, _ []float64) float64 {
		return ifElse(height > 130, 0.3, 0.2)
	}
	a := w.args(t)
	w.addFisherySizes(&a)
	a.PlusGroupMortality, a.Fishery.Selectivity[0].Estimate = 1.5, Phases{"l50": 1}
	r := fitAndCheck(t, a)
	b, err := pipeline.OpenModel[stock.Biology](stock.BiologyKind, r.Biology)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range w.at(worldYears-1, 1) {
		near(t, "numbers", b.Numbers[i], want, 1e-3*want)
		near(t, "M", b.NaturalMortality*b.MortalityPattern[i], w.natural[0][i], 1e-12)
		near(t, "selectivity", b.Selectivity[i], w.selected[0][i], 1e-4)
	}
	near(t, "α", b.Logistic.Alpha, 90*0.15, 1e-3)
	near(t, "SE of α", b.Logistic.AlphaSE, 0.15**estimateOf(t, r, "l50[fishery 2001]").SE, 1e-12)
	near(t, "recruit shares", floats.Sum(b.RecruitSizes), 1, 1e-12)
	last := r.Years[worldYears-1]
	near(t, "CV of the survivors, beside that of the abundance", b.NumbersCV, *last.AbundanceSE / *last.Abundance, 0.02)
}
