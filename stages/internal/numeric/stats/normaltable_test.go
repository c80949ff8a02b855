package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestNormalTableAgainstErfc(t *testing.T) {
	for x := -10.0; x < 10; x += 0.00073 {
		mean, below, density := SharedNormalTable().MeanPositive(x)
		cdf, pdf := distuv.UnitNormal.CDF(x), distuv.UnitNormal.Prob(x)
		got := []float64{mean, below, density}
		want := []float64{x*cdf + pdf, cdf, pdf}
		if floats.HasNaN(got) || floats.Distance(got, want, math.Inf(1)) > 1e-14 {
			t.Fatalf("at %v the table gives %v, want %v", x, got, want)
		}
	}
}
