package biology

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
	"github.com/pecten-engine/pecten/stages/stock"
)

func growthOn(t *testing.T, bins stock.Bins) *pipeline.Model {
	t.Helper()
	m, err := growth.Model{Bins: bins, Curve: &growth.Curve{Linf: 120, K: 0.3, LinfSD: 10, KSD: 0.05}}.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return &m
}

// The reference follows a cohort of the same stock, built by hand, with meats half as heavy.
func TestChangesReachTheYield(t *testing.T) {
	b := cohorttest.GeorgesBank(t)
	heavier := b.Weight
	heavier.Intercept += math.Ln2
	a := Args{Fit: cohorttest.Model(t, b), Growth: growthOn(t, b.Bins), Weight: &heavier, Incidental: new(0.7)}
	changed, err := pipeline.OpenModel[stock.Biology](stock.BiologyKind, stagetest.Run[Result](t, Kind, a).Biology)
	if err != nil {
		t.Fatal(err)
	}
	b.Growth, b.Incidental = *a.Growth, 0.7
	got := cohorttest.Follow(t, changed, 90, 0.2, 0.3)
	light := cohorttest.Follow(t, b, 90, 0.2, 0.3)
	if !floats.EqualApprox([]float64{got.Yield, got.Biomass, got.Incidental}, []float64{2 * light.Yield, 2 * light.Biomass, 2 * light.Incidental}, 1e-12) {
		t.Errorf("got %+v, want twice %+v", got, light)
	}
}

func TestBadChanges(t *testing.T) {
	fit := cohorttest.Model(t, cohorttest.GeorgesBank(t))
	stagetest.Refuses(t, Kind, Args{Fit: fit, Growth: growthOn(t, stock.Bins{Edges: []float64{20, 60, 100}, Plus: true})}, "data.wrong-bins", "the fit's bins")
	stagetest.Refuses(t, Kind, Args{Fit: fit, Weight: &stock.Weight{Intercept: -7.46, Slope: 2.61, Depth: -0.4}}, "argument.conflict", "no depth")
	stagetest.Warns[Result](t, Kind, Args{Fit: fit, Weight: &stock.Weight{Intercept: -15.7, Slope: 2.55}}, "data.suspect-unit[weight]", "not kg or cm")
}
