package delaydiff

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/decision"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/projection"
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
	a.Draws = new(10000)
	a.NaturalMortality = new(0.0)
	a.KeepDraws = true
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

// The references are the process equation with the recruits' own M, worked out here.
func TestProjectionKeepsTheFitsOptions(t *testing.T) {
	a := known(t)
	p, err := pipeline.OpenModel[posterior](posteriorKind, a.Posterior)
	if err != nil {
		t.Fatal(err)
	}
	p.MRecruits, p.FromExploitation = [][]float64{{0.4}, {0.5}, {0.6}}, true
	if a.Posterior, err = pipeline.NewModel(posteriorKind, p); err != nil {
		t.Fatal(err)
	}
	a.ProcessError = false
	a.RecruitYears, a.GrowthYears = []int{2000}, []int{1999}
	a.Harvest[0].Catch = new(2100.0) // more than the biomass
	years := stagetest.Run[harvest.Result](t, ProjectionKind, a).Years
	second := math.Exp(-0.1)*1.25*(2000-2100) + math.Exp(-0.6)*1.5*900
	near(t, "biomass in 2002", *years[1].Biomass, second, 1e-12)
	near(t, "F in 2001", *years[0].F, -math.Log(1-2100/(second+2100)), 1e-12)
	near(t, "exploitation in 2002", *years[1].Catch/(*years[2].Biomass+*years[1].Catch), 1-math.Exp(-0.2), 1e-12)

	a.RecruitMortality = new(0.3)
	years = stagetest.Run[harvest.Result](t, ProjectionKind, a).Years
	near(t, "biomass with a known M", *years[1].Biomass, second+(math.Exp(-0.3)-math.Exp(-0.6))*1.5*900, 1e-12)
}

// A decision table's risk is the share of the draws whose exploitation rate is over the limit.
func TestOptionsReachADecisionTable(t *testing.T) {
	a, _ := offshoreStock(t, 1, false)
	a.FFrom = fromExploitation
	fitted, _, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	last, p := fitted.Years[simulatedYears-1], schema.Defaults[ProjectionArgs]()
	catch := 0.2 * last.Biomass
	p.Posterior, p.ProcessError, p.Harvest = fitted.Posterior, false, []harvest.Rule{{Option: "a", Year: last.Year, Catch: &catch}}
	type draw struct {
		B  float64 `col:"biomass_2014"`
		R  float64 `col:"recruits_2014"`
		M  float64 `col:"m_2014"`
		MR float64 `col:"m_recruits_2014"`
	}
	var rates []float64
	for _, d := range stagetest.Rows[draw](t, fitted.Draws) {
		rates = append(rates, catch/(math.Exp(-d.M)*1.2*(d.B-catch)+math.Exp(-d.MR)*d.R+catch))
	}
	table := schema.Defaults[decision.Args]()
	table.FLimit = new(-math.Log(1 - stats.Quantiles(rates, 0.7)[0]))
	table.States = []decision.State{{Name: "base", Projections: []pipeline.Model{stagetest.Run[harvest.Result](t, ProjectionKind, p).Model}}}
	near(t, "risk", *stagetest.Run[decision.Result](t, decision.Kind, table).Options[0].POver, 0.3, 1e-9)
}

func TestPercentagesInAProjection(t *testing.T) {
	a := known(t)
	a.Harvest[1].F = new(15.0)
	stagetest.Warns[harvest.Result](t, ProjectionKind, a, `The f of option "a" in 2002 is 15`)
	a = known(t)
	a.NaturalMortality = new(10.0)
	stagetest.Warns[harvest.Result](t, ProjectionKind, a, "natural_mortality is 10")
}

func TestAProjectionSaysWhatItDoesNotUse(t *testing.T) {
	a, env := known(t), stagetest.Env(t, 1)
	a.RecruitYears = []int{2000}
	a.GrowthYears = []int{2000}
	a.NaturalMortality = new(0.1)
	a.remark(env, &posterior{LastCatch: new(400.0), MRecruits: [][]float64{}}, &projection.Schedule{FirstYear: 2001, Options: []projection.Option{{Takes: []projection.Take{{}}}}})
	for _, want := range []string{"replaces the catch of 400 t", "recruit_years has no effect", "growth_years has no effect", "the recruits' own M too"} {
		if said := strings.Join(env.Remarks().Notes, "\n"); !strings.Contains(said, want) {
			t.Errorf("no note has %q in:\n%s", want, said)
		}
	}
}

func TestRecruitYearsAsACountOrAList(t *testing.T) {
	a := known(t)
	a.Draws = new(50)
	all := stagetest.Run[harvest.Result](t, ProjectionKind, a)
	a.RecruitYearCount = new(2)
	counted := stagetest.Run[harvest.Result](t, ProjectionKind, a)
	a.RecruitYears = []int{2000, 2001}
	stagetest.Refuses(t, ProjectionKind, a, "both as a count and as a list")
	a.RecruitYearCount = nil
	listed := stagetest.Run[harvest.Result](t, ProjectionKind, a)
	if !reflect.DeepEqual(counted, listed) || reflect.DeepEqual(counted, all) {
		t.Error("a count of 2 should give what the last two years give, and not what all years give")
	}
}
