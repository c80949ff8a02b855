package graph_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

func line(n int) graph.Range { return graph.Range{File: "main.hcl", Line: n} }

func TestCompareArguments(t *testing.T) {
	fromVariable := graph.Origins{Variables: []string{"m"}}
	before := []graph.Argument{
		{Name: "removed", Value: "1", Range: line(1)},
		{Name: "moved", Value: "2", Range: line(2)},
		{Name: "m", Value: "0.2", Range: line(3)},
		{Name: "draws", Value: "50", Range: line(4)},
	}
	after := []graph.Argument{
		{Name: "m", Value: "0.25", Range: line(13), Origins: fromVariable},
		{Name: "moved", Value: "2", Range: line(12), Origins: fromVariable},
		{Name: "draws", Value: "1000"}, // back to its default, which has no place
		{Name: "added", Value: "3", Range: line(15)},
	}
	check(t, "the changes", graph.CompareArguments(before, after), []graph.Change{
		{Name: "m", Old: "0.2", New: "0.25", Range: line(13), Origins: fromVariable},
		{Name: "draws", Old: "50", New: "1000", Range: line(4)},
		{Name: "added", New: "3", Range: line(15)},
		{Name: "removed", Old: "1", Range: line(1)},
	})
	check(t, "no changes", graph.CompareArguments(after, after), []graph.Change(nil))
}

func TestAChangeIsDescribed(t *testing.T) {
	hashes := strings.NewReplacer("AAA", strings.Repeat("a", 64), "BBB", strings.Repeat("b", 64))
	for _, c := range []struct{ before, after, want string }{
		{"0.2", "0.25", "x 0.2 -> 0.25"},
		{"", "table:AAA", "x added: table:aaaaaaaaaaaa"},
		{"1", "", "x removed"},
		{"table:AAA", "table:BBB", "x changed"},
		{"null", "model:BBB", "x null -> model:bbbbbbbbbbbb"},
		{`"fit.sh" program:AAA`, `"fit.sh" program:BBB`, "x changed: fit.sh"},
		{`"TMB 1.9\nmgcv 1.8"`, `"TMB 2.0\nmgcv 1.8"`, `x "TMB 1.9" -> "TMB 2.0"`},
		{`"TMB 1.9"`, `"TMB 1.9\nmgcv 1.8"`, `x none -> "mgcv 1.8"`},
		{`"a\nb"`, `"b\na"`, `x "a\nb" -> "b\na"`},
		{
			`{"R/a.R" = "a.R" file:AAA, "R/b.R" = "b.R" file:AAA, "R/c.R" = "c.R" file:AAA}`,
			`{"R/a.R" = "a.R" file:AAA, "R/b.R" = "b.R" file:BBB, "R/d.R" = "d.R" file:AAA}`,
			"x changed: R/b.R; added: R/d.R; removed: R/c.R",
		},
	} {
		change := graph.Change{Name: "x", Old: hashes.Replace(c.before), New: hashes.Replace(c.after)}
		check(t, c.before+" to "+c.after, change.String(), c.want)
	}
	change := graph.Change{Name: "tows", Old: hashes.Replace("table:AAA"), New: hashes.Replace("table:BBB")}
	change.Tables = []string{"input.a", "input.b"}
	check(t, "a table with origins", change.String(), "tows changed (from input.a, input.b)")
}
