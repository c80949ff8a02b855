package sams

import (
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestLikelyMistakes(t *testing.T) {
	for want, mistake := range map[string]func(a *Args, b *Biology){
		"": func(*Args, *Biology) {},
		"data.suspect-unit[GB selectivity]: alpha/beta, is 9.5 mm":     func(_ *Args, b *Biology) { b.Selectivity = &Selectivity{9.5, 1} },
		"data.suspect-unit[GB weight]: and not kg or cm":               func(_ *Args, b *Biology) { b.Weight = &stock.Weight{Intercept: -8.79 - math.Log(1000), Slope: 2.55} },
		"data.high-mortality[natural_mortality of GB]: is 16":          func(_ *Args, b *Biology) { b.NaturalMortality = new(16.0) },
		"argument.unused[GB clapper_ratio]: without separation_sd":     func(_ *Args, b *Biology) { b.ClapperRatio = 5 },
		"sams.missing-size[GB]: no row for the bin from 40 mm":         func(_ *Args, b *Biology) { b.Start = b.Start[2:] },
		"data.suspect-unit[GB recruitment]: both are in millions":      func(a *Args, _ *Biology) { a.Areas[0].RecruitScale = 1e6 },
		"estimate.not-comparable[other min_size]: but 40 mm and up in": func(a *Args, _ *Biology) { addBiologyFrom(a, 80) },
		"data.high-f[f_msy]: is 48":                                    func(a *Args, _ *Biology) { a.FMSY = new(48.0) },
		"data.high-f[threshold total]: is 30":                          func(a *Args, _ *Biology) { a.Thresholds = []Threshold{{Name: "total", F: new(30.0)}} },
	} {
		a := oneArea(1, 0.3)
		mistake(&a, &a.Biologies[0])
		stagetest.Warns[Result](t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}

func TestReusedReplicatesWarn(t *testing.T) {
	a := oneArea(1, 0.3)
	a.Runs = 3
	b := &a.Biologies[0]
	for _, row := range b.Start {
		row.Replicate++
		b.Start = append(b.Start, row)
	}
	stagetest.Warns[Result](t, Kind, a, "sams.reused-replicates[GB]", "2 replicates for 3 draws")
}

func TestACatchWeighedAtAnotherDateWarns(t *testing.T) {
	b := biology{given: &Biology{Name: "GB"}, fleets: []stock.Fleet{{Name: "fishery", To: 1, Date: 0.9}}}
	b.Bins = testGrowth.Bins
	env := stagetest.Env(t, 1)
	b.remarkOnFit(env)
	stagetest.WantWarning(t, env.Remarks(), "sams.catch-date[GB fishery]", "at the date 0.9")
}

func TestATargetInsideAJumpIsNotSolved(t *testing.T) {
	_, err := solve(1.5, 3, line{slope: 1}, math.Floor)
	stagetest.WantError(t, err, "sams.target-not-solved", "target of 1.5")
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
