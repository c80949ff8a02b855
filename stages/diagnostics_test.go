package stages_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/runner"
	"github.com/pecten-engine/pecten/stages"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// questions are what each diagnostic asks, in the manual's table.
var questions = map[fit.Diagnostic]string{
	fit.Retrospective: "Are estimates revised one way as years are added?",
	fit.Profile:       "Which data favour which value of one number?",
	fit.Jitter:        "Is the optimum the best one?",
	fit.ResidualTests: "Do the residuals look as the likelihood assumes?",
	fit.Hindcast:      "Does the model predict its indices better than no change?",
	fit.Influence:     "Which single observations does the last year depend on?",
	fit.LeaveOut:      "What if a whole survey were not there?",
	fit.Bootstrap:     "How much do estimates vary with the data?",
	fit.SelfTest:      "Can the model recover itself from its own data?",
	fit.MCMC:          "What is the posterior?",
	fit.Variant:       "What if a setting were different?",
}

func TestDiagnosticsTableIsCurrent(t *testing.T) {
	path := stagetest.Path("docs/methods/diagnostics.md")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	marked := regexp.MustCompile(`(?m)^<!-- The table is generated .*\n((?:\|.*\n)+)`).FindSubmatchIndex(page)
	if marked == nil {
		t.Fatalf("%s has no generated table", path)
	}
	want := slices.Concat(page[:marked[2]], []byte(supportTable()), page[marked[3]:])
	if *update {
		if err := os.WriteFile(path, want, 0o666); err != nil {
			t.Fatal(err)
		}
	} else if !slices.Equal(page, want) {
		t.Errorf("%s is out of date; run `task docs`", path)
	}
}

// supportTable lists the models that each diagnostic takes, in Markdown.
func supportTable() string {
	table := "| Kind | Asks | Takes |\n|---|---|---|\n"
	for _, diagnostic := range fit.AllDiagnostics() {
		var models []string
		for _, kind := range fit.KindsSupporting(diagnostic) {
			declared, _ := fit.Declared(kind)
			cell := "`" + kind + "`"
			if condition := declared.Conditions[diagnostic]; condition != "" {
				cell += " (" + condition + ")"
			}
			models = append(models, cell)
		}
		table += fmt.Sprintf("| `%s` | %s | %s |\n", diagnostic, questions[diagnostic], strings.Join(models, ", "))
	}
	return table
}

// exampleFits has a fit of each kind of model, and the name of a number that a profile can vary about a value.
var exampleFits = map[string]struct {
	example, stage string
	over           string
	value          float64
}{
	"casa":             {"scallop-2014", `stage.fit["GB"]`, "natural_mortality", 0.16},
	"combine":          {"scallop-2014", "stage.whole", "natural_mortality", 0.16},
	"klamz":            {"fundy-2002", "stage.second_opinion", "q[recruited]", 0.3},
	"catch_survey":     {"fundy-2002", `stage.csa["equal_q"]`, "natural_mortality", 0.1},
	"delay_difference": {"fundy-2002", "stage.fit", "q", 0.3},
	"catch_at_age":     {"age-structured", "stage.fit", "natural_mortality_factor", 1},
}

// A declaration must list just the diagnostics that the model's type allows. Each of
// those must run on a real fit, and every other must be refused, early and at run time alike.
func TestDeclarationsAreTrue(t *testing.T) {
	for _, modelKind := range fit.Kinds() {
		t.Run(modelKind, func(t *testing.T) {
			published := exampleModel(t, modelKind)
			model, err := fit.Open(t.Context(), published)
			if err != nil {
				t.Fatal(err)
			}
			declared, _ := fit.Declared(modelKind)
			if want := limitationOf(model); declared.Limitation != want {
				t.Errorf("the limitation is %d, want %d", declared.Limitation, want)
			}
			for _, diagnostic := range fit.AllDiagnostics() {
				supported := slices.Contains(declared.Supports, diagnostic)
				if supported != allows(model, diagnostic) {
					t.Errorf("%s: declared %v, but the model's type says otherwise", diagnostic, supported)
				}
				checkPairing(t, kindNamed(t, string(diagnostic)), published, supported)
			}
		})
	}
}

func checkPairing(t *testing.T, diagnostic *pipeline.Kind, model pipeline.Model, supported bool) {
	early := diagnostic.CheckModel(model.Kind)
	_, _, late := schema.Call(stagetest.Env(t, 1), diagnostic, quickArgs(diagnostic, model))
	if supported && (early != nil || late != nil) {
		t.Errorf("%s: validate gives %v, and the run %v", diagnostic.Name, early, late)
	}
	if !supported && (early == nil || late == nil || early.Error() != late.Error()) {
		t.Errorf("%s: want the same refusal, but validate gives %v, and the run %v", diagnostic.Name, early, late)
	}
}

// limitationOf finds from the model itself why it cannot support everything.
func limitationOf(model fit.Model) fit.Limitation {
	switch model := model.(type) {
	case fit.Combined:
		return fit.SeparateUnits
	case fit.Latent:
		return fit.LatentStates
	case fit.Likelihood:
		var x []float64
		for _, p := range model.Parameters() {
			x = append(x, p.Start)
		}
		evaluator := model.Evaluator()
		evaluator.Objective(x, make([]float64, len(x)))
		if evaluator.Report().StatePerObservation {
			return fit.StatePerObservation
		}
		return fit.NoLimitation
	}
	return fit.NoObjective
}

// allows reports whether a model has all that a diagnostic needs to give a sound result.
func allows(model fit.Model, diagnostic fit.Diagnostic) bool {
	_, hasObjective := model.(fit.Likelihood)
	_, isResampleable := model.(fit.Resampleable)
	_, isAdjustable := model.(fit.Adjustable)
	canRefitData := hasObjective && isResampleable
	limitation := limitationOf(model)
	switch diagnostic {
	case fit.Retrospective:
		return true
	case fit.Profile, fit.Jitter, fit.ResidualTests:
		return hasObjective
	case fit.Hindcast, fit.LeaveOut:
		return canRefitData && limitation != fit.StatePerObservation
	case fit.Influence:
		return canRefitData || limitation == fit.SeparateUnits
	case fit.Bootstrap:
		return canRefitData && limitation != fit.LatentStates
	case fit.SelfTest:
		return canRefitData
	case fit.MCMC:
		return limitation == fit.NoLimitation
	case fit.Variant:
		return hasObjective && isAdjustable
	}
	panic("no rule for " + diagnostic)
}

// quickArgs are a diagnostic's defaults, with as few refits or draws as it allows.
func quickArgs(diagnostic *pipeline.Kind, model pipeline.Model) reflect.Value {
	example := exampleFits[model.Kind]
	quick := map[string]any{
		"model": model, "peels": 1, "runs": 1, "replicates": 2, "refits": 1,
		"over": example.over, "values": []float64{0.9 * example.value, example.value, 1.1 * example.value},
		"chains": 2, "warmup": 20, "draws": 20, "max_depth": 3, "accept_unconverged": true,
	}
	argsType, _ := diagnostic.Types()
	args := reflect.New(argsType).Elem()
	schema.SetDefaults(args)
	for _, f := range schema.Fields(argsType) {
		if value, ok := quick[f.Name]; ok {
			args.FieldByIndex(f.Index).Set(reflect.ValueOf(value))
		}
	}
	return args
}

// exampleModel runs the example's stage that gives a kind of model. The result's tag must name that kind.
func exampleModel(t *testing.T, modelKind string) pipeline.Model {
	source, ok := exampleFits[modelKind]
	if !ok {
		t.Fatal("add a fit of this kind to exampleFits")
	}
	p, err := hcl.Load(stagetest.Path("examples/"+source.example), stages.All())
	if err != nil {
		t.Fatal(err)
	}
	c, err := catalog.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	run, err := runner.Run(t.Context(), p, c, runner.Targets(source.stage))
	if err != nil {
		t.Fatal(err)
	}
	table, _, err := run.Table(source.stage + ".model")
	if err != nil {
		t.Fatal(err)
	}
	model, _ := schema.TableModel(table)
	_, resultType := kindNamed(t, modelKind).Types()
	isTagged := slices.ContainsFunc(schema.Fields(resultType), func(f schema.Field) bool { return f.Name == "model" && f.Model == modelKind })
	if model.Kind != modelKind || !isTagged {
		t.Fatalf("the stage gives a %s model, and its result's tag is right: %v", model.Kind, isTagged)
	}
	return model
}

func kindNamed(t *testing.T, name string) *pipeline.Kind {
	all := stages.All()
	i := slices.IndexFunc(all, func(k *pipeline.Kind) bool { return k.Name == name })
	if i < 0 {
		t.Fatalf("there is no kind %s", name)
	}
	return all[i]
}

// An outside kind may give any model, such as one that it was given, so loading refuses nothing.
func TestAnUntaggedModelIsNotRefusedEarly(t *testing.T) {
	type result struct {
		Model pipeline.Model `out:"model" doc:"Some model."`
	}
	outside := pipeline.Define(pipeline.Spec{Name: "outside", Doc: "Gives a model."},
		func(*pipeline.Env, struct{}) (result, error) { return result{}, nil })
	const source = `
stage "outside" "fit" {}
stage "mcmc" "posterior" { model = stage.fit.model }
`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := hcl.Load(dir, append(stages.All(), outside)); err != nil {
		t.Error(err)
	}
}
