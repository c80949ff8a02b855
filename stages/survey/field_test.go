package survey_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

func dredgeSurvey(tb testing.TB, region string) survey.Args {
	a := schema.Defaults[survey.Args]()
	a.Tows = stagetest.File(tb, stagetest.Shared(tb, "field/nefsc-dredge/tows.csv"))
	a.Strata = stagetest.File(tb, stagetest.Shared(tb, "field/nefsc-dredge/strata.csv"))
	a.Within, a.Bins, a.MinSize = map[string]string{"region": region}, &stock.Bins{Plus: true}, 40
	for edge := 30.0; edge <= 180; edge += 5 {
		a.Bins.Edges = append(a.Bins.Edges, edge)
	}
	a.Weight = &stock.Weight{Intercept: -9.33, Slope: 2.66}
	a.TowArea, a.Efficiency = new(8.0/6076), map[string]float64{"sand": 0.41, "mixed": 0.34, "gravel": 0.27}
	a.Unsampled, a.SingleTow = "impute", "borrow"
	return a
}

// The reference is the mean number per tow in NEFSC (2014), table B5.1.
func TestFieldTowsGiveThePublishedIndex(t *testing.T) {
	published := stagetest.Rows[struct {
		Year    int     `col:"year"`
		Region  string  `col:"region"`
		NPerTow float64 `col:"n_per_tow"`
	}](t, stagetest.File(t, stagetest.Shared(t, "published/scallop-2014/dredge_survey.csv")))

	// The figures are those in docs/validation.md, to their printed rounding.
	for region, want := range map[string]struct{ ratio, correlation float64 }{"MA": {1.005, 0.999}, "GB": {1.022, 0.975}} {
		index := run(t, dredgeSurvey(t, region)).Index
		var ours, theirs, ratios []float64
		for _, p := range published {
			if p.Region == region {
				n := index[p.Year-1979].NPerTow
				ours = append(ours, math.Log(n))
				theirs = append(theirs, math.Log(p.NPerTow))
				ratios = append(ratios, n/p.NPerTow)
			}
		}
		ratio, correlation := stats.Quantiles(ratios, 0.5)[0], stat.Correlation(ours, theirs, nil)
		t.Logf("%s: median ratio %.3f, log correlation %.4f", region, ratio, correlation)
		near(t, region+" median ratio", ratio, want.ratio, 0.0005)
		near(t, region+" log correlation", correlation, want.correlation, 0.0005)
	}
}

func BenchmarkFieldTows(b *testing.B) {
	a := dredgeSurvey(b, "MA")
	for name, replicates := range map[string]int{"estimate": 0, "bootstrap1000": 1000} {
		b.Run(name, func(b *testing.B) {
			a.Bootstrap = replicates
			for b.Loop() {
				stagetest.Run[survey.Result](b, survey.Kind, a)
			}
		})
	}
}
