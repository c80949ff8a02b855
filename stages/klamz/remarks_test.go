package klamz

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/harvest"
)

func TestACovariateWithoutASurveyIsNoted(t *testing.T) {
	a, env := noisyStock(t, 0), stagetest.Env(t, 1)
	a.Surveys[1].Covariates = []Covariate{{Name: "heat", Values: values(func(t int) float64 { return float64(t) }, 31)}}
	build(a).newEvaluator().remark(env)
	if notes := env.Remarks().Notes; !strings.Contains(strings.Join(notes, "\n"), "in years without survey old") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestASurveyAfterTheLastCatch(t *testing.T) {
	a := noisyStock(t, 0)
	catch := a.Catch
	a.Catch = catch[:29]
	stagetest.Warns[Result](t, Kind, a, "table.newest-rows-unused[2010]", "survey.old.index", "extend catch to 2010")

	a.Catch = catch
	if r := stagetest.Warns[Result](t, Kind, a); r.Indices[len(r.Indices)-1].Year != 2010 {
		t.Error("the survey of 2010 is not fitted after following the advice")
	}
}

func TestDoubtfulInputsAreReported(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{}: func(*Args) {},
		{"table.unused-rows[year_weights 1981]", "row of year_weights has no effect"}: func(a *Args) {
			a.Recruitment = Recruitment{Model: randomWalk, Weight: 1, YearWeights: []Value{{Year: firstYear, Value: 2}}}
		},
		{"data.suspect-unit[discards]", "Discards are typically 12 times"}: func(a *Args) {
			for i := range a.Catch {
				a.Catch[i].DiscardRatio = new(12.0)
			}
		},
		{"argument.unused[old timing and selectivity]", "timing and selectivity have no effect"}: func(a *Args) { a.Surveys[1].Measures = ofSurvival },
		{"table.unused-column[days timing]", "its column timing has no effect"}: func(a *Args) {
			a.Efforts = []Effort{{Name: "days", CV: new(0.2), Index: []Observation{{Year: firstYear, Value: 1, Timing: new(0.5)}}}}
		},
		{"argument.unused[old q_prior]"}: func(a *Args) { a.Surveys[1].Q = new(0.3) },
		{"argument.unused[mortality bounds]", "lower and upper of mortality have no effect"}: func(a *Args) { a.Mortality.Upper = 0.5 },
		{"argument.unused[recruitment.weight]", "its weight has no effect"}:                  func(a *Args) { a.Recruitment = Recruitment{Model: free, Weight: 10} },
	} {
		a, env := noisyStock(t, 0), stagetest.Env(t, 1)
		change(&a)
		m := build(a)
		m.warnOfInputs(env)
		stagetest.WantWarning(t, env.Remarks(), want[:]...)
	}
}

func TestAProjectionCountsItsReplicates(t *testing.T) {
	_, r := assessed(t)
	p := atEstimates(r)
	for _, row := range slices.Clone(p.Replicates) {
		row.Replicate = 2
		p.Replicates = append(p.Replicates, row)
	}
	p.Harvest = []harvest.Rule{{Option: "a", Year: r.Years[len(r.Years)-1].Year + 1, F: new(0.1)}}
	if _, remarks, err := stagetest.Try[harvest.Result](t, ProjectionKind, p); err != nil || !strings.Contains(strings.Join(remarks.Notes, ""), "share 2 starting points") {
		t.Errorf("got %v, %v", remarks, err)
	}
	p.Draws = 1
	stagetest.Warns[harvest.Result](t, ProjectionKind, p, "table.unused-rows[replicates]", "1 of the 2 replicates are not used", "Set draws = 2")
	p.Draws = 2
	stagetest.Warns[harvest.Result](t, ProjectionKind, p, "")
	p.NaturalMortality = new(15.0)
	stagetest.Warns[harvest.Result](t, ProjectionKind, p, "data.high-mortality", "natural_mortality is 15")
}

func TestDiagnosticsDoubtTheirSettings(t *testing.T) {
	_, r := assessed(t)
	variant, said := schema.Defaults[diagnostics.VariantArgs](), func(remarks []string) string { return strings.Join(remarks, "\n") }
	variant.Model, variant.Set = r.Model, map[string]float64{"natural_mortality": 15}
	if _, remarks, err := stagetest.Try[diagnostics.VariantResult](t, diagnostics.Variant, variant); !strings.Contains(said(remarks.Warnings), "natural_mortality is 15") {
		t.Errorf("got %v, %v", remarks, err)
	}
	jitter := schema.Defaults[diagnostics.JitterArgs]()
	jitter.Model, jitter.Runs, jitter.Quantities = r.Model, 1, []string{"recruits"}
	if _, remarks, err := stagetest.Try[diagnostics.JitterResult](t, diagnostics.Jitter, jitter); !strings.Contains(said(remarks.Notes), "only biomass and f") {
		t.Errorf("got %v, %v", remarks, err)
	}
}

func TestDiagnosticsWarnOfWeights(t *testing.T) {
	for weight, want := range map[float64]bool{1: false, 0: false, 4: true} {
		a := noisyStock(t, 0)
		a.Surveys[1].Index[3].Weight = weight
		residuals, bootstrap := schema.Defaults[diagnostics.ResidualsArgs](), schema.Defaults[diagnostics.BootstrapArgs]()
		residuals.Model = stagetest.Run[Result](t, Kind, a).Model
		bootstrap.Model, bootstrap.Replicates = residuals.Model, 2
		_, first, residualsErr := stagetest.Try[diagnostics.ResidualsResult](t, diagnostics.Residuals, residuals)
		_, second, bootstrapErr := stagetest.Try[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, bootstrap)
		if err := errors.Join(residualsErr, bootstrapErr); err != nil {
			t.Fatal(err)
		}
		for _, said := range [][]string{first.Warnings, second.Warnings} {
			if strings.Contains(strings.Join(said, ""), `"old" a weight other than 1`) != want {
				t.Errorf("a weight of %g gives %q", weight, said)
			}
		}
	}
}

func TestTurningOffNoPriorsIsNoted(t *testing.T) {
	for _, prior := range []*QPrior{nil, {Distribution: "lognormal", Mean: 0.5, CV: 1}} {
		a, variant := noisyStock(t, 0), schema.Defaults[diagnostics.VariantArgs]()
		a.Surveys[0].QPrior, a.Surveys[1].QPrior, a.QRatios = nil, prior, nil
		model, err := pipeline.NewModel(kindName, a)
		if err != nil {
			t.Fatal(err)
		}
		variant.Model, variant.Priors = model, false
		_, remarks, err := stagetest.Try[diagnostics.VariantResult](t, diagnostics.Variant, variant)
		if err != nil || strings.Contains(strings.Join(remarks.Notes, ""), "changes nothing") != (prior == nil) {
			t.Errorf("the prior %v gives %v, %v", prior, remarks, err)
		}
	}
}
