package sams

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestLikelyMistakes(t *testing.T) {
	for want, mistake := range map[string]func(a *Args, b *Biology){
		"":                                func(*Args, *Biology) {},
		"alpha/beta, is 9.5 mm":           func(_ *Args, b *Biology) { b.Selectivity = &Selectivity{9.5, 1} },
		"and not kg or cm":                func(_ *Args, b *Biology) { b.Weight = &stock.Weight{Intercept: -8.79 - math.Log(1000), Slope: 2.55} },
		"natural_mortality is 16":         func(_ *Args, b *Biology) { b.NaturalMortality = new(16.0) },
		"clapper_ratio has no effect":     func(_ *Args, b *Biology) { b.ClapperRatio = 5 },
		"no row for the bin from 40 mm":   func(_ *Args, b *Biology) { b.Start = b.Start[2:] },
		"Check that both are in millions": func(a *Args, _ *Biology) { a.Areas[0].RecruitScale = 1e6 },
		"but 40 mm and up in":             func(a *Args, _ *Biology) { addBiologyFrom(a, 80) },
	} {
		a := oneArea(1, 0.3)
		mistake(&a, &a.Biologies[0])
		stagetest.Warns[Result](t, Kind, a, want)
	}
}

// addBiologyFrom adds a closed area that counts its biomass from another size.
func addBiologyFrom(a *Args, size float64) {
	b := testBiology("other")
	b.MinimumSize = &size
	a.Biologies = append(a.Biologies, b)
	a.Areas = append(a.Areas, testArea("other", "other", 100, 1))
	a.Plan = append(a.Plan, Rule{Area: "other", Rule: closed})
	a.Recruitment.Covariance = append(a.Recruitment.Covariance, RecruitCovariance{Area: "other", OtherArea: "other", LogMean: 5, Covariance: 0.1})
}
