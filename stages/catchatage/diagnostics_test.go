package catchatage

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// SAM's rho over five peels is −0.0144 for SSB, 0.1091 for Fbar and −0.0755 for recruits.
func TestMohnsRhoOfCodAgainstSAM(t *testing.T) {
	a := schema.Defaults[diagnostics.RetrospectiveArgs]()
	a.Model = stagetest.Run[Result](t, Kind, folderArgs(t, stagetest.Shared(t, "field/age/north-sea-cod"))).Model
	a.Peels, a.Quantities = 5, []string{"biomass", "f", "recruits"}
	rhos := stagetest.Run[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, a).Rho
	for i, want := range []float64{-0.0144, 0.1091, -0.0755} {
		if got := *rhos[i].Rho; !(math.Abs(got-want) <= 0.00005) {
			t.Errorf("rho of %s is %.5f, which does not round to %.4f", rhos[i].Name, got, want)
		}
	}
}

// Each diagnostic's refit equals the plain run that it stands for.
func TestDiagnosticsAgainstPlainRuns(t *testing.T) {
	args, _ := simulated(t, smallStock(), 3)
	fit := stagetest.Run[Result](t, Kind, args)
	plain := func(change func(*Args)) Result {
		a := args
		a.Data = slices.Clone(a.Data)
		change(&a)
		return stagetest.Run[Result](t, Kind, a)
	}
	subject := diagnostics.Subject{Model: fit.Model, Quantities: []string{"biomass"}}

	retro := schema.Defaults[diagnostics.RetrospectiveArgs]()
	retro.Subject, retro.Peels = subject, 1
	peel, shorter := stagetest.Run[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, retro).Peels[0], plain(func(a *Args) { a.LastYear = new(2013) })
	near(t, "a peel", peel.Estimate.Estimate, shorter.Years[23].Biomass, 1e-5)
	near(t, "its standard error", *peel.SE, *shorter.Years[23].BiomassSE, 1e-3)
	if shorter.Summary[0].LastCatchYear != 2012 {
		t.Errorf("the peel's catch ends in %d", shorter.Summary[0].LastCatchYear)
	}

	without := stagetest.Run[diagnostics.LeaveOutResult](t, diagnostics.LeaveOut, diagnostics.LeaveOutArgs{Subject: subject}).Last[1]
	near(t, without.Run, without.Estimate.Estimate, plain(func(a *Args) { a.LeaveOut = []string{"Autumn"} }).Years[24].Biomass, 1e-5)

	profile := schema.Defaults[diagnostics.ProfileArgs]()
	profile.Subject, profile.Over, profile.Values = subject, settingMFactor, []float64{0.5, 1, 2}
	doubled := plain(func(a *Args) {
		for i, d := range a.Data {
			if d.Quantity == settingM {
				a.Data[i].Value = new(2 * *d.Value)
			}
		}
	})
	near(t, "the profile", stagetest.Run[diagnostics.ProfileResult](t, diagnostics.Profile, profile).Points[2].Objective, doubled.Summary[0].Objective, 1e-7)

	variant := schema.Defaults[diagnostics.VariantArgs]()
	variant.Model, variant.Set = fit.Model, map[string]float64{"f_correlation": fit.parameter(t, "f_correlation").Value, "q[Spring 1]": fit.parameter(t, "q[Spring 1]").Value}
	near(t, "a variant at the estimates", stagetest.Run[diagnostics.VariantResult](t, diagnostics.Variant, variant).Years[24].Biomass, fit.Years[24].Biomass, 1e-5)

	hindcast := schema.Defaults[diagnostics.HindcastArgs]()
	hindcast.Model, hindcast.Peels = fit.Model, 2
	if r := stagetest.Run[diagnostics.HindcastResult](t, diagnostics.Hindcast, hindcast); len(r.Predictions) != 2*8 {
		t.Errorf("the hindcast makes %d predictions, want 16", len(r.Predictions))
	}

	residuals := schema.Defaults[diagnostics.ResidualsArgs]()
	residuals.Model = fit.Model
	rows := stagetest.Run[diagnostics.ResidualsResult](t, diagnostics.Residuals, residuals).Indices
	near(t, "the last residual", rows[len(rows)-1].Residual, *fit.Fitted[len(fit.Fitted)-1].OneStep, 1e-5)

	jitter := schema.Defaults[diagnostics.JitterArgs]()
	jitter.Subject, jitter.Runs = subject, 4
	if r := stagetest.Run[diagnostics.JitterResult](t, diagnostics.Jitter, jitter).Summary[0]; r.Same != 4 {
		t.Errorf("the jitter gives %+v", r)
	}

	self := schema.Defaults[diagnostics.SelfTestArgs]()
	self.Subject, self.Replicates = subject, 6
	if r := stagetest.Run[diagnostics.SelfTestResult](t, diagnostics.SelfTest, self).Summary[0]; math.Abs(*r.Bias) > 0.05 || *r.Coverage < 0.85 {
		t.Errorf("the self-test has a bias of %g and a coverage of %g", *r.Bias, *r.Coverage)
	}

	bootstrap, sample := schema.Defaults[diagnostics.BootstrapArgs](), schema.Defaults[diagnostics.MCMCArgs]()
	bootstrap.Subject, sample.Subject = subject, subject
	_, _, err := stagetest.Try[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, bootstrap)
	says(t, err, "one smoothed history")
	_, _, err = stagetest.Try[diagnostics.MCMCResult](t, diagnostics.MCMC, sample)
	says(t, err, "states at their modes")
}
