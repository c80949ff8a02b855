package delaydiff

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// simulated reads a made-up stock, whose q's are 0.25.
func simulated(t *testing.T, name string) Args {
	t.Helper()
	table, a := stagetest.File(t, "testdata/"+name), brief(schema.Defaults[Args]())
	a.Survey = stagetest.Rows[Observation](t, table)
	a.Catch = stagetest.Rows[Catch](t, table)
	a.TargetAccept = 0.97
	a.Priors.K, a.Priors.QBiomass, a.Priors.QRecruits = Lognormal{LogMean: 9, LogSD: 1, Upper: 1e5}, InverseGamma{400, 100}, InverseGamma{400, 100}
	for _, o := range a.Survey {
		a.Growth = append(a.Growth, Growth{Year: o.Year, Recruited: 1.2, Recruits: 1})
	}
	return a
}

// The catch of 2003, 8,000 t, is more than the recruited biomass. About 14,150 t are there a year later.
func TestACatchThatDrawsOnTheRecruits(t *testing.T) {
	a := simulated(t, "simulated_large_catch.csv")
	r := stagetest.Warns[Result](t, Kind, a, "review.catch-over", "exploitation_f is finite")
	y, last := r.Years[2], r.Years[7]
	if y.F != nil || y.FSE != nil || y.FHigh != nil || last.Exploitation != nil {
		t.Errorf("2003 has an F, or the last year an exploitation rate: %+v, %+v", y, last)
	}
	near(t, "exploitation", *y.Exploitation, 8000/(r.Years[3].Biomass+8000), 1e-5)
	near(t, "exploitation", *y.Exploitation, 0.36, 0.07)
	near(t, "its F", *y.ExploitationF, -math.Log(1-*y.Exploitation), 1e-5)

	retro := schema.Defaults[diagnostics.RetrospectiveArgs]()
	retro.Model, retro.Peels, retro.Quantities = r.Model, 1, []string{"f"}
	peeled, _, err := stagetest.Try[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, retro)
	if err != nil || len(peeled.Peels) != 1 || slices.ContainsFunc(peeled.Years, func(y diagnostics.PeelYear) bool {
		return y.Year == 2003 || y.SE != nil && math.IsNaN(*y.SE)
	}) {
		t.Errorf("the retrospective gave %+v, %v", peeled, err)
	}

	a.FFrom = fromExploitation
	r = stagetest.Warns[Result](t, Kind, a, "review.catch-over", "Check that catch.")
	near(t, "F", *r.Years[2].F, *y.ExploitationF, 0)
	if r.Years[7].F != nil {
		t.Error("the last year has an F, though no survey follows it")
	}
}

func TestASurveyWithoutClapperColumns(t *testing.T) {
	r := stagetest.Warns[Result](t, Kind, simulated(t, "simulated_indices.csv"), "review.no-clappers", "There are no clappers")
	near(t, "biomass in 2008", r.Years[7].Biomass, 1324/0.25, 0.15)
	if slices.Contains(r.Draws.Names(), "numbers_2008") {
		t.Error("there are live numbers, but no weights to give them")
	}
}

func TestSettingsThatCannotBeUsed(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"argument.conflict", "Set q_biomass or q_biomass_beta"}:       func(a *Args) { a.Priors.QBiomass.Shape = 9 },
		{"argument.conflict", "Give cpue, or remove them"}:             func(a *Args) { a.CPUE = nil },
		{"argument.conflict", "Give recruit_clappers, or remove"}:      func(a *Args) { a.RecruitClappers, a.Priors.SRecruits = nil, &Uniform{0.1, 0.5} },
		{"data.too-few", "at least 2 catch rates from 2000 to 2013"}:   func(a *Args) { a.CPUE = a.CPUE[:1] },
		{"table.bad-value", "rate is 0 in 2001"}:                       func(a *Args) { a.CPUE[1].Rate = new(0.0) },
		{"table.bad-value", "cv is empty in 2001"}:                     func(a *Args) { a.CPUE[0].CV = new(0.1) },
		{"table.repeated-row", "a second row for 2000"}:                func(a *Args) { a.CPUE[1].Year = 2000 },
		{"table.bad-value", "clappers for 2002, but no numbers"}:       func(a *Args) { a.RecruitClappers[2].Numbers = nil },
		{"table.no-rows", "set priors.m_recruits instead"}:             func(a *Args) { a.RecruitClappers = []RecruitCount{{Year: 2001, Numbers: new(1.0)}} },
		{"argument.out-of-range", "prior of m_recruits has lower = 9"}: func(a *Args) { a.Priors.MRecruits.Lower = 9 },
		{"table.missing-column", "Numbers and clappers need values in"}: func(a *Args) {
			for i := range a.Survey {
				a.Survey[i].MeanWeight = nil
			}
		},
		{"table.missing-column", "Growth by rho and alpha needs"}: func(a *Args) {
			*a, _ = offshoreStock(t, 0, true)
			a.Growth = nil
			a.Rho, a.Alpha = new(0.9), new(3.0)
		},
	} {
		a, _ := offshoreStock(t, 0, false)
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}

func TestRemarks(t *testing.T) {
	a, env := withGaps(t), stagetest.Env(t, 1)
	a.Survey = a.Survey[6:]
	for _, o := range a.Survey {
		*o.Numbers = *o.Biomass / *o.MeanWeight
	}
	a.CPUE = []CatchRate{{Year: 2001, Rate: new(1.0)}}
	a.CPUETiming = 1
	d, err := newData(&a)
	if err != nil {
		t.Fatal(err)
	}
	d.remark(env, &a)
	stagetest.WantWarning(t, env.Remarks(), "table.unused-rows[cpue 2001]", "after the last survey")
	if notes := env.Remarks().Notes; !strings.Contains(strings.Join(notes, "\n"), "counts one measurement as two") {
		t.Errorf("the notes are %q", notes)
	}
}

// The model runs to the last survey, whose year needs no catch.
func TestASurveyAfterTheLastCatch(t *testing.T) {
	a := brief(fundy(t))
	a.Catch = a.Catch[:20]
	if years := stagetest.Run[Result](t, Kind, a).Years; years[len(years)-1].Year != 2001 {
		t.Error("the survey of 2001 is not fitted")
	}
	a.Catch = a.Catch[:19]
	stagetest.Refuses(t, Kind, a, "table.missing-row", "no row for 2000")
}

func TestACatchAfterTheLastSurvey(t *testing.T) {
	a := brief(fundy(t))
	a.Survey = a.Survey[:20]
	stagetest.Warns[Result](t, Kind, a, "table.newest-rows-unused[2001]", "extend survey to 2001")
}

func TestMistakesInUnitsAreReported(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"data.suspect-unit[growth of recruited scallops]", "growth factor of recruited scallops is 120 in 1981"}: func(a *Args) { a.Growth[0].Recruited = 120 },
		{"data.suspect-unit[growth of recruits]", "growth factor of recruits is 0.2 in 1982"}:                     func(a *Args) { a.Growth[1].Recruits = 0.2 },
		{"data.suspect-unit[growth of recruited scallops]", "alpha and mean_weight are both in g"}: func(a *Args) {
			a.Growth = nil
			a.Rho, a.Alpha = new(0.9), new(3155.0)
		},
	} {
		a, env := withGaps(t), stagetest.Env(t, 1)
		change(&a)
		d, err := newData(&a)
		if err != nil {
			t.Fatal(err)
		}
		d.judgeGrowth(env, &a)
		stagetest.WantWarning(t, env.Remarks(), want[:]...)
	}
}
