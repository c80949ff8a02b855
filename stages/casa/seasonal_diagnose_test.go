package casa

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// Data without error leave nothing for a peel, a profile or a hindcast to find,
// and refits to simulated data must lie about the truth.
func TestDiagnosticsOfSeasons(t *testing.T) {
	o := crabs
	o.truth = func(w *seasonal) {
		crabs.truth(w)
		w.burnIn = "fished"
	}
	_, a := o.build(t)
	a.Recruitment.Penalties = []Penalty{{Kind: "independent", SD: new(30.0), LikelihoodWeight: 1}} // for the year that a hindcast does not see
	a.Spawning = &Spawning{Date: 0.6, L50: 70, Slope: 0.2}
	a.Start = "" // the mean of a peel's recruits is not that of the whole series
	subject := diagnostics.Subject{Model: stagetest.Run[Result](t, Kind, a).Model, Quantities: []string{"spawning_biomass", "f"}}

	retro := schema.Defaults[diagnostics.RetrospectiveArgs]()
	retro.Subject, retro.Peels = subject, 2
	rhos := stagetest.Run[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, retro).Rho
	if len(rhos) != len(subject.Quantities) {
		t.Errorf("want a rho for each quantity, got %+v", rhos)
	}
	for _, rho := range rhos {
		near(t, "rho of "+rho.Name, *rho.Rho, 0, 1e-3)
	}

	for over, values := range map[string][]float64{"discard_mortality": {0.2, 0.3, 0.4}, "natural_mortality[warm]": {0.35, 0.4, 0.45}} {
		profile := schema.Defaults[diagnostics.ProfileArgs]()
		profile.Subject, profile.Over, profile.Values = subject, over, values
		points := stagetest.Run[diagnostics.ProfileResult](t, diagnostics.Profile, profile).Points
		if len(points) != 3 || points[1].Objective >= min(points[0].Objective, points[2].Objective) {
			t.Errorf("the profile over %s is not least at the truth: %+v", over, points)
		}
	}

	hindcast := schema.Defaults[diagnostics.HindcastArgs]()
	hindcast.Model, hindcast.Peels = subject.Model, 1
	predictions := stagetest.Run[diagnostics.HindcastResult](t, diagnostics.Hindcast, hindcast).Predictions
	if len(predictions) != 2 || predictions[1].Index != "rate" {
		t.Fatalf("want a hindcast of the survey and of the catch rate, got %+v", predictions)
	}
	near(t, "hindcast of the catch rate", predictions[1].Predicted, predictions[1].Observed, 0.05*predictions[1].Observed)

	selfTest, bootstrap := schema.Defaults[diagnostics.SelfTestArgs](), schema.Defaults[diagnostics.BootstrapArgs]()
	selfTest.Subject, selfTest.Replicates = subject, 4
	bootstrap.Subject, bootstrap.Replicates, bootstrap.Method = subject, 4, "parametric"
	checked := 0
	about := func(s diagnostics.Spread) {
		checked++
		near(t, "median of the refits", s.Median, s.Estimate, 3**s.SE)
		if s.SD == 0 {
			t.Error("the refits do not vary")
		}
	}
	for _, y := range stagetest.Run[diagnostics.SelfTestResult](t, diagnostics.SelfTest, selfTest).Years {
		about(y.Spread)
	}
	for _, y := range stagetest.Run[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, bootstrap).Years {
		about(y.Spread)
	}
	if want := 2 * len(subject.Quantities) * worldYears; checked != want {
		t.Errorf("the self-test and the bootstrap have %d rows, want %d", checked, want)
	}
}
