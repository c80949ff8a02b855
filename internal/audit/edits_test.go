package audit

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

var ledger = map[string]string{
	"main.hcl": `
variable "m" { default = 2 }
variable "q" { default = 1 }
input "catch" { path = "catch.csv" }
input "extra" { path = "extra.csv" }
locals {
  offsets = [3, 2 - 1]
  weights = { a = 1, b = 2 }
}
stage "toy_scale" "first" {
  table  = input.catch
  factor = var.m
  term "offset" { value = mean(local.offsets) }
}
stage "toy_scale" "second" {
  for_each = local.weights
  table    = stage.first.years
  factor   = each.value * var.q * 10
}
module "rule" {
  source = "rule"
  years  = stage.second["b"].years
  share  = 0.5
}
output "total" {
  value = sum(column(stage.second["a"].years, "catch")) + module.rule.quota + sum(column(input.extra, "t")) + 100
  se    = 7
}
`,
	"rule/main.hcl": `
variable "years" { type = table }
variable "share" { type = number }
locals { buffer = 0.9 }
output "quota" { value = sum(column(var.years, "catch")) * var.share * local.buffer }
`,
	"catch.csv": "year,catch\n2010,5\n2011,10\n2012,20\n",
	"extra.csv": "t,year,port\n1.5,2011,A\n2.5,2011,B\n",
}

// edit is a replacement in one file, with the cause that diff must name and how the bridge's step must start.
type edit struct{ file, old, now, cause, step string }

func edits(t *rapid.T) []edit {
	n := func() string { return fmt.Sprint(rapid.IntRange(21, 99).Draw(t, "number")) }
	return []edit{
		{"main.hcl", `"m" { default = 2`, `"m" { default = ` + n(), "var.m", "var.m 2 ->"},
		{"main.hcl", `"q" { default = 1`, `"q" { default = ` + n(), "var.q", "var.q 1 ->"},
		{"main.hcl", "2 - 1]", "2, -1]", "local.offsets", "local.offsets changed"},
		{"main.hcl", "b = 2", "b = " + n(), "local.weights", "local.weights changed"},
		{"main.hcl", "= mean(", "= sum(", "stage.first", "stage.first changed"},
		{"main.hcl", "* 10\n", "* " + n() + "\n", "stage.second", "stage.second changed"},
		{"main.hcl", "0.5", "0." + n() + "1", "module.rule", "module.rule changed"},
		{"rule/main.hcl", "0.9", "0." + n() + "1", "module.rule.local.buffer", "module.rule.local.buffer changed"},
		{"main.hcl", "+ 100", "+ " + n(), "output.total", "output.total changed"},
		{"main.hcl", "se    = 7", "se    = " + n(), "output.total", ""},
		{"catch.csv", "2011,10", "2011," + n(), "input.catch cell", "input.catch: 1 row revised"},
		{"catch.csv", "2012,20\n", "2012,20\n2013," + n() + "\n", "input.catch added", "input.catch: 1 new row"},
		{"extra.csv", "1.5,", n() + ".5,", "input.extra cell", "input.extra: 1 row revised"},
		{"extra.csv", "port\n", "port\n" + n() + ",2012,A\n", "input.extra added", "input.extra: 1 new row"},
		// These change nothing.
		{"main.hcl", "locals {\n", "# A comment.\nlocals {\n\n", "", ""},
		{"main.hcl", "a = 1, b", "a = 1\n b", "", ""},
		{"main.hcl", "1]\n", "1,\n]\n", "", ""},
	}
}

// Each rename is the declaration's and the references'.
var renames = [][]string{
	{"stage.first", "stage.early", `"first"`, `"early"`}, {"stage.second", "stage.late", `"second"`, `"late"`},
	{"input.catch", "input.landings", `input "catch"`, `input "landings"`}, {"var.m", "var.mortality", `"m"`, `"mortality"`},
	{"local.offsets", "local.shifts", "offsets =", "shifts ="}, {"module.rule", "module.advice", `module "rule"`, `module "advice"`},
}

func (d *Diff) causes() (all []string) {
	for _, v := range d.Variables {
		all = append(all, v.Name)
	}
	for _, in := range d.Inputs {
		for what, n := range map[string]int{"cell": len(in.Cells), "added": len(in.RowsAdded), "removed": len(in.RowsRemoved)} {
			all = append(all, slices.Repeat([]string{in.Address + " " + what}, n)...)
		}
		if in.Change != "altered" {
			all = append(all, in.Address)
		}
	}
	for _, e := range slices.Concat(d.Edits, d.Files) {
		all = append(all, e.Name)
	}
	for _, s := range d.Unprompted {
		all = append(all, s.Address)
	}
	return slices.Sorted(slices.Values(slices.Concat(all, d.StagesAdded, d.StagesRemoved, moves(d.Renamed), moves(d.StagesMoved))))
}

func mustRun(t *testing.T, p *Replayer, files map[string]string) *store.Record {
	t.Helper()
	r, err := p.run(t, files)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRandomEdits(t *testing.T) {
	p := newReplayer(t)
	first := mustRun(t, p, ledger)
	stagetest.Property(t, func(rt *rapid.T) {
		files := maps.Clone(ledger)
		var causes, steps []string
		for _, e := range edits(rt) {
			if evenly(rt, 6) == 1 {
				files[e.file] = strings.Replace(files[e.file], e.old, e.now, 1)
				causes = append(causes, e.cause)
				steps = append(steps, e.step)
			}
		}
		for _, r := range renames {
			if evenly(rt, 5) == 1 {
				rename := strings.NewReplacer(r...).Replace
				files["main.hcl"] = rename(files["main.hcl"])
				for i := range steps {
					causes[i], steps[i] = rename(causes[i]), rename(steps[i])
				}
				causes = append(causes, r[0]+" -> "+r[1])
			}
		}
		tidy := func(all []string) []string {
			return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(all))), func(s string) bool { return s == "" })
		}
		causes, steps = tidy(causes), tidy(steps)
		second := mustRun(t, p, files)
		d, err := Compare(p.Catalog, first, second)
		if err != nil {
			rt.Fatal(err)
		}
		if !slices.Equal(d.causes(), causes) {
			rt.Fatalf("the edits are %q, but diff names %q:\n%s", causes, d.causes(), d.Text(true))
		}

		var opt BridgeOptions
		if len(steps) < 4 && evenly(rt, 2) == 1 {
			opt.Order = []string{Average}
		}
		b, err := p.Bridge(t.Context(), first, second, opt)
		if err != nil {
			rt.Fatal(err)
		}
		sum := 0.0
		for _, s := range b.Steps {
			sum += s.Outputs["total"].Delta
		}
		missing := slices.ContainsFunc(steps, func(want string) bool {
			return !slices.ContainsFunc(b.Steps, func(s Step) bool { return strings.HasPrefix(s.Change, want) })
		})
		whole := *d.Outputs[0].Delta
		tolerance := 1e-12 * (b.last["total"] + b.Start["total"])
		if missing || len(b.Steps) != len(steps) || math.Abs(sum-whole) > tolerance {
			rt.Fatalf("want the steps %q, summing to %v:\n%s", steps, whole, b.Text())
		}
	})
}

func bridgeOf(t *testing.T, before, after map[string]string, order ...string) (*Bridge, error) {
	t.Helper()
	p := newReplayer(t)
	return p.Bridge(t.Context(), mustRun(t, p, before), mustRun(t, p, after), BridgeOptions{Order: order})
}

func product(value string, defaults ...int) map[string]string {
	text := `output "o" { value = ` + value + " }\n"
	for i, x := range defaults {
		text += fmt.Sprintf("variable \"%c\" { default = %d }\n", 'a'+i, x)
	}
	return map[string]string{"main.hcl": text}
}

// In a product, a's Shapley value is Δa × (bc + (b Δc + c Δb)/2 + Δb Δc/3).
func TestAverage(t *testing.T) {
	for _, c := range []struct {
		value, note string
		want        []float64
	}{
		{"var.a * var.b * var.c", "all 6 orders", []float64{1 * (6 + 6 + 2), 2 * (3 + 3 + 1), 3 * (2 + 2 + 2.0/3)}},
		// b cannot go before a, which leaves the orders abc, acb and cab.
		{"[0, 1, 2, 3, 4][var.b - var.a < 3 ? var.a : 9] * var.c", "the 3 of 6 orders that run", []float64{(3 + 3 + 6) / 3.0, 0, (6 + 6 + 3) / 3.0}},
	} {
		b, err := bridgeOf(t, product(c.value, 1, 2, 3), product(c.value, 2, 4, 6), Average)
		if err != nil || len(b.Steps) != 3 || !strings.Contains(b.Note, c.note) {
			t.Fatal(b, err)
		}
		for i, s := range b.Steps {
			if got := s.Outputs["o"].Delta; math.Abs(got-c.want[i]) > 1e-12 {
				t.Errorf("%s: %s has %v, want %v", c.value, s.Change, got, c.want[i])
			}
		}
	}
	// Eight like factors share the change equally, and a ninth that is not used does not count.
	eight := "var.a * var.b * var.c * var.d * var.e * var.f * var.g * var.h"
	ones, twos := slices.Repeat([]int{1}, 9), slices.Repeat([]int{2}, 9)
	if b, err := bridgeOf(t, product(eight, ones...), product(eight, twos...), Average); err != nil || len(b.Steps) != 9 || b.Steps[0].Outputs["o"].Delta != 255.0/8 {
		t.Error(b, err)
	}
	if _, err := bridgeOf(t, product(eight+" + var.i", ones...), product(eight+" + var.i", twos...), Average); err == nil || !strings.Contains(err.Error(), "up to 8") {
		t.Error(err)
	}
}

// The output is the product of a column, so each half's effect shows which rows it was given.
func TestRevisedAndNewRows(t *testing.T) {
	with := func(rows string) map[string]string {
		return map[string]string{"t.csv": strings.ReplaceAll(rows, " ", "\n") + "\n", "main.hcl": `input "t" { path = "t.csv" }
output "o" { value = round(exp(sum([for x in column(input.t, "x") : ln(x)]))) }`}
	}
	for _, c := range []struct{ before, after, order, want string }{
		{"year,x 2011,2 2012,3", "year,x 2011,5 2012,3 2013,7", "revised", "1 row revised 15; 1 new row 105"},
		{"year,x 2011,2 2012,3", "year,x 2013,7 2012,3 2011,5", "t:new", "1 new row 42; 1 row revised 105"},
		{"x,year 2,2011 3,2012", "x,year 5,2011 3,2012 2,2013", "input.t", "1 row revised 15; 1 new row 30"},
		{"year,x 2011,2 2012,3", "year,x 2012,3 2013,2", "new", "1 new row 12; 1 row removed 6"},
		{"year,x,old 2011,2,a", "year,x,fresh 2011,3,b 2012,5,c", "new", "1 new row 10; 1 row revised and columns revised 15"},
		{"year,x 2011,2 2011,2 2011,3", "year,x 2010,7 2011,2 2011,5 2011,2", "revised", "1 row revised 20; 1 new row 140"},
	} {
		b, err := bridgeOf(t, with(c.before), with(c.after), c.order)
		if err != nil {
			t.Fatal(c, err)
		}
		var got []string
		for _, s := range b.Steps {
			got = append(got, fmt.Sprint(strings.TrimPrefix(s.Change, "input.t: "), " ", s.Outputs["o"].Value))
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%v: %q", c, got)
		}
	}
}
