package diagnostics

import (
	"testing"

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
		fails[ProfileResult](t, Profile, profile, want)
		fails[BootstrapResult](t, Bootstrap, bootstrap, want)
		fails[JitterResult](t, Jitter, jitter, want)
		fails[SelfTestResult](t, SelfTest, selfTest, want)
		fails[MCMCResult](t, MCMC, posterior, want)
		fails[HindcastResult](t, Hindcast, HindcastArgs{Model: model, Peels: 1, Horizon: 1}, want)
		fails[ResidualsResult](t, Residuals, ResidualsArgs{Model: model, Alpha: 0.05}, want)
		fails[VariantResult](t, Variant, VariantArgs{Model: model}, want)
	}
}

func TestAModelWithAStateForEveryObservation(t *testing.T) {
	m := newTrend()
	m.StatePerObservation = true
	model := publish(t, "free_states", m)
	posterior := schema.Defaults[MCMCArgs]()
	posterior.Model = model
	fails[MCMCResult](t, MCMC, posterior, "Posterior is improper")
	fails[HindcastResult](t, Hindcast, HindcastArgs{Model: model, Peels: 1, Horizon: 1}, "Model cannot predict")
	fails[LeaveOutResult](t, LeaveOut, LeaveOutArgs{Subject{Model: model}}, "Model needs every index")
	bootstrap := schema.Defaults[BootstrapArgs]()
	bootstrap.Model, bootstrap.Method = model, "residual"
	fails[BootstrapResult](t, Bootstrap, bootstrap, "Residuals are too small to resample")
	_, remarks := succeeds[ResidualsResult](t, Residuals, ResidualsArgs{Model: model, Alpha: 0.05})
	says(t, remarks.Warnings, "Expect an rms well below 1")
}
