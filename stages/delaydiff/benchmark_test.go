package delaydiff

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// BenchmarkPosterior reports the least effective draws per second on one core,
// measured as for JAGS: the same model and data, over the logs of K, S, the q's,
// the variances and every year's biomass and M, with coda's estimator summed over
// the chains. The time includes the warm-up and our own convergence statistics.
func BenchmarkPosterior(b *testing.B) {
	a := fundy(b)
	a.Priors.Renormalise = true
	d, err := newData(&a)
	if err != nil {
		b.Fatal(err)
	}
	ess, gradients := 0.0, 0
	for b.Loop() {
		s, err := d.sample(stagetest.Env(b, 1), a.Args)
		if err != nil {
			b.Fatal(err)
		}
		b.StopTimer()
		least := math.Inf(1)
		for _, draws := range slices.Concat(s.Draws[:drawStates], s.biomass, s.m) {
			sum := 0.0
			for chain := range slices.Chunk(draws, a.Draws) {
				logs := make([]float64, len(chain))
				for i, x := range chain {
					logs[i] = math.Log(x)
				}
				sum += spectralESS(logs)
			}
			least = min(least, sum)
		}
		for _, chain := range s.Chains {
			gradients += chain.Gradients
		}
		ess += least
		a.Seed++
		b.StartTimer()
	}
	b.ReportMetric(ess/b.Elapsed().Seconds(), "ess/s")
	b.ReportMetric(ess/float64(b.N), "ess/op")
	b.ReportMetric(float64(gradients)/float64(b.N), "gradients/op")
}

func BenchmarkGradient(b *testing.B) {
	a := fundy(b)
	d, err := newData(&a)
	if err != nil {
		b.Fatal(err)
	}
	density, x := d.newDensity(), d.start(pipeline.Stream(1, 0))
	grad := make([]float64, len(x))
	b.ReportAllocs()
	for b.Loop() {
		density.Log(x, grad)
	}
}

// spectralESS is n × variance / (spectral density at zero). The density is that
// of an autoregression, fitted by Yule-Walker with its order chosen by AIC, which
// is how effectiveSize in R's coda is documented.
func spectralESS(x []float64) float64 {
	n := len(x)
	centred := slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), centred)
	covariance := make([]float64, 1+min(n-1, int(10*math.Log10(float64(n)))))
	for lag := range covariance {
		covariance[lag] = floats.Dot(centred[lag:], centred[:n-lag]) / float64(n)
	}
	var ar []float64
	innovation := covariance[0]
	leastAIC := math.Inf(1)
	density := 0.0
	for order := range covariance {
		if order > 0 { // one step of the Levinson-Durbin recursion
			partial := covariance[order]
			for j, c := range ar {
				partial -= c * covariance[order-1-j]
			}
			partial /= innovation
			reversed := slices.Clone(ar)
			slices.Reverse(reversed)
			floats.AddScaled(ar, -partial, reversed)
			ar = append(ar, partial)
			innovation = innovation * (1 - partial*partial)
		}
		if aic := float64(n)*math.Log(innovation) + 2*float64(order); aic < leastAIC {
			leastAIC, density = aic, innovation*float64(n)/float64(n-order-1)/math.Pow(1-floats.Sum(ar), 2)
		}
	}
	return float64(n) * stat.Variance(x, nil) / density
}

// The reference is coda 0.19's effectiveSize of the same series, which R makes with
// x <- as.numeric(stats::filter(sin((1:1000)^2), c(0.5, 0.3), "recursive")).
func TestSpectralESSMatchesCoda(t *testing.T) {
	x := make([]float64, 1002)
	for i := 1; i <= 1000; i++ {
		x[i+1] = math.Sin(float64(i*i)) + 0.5*x[i] + 0.3*x[i-1]
	}
	if got, want := spectralESS(x[2:]), 183.0196212; math.Abs(got/want-1) > 1e-8 {
		t.Errorf("ESS is %.10g, but coda gives %.10g", got, want)
	}
}
