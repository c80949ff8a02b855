package casa

import (
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// All of a survey is left out: both of its measures, its sizes and its parameters.
func TestLeavingOutASurveyIsAPlainRun(t *testing.T) {
	_, a := noisy(t, 1, 60)
	a.Surveys[0].Reweight = "implied"
	both, sized := a.Surveys[0], a.Surveys[0]
	both.Name = "both"
	both.Measure = "both"
	both.Reweight = "none"
	both.Index = slices.Clone(both.Index)
	both.Q, both.QPrior, both.ExtraCV, both.Estimate = nil, nil, 0.2, Phases{"extra_cv": 2}
	for i := range both.Index {
		row := &both.Index[i]
		row.Biomass, row.BiomassCV = new(*row.Abundance*float64(10+5*(i%2))), row.AbundanceCV
	}
	sized.Name, sized.Index, sized.Q, sized.QPrior, sized.Reweight = "sized", nil, nil, nil, "none"
	a.Surveys = []Survey{a.Surveys[0], both, sized}

	subject := diagnostics.Subject{Model: stagetest.Run[Result](t, Kind, a).Model, Quantities: []string{"biomass"}}
	r := stagetest.Run[diagnostics.LeaveOutResult](t, diagnostics.LeaveOut, diagnostics.LeaveOutArgs{Subject: subject})
	if len(r.Last) != len(a.Surveys) {
		t.Fatalf("want a refit without each survey, got %+v and %+v", r.Last, r.Failures)
	}
	for i, row := range r.Last {
		plain := a
		plain.Surveys = slices.Delete(slices.Clone(a.Surveys), i, i+1)
		want := stagetest.Run[Result](t, Kind, plain).Years[a.LastYear-a.FirstYear].Biomass
		near(t, row.Run, row.Estimate.Estimate, want, 1e-4*want)
	}
}
