package perrecruit

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
	"github.com/pecten-engine/pecten/stages/stock"
)

func args(t *testing.T) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Biology, a.CullSize = cohorttest.Model(t, cohorttest.GeorgesBank(t)), 90
	return a
}

// The reference follows a cohort year by year, and each point must meet its definition on it.
func TestAgainstCohort(t *testing.T) {
	a, b := args(t), cohorttest.GeorgesBank(t)
	a.Fecundity, a.SPR = &Fecundity{Coefficient: 3, Exponent: 1}, []float64{50}
	result := stagetest.Run[Result](t, Kind, a)
	life := func(f float64) cohorttest.Life { return cohorttest.Follow(t, b, 90, 0.2, f) }
	slope := func(f float64) float64 { return (life(f+1e-5).Yield - life(f-1e-5).Yield) / 2e-5 }

	row, want := result.Curve[30], life(0.3)
	got := []float64{row.F, row.Yield, row.Discards, row.Incidental, row.Biomass, row.SpawningBiomass, *row.Eggs}
	if want := []float64{0.3, want.Yield, want.Discards, want.Incidental, want.Biomass, want.Biomass, 3 * want.Eggs}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
	p := result.Points
	got = []float64{slope(p[0].F) / slope(0), slope(p[1].F) / slope(0), life(p[2].F).Eggs / life(0).Eggs}
	if want := []float64{0, 0.1, 0.5}; !floats.EqualApprox(got, want, 1e-7) || p[2].Point != "f_50%" {
		t.Errorf("got %v, want %v, from %+v", got, want, p)
	}
}

// A steep ogive at a bin's edge is the same as a minimum size there.
func TestMaturity(t *testing.T) {
	a, b := args(t), cohorttest.GeorgesBank(t)
	a.Maturity, b.MinimumSize = &Maturity{L50: 75, Slope: 20}, 75
	p := stagetest.Run[Result](t, Kind, a).Points[2]
	if got := cohorttest.Follow(t, b, 90, 0.2, p.F).Biomass / cohorttest.Follow(t, b, 90, 0.2, 0).Biomass; math.Abs(got-0.4) > 1e-8 || p.Eggs != nil {
		t.Errorf("%+v leaves %v of the spawning biomass", p, got)
	}
}

func TestMaximumAtTheEdge(t *testing.T) {
	a := args(t)
	a.MaxF = 0.35
	result, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if p := result.Points; !p[0].AtEdge || p[0].F != 0.35 || p[1].AtEdge || len(remarks.Warnings) != 1 {
		t.Errorf("got %+v, warnings %q", p, remarks.Warnings)
	}
	stagetest.WantWarning(t, remarks, "reference-point.at-edge[f_max]", "not reached by F = 0.35")
}

func TestMessages(t *testing.T) {
	immortal := cohorttest.GeorgesBank(t)
	immortal.NaturalMortality = 0
	for want, change := range map[string]func(*Args){
		"argument.out-of-range: For 40%, write 40.": func(a *Args) { a.SPR = []float64{0.4} },
		"argument.repeated-name: 30 twice":          func(a *Args) { a.SPR = []float64{30, 30} },
		"argument.out-of-range: l50 is 400 mm":      func(a *Args) { a.Maturity = &Maturity{400, 1} },
		"data.impossible: no natural mortality":     func(a *Args) { a.Biology = cohorttest.Model(t, immortal) },
		"but a biology model is needed":             func(a *Args) { a.Biology = immortal.Growth },
	} {
		a := args(t)
		change(&a)
		stagetest.Refuses(t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}

func TestUnusedDiscardMortalityIsNoted(t *testing.T) {
	a := args(t)
	a.CullSize = 0
	if _, remarks, err := stagetest.Try[Result](t, Kind, a); err != nil || !strings.Contains(strings.Join(remarks.Notes, " "), "discard_mortality has no effect") {
		t.Errorf("got %v and %q", err, remarks.Notes)
	}
}

func TestBycatchAlonePassesTheTarget(t *testing.T) {
	b := cohorttest.GeorgesBank(t)
	b.Fleets = []stock.Fleet{
		{Name: "fishery", F: 1, To: 1},
		{Name: "trawl", F: 1, Bycatch: true, To: 1, Selectivity: b.Selectivity, Weights: b.Weights},
	}
	a := args(t)
	a.Biology = cohorttest.Model(t, b)
	a.SPR = []float64{60}
	stagetest.Refuses(t, Kind, a, "per-recruit.bycatch-too-high", "no F leaves 60%")
}
