package language_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
)

const doubler = `variable "x" {
  type = number
  validation {
    condition     = var.x >= 0
    error_message = "It is a rate."
  }
}
variable "y" { default = 1 }
variable "options" {
  type    = object({ scale = optional(number, 2) })
  default = {}
}
output "twice" { value = var.options.scale * var.x }
output "next" { value = var.y + 1 }
`

// typed has a variable for each way in which a type can replace or convert a null.
const typed = `variable "object" {
  type    = object({ f = optional(number, 0.3), inner = optional(object({ f = optional(number, 0.4) }), {}), plain = optional(string) })
  default = {}
}
variable "list" {
  type    = list(object({ f = optional(number, 0.5) }))
  default = []
}
variable "map" {
  type    = map(object({ f = optional(number, 0.6) }))
  default = {}
}
variable "set" {
  type    = set(object({ f = optional(number, 0.7) }))
  default = []
}
variable "tuple" {
  type    = tuple([string, object({ f = optional(number, 0.8) })])
  default = ["a", {}]
}
variable "texts" {
  type    = set(string)
  default = []
}
output "all" { value = { object = var.object, list = var.list, map = var.map, set = var.set, tuple = var.tuple, texts = var.texts } }
`

func loadWithModules(main string) (*graph.Pipeline, graph.Diagnostics) {
	return language.Load(source.Request{Kinds: toy.Kinds(), Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{
			"main.hcl": []byte(strings.ReplaceAll(main, "; ", "\n")), "m/main.hcl": []byte(doubler),
			"a/main.hcl": []byte(`module "b" { source = "../b" }`), "b/main.hcl": []byte(`module "a" { source = "../a" }`),
			"nosy/main.hcl": []byte(`output "x" { value = local.secret }`), "broken/main.hcl": []byte(`output "x" {`),
			"reader/main.hcl":    []byte("variable \"file\" {}\ninput \"t\" { path = var.file }\noutput \"n\" { value = cell(input.t, \"n\") }"),
			"typed/main.hcl":     []byte(typed),
			"unused/main.hcl":    []byte("variable \"x\" { default = 1 }"),
			"uncertain/main.hcl": []byte("variable \"x\" {\ndefault = 1\nse = 1\n}"),
			"many/main.hcl":      []byte("module \"m\" {\nsource = \"../m\"\nfor_each = range(200)\nx = 1\n}"),
		},
		Files: map[string][]byte{"mine.csv": []byte("n\n1\n"), "reader/own.csv": []byte("n\n2\n"), "both.csv": []byte("n\n3\n"), "reader/both.csv": []byte("n\n4\n")},
	}}})
}

func onlyOutput(t *testing.T, main string) graph.Output {
	t.Helper()
	p, diags := loadWithModules(main)
	if p == nil {
		t.Fatalf("%s:\n%v", main, diags)
	}
	c, diags := p.NewScope().Conclude(func(*graph.Node) bool { return true })
	if len(c.Outputs) != 1 {
		t.Fatalf("%s gives %+v\n%v", main, c.Outputs, diags)
	}
	return c.Outputs[0]
}

func TestModuleValues(t *testing.T) {
	for main, want := range map[string]string{
		`module "m" { ; source = "m"; x = 2; y = module.m.twice; }; output "o" { value = module.m.next }`:                            `5`,
		`module "m" { ; source = "./m/"; x = "2"; y = null; }; output "o" { value = module.m }`:                                      `{"next":2,"twice":4}`,
		`module "m" { ; source = "m"; for_each = [1, 2]; x = each.key; }; output "o" { value = [for m in module.m : m.twice] }`:      `[2,4]`,
		`module "m" { ; source = "m"; for_each = []; x = 1; }; output "o" { value = length(module.m) }`:                              `0`,
		`module "m" { ; source = "m"; for_each = [3]; x = each.value; }; output "o" { value = [for k in [3] : module.m[k].twice] }`:  `[6]`,
		`module "r" { ; source = "reader"; for_each = ["mine", "own"]; file = "${each.key}.csv"; }; output "o" { value = module.r }`: `{"mine":{"n":1},"own":{"n":2}}`,
	} {
		if got := onlyOutput(t, main); string(got.Value) != want {
			t.Errorf("%s gives %s, want %s", main, got.Value, want)
		}
	}
}

// Each instance gets a value that is computed from the output twice of all the instances.
func TestLoopWaitsOnlyForTheOutputsThatItReads(t *testing.T) {
	for _, total := range []string{
		`sum([for m in module.m : m.twice])`,
		`sum([for k, m in module.m : m["twice"] if k != "z" && m.twice > 0])`,
		`sum(values({ for k, m in module.m : k => m.twice }))`,
		`sum([for m in values(module.m) : m.twice])`,
		`sum(values(module.m)[*].twice)`,
		`sum(values(module.m).*.twice)`,
		`sum([for k in keys(module.m) : module.m[k].twice])`,
		`sum([for k, _ in module.m : module.m[k].twice])`,
		`4 * length(module.m)`,
		`sum([for m in module.m : m.twice * length([for m in [1] : m])])`,
	} {
		for _, main := range []string{
			`module "m" { ; source = "m"; for_each = { a = 1, b = 3 }; x = each.value; y = ` + total + `; }`,
			`module "m" { ; source = "m"; for_each = { a = 1, b = 3 }; x = each.value; y = local.y; }; locals { y = ` + total + ` }`,
		} {
			got := onlyOutput(t, main+`; output "o" { value = [for m in module.m : m.next - m.twice] }`)
			if string(got.Value) != "[7,3]" {
				t.Errorf("%s gives %s, want [7,3]", main, got.Value)
			}
		}
	}
}

// var.f is null. If it were not, each value would be another, so it is an origin.
func TestNullKeepsItsOriginsInATypedVariable(t *testing.T) {
	for _, c := range []struct {
		argument, selection, want string
		isOrigin                  bool
	}{
		{`object = { f = var.f }`, `object.f`, `0.3`, true},
		{`object = { f = var.f }`, `object.inner.f`, `0.4`, false},
		{`object = { inner = { f = var.f } }`, `object.inner.f`, `0.4`, true},
		{`object = { inner = var.f == null ? null : { f = 1 } }`, `object.inner.f`, `0.4`, true},
		{`object = { plain = var.f }`, `object.plain == null`, `true`, true},
		{`object = tomap({ f = var.f })`, `object.f`, `0.3`, true},
		{`list = [{ f = var.f }, {}]`, `list[0].f`, `0.5`, true},
		{`list = [{ f = var.f }, {}]`, `list[1].f`, `0.5`, false},
		{`map = { a = { f = var.f } }`, `map.a.f`, `0.6`, true},
		{`set = [{ f = var.f }]`, `set[*].f`, `[0.7]`, true},
		{`tuple = [1, { f = var.f }]`, `tuple[1].f`, `0.8`, true},
		{`texts = [var.f, "a"]`, `texts == toset(["a"])`, `false`, true},
	} {
		got := onlyOutput(t, `variable "f" { ; type = number; default = null; }; module "m" { ; source = "typed"; `+c.argument+
			`; }; output "o" { value = module.m.all.`+c.selection+` }`)
		if string(got.Value) != c.want || slices.Contains(got.Variables, "f") != c.isOrigin {
			t.Errorf("with %s, %s is %s from the variables %q", c.argument, c.selection, got.Value, got.Variables)
		}
	}
}

func TestNullKeepsItsOriginsInASet(t *testing.T) {
	for _, function := range []string{"setunion", "setintersection", "setsubtract"} {
		got := onlyOutput(t, `variable "f" { ; type = number; default = null; }; output "o" { value = length(`+function+`([var.f, 1], [0.5])) }`)
		if !slices.Contains(got.Variables, "f") {
			t.Errorf("%s lost the origin of a null", function)
		}
	}
}

// Each error has its place in the caller and in the module.
func TestModuleErrors(t *testing.T) {
	for main, wants := range map[string][]string{
		`module "m" { source = "m" }`:                                                                                {"variable.no-value", "main.hcl line 1", "m/main.hcl:1"},
		`module "m" { ; source = "m"; for_each = []; x = 1; optons = {}; }`:                                          {"variable.unknown", "main.hcl line 5", `mean "options"`, "m/main.hcl:9"},
		`module "m" { ; source = "m"; x = "a"; }`:                                                                    {"variable.wrong-value", "main.hcl line 3", "m/main.hcl:1"},
		`module "m" { ; source = "m"; x = null; }`:                                                                   {"x is given null at main.hcl:3", "no default at m/main.hcl:1"},
		`module "m" { ; source = "m"; x = -1; }`:                                                                     {"It is a rate", "main.hcl line 3", "m/main.hcl:4"},
		`module "m" { ; source = "m"; x = 1; options = { scal = 3 }; }`:                                              {`no "scal"`, "main.hcl line 4", "m/main.hcl:9"},
		`module "m" { ; source = "m"; x = module.m.twice; }`:                                                         {"Cycle", "module.m.var.x"},
		`module "m" { ; source = "m"; x = 1; }; output "o" { value = module.m.twic }`:                                {`mean "twice"`},
		`module "a" { source = "a" }`:                                                                                {"module.wrong-source", "leads back to a", "main.hcl:1", "a/main.hcl:1", "b/main.hcl line 1"},
		`module "u" { ; source = "unused"; x = 2; }`:                                                                 {"variable.unused[x]", "main.hcl line 3", "unused/main.hcl:1"},
		`module "u" { source = "uncertain" }`:                                                                        {"variable.misplaced-se", "uncertain/main.hcl line 3"},
		`module "m" { ; source = "m"; for_each = [1]; x = sum(values(module.m)[*].twice); }`:                         {"language.cycle", "var.x"},
		`module "m" { ; source = "m"; for_each = [1]; x = 1; y = local.all["1"].twice; }; locals { all = module.m }`: {"language.cycle", "used whole at main.hcl:7", "[for k in keys(module.m) : module.m[k].NAME]"},
		`module "self" { source = "." }`:                                                                             {"leads back to"},
		`locals { secret = 1 }; module "n" { source = "nosy" }`:                                                      {"nosy/main.hcl line 1", "of module.n (main.hcl:2)", "only its own names"},
		`module "b" { source = "broken" }`:                                                                           {"broken/main.hcl line 1", "module.b (main.hcl:1)"},
		`locals { s = "m" }; module "m" { source = local.s }`:                                                        {"module.wrong-source", "written out"},
		`module "r" { ; source = "reader"; file = "both.csv"; }`:                                                     {"exists both in"},
		`module "m" { ; source = "many"; for_each = range(200); }`:                                                   {"limit.too-large", "too many modules"},
	} {
		_, diags := loadWithModules(main)
		for _, want := range wants {
			if !strings.Contains(diags.Error(), want) {
				t.Errorf("%s: want %q in\n%v", main, want, diags)
			}
		}
	}
}
