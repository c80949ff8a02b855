package language_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
)

// wantFinding checks that there is a diagnostic with a key, such as code[subject], whose message contains the text.
func wantFinding(t *testing.T, source string, diags graph.Diagnostics, key, text string) {
	t.Helper()
	matches := func(d graph.Diagnostic) bool {
		return (d.Code == key || finding.Key(d.Code, d.Subject) == key) && strings.Contains(d.Detail, text)
	}
	if !slices.ContainsFunc(diags, matches) {
		t.Errorf("%s: want %s with %q, got\n%v", source, key, text, diags)
	}
}

func TestExpressionsGiveCodes(t *testing.T) {
	for _, c := range []struct{ expression, key, text string }{
		{`convert(1, "km", "kg")`, "unit.no-conversion", `from "km" to "kg"`},
		{`convert(1, "kg")`, "unit.not-known", "no unit to convert from"},
		{`mutate(T, { x = km + width })`, "unit.wrong", "in km and the other in m"},
		{`mutate(T, { x = km / kg })`, "expression.not-finite", `column "kg" is 0`},
		{`filter(T, km)`, "expression.not-a-condition", "true or false is needed"},
		{`mutate(T, { x = try(km, 0) })`, "expression.not-for-columns", "try cannot work on a column"},
		{`summarise(T, [], { x = km })`, "expression.not-summarised", "sum(km)"},
		{`mutate(T, { x = sqrt(km, 2) })`, "expression.argument-count", "sqrt"},
		{`sd([1, 2])`, "expression.only-for-columns", "sd takes columns"},
		{`filter(T, start == "2013-06-01")`, "comparison.cannot-match", "has a time"},
		{`filter(T, width > 1)`, "filter.empty-cell", "tows.csv line 3"},
		{`join(T, table([{ tow = 1 }]), ["tow"])`, "join.no-match", "tows.csv line 3"},
		{`join(table([{ region = "MA" }]), input.t, ["region"])`, "join.two-matches", "tows.csv line 3"},
		{`cell(T, "km", { tow = 9 })`, "lookup.no-row", "tow = 9"},
		{`cell(T, "km")`, "lookup.several-rows", "3 rows"},
		{`cell(T, "width", { tow = 2 })`, "lookup.empty-cell", "tows.csv line 3"},
		{`{ a = 1, a = 2 }`, "language.repeated-key", `"a" is given`},
		{`zipmap(["a", "a"], [1, 2])`, "language.repeated-key", "key 1 and key 2"},
		{`[for a in range(100000) : range(100000)]`, "limit.too-large", "2,000,000"},
		{`[input.t]`, "output.not-reportable", "concat"},
		{`{ a = 1, a = 1 }`, "language.redundant-key[value]", `"a" is given`},
		{`try(cell(T, "kn", { tow = 1 }), 0)`, "language.hidden-error[value]", `no column "kn"`},
		{`column(T, "tow") == 1`, "comparison.never-true[value]", "contains(list, x)"},
		{`[for r in rows(T) : r.region == "ma"]`, "comparison.near-miss[value]", "only in case"},
		{`[for r in rows(T) : min(r.km / r.kg, 3)]`, "expression.division-by-zero[value]", `column "kg" is 0`},
	} {
		_, diags := shape(c.expression)
		wantFinding(t, c.expression, diags, c.key, c.text)
	}
}
