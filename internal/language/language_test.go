package language_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
)

const preamble = `
variable "year" { default = 2013 }
variable "real" { default = true }
input "catch" {
  path  = "catch.csv"
  units = { catch = "t" }
}
input "area" { path = "area.csv" }
input "odd" { path = "odd.csv" }
`

func load(text string) (*graph.Pipeline, graph.Diagnostics) {
	return language.Load(source.Request{Kinds: toy.Kinds(), Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{"main.hcl": []byte(text), "data.hcl": []byte(preamble)},
		Files: map[string][]byte{
			"catch.csv": []byte("year,region,catch\n2012,MA,0.3\n2013,MA,20\n2012,GB,\n2013,GB,5\n"),
			"area.csv":  []byte("region,area\nGB,6\nMA,8\n"),
			"odd.csv":   []byte("region,stratum,year\nma,6060,2012\nGB,6460c,\n"),
		},
	}}})
}

func evaluate(expression string) (graph.Output, graph.Diagnostics) {
	p, diags := load(`output "x" { value = ` + expression + ` }`)
	if p == nil {
		return graph.Output{}, diags
	}
	c, diags := p.NewScope().Conclude(func(*graph.Node) bool { return true })
	return c.Outputs[0], diags
}

func TestValues(t *testing.T) {
	for expression, want := range map[string]string{
		`cell(input.catch, "catch", { year = var.year, region = "MA" })`:                          `20`,
		`cell(input.catch, "Catch", { year = "2012", region = "MA" }) >= 0.3`:                     `true`,
		`column(where(input.catch, { year = range(2013, 2015) }), "catch")`:                       `[20,5]`,
		`column(where_not(input.catch, { catch = null }), "year")`:                                `[2012,2013,2013]`,
		`column(between(input.catch, "year", 2013, null), "region")`:                              `["MA","GB"]`,
		`rows(sum_by(input.catch, ["year"], ["catch"]))`:                                          `[{"catch":null,"year":2012},{"catch":25,"year":2013}]`,
		`cell(mean_by(input.catch, ["year"], ["catch"]), "catch", { year = 2013 })`:               `12.5`,
		`column(join(input.catch, input.area, ["region"]), "area")`:                               `[8,8,6,6]`,
		`column(left_join(input.area, table([{ region = "MA", m = 1 }]), ["region"]), "m")`:       `[null,1]`,
		`row(rename(select(input.area, ["area"]), { area = "nm2" }), { nm2 = 6 })`:                `{"nm2":6}`,
		`column(sort_by(input.catch, ["catch"]), "catch")`:                                        `[0.3,5,20,null]`,
		`column(concat(input.area, table([{ area = 1, region = "SNE" }])), "area")`:               `[6,8,1]`,
		`column(with_column(input.area, "km2", [for r in rows(input.area) : r.area * 3]), "km2")`: `[18,24]`,
		`[length(input.catch), length([1]), length({ a = 1, b = 2 }), length("abc")]`:             `[4,1,2,3]`,
		`[join("-", [1, 2]), concat([1], [2])]`:                                                   `["1-2",[1,2]]`,
		`range(-0.2, 0.4, 0.1)`:                                                                   `[-0.2,-0.1,0,0.1,0.2,0.3]`,
		`[lookup({ a = 1 }, "a", null), lookup({ a = 1 }, "b", null)]`:                            `[1,null]`,
		`length(range(5000))`: `5000`,
		`[sort([10, 9]), median([3, 1, 2, 9]), round(2.345, 1), ln(exp(2)), index([4, 5], 5)]`: `[[9,10],2.5,2.3,2,1]`,
		`[alltrue([true, false]), anytrue([true, false])]`:                                     `[false,true]`,
		`var.real ? 1 : cell(input.catch, "catch")`:                                            `1`,
		`try(cell(input.catch, "catch", { year = 1900 }), "none")`:                             `"none"`,
	} {
		if out, diags := evaluate(expression); diags.HasErrors() || string(out.Value) != want {
			t.Errorf("%s = %s, want %s\n%v", expression, out.Value, want, diags)
		}
	}
}

func TestOrigins(t *testing.T) {
	const ma, gb = `cell(input.area, "area", { region = "MA" })`, `cell(input.area, "area", { region = "GB" })`
	for expression, want := range map[string]string{
		`cell(where(input.catch, { year = var.year }), "catch", { region = "GB" })`:            "var.year catch.csv:5",
		`cell(sum_by(input.catch, ["year"], ["catch"]), "catch", { year = 2013 })`:             "catch.csv:3 catch.csv:5",
		`cell(join(input.catch, input.area, ["region"]), "area", { catch = 20, year = 2013 })`: "input.catch area.csv:3",
		`column(input.area, "area")[1]`:                                   "area.csv:3",
		`length(input.area)`:                                              "input.area",
		`var.real ? ` + ma + ` : ` + gb:                                   "var.real area.csv:3",
		`{ "8" = 1 }[` + ma + `]`:                                         "area.csv:3",
		`[for x in [1, 2] : x if x < ` + ma + `]`:                         "area.csv:3",
		`{ for x in [` + ma + `] : x => 1 }`:                              "area.csv:3",
		`"${` + ma + `} and ${var.year}"`:                                 "var.year area.csv:3",
		`"%{ if ` + ma + ` > 1 }a%{ else }b%{ endif }"`:                   "area.csv:3",
		`max([1, ` + ma + `]...)`:                                         "area.csv:3",
		`sum([for i in range(` + ma + `) : 1])`:                           "area.csv:3",
		`length([for i in range(` + ma + `) : 1])`:                        "area.csv:3",
		`try(` + ma + `, 1)`:                                              "area.csv:3",
		`can(` + ma + `)`:                                                 "area.csv:3",
		ma + ` > 1 || var.real`:                                           "var.real area.csv:3",
		`!(` + ma + ` < 1 && var.real)`:                                   "var.real area.csv:3",
		`lookup(merge({ a = ` + ma + ` }, { b = 1 }), "a", 0)`:            "area.csv:3",
		`rows(input.area)[*].area`:                                        "area.csv:2 area.csv:3",
		`cell(table([{ x = 2 * ` + ma + ` }]), "x")`:                      "area.csv:3",
		`cell(with_column(input.area, "y", var.year), "y", { area = 6 })`: "var.year input.area",
	} {
		out, diags := evaluate(expression)
		var got []string
		for _, v := range out.Variables {
			got = append(got, "var."+v)
		}
		got = append(got, out.Tables...)
		for _, c := range out.Cells {
			got = append(got, fmt.Sprintf("%s:%d", c.File, c.Line))
		}
		if diags.HasErrors() || strings.Join(got, " ") != want {
			t.Errorf("%s comes from %q, want %q\n%v", expression, got, want, diags)
		}
	}
}

func checkMessage(t *testing.T, text string, diags graph.Diagnostics, want string) {
	t.Helper()
	if !diags.Has(graph.Invalid) || !regexp.MustCompile("(?s)"+want).MatchString(diags.Error()) {
		t.Errorf("%s\ngives %v\nwant %s", text, diags, want)
	}
}

func TestExpressionErrors(t *testing.T) {
	for expression, want := range map[string]string{
		`cell(input.catch, "catch", { year = 2013 })`:                             `2 rows that match.*catch.csv line 3 and catch.csv line 5`,
		`cell(input.catch, "catch", { region = "SNE" })`:                          `no row that matches.*one of MA and GB`,
		`cell(input.catch, "catch", { year = 2012, region = "GB" })`:              `catch.csv line 4.*never a zero`,
		`sum(column(input.catch, "catch"))`:                                       `item 3 is null`,
		`sum([])`:                                                                 `the list is empty`,
		`column(input.catch, "cath")`:                                             `catch.csv has no column "cath". Did you mean "catch"`,
		`length(where(input.odd, { region = "MA" }))`:                             `odd.csv line 2, column "region" is "ma", but "MA"`,
		`length(join(input.odd, input.area, ["region"]))`:                         `"ma", but "MA" appears at area.csv line 3`,
		`length(where(input.odd, { stratum = 6060 }))`:                            `odd.csv line 3, column "stratum" is "6460c"`,
		`length(where(input.odd, { year = 2012 }))`:                               `odd.csv line 3, column "year" is empty`,
		`length(join(input.area, input.catch, ["region"]))`:                       `matches both catch.csv line 4 and catch.csv line 5`,
		`length(join(input.catch, where(input.area, { area = 8 }), ["region"]))`:  `catch.csv line 4 \(region = GB\) has no row`,
		`length(concat(input.area, input.catch))`:                                 `different columns`,
		`length(concat(input.catch, with_column(input.catch, "catch", 1, "kg")))`: `in t in one table and in kg`,
		`1 / 0`:                 `division by zero`,
		`0 / 0`:                 `main.hcl line 1`,
		`sqrt(-1)`:              `no finite value`,
		`range(1e9)`:            `at most 1,000,000`,
		`[input.catch]`:         `tables with concat`,
		`input.area.area`:       `Write column\(input.area, "area"\)`,
		`{ m = 1 }[upper("m")]`: `has no "M".*It has m`,
		`var.yaer`:              `Did you mean "year"`,
		`local.catch`:           `Did you mean input.catch`,
		`lngth([])`:             `Did you mean "length"`,
		`where(1, {})`:          `Argument 1 must be a table`,
		`cell(input.area)`:      `from 2 to 3 arguments`,
	} {
		_, diags := evaluate(expression)
		checkMessage(t, expression, diags, want)
	}
}

func TestPipelineErrors(t *testing.T) {
	stage := func(name, body string) string {
		return fmt.Sprintf("stage \"toy_scale\" %q {\n%s\n}\n", name, strings.ReplaceAll(body, ";", "\n"))
	}
	const table = `table = [{ year = 1, catch = 1 }];`
	for text, want := range map[string]string{
		stage("a", table+"factr = 1"):                                                                        `line 3, in stage "toy_scale" "a":.*factr = 1.*Did you mean "factor"`,
		stage("a", "factor = -1"):                                                                            `"table" is required.*factor is -1, but must be at least 0`,
		stage("a", table+`factor = "x"`):                                                                     `factor must be a number, but is the text "x"`,
		stage("a", table+`fault = "wran"`):                                                                   `must be one of.*Did you mean "warn"`,
		stage("a", table+`term = 1`):                                                                         `without an equals sign`,
		stage("a", table+`term { value = 1 }`):                                                               `Write term "name"`,
		stage("a", table+`term "x" { value = 1 };term "x" { value = 2 }`):                                    `already a block term\["x"\]`,
		stage("a", `table = input.catch`):                                                                    `catch.csv line 4, column "catch" is empty`,
		stage("a", `table = [{ year = 1.5, catch = -1 }]`):                                                   `whole number.*row 1, column "catch" is -1, but must be at least 0`,
		stage("a", `table = [{ year = 1, catch = 1, cv = 1 }]`):                                              `no column "cv"`,
		stage("a", `table = with_column(input.catch, "catch", 1, "kg")`):                                     `"catch" is in kg, but t is needed`,
		stage("a", table+`ignored = cell(input.catch, "catch", { year = 2013, region = "GB" })`):             `must be in mm, but is given a value in t`,
		stage("a", table+`resources { time = "long" }`):                                                      `Write a duration`,
		stage("a", `for_each = [];factr = 1`):                                                                `Did you mean "factor"`,
		stage("a", table+`for_each = ["x", "x"]`):                                                            `the key "x" twice`,
		stage("a", table+`for_each = range(100001)`):                                                         `limit is 100,000`,
		stage("a", table) + stage("a", table):                                                                `already declared at main.hcl:1`,
		stage("a", "table = stage.b.years") + stage("b", "table = local.c") + "locals { c = stage.a.years }": `stage.a -> stage.b -> local.c -> stage.a`,
		// These are found before stage a has run.
		stage("a", table) + stage("b", `table = stage.a.yearz`):                           `stage.a has no "yearz". Did you mean "years"`,
		stage("a", table) + stage("b", `table = rename(stage.a.years, { catch = "c" })`):  `no column "catch"`,
		stage("a", table) + `output "x" { value = cell(stage.a.years, "cath") }`:          `Did you mean "catch"`,
		stage("a", table) + stage("b", table+`for_each = column(stage.a.years, "year")`):  `must be known before any stage runs`,
		stage("a", table+`for_each = ["MA"]`) + stage("b", `table = stage.a["MB"].years`): `stage.a has no "MB". Did you mean "MA"`,
		`stage "toy_scal" "a" {}`:         `Did you mean "toy_scale"`,
		`stages "a" {}`:                   `Did you mean "stage"`,
		`stage "a" {}`:                    `Write stage "kind" "name"`,
		`x = 1`:                           `locals block`,
		`variable "x" {}`:                 `--var x=`,
		`input "x" { path = "none.csv" }`: `no file none.csv`,
		"input \"x\" {\npath = \"area.csv\"\nformat = \"lowestof\"\n}":                                             `line 3.*format is "lowestof", but must be one of.*Did you mean "lowestoft"`,
		"input \"x\" {\npath = \"area.csv\"\nsha256 = \"00\"\n}":                                                   `SHA-256 of area.csv is [0-9a-f]{64}`,
		"variable \"x\" {\ndefault = 1\nvalidation {\ncondition = var.x > 1\nerror_message = \"Too small.\"\n}\n}": `x is 1. Too small`,
		"figure \"x\" {\ntitle = \"X\"\nlayer {\ntable = input.area\nx = \"region\"\ny = \"aera\"\n}\n}":           `Did you mean "area"`,
	} {
		_, diags := load(text)
		checkMessage(t, text, diags, want)
	}
}

func TestSourcesFromWindowsEditors(t *testing.T) {
	const text = "output \"x\" {\r\n  value = <<-END\r\n  Sète\r\n  END\r\n}\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\uFEFF" + text, wide, strings.ReplaceAll(text, "è", "\xe8")} {
		p, diags := load(saved)
		if p == nil {
			t.Fatal(diags)
		}
		if c, _ := p.NewScope().Conclude(func(*graph.Node) bool { return true }); c.Outputs[0].Text() != "Sète\n" {
			t.Errorf("%q gives %s", saved, c.Outputs[0].Value)
		}
	}
}

// An instance waits only for the instance that it names.
func TestEdgesByInstance(t *testing.T) {
	p, diags := load(`
stage "toy_draw" "a" {
  for_each = ["x", "y"]
  draws    = 1
}
stage "toy_scale" "b" {
  for_each = ["x", "y"]
  table    = stage.a[each.key].years
}`)
	if p == nil {
		t.Fatal(diags)
	}
	nodes, err := p.Select([]string{"stage.b[y]"})
	if err != nil || len(nodes) != 2 || nodes[0].Address != `stage.a["y"]` {
		t.Errorf("got %d nodes, %v", len(nodes), err)
	}
}

// A text gives a pipeline or an error, and never a panic.
func FuzzLoad(f *testing.F) {
	f.Add(`output "x" { value = var.real ? cell(join(input.catch, input.area, ["region"]), "area", { catch = 20 }) : [1][0] }`)
	f.Add("stage \"toy_scale\" \"a\" {\nfor_each = { a = 1 }\ntable = []\ndynamic \"term\" {\nfor_each = [1]\ncontent { value = term.value }\n}\n}")
	f.Fuzz(func(t *testing.T, text string) {
		if p, diags := load(text); (p == nil) != diags.HasErrors() {
			t.Errorf("pipeline %v with %v", p, diags)
		}
	})
}
