package coverage

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/expand"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// simulatedSurvey has strata of 100 nm² with means of 50, 100, 150 and so on, and
// gamma catches with a CV of 1.5. It also returns the true abundance in millions.
func simulatedSurvey(t *testing.T, random *rand.Rand, strata, towsPerStratum int) (a survey.Args, truth float64) {
	towRows := []byte("year,tow,stratum,n50,n55\n")
	stratumRows := []byte("stratum,area_nm2,bottom\n")
	for h := range strata {
		mean := 50 * float64(h+1)
		truth += mean * 100 / 0.001 / 0.4 / 1e6
		stratumRows = fmt.Appendf(stratumRows, "s%d,100,sand\n", h)
		for tow := range towsPerStratum {
			towRows = fmt.Appendf(towRows, "2013,t%d-%d,s%d,%g,0\n", h, tow, h, mean*gamma(random, 1.5))
		}
	}
	a = schema.Defaults[survey.Args]()
	a.Tows = stagetest.CSV(t, string(towRows))
	a.Strata = stagetest.CSV(t, string(stratumRows))
	a.TowArea = new(0.001)
	a.Efficiency = map[string]float64{"sand": 0.4}
	a.Bins = &stock.Bins{Edges: []float64{50, 55, 60}}
	return a, truth
}

// Skewed catches make all four intervals fall short of 95%, by the amounts that docs/validation.md states.
func TestSurveyStudy(t *testing.T) {
	const fullTrials = 1000
	covered := map[string]int{}
	stagetest.Coverage(t, fullTrials, 200, func(c *stagetest.Intervals, random *rand.Rand) {
		c.Known = map[string]float64{
			"lognormal, 200 tows": 0.93,
			"lognormal, 20 tows":  0.89,
			"bootstrap, 200 tows": 0.92,
			"bootstrap, 20 tows":  0.86,
		}
		for _, design := range []struct{ strata, towsPerStratum int }{{4, 5}, {20, 10}} {
			a, truth := simulatedSurvey(t, random, design.strata, design.towsPerStratum)
			for method, draws := range map[string]int{"lognormal": 0, "bootstrap": 400} {
				a.Bootstrap = draws
				index := stagetest.Run[survey.Result](t, survey.Kind, a).Index[0]
				name := fmt.Sprintf("%s, %d tows", method, design.strata*design.towsPerStratum)
				c.Limits(name, index.AbundanceLow, index.AbundanceHigh, truth)
				if index.AbundanceLow <= truth && truth <= index.AbundanceHigh {
					covered[name]++
				}
			}
		}
	})
	if !stagetest.FullStudy() {
		return
	}
	// These floors are stricter than the binomial limits.
	for name, fewest := range map[string]int{"bootstrap, 200 tows": 900, "bootstrap, 20 tows": 850} {
		if covered[name] < fewest {
			t.Errorf("%s covers in %d of %d trials, want at least %d", name, covered[name], fullTrials, fewest)
		}
	}
}

// The mean per tow, the efficiency and the catch each have the error that is declared.
func TestExpandStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 1000, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[expand.Args]()
		a.Means = []expand.Mean{{Year: 2013, KgPerTow: new(4 * gamma(random, 0.25)), KgCV: new(0.25)}}
		a.Area = new(1000.0)
		a.TowArea = 0.001
		a.Efficiency, a.EfficiencyCV = new(0.4*noise(random, 0.2)), 0.2
		a.Landings, a.CatchCV = []expand.Landing{{Year: 2013, Landings: 1000 * noise(random, 0.1)}}, 0.1
		r := stagetest.Run[expand.Result](t, expand.Kind, a).Index[0]
		c.Limits("biomass", *r.BiomassLow, *r.BiomassHigh, 10000)
		c.Limits("F", *r.FLow, *r.FHigh, 0.1)
	})
}

func TestEmpiricalStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 1000, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[empirical.Args]()
		region := empirical.Region{Name: "MA"}
		for i, cv := range []float64{0.1, 0.2, 0.3} {
			region.Surveys = append(region.Surveys, empirical.Survey{Name: fmt.Sprint(i), Index: []stock.Index{{Year: 2013, Abundance: new(1000 * gamma(random, cv)), AbundanceCV: &cv}}})
		}
		region.Landings = []empirical.Landing{{Year: 2013, Number: new(100 * gamma(random, a.CatchCV))}}
		a.Regions = []empirical.Region{region}
		y := stagetest.Run[empirical.Result](t, empirical.Kind, a).Years[0]
		c.Lognormal("abundance", y.Abundance, y.AbundanceSE, 1000)
		c.Lognormal("F", *y.F, *y.FSE, 0.1)
	})
}
