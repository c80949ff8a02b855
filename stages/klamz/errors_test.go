package klamz

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestMistakesGetClearMessages(t *testing.T) {
	constant := values(func(int) float64 { return 1 }, 30)
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", `"old" is 0 in 1985, but a lognormal index must be above zero`}: func(a *Args) { a.Surveys[1].Index[4].Value = 0 },
		{"data.impossible-catch", "only at max_f = 3 or beyond. The largest catch is 1000000 t in 1990"}: func(a *Args) {
			a.Catch[9].Landings = new(1e6)
			a.Surveys[0].Q = new(0.1)
			a.Surveys[1].Q = new(0.3)
		},
		{"klamz.zero-sd", "log_recruit_sd fell to its bound"}: func(a *Args) {
			a.Recruitment.Model = randomWalk
			a.Surveys = a.Surveys[1:]
			a.Surveys[0].Q = new(0.3)
		},
		{"fit.not-converged", "the fit does not determine"}:          func(a *Args) { a.Surveys = a.Surveys[1:] },
		{"table.missing-row", "catch has no row for 1984"}:           func(a *Args) { a.Catch = slices.Delete(a.Catch, 3, 4) },
		{"table.repeated-row", "is a second row for 1981"}:           func(a *Args) { a.Surveys[0].Index[1].Year = 1981 },
		{"table.bad-value", "has no landings_number for 1981"}:       func(a *Args) { a.Currency, a.Growth = "numbers", nil },
		{"table.bad-value", "must give the discards of 1982"}:        func(a *Args) { a.Catch[0].Discards = new(5.0) },
		{"argument.conflict", "without catch_cv every catch is"}:     func(a *Args) { a.Catch[3].Weight = 0.1 },
		{"argument.missing", "needs a growth block"}:                 func(a *Args) { a.Growth = nil },
		{"argument.conflict", "Give either j or yearly_j"}:           func(a *Args) { a.Growth.J = new(0.5) },
		{"table.bad-value", "j is 1.2, but must be from 0"}:          func(a *Args) { a.Growth.YearlyJ[2].Value = 1.2 },
		{"argument.missing", `"new" has no CV above zero for 1983`}:  func(a *Args) { a.Surveys[0].Index[2].CV = nil },
		{"argument.missing", `"new" has no timing`}:                  func(a *Args) { a.Surveys[0].Timing = nil },
		{"table.no-rows", `"new" has no value with a weight`}:        func(a *Args) { a.Surveys[0].Index, a.LastYear = a.Surveys[0].Index[20:], new(1995) },
		{"argument.no-match", `no survey "Old". Did you mean "old"`}: func(a *Args) { a.QRatios = []QRatio{{"new", "Old", 1, 0.1}} },
		{"argument.missing", "curve needs lag"}:                      func(a *Args) { a.Recruitment.Model = ricker },
		{"data.wrong-years", "change_year is 1981"}:                  func(a *Args) { a.Recruitment.Model, a.Recruitment.ChangeYear = aboutMean, new(1981) },
		{"argument.conflict", "M has a prior but is not estimated"}:  func(a *Args) { a.Mortality.Prior = &MPrior{0.2, 0.1} },
		{"fit.not-determined", `"heat" is 1 in every year`}:          func(a *Args) { a.Mortality.Covariates = []Covariate{{Name: "heat", Values: constant}} },
		{"table.missing-row", "has no row for 1981"}:                 func(a *Args) { a.Surveys[0].Covariates = []Covariate{{Name: "heat", Values: constant[1:]}} },
		{"argument.conflict", "beta prior is too wide"}:              func(a *Args) { a.Surveys[0].QPrior = &QPrior{"beta", 0.234, 1.32, 0, new(1.0)} },
		{"table.inconsistent", "has effort in 1981, when nothing was landed"}: func(a *Args) {
			a.Catch[0].Landings, a.Efforts = new(0.0), []Effort{{Name: "days", Index: a.Surveys[0].Index, Weight: 1}}
		},
	} {
		a := fishedDown(wavy).live(1000).args(0.2, pipeline.Stream(1, 0))
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}

func TestRemarksSayWhatWasLeftOut(t *testing.T) {
	a := fishedDown(wavy).live(1000).args(0.2, nil)
	a.LastYear, a.Limits = new(2008), &Limits{F: 0.3, Exploitation: 0.95, Weight: 1000}
	a.Recruitment.Model = aboutMean
	a.Recruitment.SD = new(1.0)
	a.Recruitment.YearWeights = []Value{{Year: 199}, {Year: 1990}}
	r, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	said := strings.Join(slices.Concat(remarks.Notes, remarks.Warnings, remarks.Flags), "\n")
	for _, want := range []string{"survey.old.index has rows for 2009-2010", "year_weights has rows for 199,", "The catch of 1980 is not given", "kept low by the limits on F or on catch/stock"} {
		if !strings.Contains(said, want) {
			t.Errorf("no remark has %q in:\n%s", want, said)
		}
	}
	if f := r.Years[15].F; f > 0.45 {
		t.Errorf("the limit left F at %.2f, near the simulated 0.53", f)
	}
}
