package diagnostics

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestModelsWithoutAnObjectiveAreRefused(t *testing.T) {
	for want, model := range map[string]pipeline.Model{
		"use for_each over their models": publish(t, "pair", [2]trend{}),
		"model supports retrospective.":  publish(t, "last_seen", lastSeen{}),
		"This is a growth model":         publish(t, "growth", 0),
	} {
		subject := Subject{Model: model}
		profile, bootstrap := schema.Defaults[ProfileArgs](), schema.Defaults[BootstrapArgs]()
		jitter, selfTest := schema.Defaults[JitterArgs](), schema.Defaults[SelfTestArgs]()
		posterior := schema.Defaults[MCMCArgs]()
		profile.Subject, bootstrap.Subject, jitter.Subject, selfTest.Subject, posterior.Subject = subject, subject, subject, subject, subject
		profile.Over, profile.Values = "q", []float64{1, 2, 3}
		stagetest.Refuses(t, Profile, profile, want)
		stagetest.Refuses(t, Bootstrap, bootstrap, want)
		stagetest.Refuses(t, Jitter, jitter, want)
		stagetest.Refuses(t, SelfTest, selfTest, want)
		stagetest.Refuses(t, MCMC, posterior, want)
		stagetest.Refuses(t, Hindcast, HindcastArgs{Model: model, Peels: 1, Horizon: 1}, want)
		stagetest.Refuses(t, Residuals, ResidualsArgs{Model: model, Alpha: 0.05}, want)
		stagetest.Refuses(t, Variant, VariantArgs{Model: model}, want)
	}
}

func TestAModelWithAStateForEveryObservation(t *testing.T) {
	m := newTrend()
	m.StatePerObservation = true
	model := publish(t, "free_states", m)
	posterior := schema.Defaults[MCMCArgs]()
	posterior.Model = model
	stagetest.Refuses(t, MCMC, posterior, "diagnostics.unsupported-model", "posterior is improper")
	stagetest.Refuses(t, Hindcast, HindcastArgs{Model: model, Peels: 1, Horizon: 1}, "diagnostics.unsupported-model", "nothing to predict it from")
	stagetest.Refuses(t, LeaveOut, LeaveOutArgs{Subject{Model: model}}, "diagnostics.unsupported-model", "cannot do without an index")
	bootstrap := schema.Defaults[BootstrapArgs]()
	bootstrap.Model, bootstrap.Method = model, "residual"
	stagetest.Refuses(t, Bootstrap, bootstrap, "diagnostics.unsupported-model", "resampling its residuals")
	_, remarks := succeeds[ResidualsResult](t, Residuals, ResidualsArgs{Model: model, Alpha: 0.05})
	stagetest.WantWarning(t, remarks, "residuals.shrunk", "Expect an rms well below 1")
}
