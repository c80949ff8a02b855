package graph_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Every expected value in this package's tests was worked out by hand.

func check(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestPartsOfAnAddress(t *testing.T) {
	type parts struct {
		Module, Root, Owner, Block, Short string
		Keys                              []string
	}
	for address, want := range map[string]parts{
		"input.tows": {Root: "input", Owner: "input.tows", Block: "input.tows", Short: "tows"},
		`stage.fit["MA"].years`: {
			Root: "stage", Owner: `stage.fit["MA"]`, Block: "stage.fit", Short: `fit["MA"].years`, Keys: []string{"MA"},
		},
		// A key may contain dots, brackets and quotes.
		`stage.fit["7.a]\"b"].tables.r`: {
			Root: "stage", Owner: `stage.fit["7.a]\"b"]`, Block: "stage.fit", Short: `fit["7.a]\"b"].tables.r`, Keys: []string{`7.a]"b`},
		},
		`module.a["x.y"].module.b.stage.sym["2"].curve`: {
			Module: `module.a["x.y"].module.b.`, Root: "stage", Owner: `module.a["x.y"].module.b.stage.sym["2"]`,
			Block: "module.a.module.b.stage.sym", Short: `a["x.y"].b.sym["2"].curve`, Keys: []string{"x.y", "2"},
		},
		`module.a["x"]`: {Root: "module", Owner: `module.a["x"]`, Block: "module.a", Short: `a["x"]`, Keys: []string{"x"}},
		"biomass":       {Root: "biomass", Owner: "biomass", Block: "biomass", Short: "biomass"},
	} {
		module, rest := graph.SplitModule(address)
		check(t, "the two halves of "+address, module+rest, address)
		check(t, address, parts{
			Module: module, Root: graph.Root(address), Owner: graph.Owner(address),
			Block: graph.Block(address), Short: graph.Short(address), Keys: graph.Keys(address),
		}, want)
	}
}

func TestWithin(t *testing.T) {
	const table = `module.m["x"].stage.fit["MA"].years`
	for subject, want := range map[string]bool{
		table:                           true,
		"module.m":                      true,
		`module.m.stage.fit["MA"]`:      true,
		`module.m["x"].stage.fit.years`: true,
		`module.m["y"]`:                 false,
		`module.m.stage.fit["M"]`:       false,
		"module.m.stage.fi":             false,
		"stage.fit":                     false,
		table + ".biomass":              false,
	} {
		check(t, subject, graph.Within(table, subject), want)
	}
	check(t, "a block within its instance", graph.Within("stage.fit", `stage.fit["MA"]`), false)
}

func TestQualify(t *testing.T) {
	known := []string{
		"stage.fit.years", "module.a.stage.fit.years", "module.a.output.msy",
		`module.a.stage.sym["MA"].curve`, `module.a.stage.sym["GB"].curve`,
		"module.a.stage.ypr.curve", "module.b.stage.ypr.curve",
	}
	for address, want := range map[string]string{
		"stage.fit":    "stage.fit", // it exists, although a module has one too
		"module.a.msy": "module.a.output.msy",
		"stage.sym":    "module.a.stage.sym",
		"stage.ypr":    "stage.ypr", // two modules have one
		"module.b.msy": "module.b.msy",
		"stage.absent": "stage.absent",
	} {
		check(t, address, graph.Qualify(address, known), want)
	}
}

func TestCanonical(t *testing.T) {
	for typed, want := range map[string]string{
		"stage.fit[MA].years":        `stage.fit["MA"].years`,
		"stage.fit['MA']":            `stage.fit["MA"]`,
		`stage.fit["MA"]`:            `stage.fit["MA"]`,
		"module.m[7.a].stage.fit[0]": `module.m["7.a"].stage.fit["0"]`,
		"stage.fit[MA":               "stage.fit[MA", // a malformed address is left as typed
		"stage.fit[MA]x.y":           "stage.fit[MA]x.y",
		"stage.":                     "stage.",
		"":                           "",
	} {
		check(t, typed, graph.Canonical(typed), want)
	}
}

func TestAddressInAHint(t *testing.T) {
	for address, want := range map[string]string{
		"stage.fit.years":       "stage.fit.years",
		`stage.fit["MA"].years`: `"stage.fit[MA].years"`,
	} {
		check(t, address, graph.AsArgument(address), want)
	}
}
