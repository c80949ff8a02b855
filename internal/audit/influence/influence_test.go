package influence

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/runner"
)

// record runs a pipeline with the toy kinds. The text is main.hcl, and then any other files as in a txtar archive.
func record(t *testing.T, text string) (*audit.Replayer, *store.Record) {
	t.Helper()
	dir := t.TempDir()
	if err := txtar.Write(txtar.Parse([]byte("-- main.hcl --\n"+text)), dir); err != nil {
		t.Fatal(err)
	}
	kinds := append(toy.Kinds(), productKind)
	p, err := hcl.Load(dir, kinds)
	if err != nil {
		t.Fatal(err)
	}
	c, err := catalog.Open(filepath.Join(dir, ".pecten"))
	if err != nil {
		t.Fatal(err)
	}
	run, err := runner.Run(t.Context(), p, c)
	if err != nil {
		t.Fatal(err)
	}
	return &audit.Replayer{Catalog: engine.Unseal(c), Kinds: kinds, Jobs: 2}, engine.Unseal(run).Record
}

// rank ranks the assumptions behind a pipeline's output y.
func rank(t *testing.T, text string, opt Options) *Ranking {
	t.Helper()
	replayer, run := record(t, text)
	r, err := Rank(t.Context(), replayer, run, "y", opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// measureX measures the output y = formula at one value of var.x. body is the rest of the variable's block.
func measureX(t *testing.T, formula string, x float64, body string) Assumption {
	t.Helper()
	text := fmt.Sprintf("variable \"x\" {\n default = %v\n %s\n}\noutput \"y\" { value = %s }", x, body, formula)
	r := rank(t, text, Options{Only: []string{"var.x"}})
	if len(r.Assumptions) != 1 {
		t.Fatalf("var.x was not moved:\n%s", r.Text())
	}
	return r.Assumptions[0]
}

// allowing is a validation block for a variable.
func allowing(condition string) string {
	return fmt.Sprintf("validation {\n condition = %s\n error_message = \"Not allowed.\"\n}", condition)
}

// none stands for a result that must be null.
var none = math.NaN()

// check compares to a relative tolerance, which is absolute for a value under 1.
func check(t *testing.T, what string, got *float64, want, tolerance float64) {
	t.Helper()
	switch {
	case got == nil && math.IsNaN(want):
	case got == nil:
		t.Errorf("%s is null, want %v", what, want)
	case !(math.Abs(*got-want) <= tolerance*max(1, math.Abs(want))):
		t.Errorf("%s is %v, want %v", what, *got, want)
	}
}

func checkNames(t *testing.T, r *Ranking, want ...string) {
	t.Helper()
	var got []string
	for _, a := range r.Assumptions {
		got = append(got, a.Name)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the ranking is %q, want %q", got, want)
	}
}

// A secant over ±1% has a relative error of the order of 0.01².
const secantError = 2e-4

const powerLaw = `
variable "a" { default = 50 }
variable "b" { default = 0.04 }
variable "c" { default = 2.5 }
variable "unused" { default = 7.5 }
output "y" { value = var.a * sqrt(var.b) / (var.c * var.c * var.c) }
`

// In a product of powers, each elasticity is the exponent. The ranking is by its
// absolute value, although b has the steepest slope.
func TestElasticitiesOfAPowerLaw(t *testing.T) {
	r := rank(t, powerLaw, Options{})
	checkNames(t, r, "var.c", "var.a", "var.b")
	const y = 0.64
	check(t, "the output", &r.Value, y, 1e-12)
	for i, exponent := range []float64{-3, 1, 0.5} {
		a := r.Assumptions[i]
		check(t, a.Name+"'s elasticity", a.Elasticity, exponent, secantError)
		check(t, a.Name+"'s slope", a.Slope, exponent*y/a.Value, secantError)
		if a.Shape != Smooth || a.OneSided || len(a.Trials) != 2 {
			t.Errorf("want a smooth shape from one run on each side, got %+v", a)
		}
	}
	if r.TotalSE != nil {
		t.Errorf("no variable has an error, but the total is %v", *r.TotalSE)
	}
}

// y = second × (first × 30 + 2 × extra) = 4 × (45 + 5). The elasticity of a term is its share of the sum.
func TestElasticitiesThroughStages(t *testing.T) {
	r := rank(t, `
locals { catches = [{ year = 2012, catch = 12 }, { year = 2013, catch = 18 }] }
stage "toy_scale" "first" {
  table   = local.catches
  factor  = 1.5
  ignored = 3.5
  term "extra" { value = 2.5 }
}
stage "toy_scale" "second" {
  table  = stage.first.years
  factor = 4
}
output "y" { value = sum(column(stage.second.years, "catch")) }
`, Options{})
	checkNames(t, r, "stage.second.factor", "stage.first.factor", "local.catches[1].catch", "local.catches[0].catch",
		`stage.first.term["extra"].value`, "stage.first.ignored")
	for i, want := range []float64{1, 45.0 / 50, 27.0 / 50, 18.0 / 50, 5.0 / 50, 0} {
		check(t, r.Assumptions[i].Name, r.Assumptions[i].Elasticity, want, 1e-9)
	}
}

// The slopes are derivatives of the formulas, or secants where the comment says so.
func TestShapes(t *testing.T) {
	above, below := math.Exp(0.1), math.Exp(-0.1) // the wide moves
	for _, c := range []struct {
		name, formula, allowed string
		x                      float64
		shape                  Shape
		slope, tolerance       float64
		oneSided               bool
		note                   string
	}{
		{name: "whole number", formula: "ln(var.x)", x: 3, shape: Smooth, slope: 1.0 / 3, tolerance: secantError},
		{name: "negative value", formula: "var.x * var.x", x: -1.5, shape: Smooth, slope: -3, tolerance: secantError},
		// Over ±1% the secant would be 1.5% too steep.
		{name: "sharp curve", formula: "exp(var.x)", x: 30, shape: Smooth, slope: math.Exp(30), tolerance: 3e-4},
		// Over ±10% the secant would be 10¹¹ times too steep.
		{name: "very sharp curve", formula: "exp(var.x)", x: 300, shape: Smooth, slope: math.Exp(300), tolerance: 3e-4, note: "curves sharply"},
		{name: "very sharp curve at a lower limit", formula: "exp(var.x)", allowed: "var.x >= 300", x: 300, shape: Smooth, slope: math.Exp(300), tolerance: 3e-3, oneSided: true},
		{name: "very sharp curve at an upper limit", formula: "exp(var.x)", allowed: "var.x <= 300", x: 300, shape: Smooth, slope: math.Exp(300), tolerance: 3e-3, oneSided: true},
		{name: "at a cap", formula: "min(4 * var.x, 2)", x: 0.5, shape: Kink, slope: 2, note: "4 below this value and 0 above"},
		{name: "beyond a cap", formula: "min(var.x, 1.5)", x: 2, shape: Flat, note: "It has no effect here, but at 1.3406 "},
		{name: "far beyond a cap", formula: "min(var.x, 1.5)", x: 20, shape: Flat},

		{name: "between steps", formula: "floor(var.x)", x: 2.5, shape: Step, note: "level here: at 3.7296 the output is 3."},
		{name: "at a step", formula: "floor(var.x)", x: 2, shape: Step, slope: none, note: "at 1.998 the output is 1."},
		// The secant over the wide moves.
		{name: "staircase", formula: "floor(var.x)", x: 150.5, shape: Step, slope: (166 - 136) / (150.5 * (above - below)), note: "trend"},
		{name: "near a threshold", formula: "var.x > 1.05", x: 1, shape: Step, note: "at 1.1052 the output is 1."},
		{name: "far from a threshold", formula: "var.x > 9", x: 1, shape: Step, note: "No move that was tried"},
		{name: "slope beside a jump", formula: "3 * var.x + (var.x > 1.005 ? 10 : 0)", x: 1, shape: Step, slope: 3, note: "jumps or bends"},

		// From one side, the extrapolation is exact for a quadratic, but for the log scale of the steps.
		{name: "upper limit", formula: "var.x * var.x", allowed: "var.x <= 1", x: 1, shape: Smooth, slope: 2, tolerance: 1e-5, oneSided: true},
		{name: "lower limit", formula: "var.x * var.x", allowed: "var.x >= 1", x: 1, shape: Smooth, slope: 2, tolerance: 1e-5, oneSided: true},
		{name: "refused on both sides", formula: "var.x", allowed: "var.x == 0.5", x: 0.5, shape: Failed, slope: none},

		{name: "zero", formula: "2 + 5 * var.x + 7 * var.x * var.x", shape: Smooth, slope: 5, oneSided: true},
		{name: "zero at a minimum", formula: "2 + var.x * var.x", shape: Smooth, oneSided: true},
		{name: "zero at an upper limit", formula: "2 + 5 * var.x", allowed: "var.x <= 0", shape: Smooth, slope: 5, oneSided: true},
		{name: "zero at a threshold", formula: "var.x > 0 ? 3 : 2", shape: Step, slope: none, oneSided: true, note: "at 0.001 the output is 3."},
	} {
		t.Run(c.name, func(t *testing.T) {
			body := ""
			if c.allowed != "" {
				body = allowing(c.allowed)
			}
			a := measureX(t, c.formula, c.x, body)
			if a.Shape != c.shape || a.OneSided != c.oneSided {
				t.Errorf("the shape is %s and one-sided is %t, want %s and %t", a.Shape, a.OneSided, c.shape, c.oneSided)
			}
			check(t, "the slope", a.Slope, c.slope, max(c.tolerance, 1e-9))
			if !strings.Contains(a.Note, c.note) || (c.note == "" && a.Note != "") {
				t.Errorf("the note is %q, want %q", a.Note, c.note)
			}
			isRefused := slices.ContainsFunc(a.Trials, func(trial Trial) bool { return trial.Refused })
			if isRefused != (c.allowed != "") {
				t.Errorf("the trials are %+v", a.Trials)
			}
		})
	}
}

// The remainder adds a scatter from 0 to 0.05 to a line of slope 1. The wide moves
// are 0.2 apart, so their secant is within 0.25 of that slope.
func TestNoisyOutput(t *testing.T) {
	a := measureX(t, "var.x + (var.x * 987654.321) % 0.05", 1, "")
	if a.Shape != Noisy {
		t.Errorf("the shape is %s", a.Shape)
	}
	check(t, "the slope", a.Slope, 1, 0.25)
}

// An assumption of zero has an elasticity of 0, and ranks last by its slope.
func TestZeroAssumptions(t *testing.T) {
	r := rank(t, `
variable "gentle" { default = 0 }
variable "steep" { default = 0 }
variable "level" { default = 0.5 }
output "y" { value = var.level + var.gentle - var.steep - var.steep }
`, Options{})
	checkNames(t, r, "var.level", "var.steep", "var.gentle")
	check(t, "the slope", r.Assumptions[1].Slope, -2, 1e-9)
	check(t, "the elasticity", r.Assumptions[1].Elasticity, 0, 0)
}

// An output of zero has no elasticities. The ranking is then by slope × value.
func TestZeroOutput(t *testing.T) {
	r := rank(t, `
locals { v = { a = 0.5, b = 2, c = 1.5 } }
output "y" { value = local.v.b - local.v.a - local.v.c }
`, Options{})
	checkNames(t, r, "local.v.b", "local.v.c", "local.v.a")
	for i, want := range []float64{1, -1, -1} {
		check(t, "the slope", r.Assumptions[i].Slope, want, 1e-9)
		check(t, "the elasticity", r.Assumptions[i].Elasticity, none, 0)
	}
}

func TestNumbersThatAreNotAmounts(t *testing.T) {
	r := rank(t, `
variable "year" { default = 2013 }
variable "pick" { default = 1 }
variable "plain" { default = 2013 }
variable "boats" {
  default = 3
  `+allowing("var.boats == floor(var.boats)")+`
}
locals {
  catches = table([{ year = 2013, catch = 18 }])
  weights = [0.25, 0.75]
  share   = 1 - local.weights[var.pick]
}
stage "toy_draw" "draw" {
  draws = 20
  seed  = 7
}
output "y" {
  value = cell(local.catches, "catch", { year = var.year }) * local.share * var.plain * var.boats * sum(column(stage.draw.years, "catch"))
}
`, Options{})
	reasons := map[string]string{}
	for _, n := range r.LeftAlone {
		reasons[n.Name] = n.Reason
	}
	for name, want := range map[string]string{
		"var.year":         "a year",
		"var.pick":         "a key",
		"var.boats":        "a count", // known only from the values that are refused
		"stage.draw.draws": "a count",
		"stage.draw.seed":  "a seed",
		"local.share":      "part of a formula",
	} {
		if reasons[name] != want {
			t.Errorf("%s is left alone as %q, want %q", name, reasons[name], want)
		}
	}
	// A number is judged by its use, so an amount of 2013 is moved.
	want := map[string]float64{"local.weights[1]": -3, "var.plain": 1, "local.catches[0].catch": 1}
	if len(r.Assumptions) != len(want) {
		t.Fatalf("want %v:\n%s", want, r.Text())
	}
	for _, a := range r.Assumptions {
		check(t, a.Name, a.Elasticity, want[a.Name], 1e-9)
	}
}

// y = a × b has the slopes b and a, so the total variance is 12² + (10 × 0.3)² + (2 × 2)² = 13².
func TestTotalStandardError(t *testing.T) {
	r := rank(t, `
variable "a" {
  default = 2
  se      = 0.3
}
variable "b" {
  default = 10
  se      = 2
}
output "y" {
  value = var.a * var.b
  se    = 12
}
`, Options{Only: []string{"a"}, Top: 1}) // neither option may drop a part of the total
	check(t, "the total", r.TotalSE, 13, 1e-9)
	check(t, "the output's own share", r.OwnShare, 144.0/169, 1e-9)
	if len(r.Assumptions) != 2 {
		t.Fatal(r.Text())
	}
	want := map[string]float64{"var.a": 3, "var.b": 4}
	for _, a := range r.Assumptions {
		se := want[a.Name]
		check(t, a.Name+"'s error", a.OutputSE, se, 1e-9)
		check(t, a.Name+"'s share", a.Share, se*se/169, 1e-9)
	}
}

func TestStandardErrorWithoutASlope(t *testing.T) {
	a := measureX(t, "floor(var.x)", 10.5, "se = 2.75")
	check(t, "half the change from 7.75 to 13.25", a.OutputSE, (13-7)/2.0, 0)

	a = measureX(t, "floor(var.x)", 10.5, "se = 1.75\n"+allowing("var.x < 12"))
	check(t, "the change down to 8.75", a.OutputSE, 10-8, 0)

	a = measureX(t, "var.x", 0.5, "se = 0.1\n"+allowing("var.x == 0.5"))
	check(t, "the error of a number that cannot move", a.OutputSE, none, 0)
}

func TestOnlyAndTop(t *testing.T) {
	checkNames(t, rank(t, powerLaw, Options{Only: []string{"b", "var.a"}}), "var.a", "var.b")
	checkNames(t, rank(t, powerLaw, Options{Only: []string{"v*.c"}}), "var.c")
	r := rank(t, powerLaw, Options{Top: 1})
	checkNames(t, r, "var.c")
	if r.Omitted != 2 {
		t.Errorf("%d are omitted, want 2", r.Omitted)
	}
}

// The stage fails if var.small is raised. That is not a refusal, and Top does not hide it.
func TestFailedRunIsKept(t *testing.T) {
	r := rank(t, `
variable "large" { default = 9.5 }
variable "small" { default = 0.5 }
stage "toy_scale" "s" {
  table = [{ year = 2013, catch = var.large + var.small }]
  fault = var.small > 0.5 ? "fail" : "none"
}
output "y" { value = cell(stage.s.years, "catch") }
`, Options{Only: []string{"var"}, Top: 1})
	checkNames(t, r, "var.large", "var.small")
	small := r.Assumptions[1]
	check(t, "the elasticity from below", small.Elasticity, 0.05, 1e-9)
	if up := small.Trials[0]; up.Output != nil || up.Refused || !strings.Contains(up.Error, "Toy failed") {
		t.Errorf("the first trial is %+v", up)
	}
}

// With y = 1/x, a move of ±0.01 in ln x changes y by 100 × (e^∓0.01 − 1) percent.
func TestSwing(t *testing.T) {
	a := measureX(t, "1 / var.x", 4, "")
	swing := a.swing(0.25, 100/0.25)
	check(t, "the change when raised", &swing.Raised, 100*math.Expm1(-0.01), 1e-8)
	check(t, "the change when lowered", &swing.Lowered, 100*math.Expm1(0.01), 1e-8)
}

func TestErrors(t *testing.T) {
	replayer, run := record(t, powerLaw+`output "name" { value = "scallop" }`)
	for _, c := range []struct{ output, only, want string }{
		{"z", "var", "run.unknown-address"},
		{"name", "var", "influence.not-a-number"},
		{"y", "var.unused", "cli.wrong-usage"},
	} {
		_, err := Rank(t.Context(), replayer, run, c.output, Options{Only: []string{c.only}})
		if err == nil || graph.ErrorsOf(err)[0].Code != c.want {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}

	// An interrupt must not pass for a ranking in which some runs failed.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	replayer.Jobs = 1
	if r, err := Rank(ctx, replayer, run, "y", Options{Progress: func(string, int, int) { cancel() }}); err == nil {
		t.Errorf("an interrupted ranking gave\n%s", r.Text())
	}
}
