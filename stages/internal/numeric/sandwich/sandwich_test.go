package sandwich

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// With clusters of equal size, the variance of a mean has a closed form: the
// sample variance of the clusters' means, divided by their number.
func TestVarianceOfAMean(t *testing.T) {
	clusters := [][]float64{{1, 2, 6}, {4, 4, 7}, {0, 1, 2}, {9, 8, 10}, {3, 5, 4}}
	var means []float64
	for _, values := range clusters {
		means = append(means, stat.Mean(values, nil))
	}
	mean := stat.Mean(means, nil)

	scores := NewScores(1)
	for i := range 3 { // the clusters are interleaved
		for g, values := range clusters {
			scores.Add(fmt.Sprint(g), values[i]-mean, []float64{1})
		}
	}
	bread := mat.NewSymDense(1, []float64{1.0 / 15})
	got := scores.Covariance(bread).At(0, 0)
	want := stat.Variance(means, nil) / 5
	if scores.Clusters() != 5 || !(math.Abs(got-want) < 1e-14) {
		t.Errorf("%d clusters give a variance of %v, want 5 and %v", scores.Clusters(), got, want)
	}
}

// The reference is worked by hand. The least-squares line through these six
// points is y = 1 + 2x, and
//
//	cluster   x      y          residuals   u = Σ residual × (1, x)
//	a         0, 1   2, 4       1, 1        (2, 1)
//	b         1, 2   1, 4       −2, −1      (−3, −4)
//	c         0, 2   0.5, 6.5   −0.5, 1.5   (1, 3)
//
// XᵀX is [6 6; 6 10], so B is [5 −3; −3 3]/12. The three B u are (7, −3)/12,
// (−3, −3)/12 and (−4, 6)/12, whose outer products sum to [74 −36; −36 54]/144.
func TestRegressionWorkedByHand(t *testing.T) {
	points := []struct {
		cluster string
		x, y    float64
	}{{"a", 0, 2}, {"a", 1, 4}, {"b", 1, 1}, {"b", 2, 4}, {"c", 0, 0.5}, {"c", 2, 6.5}}
	scores := NewScores(2)
	for _, p := range points {
		scores.Add(p.cluster, p.y-(1+2*p.x), []float64{1, p.x})
	}
	bread := mat.NewSymDense(2, []float64{5.0 / 12, -3.0 / 12, -3.0 / 12, 3.0 / 12})
	check := func(name string, got mat.Matrix, correction float64) {
		t.Helper()
		want := mat.NewDense(2, 2, []float64{74, -36, -36, 54})
		want.Scale(correction/144, want)
		if !mat.EqualApprox(got, want, 1e-14) {
			t.Errorf("%s is\n%v\nwant\n%v", name, mat.Formatted(got), mat.Formatted(want))
		}
	}
	check("the covariance", scores.Covariance(bread), 3.0/2)
	check("the regression covariance", scores.RegressionCovariance(6, bread), 3.0/2*5/4)

	left := mat.NewDense(2, 2, []float64{5, -1, -3, 1})
	right := mat.NewDiagDense(2, []float64{1.0 / 12, 3.0 / 12})
	check("the covariance from factors of the bread", scores.Covariance(left, right), 3.0/2)
}
