package graph_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestAUnionOfOriginsIsSortedAndDistinct(t *testing.T) {
	cell := func(column string, row int) pipeline.Cell {
		return pipeline.Cell{Table: `stage.fit["MA"].years`, Column: column, Row: row}
	}
	first := graph.Filter{From: "input.tows", Condition: "year == 2013", Took: 40, Of: 900}
	second := graph.Filter{From: "input.tows", Condition: "depth > 50", Took: 7, Of: 40}
	a := graph.Origins{
		Variables: []string{"q", "m"},
		Tables:    []string{"input.tows"},
		Cells:     []pipeline.Cell{cell("b", 10), cell("f", 2)},
		Caught:    []string{"f", "e", "d"},
		Keys:      []graph.Key{{Table: "input.strata", Column: "region"}},
		Filters:   []graph.Filter{second},
	}
	b := graph.Origins{
		Variables: []string{"m"},
		Tables:    []string{"input.tows", "input.catch"},
		Cells:     []pipeline.Cell{cell("f", 2), cell("b", 2)},
		Caught:    []string{"c", "b", "a"},
		Keys:      []graph.Key{{Table: "input.strata", Column: "area"}, {Table: "input.strata", Column: "region"}},
		Filters:   []graph.Filter{first, second},
	}
	want := graph.Origins{
		Variables: []string{"m", "q"},
		Tables:    []string{"input.catch", "input.tows"},
		Cells:     []pipeline.Cell{cell("b", 2), cell("f", 2), cell("b", 10)},
		Caught:    []string{"a", "b", "c", "d", "e"}, // only five are kept
		Keys:      []graph.Key{{Table: "input.strata", Column: "area"}, {Table: "input.strata", Column: "region"}},
		Filters:   []graph.Filter{first, second},
	}
	check(t, "a and b", a.Union(b), want)
	check(t, "b and a", b.Union(a), want)
	check(t, "a after the union", a.Variables, []string{"q", "m"})

	var gathered graph.Origins
	gathered.Gather(a)
	gathered.Gather(b)
	check(t, "gathered", gathered.Union(graph.Origins{}), want)

	check(t, "key tables", want.KeyTables(), []string{"input.strata"})
	check(t, "owners", want.Owners(), []string{"input.catch", "input.strata", "input.tows", `stage.fit["MA"]`})
	check(t, "a filter", first.String(), "40 of 900 rows (year == 2013)")
}

func TestOnlyFiftyFiltersAreKept(t *testing.T) {
	var many graph.Origins
	for rows := 1; rows <= 60; rows++ {
		many.Filters = append(many.Filters, graph.Filter{Of: rows})
	}
	kept := many.Union(graph.Origins{}).Filters
	check(t, "the count, the first and the last", []int{len(kept), kept[0].Of, kept[len(kept)-1].Of}, []int{50, 60, 11})
}

func TestOriginsAreZeroOnlyForLiterals(t *testing.T) {
	check(t, "nothing", graph.Origins{}.IsZero(), true)
	for name, o := range map[string]graph.Origins{
		"a variable": {Variables: []string{"m"}},
		"a table":    {Tables: []string{"input.tows"}},
		"a cell":     {Cells: []pipeline.Cell{{}}},
		"an error":   {Caught: []string{"no such row"}},
		"a key":      {Keys: []graph.Key{{}}},
	} {
		check(t, name, o.IsZero(), false)
	}
}

func TestFlags(t *testing.T) {
	check(t, "real data", (&graph.Input{Address: "input.tows"}).Flags(), graph.Flags(nil))
	simulated := (&graph.Input{Address: "input.tows", Simulated: true}).Flags()
	bound := graph.Flag{From: "stage.fit", Text: "a parameter is on its bound"}
	gradient := graph.Flag{From: "stage.fit", Text: "the gradient is large"}
	gaps := graph.Flag{From: "stage.survey", Text: "a stratum has no tows"}

	all := graph.Flags{gaps, gradient, bound}.Union(simulated).Union(graph.Flags{bound})
	check(t, "the union", all, graph.Flags{{From: "input.tows", Text: "simulated data", Simulated: true}, bound, gradient, gaps})
	check(t, "all", all.Brief(), "simulated; warning from stage.fit, stage.survey")
	check(t, "a warning alone", graph.Flags{gaps}.Brief(), "warning from stage.survey")
	check(t, "none", graph.Flags(nil).Brief(), "")
}
