package stats

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// R: quantile(c(7, 1, 3, 10), c(0, .1, .5, .9, 1)).
func TestQuantiles(t *testing.T) {
	got := Quantiles([]float64{7, 1, 3, 10}, 0, 0.1, 0.5, 0.9, 1)
	if want := []float64{1, 1.6, 5, 9.1, 10}; !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Sorting is the reference for selection. Few distinct values make many ties.
func TestSelectionAgainstSorting(t *testing.T) {
	stagetest.Property(t, func(t *rapid.T) {
		values := make([]float64, rapid.IntRange(1, 2000).Draw(t, "n"))
		distinct := rapid.IntRange(1, 5000).Draw(t, "distinct")
		trim := rapid.Float64Range(0, 0.49).Draw(t, "trim")
		random := pipeline.Stream(distinct, len(values))
		for i := range values {
			values[i] = float64(random.IntN(distinct))
		}
		cut := int(trim * float64(len(values)))
		sorted := slices.Sorted(slices.Values(values))
		ps := rapid.SliceOf(rapid.Float64Range(0, 1)).Draw(t, "ps")
		for i, got := range Quantiles(values, ps...) {
			if want := Quantile(sorted, ps[i]); got != want {
				t.Fatalf("quantile %v is %v, want %v", ps[i], got, want)
			}
		}
		if got := KthSmallest(slices.Clone(values), cut+1); got != sorted[cut] {
			t.Fatalf("value %d is %v, want %v", cut+1, got, sorted[cut])
		}
		want := stat.Mean(sorted[cut:len(values)-cut], nil)
		if got := TrimmedMean(values, trim); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// A CV of √(e − 1) is a log SD of 1, and 1.959964 is the normal 97.5% point.
func TestLognormal(t *testing.T) {
	cv := math.Sqrt(math.E - 1)
	low, high := LognormalInterval(10, cv, 0.95)
	got := []float64{LognormalSD(cv), LognormalCV(1), low, high}
	if want := []float64{1, cv, 10 * math.Exp(-1.959964), 10 * math.Exp(1.959964)}; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The tolerance is about four standard errors of the least precise moment.
func TestDrawsRecoverTheirMoments(t *testing.T) {
	normal, err := NewNormal([]string{"a", "b", "c"}, []float64{1, 5, -1}, [][]float64{{1, 0, -0.6}, {0, 0, 0}, {-0.6, 0, 0.5}})
	if err != nil {
		t.Fatal(err)
	}
	random, x := pipeline.Stream(1, 0), make([]float64, 3)
	var a, c, p, q, g []float64
	for range 100_000 {
		normal.Draw(x, random)
		if x[1] != 5 {
			t.Fatalf("a variable without variance moved to %v", x[1])
		}
		first, second := NormalPair(random, -0.8)
		a = append(a, x[0])
		c = append(c, x[2])
		p = append(p, first)
		q = append(q, second)
		g = append(g, Gamma(random, 2, 0.75))
	}
	got := []float64{
		stat.Mean(a, nil), stat.Mean(c, nil), stat.Variance(a, nil), stat.Variance(c, nil), stat.Covariance(a, c, nil),
		stat.Covariance(p, q, nil), stat.Variance(q, nil), stat.Mean(g, nil), stat.StdDev(g, nil),
	}
	if want := []float64{1, -1, 1, 0.5, -0.6, -0.8, 1, 2, 0.75}; !floats.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= 0.018 }) {
		t.Errorf("got %.3f, want %v", got, want)
	}
}

// About the mean 2.5, the products add up to 0.75 and the squares to 5.
func TestAutocorrelation(t *testing.T) {
	if got := Autocorrelation([]float64{1, 2, 4, 3}); got != 0.15 {
		t.Errorf("got %v", got)
	}
	if got := Autocorrelation([]float64{2, 2, 2}); got != 0 {
		t.Errorf("a constant series gives %v", got)
	}
}

func TestBadCovariance(t *testing.T) {
	for want, covariance := range map[string][][]float64{
		"not positive definite: the covariances of b with a are too large": {{1, 2}, {2, 1}},
		"not positive definite: the variance of a is 0":                    {{0, 1}, {1, 1}},
		"of b with a is 0.2, but that of a with b is 0.1":                  {{1, 0.1}, {0.2, 1}},
	} {
		_, err := NewNormal([]string{"a", "b"}, []float64{0, 0}, covariance)
		stagetest.WantError(t, err, "data.impossible-covariance", want)
	}
}
