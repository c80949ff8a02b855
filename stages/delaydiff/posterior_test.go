package delaydiff

import (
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

// gappy has CVs, yearly growth, a missing survey and some missing cells.
func gappy(tb testing.TB) Args {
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
	total := lognormal(k, math.Exp(8.006), 1/0.6339) + inverseGamma(qI, 1e-4, 1e-4) + inverseGamma(qR, 1e-4, 1e-4)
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
	var live, weight [n]float64
	for t := range n {
		o := Observation{MeanWeight: new((17.7 + 16.6) / 2)} // for 1994, if it is missing
		if i := slices.IndexFunc(a.Survey, func(o Observation) bool { return o.Year == 1981+t }); i >= 0 {
			o = a.Survey[i]
		}
		if o.Numbers == nil {
			o.Numbers, uncounted = &uncounted[0], uncounted[1:]
		}
		live[t], weight[t] = *o.Numbers, *o.MeanWeight
		expected, before := k, max(t-1, 0)
		if t > 0 {
			g := Growth{Recruited: 0.9429 + 3.155/weight[before], Recruits: 1}
			if a.Growth != nil {
				g = a.Growth[before]
			}
			expected = max(math.Exp(-m[t])*(g.Recruited*(b[before]-a.Catch[before].Catch)+g.Recruits*r[before]), 0.01*k)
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
	runOfGaps := gappy(t) // in which 1993 and 1994 have no index, and nor have the first and last years
	for _, i := range []int{0, 12, 19} {
		runOfGaps.Survey[i].Biomass, runOfGaps.Survey[i].Numbers = nil, nil
	}
	for _, a := range []Args{fundy(t), gappy(t), runOfGaps} {
		d, err := newData(&a)
		if err != nil {
			t.Fatal(err)
		}
		density := d.newDensity()
		quantities := func(y, x []float64) { density.Log(x, nil); copy(y, density.Report(x)) }
		var constant float64
		for i := range 6 {
			x := d.start(pipeline.Stream(1, i))
			x[atQ] += []float64{0, -1, -2.5, 2, 7, 20}[i] // into the margins of K's bounds, where catches also pass the biomass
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
}
