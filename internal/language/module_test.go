package language_test

import (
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

func loadWithModules(main string) (*graph.Pipeline, graph.Diagnostics) {
	return language.Load(source.Request{Kinds: toy.Kinds(), Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{
			"main.hcl": []byte(strings.ReplaceAll(main, "; ", "\n")), "m/main.hcl": []byte(doubler),
			"a/main.hcl": []byte(`module "b" { source = "../b" }`), "b/main.hcl": []byte(`module "a" { source = "../a" }`),
			"nosy/main.hcl": []byte(`output "x" { value = local.secret }`), "broken/main.hcl": []byte(`output "x" {`),
			"reader/main.hcl": []byte("variable \"file\" {}\ninput \"t\" { path = var.file }\noutput \"n\" { value = cell(input.t, \"n\") }"),
			"many/main.hcl":   []byte("module \"m\" {\nsource = \"../m\"\nfor_each = range(200)\nx = 1\n}"),
		},
		Files: map[string][]byte{"mine.csv": []byte("n\n1\n"), "reader/own.csv": []byte("n\n2\n"), "both.csv": []byte("n\n3\n"), "reader/both.csv": []byte("n\n4\n")},
	}}})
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
		p, diags := loadWithModules(main)
		if p == nil {
			t.Errorf("%s:\n%v", main, diags)
			continue
		}
		if c, _ := p.NewScope().Conclude(func(*graph.Node) bool { return true }); len(c.Outputs) != 1 || string(c.Outputs[0].Value) != want {
			t.Errorf("%s gives %+v, want %s", main, c.Outputs, want)
		}
	}
}

// Each error has its place in the caller and in the module.
func TestModuleErrors(t *testing.T) {
	for main, wants := range map[string][]string{
		`module "m" { source = "m" }`:                                                 {"Missing variable", "main.hcl line 1", "m/main.hcl:1"},
		`module "m" { ; source = "m"; for_each = []; x = 1; optons = {}; }`:           {"Unknown variable", "main.hcl line 5", `mean "options"`, "m/main.hcl:9"},
		`module "m" { ; source = "m"; x = "a"; }`:                                     {"Wrong value", "main.hcl line 3", "m/main.hcl:1"},
		`module "m" { ; source = "m"; x = null; }`:                                    {"x is given null at main.hcl:3", "no default at m/main.hcl:1"},
		`module "m" { ; source = "m"; x = -1; }`:                                      {"It is a rate", "main.hcl line 3", "m/main.hcl:4"},
		`module "m" { ; source = "m"; x = 1; options = { scal = 3 }; }`:               {`no "scal"`, "main.hcl line 4", "m/main.hcl:9"},
		`module "m" { ; source = "m"; x = module.m.twice; }`:                          {"Cycle", "module.m.var.x"},
		`module "m" { ; source = "m"; x = 1; }; output "o" { value = module.m.twic }`: {`mean "twice"`},
		`module "a" { source = "a" }`:                                                 {"includes itself", "main.hcl:1", "a/main.hcl:1", "b/main.hcl line 1"},
		`module "self" { source = "." }`:                                              {"includes itself"},
		`locals { secret = 1 }; module "n" { source = "nosy" }`:                       {"nosy/main.hcl line 1", "of module.n (main.hcl:2)", "only its own names"},
		`module "b" { source = "broken" }`:                                            {"broken/main.hcl line 1", "module.b (main.hcl:1)"},
		`locals { s = "m" }; module "m" { source = local.s }`:                         {"Wrong source"},
		`module "r" { ; source = "reader"; file = "both.csv"; }`:                      {"two meanings"},
		`module "m" { ; source = "many"; for_each = range(200); }`:                    {"Too many modules"},
	} {
		_, diags := loadWithModules(main)
		for _, want := range wants {
			if !strings.Contains(diags.Error(), want) {
				t.Errorf("%s: want %q in\n%v", main, want, diags)
			}
		}
	}
}
