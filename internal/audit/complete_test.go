package audit

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

const (
	oneRow  = "table = [{ year = 1, catch = 1 }]\n"
	catches = `sum(concat([0], flatten([for s in stage.s : column(s.years, "catch")])))`
)

// shapes are the ways from expressions to an output.
var shapes = []string{
	`output "o" { value = <N> }`, `output "o" { value = <L> }`, `output "o" { value = <M> }`, `output "o" { value = <T> }`,
	`output "o" { value = <B> }`, `output "o" { value = <K> }`, `output "o" { value = <N> }`, `output "o" { value = <L> }`,
	"locals { m = <M> }\noutput \"o\" {\n value = 1\n se = lookup(local.m, <S>, 0)\n}",
	"stage \"toy_scale\" \"s\" {\n table = rename(select(<T>, [\"year\", \"y\"]), { y = \"catch\" })\n factor = <N>\n}\n" + `output "o" { value = column(stage.s.years, "catch") }`,
	"stage \"toy_scale\" \"s\" {\n for_each = distinct(<K>)\n" + oneRow + "}\noutput \"o\" { value = " + catches + " }",
	"stage \"toy_scale\" \"s\" {\n for_each = <M>\n factor = each.value\n" + oneRow + "}\noutput \"o\" { value = " + catches + " }",
	"stage \"toy_scale\" \"s\" {\n for_each = [<S>]\n" + oneRow + "}\n" + `output "o" { value = try(cell(stage.s["A"].years, "catch"), 0) }`,
	"stage \"toy_scale\" \"s\" {\n for_each = <M>\n" + oneRow + "}\n" + `output "o" { value = keys(stage.s) }`,
	"stage \"toy_scale\" \"s\" {\n" + oneRow + " dynamic \"term\" {\n for_each = <M>\n content { value = 1 }\n }\n}\n" + `output "o" { value = cell(stage.s.years, "catch") }`,
	"module \"m\" {\n source = \"m\"\n n = <B> ? null : <N>\n t = <T>\n o = <B> ? {} : { k = <N> }\n}\n" + `output "o" { value = module.m.total }`,
	"module \"m\" {\n source = \"m\"\n for_each = distinct(<K>)\n t = input.t\n}\n" + `output "o" { value = [for m in module.m : m.fixed] }`,
	"module \"m\" {\n source = \"m\"\n for_each = <M>\n n = each.value\n t = input.t\n}\n" + `output "o" { value = [try(module.m["A"].fixed, 0), try(module.m["B"].total, 0)] }`,
	"stage \"toy_scale\" \"r\" {\n table = [for v in concat([1], <L>) : { year = 1, catch = v }]\n}\n" +
		"stage \"toy_scale\" \"s\" {\n for_each = { for k, v in <M> : k => length(stage.r.years) }\n factor = each.value\n" + oneRow + "}\noutput \"o\" { value = " + catches + " }",
	"input \"v\" { path = <B> ? \"1.csv\" : \"2.csv\" }\n" + `output "o" { value = cell(input.v, "n") }`,
}

const module = `
variable "n" { default = 4 }
variable "t" { type = table }
variable "o" {
  type    = object({ k = optional(number, 5) })
  default = {}
}
stage "toy_scale" "s" {
  table  = rename(select(var.t, ["year", "y"]), { y = "catch" })
  factor = var.n + var.o.k
}
output "total" { value = sum(concat([0], column(stage.s.years, "catch"))) }
output "fixed" { value = 1 }
`

// Where one variable or cell is all that differs between two runs, and an output
// differs, each run's why names it, and has its input's flag.
func TestOriginsAreComplete(t *testing.T) {
	p, drawn, refused, pairs, moved := newReplayer(t), 0, 0, 0, 0
	stagetest.Property(t, func(rt *rapid.T) {
		files := map[string]string{"m/main.hcl": module, "1.csv": "n\n1\n", "2.csv": "n\n2\n"}
		files["main.hcl"] = expressions.fill(rt, shapes[evenly(rt, len(shapes))], 1+evenly(rt, 3))
		w := drawWorld(rt)
		drawn++
		first, err := p.run(t, w.beside(files))
		if err != nil {
			if refused++; strings.Contains(err.Error(), "Cannot evaluate this block") { // a panic
				rt.Fatalf("%v in\n%s", err, files["main.hcl"])
			}
			return
		}
		check := func(what string, place *string, choice string, names func(*Trace) bool) {
			was := *place
			*place = drawChoice(rt, choice, was)
			defer func() { *place = was }()
			second, err := p.run(t, w.beside(files))
			if err != nil {
				return
			}
			a, b := first.Output("o"), second.Output("o")
			if pairs++; string(a.Value) == string(b.Value) && a.Spread() == b.Spread() {
				return
			}
			moved++
			for _, r := range []*store.Record{first, second} {
				trace := NewTracer(r, func(string) *pipeline.Table { return nil }).Output(r.Output("o"), 0)
				if owner, _, _ := strings.Cut(what, " "); !names(trace) || !strings.Contains(trace.Brief(), owner) {
					rt.Fatalf("%s from %s to %s moves %s to %s in\n%s\n%v\nbut why says\n%s", what, was, *place, a.Value, b.Value, files["main.hcl"], w.beside(nil), trace.Tree())
				}
			}
		}
		for _, name := range slices.Sorted(maps.Keys(w.variables)) {
			if strings.Contains(files["main.hcl"], "var."+name) {
				check("var."+name, w.variables[name], name, func(trace *Trace) bool {
					return slices.ContainsFunc(trace.Variables, func(v graph.Variable) bool { return v.Name == name })
				})
			}
		}
		for _, name := range []string{"t", "u"} {
			for i := 0; i < 12 && strings.Contains(files["main.hcl"], "input."+name); i++ {
				cell := pipeline.Cell{Table: "input." + name, Column: worldColumns[i%4], Row: i/4 + 1}
				check(fmt.Sprint(cell.Table, " ", cell.Column, " ", cell.Row), &w.cells[name][i/4][i%4], cell.Column, func(trace *Trace) bool {
					return namesCell(trace, cell) && slices.ContainsFunc(trace.Flags, func(f graph.Flag) bool { return f.From == cell.Table })
				})
			}
		}
	})
	if t.Logf("%d of %d pipelines ran; the output moved in %d of %d pairs of runs", drawn-refused, drawn, moved, pairs); (moved < drawn || refused > drawn/5) && !t.Failed() {
		t.Error("too few pipelines ran, or outputs moved, to show anything")
	}
}

// namesCell wants a cell that supplies a value to be named as such.
func namesCell(trace *Trace, cell pipeline.Cell) bool {
	all := trace.Origins.Union(trace.Uncertainty)
	for _, s := range trace.Stages {
		all.Gather(s.Origins())
	}
	for _, in := range trace.Inputs {
		all.Gather(in.Settings)
	}
	return slices.Contains(all.Tables, cell.Table) || slices.Contains(all.Keys, graph.Key{Table: cell.Table, Column: cell.Column}) ||
		(cell.Column != "y" && slices.Contains(all.Keys, graph.Key{Table: cell.Table})) ||
		slices.ContainsFunc(all.Cells, func(c pipeline.Cell) bool {
			return c.Table == cell.Table && c.Column == cell.Column && c.Row == cell.Row
		})
}
