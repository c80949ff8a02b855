package delaydiff

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		tb.Errorf("%s is %.8g, but should be %.8g to a relative %g", what, got, want, tolerance)
	}
}

// withGaps has CVs, yearly growth, a missing survey and some missing cells.
func withGaps(tb testing.TB) Args {
	tb.Helper()
	a := fundy(tb)
	a.Rho, a.Alpha, a.Priors.Renormalise = nil, nil, true
	for i := range a.Survey {
		o := &a.Survey[i]
		o.BiomassCV = new(0.1 + 0.01*float64(i))
		a.Growth = append(a.Growth, Growth{Year: o.Year, Recruited: 0.9429 + 3.155 / *o.MeanWeight, Recruits: 1.1})
	}
	a.Survey[3].Recruits, a.Survey[5].Numbers = nil, nil
	a.Survey = slices.Delete(a.Survey, 13, 14)
	return a
}

// scriptDensity is the log posterior of a draw, written node by node from the
// BUGS script with gonum's distributions. It is a density of the draw's own quantities.
func scriptDensity(a *Args, draw []float64) float64 {
	const n = 21
	k, s, qI, qR, variance := draw[0], draw[1], draw[2], draw[3], draw[4:9]
	b, r, m, uncounted := draw[9:9+n], draw[9+n:9+2*n], draw[9+2*n:9+3*n], draw[9+3*n:]
	lognormal := func(x, median, variance float64) float64 {
		return distuv.LogNormal{Mu: math.Log(median), Sigma: math.Sqrt(variance)}.LogProb(x)
	}
	inverseGamma := func(x, shape, rate float64) float64 { return distuv.InverseGamma{Alpha: shape, Beta: rate}.LogProb(x) }
	total := lognormal(k, math.Exp(8.006), 1/0.6339)
	for i, beta := range []*Beta{a.Priors.QBiomassBeta, a.Priors.QRecruitsBeta} {
		if beta == nil {
			total += inverseGamma(draw[2+i], 1e-4, 1e-4)
		} else {
			total += distuv.Beta{Alpha: beta.A, Beta: beta.B}.LogProb(draw[2+i])
		}
	}
	for i, rate := range []float64{0.44639, 0.44639, 0.89258, 0.89258, 0.44639} {
		total += inverseGamma(variance[i], 3, rate)
	}
	observe := func(x, cv *float64, median, variance float64) {
		if cv != nil {
			variance += math.Log(1 + *cv**cv)
		}
		if x != nil {
			total += lognormal(*x, median, variance)
		}
	}
	last := func(n int) (x []float64) {
		x = uncounted[len(uncounted)-n:]
		uncounted = uncounted[:len(uncounted)-n]
		return x
	}
	mR := m
	if a.Priors.MRecruits != nil || a.RecruitClappers != nil {
		mR = last(n)
		prior := cmp.Or(a.Priors.MRecruits, &a.Priors.M)
		for _, x := range mR {
			total += lognormal(x, math.Exp(prior.LogMean), prior.LogSD*prior.LogSD)
		}
	}
	if a.RecruitClappers != nil {
		x := last(2)
		total += inverseGamma(x[1], 3, 0.89258)
		for i, c := range a.RecruitClappers {
			observe(c.Clappers, nil, mR[c.Year-1981]*x[0]*(x[0]**a.RecruitClappers[max(i-1, 0)].Numbers+(2-x[0])**c.Numbers)/2, x[1])
		}
	}
	if a.CPUE != nil {
		x := last(2)
		total += inverseGamma(x[1], 3, 0.44639) - math.Log(x[0])
		for _, c := range a.CPUE {
			observe(c.Rate, c.CV, x[0]*math.Pow(b[c.Year-1981], 1-a.CPUETiming)*math.Pow(b[c.Year-1980], a.CPUETiming), x[1])
		}
	}
	weighed := a.Survey[0].MeanWeight != nil
	var live, weight [n]float64
	for t := range n {
		o := Observation{MeanWeight: new((17.7 + 16.6) / 2)} // for 1994, if it is missing
		if i := slices.IndexFunc(a.Survey, func(o Observation) bool { return o.Year == 1981+t }); i >= 0 {
			o = a.Survey[i]
		}
		if o.Numbers == nil && weighed {
			o.Numbers, uncounted = &uncounted[0], uncounted[1:]
		}
		if weighed {
			live[t], weight[t] = *o.Numbers, *o.MeanWeight
		}
		expected, before := k, max(t-1, 0)
		if t > 0 {
			g := Growth{Recruited: 0.9429 + 3.155/weight[before], Recruits: 1}
			if a.Growth != nil {
				g = a.Growth[before]
			}
			expected = max(math.Exp(-m[t])*g.Recruited*(b[before]-a.Catch[before].Catch)+math.Exp(-mR[t])*g.Recruits*r[before], 0.01*k)
		}
		total += lognormal(b[t], expected, variance[0]) + lognormal(r[t], k*math.Exp(-1.9), 2) + lognormal(m[t], math.Exp(-1.9), 2)
		if a.Priors.Renormalise {
			total -= math.Log(distuv.LogNormal{Mu: math.Log(expected), Sigma: math.Sqrt(variance[0])}.CDF(5 * k))
		}
		observe(o.Biomass, o.BiomassCV, qI*b[t], variance[1])
		observe(o.Recruits, nil, qR*r[t], variance[2])
		observe(o.Clappers, nil, m[t]*s*(s*live[before]+(2-s)*live[t])/2, variance[3])
		observe(o.Numbers, nil, qI*b[t]/weight[t], variance[4])
	}
	return total
}

// The density of the sampler's coordinates must be the script's times the
// Jacobian, which is found here by differences, up to one constant.
func TestDensityEqualsTheBUGSScript(t *testing.T) {
	runOfGaps := withGaps(t) // in which 1993 and 1994 have no index, and nor have the first and last years
	for _, i := range []int{0, 12, 19} {
		runOfGaps.Survey[i].Biomass, runOfGaps.Survey[i].Numbers = nil, nil
	}
	for _, a := range []Args{fundy(t), withGaps(t), runOfGaps} {
		checkDensity(t, a)
	}
}

func checkDensity(t *testing.T, a Args) {
	t.Helper()
	d, err := newData(&a)
	if err != nil {
		t.Fatal(err)
	}
	density := d.newDensity()
	quantities := func(y, x []float64) { density.Log(x, nil); copy(y, density.Report(x)) }
	shifts := []float64{0, -1, -2.5, 2, 7, 20}
	if a.Priors.QBiomassBeta != nil {
		shifts = []float64{0, -1, -2.5, 1, 2, 4}
	}
	var constant float64
	for i := range 6 {
		x := d.start(pipeline.Stream(1, i))
		x[atQ] += shifts[i] // into the margins of K's bounds, where catches also exceed the biomass
		gradtest.Check(t, density.Log, x)

		draw, jacobian := make([]float64, len(x)), mat.NewDense(len(x), len(x), nil)
		fd.Jacobian(jacobian, quantities, x, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-4})
		logJacobian, _ := mat.LogDet(jacobian)
		quantities(draw, x)
		difference := density.Log(x, nil) - scriptDensity(&a, draw) - logJacobian
		if i == 0 {
			constant = difference
		}
		if !(math.Abs(difference-constant) < 1e-4) {
			t.Errorf("at point %d the densities differ by %.6f, but at the first by %.6f", i, difference, constant)
		}
	}
}

// Each option is tried alone, and then all together with gaps.
func TestDensityWithEachOption(t *testing.T) {
	options := []func(*Args){
		func(a *Args) { a.Priors.QBiomassBeta = &Beta{20, 40} },
		func(a *Args) { a.Priors.QRecruitsBeta = &Beta{2, 0.8} },
		func(a *Args) { a.Priors.MRecruits = &Lognormal{LogMean: -1, LogSD: 0.5, Lower: 0.2, Upper: 1} },
		func(a *Args) {
			for _, o := range a.Survey[2:12] {
				a.RecruitClappers = append(a.RecruitClappers, RecruitCount{Year: o.Year, Numbers: o.MeanWeight, Clappers: o.Clappers})
			}
		},
		func(a *Args) {
			for _, o := range a.Survey[1:9] {
				a.CPUE = append(a.CPUE, CatchRate{Year: o.Year, Rate: new(*o.Biomass / 50), CV: new(0.2)})
				a.CPUETiming = 0.3
			}
		},
	}
	all := withGaps(t)
	for _, option := range options {
		a := fundy(t)
		option(&a)
		option(&all)
		checkDensity(t, a)
	}
	checkDensity(t, all)
	for i := range all.Survey {
		all.Survey[i].Numbers, all.Survey[i].Clappers, all.Survey[i].MeanWeight = nil, nil, nil
	}
	checkDensity(t, all)
}
