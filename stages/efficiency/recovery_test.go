package efficiency_test

import (
	"math"
	"os"
	"runtime"
	"testing"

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

// performance is how the five models did over many data sets.
type performance struct {
	failed, preferred float64    // shares: of all fits, and of data sets where M5 has the lowest AIC
	bias, coverage    [2]float64 // of M5's q on sand and on gravel
}

func measure(t *testing.T, replicates int) (p performance) {
	t.Helper()
	results := make([]efficiency.Result, replicates)
	err := stagetest.Env(t, runtime.GOMAXPROCS(0)).Each(replicates, func() func(int) error {
		return func(i int) (err error) {
			a := paperSized(t, i)
			a.Use, a.AcceptUnconverged = "M5", true
			results[i], _, err = stagetest.Try[efficiency.Result](t, efficiency.Kind, a)
			return err
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	var worst float64
	share := 1 / float64(replicates)
	for _, r := range results {
		for _, c := range r.Candidates {
			if worst = max(worst, *c.QuadratureError); !c.Converged {
				p.failed += share / float64(len(r.Candidates))
			}
		}
		if r.Candidates[0].Name == "M5" {
			p.preferred += share
		}
		for b, e := range r.Estimates {
			truth := simulate.Bottoms[b].Q
			p.bias[b] += share * (e.Q/truth - 1)
			if e.Low != nil && *e.Low <= truth && truth <= *e.High {
				p.coverage[b] += share
			}
		}
	}
	t.Logf("%d data sets: %.1f%% of fits failed; AIC preferred M5 in %.1f%%; largest quadrature error %.2g", replicates, 100*p.failed, 100*p.preferred, worst)
	for b, bottom := range simulate.Bottoms {
		t.Logf("q on %s: bias %+.2f%%, coverage %.1f%%", bottom.Name, 100*p.bias[b], 100*p.coverage[b])
	}
	return p
}

// One estimate has a CV of 6% on sand and 12% on gravel, so the mean of six
// should be within 7% and 15%: three standard errors.
func TestRecoversM5(t *testing.T) {
	p := measure(t, 6)
	if p.failed > 0 || p.preferred < 0.6 || math.Abs(p.bias[0]) > 0.07 || math.Abs(p.bias[1]) > 0.15 || min(p.coverage[0], p.coverage[1]) < 0.6 {
		t.Errorf("got %+v", p)
	}
}

func TestStudyOfM5(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") == "" {
		t.Skip("takes a minute or two; set PECTEN_STUDY=1")
	}
	p := measure(t, 200)
	if p.failed >= 0.02 || p.preferred <= 0.5 {
		t.Errorf("%.3f of fits failed, and M5 was preferred in %.3f of data sets", p.failed, p.preferred)
	}
	for b, bottom := range simulate.Bottoms {
		if math.Abs(p.bias[b]) >= 0.03 || p.coverage[b] < 0.90 || p.coverage[b] > 0.98 {
			t.Errorf("on %s the bias is %.3f and the coverage %.3f", bottom.Name, p.bias[b], p.coverage[b])
		}
	}
}

// BenchmarkFiveModels is the whole stage on one core, at the paper's size.
func BenchmarkFiveModels(b *testing.B) {
	a := paperSized(b, 0)
	for b.Loop() {
		stagetest.Run[efficiency.Result](b, efficiency.Kind, a)
	}
}
