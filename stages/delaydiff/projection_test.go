package delaydiff

import (
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
)

// known projects a posterior of one draw, for 1999 to 2001.
func known(t *testing.T) ProjectionArgs {
	t.Helper()
	a := schema.Defaults[ProjectionArgs]()
	var err error
	a.Posterior, err = pipeline.NewModel(posteriorKind, posterior{
		FirstYear: 1999, Biomass: []float64{2000}, VarProcess: []float64{0.09},
		Recruits: [][]float64{{100}, {200}, {900}}, M: [][]float64{{0.3}, {0.2}, {0.1}},
		Growth: []float64{1.1, 1.15, 1.25}, RecruitGrowth: []float64{1.3, 1, 1.5},
	})
	if err != nil {
		t.Fatal(err)
	}
	a.Harvest = []harvest.Rule{{Option: "a", Year: 2001, Catch: new(400.0)}, {Option: "a", Year: 2002, F: new(0.2)}}
	return a
}

// The references are equation 19 of Smith and Lundy (2002), worked out here.
func TestProjectionFollowsTheProcessEquation(t *testing.T) {
	a := known(t)
	a.ProcessError, a.MMultiplier, a.RecruitYears, a.GrowthYears = false, 3, []int{2000}, []int{1999}
	years := stagetest.Run[harvest.Result](t, ProjectionKind, a).Years
	second := math.Exp(-0.3) * (1.25*1600 + 1.5*900)
	near(t, "F in 2001", *years[0].F, -math.Log(0.8), 1e-12)
	near(t, "biomass in 2002", *years[1].Biomass, second, 1e-12)
	near(t, "catch in 2002", *years[1].Catch, second*(1-math.Exp(-0.2)), 1e-12)
	near(t, "biomass in 2003", *years[2].Biomass, math.Exp(-0.3)*(1.1*second*math.Exp(-0.2)+1.3*200), 1e-12)
}

// The tolerance is four Monte Carlo errors of a lognormal's 97.5% quantile.
func TestProcessErrorIsLognormal(t *testing.T) {
	a := known(t)
	a.Draws, a.NaturalMortality, a.KeepDraws = new(10000), new(0.0), true
	r := stagetest.Run[harvest.Result](t, ProjectionKind, a)
	near(t, "upper limit", *r.Years[1].BiomassHigh, (1.25*1600+1.5*900)*math.Exp(1.96*0.3), 0.032)
	if len(r.Draws) != 30000 {
		t.Errorf("kept %d rows", len(r.Draws))
	}
}

func TestBadHarvestsGetClearMessages(t *testing.T) {
	for want, change := range map[string]func(*ProjectionArgs){
		`Option "a" has no row for 2001`:            func(a *ProjectionArgs) { a.Harvest = a.Harvest[1:] },
		"is for 2000, but the projection starts in": func(a *ProjectionArgs) { a.Harvest[0].Year = 2000 },
		`a second row for option "a" in 2001`:       func(a *ProjectionArgs) { a.Harvest[1].Year = 2001 },
		"must give either catch or f":               func(a *ProjectionArgs) { a.Harvest[0].F = new(0.1) },
		"recruit_years has 1990, but the fit":       func(a *ProjectionArgs) { a.RecruitYears = []int{1990} },
		"but a delay_difference posterior model":    func(a *ProjectionArgs) { a.Posterior.Kind = kindName },
	} {
		a := known(t)
		change(&a)
		if _, _, err := stagetest.Try[harvest.Result](t, ProjectionKind, a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got: %v", want, err)
		}
	}
}
