package casa

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// openedModel is a model with a prior and reweighting, as a diagnostic would open it.
func openedModel(t *testing.T) (Args, Result, *model) {
	_, a := noisy(t, 1, 60)
	a.Surveys[0].Reweight, a.Surveys[0].QPrior = "implied", &QPrior{Mean: 1, CV: 0.15, Maximum: 2, LikelihoodWeight: 1}
	r := stagetest.Run[Result](t, Kind, a)
	opened, err := fit.Open(t.Context(), r.Model)
	if err != nil {
		t.Fatal(err)
	}
	return a, r, opened.(*model)
}

func refit(t *testing.T, m fit.Model, err error) fit.Report {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	l := m.(fit.Likelihood)
	e := l.Evaluator()
	result, err := l.Minimizer().Minimize(t.Context(), minimize.Problem{Parameters: l.Parameters(), Objective: e.Objective})
	if err != nil || !result.Verdict.Converged {
		t.Fatal(err, result)
	}
	report, total := e.Report(), 0.0
	for _, c := range report.Components {
		total += c.Value
	}
	near(t, "sum of the components", total, result.Objective, 1e-9)
	return report
}

func sameBiomass(t *testing.T, what string, report fit.Report, r Result, tolerance float64) {
	t.Helper()
	biomass := fit.Find(report.Series, "biomass").Values
	if len(biomass) != len(r.Years) {
		t.Fatalf("%s has %d years, want %d", what, len(biomass), len(r.Years))
	}
	for y, got := range biomass {
		near(t, what, got, r.Years[y].Biomass, tolerance*got)
	}
}

// The published model, and a peel of it, must give the bits of a plain run.
func TestPeelIsAPlainRun(t *testing.T) {
	a, r, m := openedModel(t)
	sameBiomass(t, "biomass of the published model", refit(t, m, nil), r, 0)
	a.LastYear -= 3
	peel, err := m.Through(t.Context(), a.LastYear)
	sameBiomass(t, "biomass of a peel", refit(t, peel, err), stagetest.Run[Result](t, Kind, a), 0)
}

// Each setting must equal a plain run with that argument, and leave the model as it was.
func TestSettings(t *testing.T) {
	_, r, m := openedModel(t)
	changes := map[string]func(a *Args){
		"natural_mortality":    func(a *Args) { a.NaturalMortality = 0.3 },
		"plus_group_mortality": func(a *Args) { a.PlusGroupMortality = 0.3 },
		"incidental":           func(a *Args) { a.Fishery.Incidental = 0.3 },
		"q[dredge]":            func(a *Args) { a.Surveys[0].Q = new(0.3) },
		"q_prior_cv[dredge]":   func(a *Args) { a.Surveys[0].QPrior.CV = 0.3 },
	}
	plain := func(change func(a *Args)) Result {
		_, a := noisy(t, 1, 60)
		a.Surveys[0].SampleSize, a.Surveys[0].QPrior = &r.Samples[0].SampleSize, &QPrior{Mean: 1, CV: 0.15, Maximum: 2, LikelihoodWeight: 1}
		change(&a)
		return stagetest.Run[Result](t, Kind, a)
	}
	if len(m.Settings()) != len(changes) {
		t.Fatalf("the settings are %v, want %d", m.Settings(), len(changes))
	}
	for _, setting := range m.Settings() {
		changed, err := m.Set(t.Context(), setting, 0.3)
		sameBiomass(t, setting, refit(t, changed, err), plain(changes[setting]), 1e-6)
	}
	sameBiomass(t, "without priors", refit(t, m.WithoutPriors(), nil), plain(func(a *Args) { a.Surveys[0].QPrior = nil }), 1e-6)
	sameBiomass(t, "the model afterwards", refit(t, m, nil), r, 0)
	if _, err := m.Set(t.Context(), "natural_mortality", 0); err == nil {
		t.Error("M was set to 0")
	}
}

// Fitted to its own predictions, a model without priors returns its estimates.
// What is withheld has no effect, even when it is a whole index.
func TestWithData(t *testing.T) {
	_, _, m := openedModel(t)
	free := m.WithoutPriors().(*model)
	base := refit(t, free, nil)
	data := base.Clone()
	for _, index := range data.Indices {
		for i := range index.Observations {
			o := &index.Observations[i]
			o.Observed = o.Predicted
			if !index.Catch {
				o.Observed, o.Withheld = 1, true
			}
		}
	}
	for i := range data.Compositions {
		data.Compositions[i].Observed = data.Compositions[i].Predicted
	}
	again := refit(t, free.WithData(data), nil)
	for y, want := range fit.Find(base.Series, "biomass").Values {
		near(t, "log biomass", math.Log(fit.Find(again.Series, "biomass").Values[y]), math.Log(want), 1e-4)
	}
	if !reflect.DeepEqual(refit(t, free, nil), base) {
		t.Error("WithData changed the model that it copied")
	}
}

func TestGradientAllocatesNothing(t *testing.T) {
	_, _, m := openedModel(t)
	e, x := m.newEvaluator(), m.starts()
	grad := make([]float64, len(x))
	e.Objective(x, grad)
	if n := testing.AllocsPerRun(5, func() { e.Objective(x, grad) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestReweightingAPeelCanBeInterrupted(t *testing.T) {
	a, _, m := openedModel(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Through(ctx, a.LastYear-1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
