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

// If one variable or cell is all that differs between two runs, and an output differs,
// then why must name it in each run, and must give the flag of the cell's input.
func TestOriginsAreComplete(t *testing.T) {
	p := newReplayer(t)
	var drawn, refused, compared, moved int
	stagetest.Property(t, func(rt *rapid.T) {
		files := map[string]string{"m/main.hcl": module, "1.csv": "n\n1\n", "2.csv": "n\n2\n"}
		files["main.hcl"] = expressions.fill(rt, shapes[evenly(rt, len(shapes))], 1+evenly(rt, 3))
		w := drawWorld(rt)
		drawn++
		first, err := p.run(t, w.beside(files))
		if err != nil {
			refused++
			if strings.Contains(err.Error(), "This block cannot be evaluated") { // a panic
				rt.Fatalf("%v in\n%s", err, files["main.hcl"])
			}
			return
		}
		// check changes one value of the world, and asks why if that moves the output.
		check := func(what string, place *string, choice string, isNamed func(*Trace) bool) {
			was := *place
			*place = drawChoice(rt, choice, was)
			defer func() { *place = was }()
			second, err := p.run(t, w.beside(files))
			if err != nil {
				return
			}
			compared++
			a, b := first.Output("o"), second.Output("o")
			if string(a.Value) == string(b.Value) && a.Spread() == b.Spread() {
				return
			}
			moved++
			owner, _, _ := strings.Cut(what, " ")
			for _, r := range []*store.Record{first, second} {
				trace := NewTracer(r, func(string) *pipeline.Table { return nil }).Output(r.Output("o"), 0)
				if !isNamed(trace) || !strings.Contains(trace.Brief(), owner) {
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
			if !strings.Contains(files["main.hcl"], "input."+name) {
				continue
			}
			for row := range w.cells[name] {
				for k, column := range worldColumns {
					cell := pipeline.Cell{Table: "input." + name, Column: column, Row: row + 1}
					check(fmt.Sprint(cell.Table, " ", cell.Column, " ", cell.Row), &w.cells[name][row][k], column, func(trace *Trace) bool {
						return namesCell(trace, cell) && slices.ContainsFunc(trace.Flags, func(f graph.Flag) bool { return f.From == cell.Table })
					})
				}
			}
		}
	})
	t.Logf("%d of %d pipelines ran; the output moved in %d of %d pairs of runs", drawn-refused, drawn, moved, compared)
	if (moved < drawn || refused > drawn/5) && !t.Failed() {
		t.Error("too few pipelines ran, or outputs moved, to show anything")
	}
}

// namesCell reports whether a trace names a cell, its column as a key, or its table.
// Column y never chooses rows, so a mention of unspecified keys does not cover it.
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
