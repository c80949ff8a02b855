package klamz

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

func TestLeavingOutASurveyIsAPlainRun(t *testing.T) {
	a, _ := assessed(t)
	a.Surveys[0].Q, a.Surveys[0].QPrior, a.Surveys[0].Nonlinear = nil, nil, true
	a.Surveys[1].QPrior = &QPrior{Distribution: "lognormal", Mean: 0.2, CV: 0.2}
	args := diagnostics.LeaveOutArgs{Subject: diagnostics.Subject{Model: fitted(t, a).Model, Quantities: []string{"biomass"}}}
	r := stagetest.Warns[diagnostics.LeaveOutResult](t, diagnostics.LeaveOut, args, `Only "old" has a given catchability`)
	a.Surveys = a.Surveys[1:]
	years := fitted(t, a).Years
	near(t, r.Last[0].Run, r.Last[0].Estimate.Estimate, *years[len(years)-1].Biomass, 1e-4)
}
