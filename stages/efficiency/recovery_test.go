package efficiency_test

import (
	"math"

	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/efficiency"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func arguments(tb testing.TB, tows, images string) efficiency.Args {
	tb.Helper()
	a := schema.Defaults[efficiency.Args]()
	a.Stations = stagetest.Rows[efficiency.Station](tb, stagetest.CSV(tb, tows))
	a.Images = stagetest.Rows[efficiency.Image](tb, stagetest.CSV(tb, images))
	a.Bottoms = []string{"sand", "gravel"}
	return a
}

// paperSized is a data set from the paper's M5 at the paper's size.
func paperSized(tb testing.TB, replicate int) efficiency.Args {
	tb.Helper()
	tows, images := simulate.PairedTows(pipeline.Stream(1, replicate))
	return arguments(tb, string(tows), string(images))
}

// fitSimulated fits the five models to each of n simulated data sets, and takes the estimates from M5.
func fitSimulated(t *testing.T, n int) []efficiency.Result {
	t.Helper()
	results := make([]efficiency.Result, n)
	err := stagetest.Env(t, runtime.GOMAXPROCS(0)).Each(n, func() func(int) error {
		return func(i int) (err error) {
			a := paperSized(t, i)
			a.Use = "M5"
			a.AcceptUnconverged = true
			results[i], _, err = stagetest.Try[efficiency.Result](t, efficiency.Kind, a)
			return err
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// The data are simulated from M5. Every fit must converge, and AIC must prefer M5
// about as often as the manual says.
func TestStudyOfM5(t *testing.T) {
	n := stagetest.StudySize(200, 10)
	results := fitSimulated(t, n)
	var converged, preferred int
	var worstQuadrature float64
	for _, r := range results {
		for _, c := range r.Candidates {
			worstQuadrature = max(worstQuadrature, *c.QuadratureError)
			if c.Converged {
				converged++
			}
		}
		if r.Candidates[0].Name == "M5" {
			preferred++
		}
	}
	t.Logf("%d of %d fits converged; AIC preferred M5 in %d of %d; largest quadrature error %.2g", converged, 5*n, preferred, n, worstQuadrature)
	if converged != 5*n {
		t.Error("want every fit to converge")
	}
	if fewest := stagetest.FewestSuccesses(n, 0.97); preferred < fewest {
		t.Errorf("want AIC to prefer M5 at least %d times", fewest)
	}
	if worstQuadrature >= 0.125 {
		t.Error("want a largest quadrature error of at most 0.12")
	}
	checkEfficiency(t, results, 0, 0.06)
	checkEfficiency(t, results, 1, 0.12)
}

// checkEfficiency compares the estimates of q on one bottom type with the truth.
// cv is the CV of one estimate, which the full study confirms to within 20%.
func checkEfficiency(t *testing.T, results []efficiency.Result, bottom int, cv float64) {
	t.Helper()
	truth := simulate.Bottoms[bottom]
	n := len(results)
	var relativeErrors, reportedCVs []float64
	covered := 0
	for _, r := range results {
		e := r.Estimates[bottom]
		if e.Low == nil {
			t.Fatalf("q on %s has no interval", truth.Name)
		}
		relativeErrors = append(relativeErrors, e.Q/truth.Q-1)
		reportedCVs = append(reportedCVs, *e.SE/e.Q)
		if *e.Low <= truth.Q && truth.Q <= *e.High {
			covered++
		}
	}
	bias, actualCV := stat.MeanStdDev(relativeErrors, nil)
	reportedCV := stat.Mean(reportedCVs, nil)
	coverage := float64(covered) / float64(n)
	t.Logf("q on %s: bias %+.2f%%, coverage %.1f%%, CV %.3f (reported %.3f)", truth.Name, 100*bias, 100*coverage, actualCV, reportedCV)

	if limit := 3 * cv / math.Sqrt(float64(n)); math.Abs(bias) > limit {
		t.Errorf("on %s, want a bias within three standard errors: %.3f", truth.Name, limit)
	}
	if fewest := stagetest.FewestSuccesses(n, 0.95); covered < fewest {
		t.Errorf("on %s, want at least %d intervals to cover", truth.Name, fewest)
	}
	// A few intervals say little about coverage, but their width is known well.
	if math.Abs(reportedCV/cv-1) > 0.2 {
		t.Errorf("on %s, want a reported CV within 20%% of %g", truth.Name, cv)
	}
	if stagetest.FullStudy() && (coverage > 0.98 || math.Abs(actualCV/cv-1) > 0.2) {
		t.Errorf("on %s, want a coverage of at most 98%%, and a CV within 20%% of %g", truth.Name, cv)
	}
}

// BenchmarkFiveModels is the whole stage on one core, at the paper's size.
func BenchmarkFiveModels(b *testing.B) {
	a := paperSized(b, 0)
	for b.Loop() {
		stagetest.Run[efficiency.Result](b, efficiency.Kind, a)
	}
}
