package survey_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/survey"
)

// totals sums each replicate of a year over its sizes.
func totals(r survey.Result, year int) []float64 {
	sums := make([]float64, r.Replicates[len(r.Replicates)-1].Replicate)
	for _, row := range r.Replicates {
		if row.Year == year {
			sums[row.Replicate-1] += row.Number
		}
	}
	return sums
}

// The replicates must have the design's mean and variance, to Monte Carlo error
// and the products of errors that the first-order variance leaves out.
func TestBootstrapHasTheDesignVariance(t *testing.T) {
	const later = "2001,1,A,50,20,4,1\n2001,2,A,50,30,9,1\n2001,3,B,50,150,4,1\n2001,4,B,50,80,9,1\n2001,5,C,50,20,4,1\n2001,6,C,50,3,9,1\n" +
		"2002,1,A,50,20,4,1\n2002,2,A,50,25,4,1\n2002,3,A,50,35,4,1\n2002,4,B,50,70,4,1\n"
	a := sized(t, tows+later)
	a.Bootstrap, a.ReplicateYears, a.Unsampled, a.SingleTow, a.EfficiencyCV = 10000, []int{2000, 2002}, "impute", "borrow", 0.1
	a.Adjustments = []survey.Adjustment{{Name: "chains", Factor: 1.31, CV: 0.2, Strata: []string{"B"}}}
	r := run(t, a)
	for _, x := range []survey.Index{r.Index[0], r.Index[2]} {
		mean, sd := stat.MeanStdDev(totals(r, x.Year), nil)
		near(t, "mean", mean, *x.Abundance, 0.01)
		near(t, "CV", sd/mean, *x.AbundanceCV, 0.04)
	}
}

// With n = 2 draws from two tows the variance is half of s²/n.
func TestNaiveBootstrapUnderstates(t *testing.T) {
	a := sized(t, "year,tow,stratum,depth_m,n40,n80,n120\n1,1,C,50,10,0,0\n1,2,C,50,30,0,0")
	a.Within, a.Bootstrap, a.ReplicateYears, a.Resample = map[string]string{"unit": "south"}, 5000, []int{1}, "naive"
	r := run(t, a)
	near(t, "CV", stat.StdDev(totals(r, 1), nil) / *r.Index[0].Abundance, 0.5/math.Sqrt2, 0.03)
}

func TestUnitsDrawApart(t *testing.T) {
	var draws [][]float64
	for _, unit := range []string{"north", "south"} {
		a := sized(t, "year,tow,stratum,depth_m,n40,n80,n120\n1,1,A,50,1,0,0\n1,2,A,50,3,0,0\n1,3,C,50,1,0,0\n1,4,C,50,3,0,0")
		a.Strata = stagetest.CSV(t, strings.Replace(strata, "B,north", "B,west", 1))
		a.Within, a.Bootstrap, a.ReplicateYears = map[string]string{"unit": unit}, 2000, []int{1}
		draws = append(draws, totals(run(t, a), 1))
	}
	if r := stat.Correlation(draws[0], draws[1], nil); !(math.Abs(r) <= 0.08) {
		t.Errorf("two units with one seed have correlation %g", r)
	}
}

func TestSameBitsOnAnyCores(t *testing.T) {
	a := sized(t, tows)
	a.Bootstrap, a.ReplicateYears = 300, []int{2000}
	out, err := survey.Kind.Call(stagetest.Env(t, 4), reflect.ValueOf(a))
	if err != nil || !reflect.DeepEqual(out.Interface(), run(t, a)) {
		t.Errorf("four cores and one differ; error %v", err)
	}
}
