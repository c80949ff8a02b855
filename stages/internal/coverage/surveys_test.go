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

// Strata of 100 nm² have means of 50, 100, 150 and so on, and gamma catches with a CV of 1.5.
func TestSurveyStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		for _, design := range [][2]int{{4, 5}, {20, 10}} {
			tows, strata, truth := []byte("year,tow,stratum,n50,n55\n"), []byte("stratum,area_nm2,bottom\n"), 0.0
			for h := range design[0] {
				mean := 50 * float64(h+1)
				strata, truth = fmt.Appendf(strata, "s%d,100,sand\n", h), truth+mean*100/0.001/0.4/1e6
				for tow := range design[1] {
					tows = fmt.Appendf(tows, "2013,t%d-%d,s%d,%g,0\n", h, tow, h, mean*gamma(random, 1.5))
				}
			}
			a := schema.Defaults[survey.Args]()
			a.Tows, a.Strata, a.TowArea, a.Efficiency = stagetest.CSV(t, string(tows)), stagetest.CSV(t, string(strata)), new(0.001), map[string]float64{"sand": 0.4}
			a.Bins = &stock.Bins{Edges: []float64{50, 55, 60}}
			for name, replicates := range map[string]int{"lognormal": 0, "bootstrap": 400} {
				a.Bootstrap = replicates
				index := stagetest.Run[survey.Result](t, survey.Kind, a).Index[0]
				c.Limits(fmt.Sprintf("%s, %d tows", name, design[0]*design[1]), index.AbundanceLow, index.AbundanceHigh, truth)
			}
		}
		c.Known = map[string]float64{"lognormal, 20 tows": 0.85, "bootstrap, 20 tows": 0.85}
	})
}

// The mean per tow, the efficiency and the catch each have the error that is declared.
func TestExpandStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 100, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[expand.Args]()
		a.Means = []expand.Mean{{Year: 2013, KgPerTow: new(4 * gamma(random, 0.25)), KgCV: new(0.25)}}
		a.Area, a.TowArea, a.Efficiency, a.EfficiencyCV = new(1000.0), 0.001, new(0.4*noise(random, 0.2)), 0.2
		a.Landings, a.CatchCV = []expand.Landing{{Year: 2013, Landings: 1000 * noise(random, 0.1)}}, 0.1
		r := stagetest.Run[expand.Result](t, expand.Kind, a).Index[0]
		c.Limits("biomass", *r.BiomassLow, *r.BiomassHigh, 10000)
		c.Limits("F", *r.FLow, *r.FHigh, 0.1)
	})
}

func TestEmpiricalStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 100, func(c *stagetest.Intervals, random *rand.Rand) {
		a, region := schema.Defaults[empirical.Args](), empirical.Region{Name: "MA"}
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
