package audit

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
)

func wantInText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

func TestOtherUnitOrTypeIsNamed(t *testing.T) {
	with := func(settings, rows string) map[string]string {
		return map[string]string{"t.csv": "year,w\n" + rows, "main.hcl": `input "t" {
  path = "t.csv"
  ` + settings + `
}
output "o" { value = length(input.t) }
output "all" { value = input.t }`}
	}
	const grams, ounces = `units = { w = "g" }`, `units = { w = "oz" }`
	for _, c := range []struct{ name, before, after, rows, want string }{
		{"alone", grams, ounces, "2011,2\n", "unit of w g -> oz"},
		{"with a revised row", grams, ounces, "2011,3\n", "unit of w g -> oz"},
		{"with a new row", grams, ounces, "2011,2\n2012,3\n", "unit of w g -> oz"},
		{"first unit with a new row", "", ounces, "2011,2\n2012,3\n", "unit of w none -> oz"},
		{"type", "", `types = { w = "text" }`, "2011,2\n", "type of w number -> text"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newReplayer(t)
			first := mustRun(t, p, with(c.before, "2011,2\n"))
			second := mustRun(t, p, with(c.after, c.rows))
			d, err := Compare(p.Catalog, first, second)
			if err != nil {
				t.Fatal(err)
			}
			causes, outputs, _ := strings.Cut(d.Text(false), "\nOutputs\n")
			wantInText(t, causes, c.want)
			wantInText(t, outputs, c.want)
			b, err := p.Bridge(t.Context(), first, second, BridgeOptions{})
			if err != nil || len(b.Steps) != 1 {
				t.Fatal(b, err)
			}
			wantInText(t, b.Text(), c.want)
		})
	}
}

// Each pipeline has two edits in one block, from 11 and 12 to 12 and 11, whose effects cancel.
func TestEditsInOneBlockAreNamed(t *testing.T) {
	const total = `output "o" { value = cell(stage.s.years, "catch") }`
	manyTerms := ""
	for _, name := range []string{"first", "second", "third", "fourth", "fifth"} {
		manyTerms += "term \"" + name + "\" { value = <A> }\nterm \"minus_" + name + "\" { value = <B> }\n"
	}
	for _, c := range []struct {
		name, text string
		want       []string
	}{
		{"stage", "stage \"toy_scale\" \"s\" {\n" + oneRow + "factor = <A>\nterm \"x\" { value = <B> }\n}\n" + total, []string{"No step moved o", "factor 11 -> 12", "value 12 -> 11"}},
		{"many arguments", "stage \"toy_scale\" \"s\" {\n" + oneRow + manyTerms + "}\n" + total + "\noutput \"moved\" { value = <A> }", []string{`"first"`, `"minus_third"`, `"minus_fifth"`}},
		{"local", "locals {\np = {\narea = <A>\nq = <B>\n}\n}\n" + `output "o" { value = local.p.area * local.p.q }`, []string{"local.p changed", "+area = 12", "+q = 11"}},
		{"module", "module \"m\" {\nsource = \"m\"\narea = <A>\nq = <B>\n}\n" + `output "o" { value = module.m.y }`, []string{"module.m changed", "+area = 12", "+q = 11"}},
	} {
		with := func(a, b string) map[string]string {
			return map[string]string{
				"main.hcl":   strings.NewReplacer("<A>", a, "<B>", b).Replace(c.text),
				"m/main.hcl": "variable \"area\" {}\nvariable \"q\" {}\noutput \"y\" { value = var.area * var.q }",
			}
		}
		for _, order := range [][]string{nil, {Average}} {
			b, err := bridgeOf(t, with("11", "12"), with("12", "11"), order...)
			if err != nil {
				t.Fatal(c.name, err)
			}
			wantInText(t, b.Text(), c.want...)
		}
	}
}

func TestOutputsThatCannotBeBridged(t *testing.T) {
	with := func(unit, other string) map[string]string {
		return map[string]string{"main.hcl": "output \"mass\" {\nvalue = 1\nunit = \"" + unit + "\"\n}\noutput \"" + other + "\" { value = 1 }"}
	}
	p := newReplayer(t)
	first, second := mustRun(t, p, with("g", "old")), mustRun(t, p, with("oz", "fresh"))
	for name, want := range map[string]struct{ code, text string }{
		"zz":   {finding.UnknownAddress.Code(), "fresh"},
		"mass": {"bridge.not-a-number", "from g to oz"},
		"old":  {"bridge.not-a-number", "Only one of the two runs"},
	} {
		_, err := p.Bridge(t.Context(), first, second, BridgeOptions{Outputs: []string{name}})
		if err == nil || graph.ErrorsOf(err)[0].Code != want.code || !strings.Contains(err.Error(), want.text) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}
