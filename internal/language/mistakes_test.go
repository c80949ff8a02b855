package language_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

const emptyWidth = `tows.csv line 3, column "width" is empty`

func TestErrorsNameTheCell(t *testing.T) {
	expect(t, graph.Invalid, map[string]string{
		`[for r in rows(T) : r.km * r.width]`:                            emptyWidth,
		`[for r in rows(T) : r.tow if r.width > 1]`:                      emptyWidth,
		`[for r in rows(rename(T, { width = "w" })) : -r.w]`:             emptyWidth,
		`[for r in rows(T) : "${r.width} m"]`:                            emptyWidth,
		`[for r in rows(T) : sqrt(r.width)]`:                             emptyWidth,
		`{ for r in rows(T) : r.width => 1 }`:                            emptyWidth,
		`sum(column(T, "width"))`:                                        emptyWidth,
		`max(column(T, "width")...)`:                                     emptyWidth,
		`mean(column(table([for r in rows(T) : { w = r.width }]), "w"))`: emptyWidth,
		`[for r in rows(T) : r.species + 1]`:                             `tows.csv line 3, column "species" is "X7"`,
		`[for r in rows(T) : ln(r.kg)]`:                                  `tows.csv line 3, column "kg" is 0`,
		`[for r in rows(T) : { MA = 1 }[r.region]]`:                      `tows.csv line 4, column "region" is "GB"`,
		`sum(column(L, "n"))`:                                            `long.csv line 300, column "n" is empty`,
		`[for n in column(L, "n") : n * 2]`:                              `long.csv line 300, column "n" is empty`,
		`sum(column(L, "text"))`:                                         `long.csv line 301, column "text" is "<5"`,
	})
}

func TestMistakesAreRefused(t *testing.T) {
	expect(t, graph.Invalid, map[string]string{
		`{ MA = 0.2, GB = 0.16, MA = 0.3 }.MA`:     `column 24, and again at line 13, column 45`,
		`{ 1 = 2, "1" = 3 }`:                       `[language.repeated-key]`,
		`{ (lower("A")) = 1, a = 2 }`:              `[language.repeated-key]`,
		`length(where(T, { tow = 1, tow = 2 }))`:   `[language.repeated-key]`,
		`zipmap(column(T, "region"), [1, 2, 3])`:   `tows.csv line 3`,
		`jsondecode("[{\"a\": 1, \"a\": 2}]")`:     `[language.repeated-key]`,
		`try(cell(T, "km", { region = "MA" }), 0)`: `More than one row`,
		`try(cell(T, "km", { region = "gb" }), 0)`: `only in case`,
		`try(sqr(2), 0)`:                           `[language.unknown-function]`,
		`can(locl.m)`:                              `[language.unknown-name]`,
		`try(length(range(1e9)), 0)`:               `Too large`,
	})
}

// The HCL library's errors get their codes from its headings, so an upgrade of it could change what try catches.
func TestLibraryErrorsHaveCodes(t *testing.T) {
	expect(t, graph.Invalid, map[string]string{
		`[1][3]`:                 `[lookup.no-key]`,
		`{ a = 1 }.b`:            `[lookup.no-key]`,
		`var.any.a`:              `[lookup.no-key]`,
		`var.any[0]`:             `[lookup.no-key]`,
		`input.t.km`:             `[lookup.table-as-object]`,
		`rows(T)[0].kn`:          `[table.missing-column]`,
		`regex("a", "b")`:        `[function.failed]`,
		`upper([1])`:             `[function.failed]`,
		`"a" + 1`:                `[function.failed]`,
		`var.any + 1`:            `[function.failed]`,
		`rows(T)[1].species + 1`: `[table.bad-value]`,
		`var.any ? 1 : 2`:        `[language.invalid-expression]`,
	})
}

func TestLikelyMistakesGiveWarnings(t *testing.T) {
	expect(t, graph.Warning, map[string]string{
		`[for r in rows(T) : r.species == 101]`:           `tows.csv line 3, column "species" is "X7"`,
		`[for r in rows(T) : contains([101], r.species)]`: `tows.csv line 3`,
		`[for r in rows(T) : r.region != "ma"]`:           `only in case`,
		`column(T, "tow") == 1`:                           `never true`,
		`(var.q > 0) == 1`:                                `never true`,
		`length(where(T, { tow = "first" }))`:             `never true`,
		`length(between(T, "km", 4, 1))`:                  `lower limit goes first`,
		`{ a = 1, a = 1 }`:                                `[language.redundant-key`,
		`try(cell(T, "kn", { tow = 1 }), 0)`:              `no column "kn"`,
		`[for r in rows(T) : try(r.kn, 0)]`:               `no column "kn"`,
		`[for r in rows(T) : try(r.species + 1, 0)]`:      `"X7", which is not a number`,
		`can(cell(T, "km", { region = "MA" }))`:           `More than one row`,
		`[for r in rows(T) : min(r.km / r.kg, 3)]`:        `line 3, column "kg" is 0`,
	})
}

// Correct expressions give no warning.
func TestComparisonsAndFallbacks(t *testing.T) {
	for expression, want := range map[string]string{
		`[for k, v in { 2013 = 1 } : k == 2013]`:                                        `[true]`,
		`[range(2) == [0, 1], toset([1, 2]) == [2, 1], { a = [1] } != { a = [2] }]`:     `[true,true,true]`,
		`[true == "true", "1" == "1.0", null == null, var.any == null, var.any == "x"]`: `[true,false,true,true,false]`,
		`[contains(keys({ 2013 = 1 }), 2013), contains(["a", 1], 2), contains([], 1)]`:  `[true,false,false]`,
		`[index(["7", "8"], 8), "a" == "A", input.t != null]`:                           `[1,false,true]`,
		`[try(cell(T, "km", { tow = 9 }), 0), try(cell(T, "width", { tow = 2 }), 1)]`:   `[0,1]`,
		`[try(local.m.SNE.m, 0), try([1][3], 2), can(regex("a", "b")), can(var.any.a)]`: `[0,2,false,false]`,
		`[try(tonumber("auto"), 1), try(sum([]), 0), contains(columns(T), "cv")]`:       `[1,0,false]`,
		`length([for a in range(300) : [for b in range(30) : a * b if b % 2 == 0]][7])`: `15`,
		`format("%05.1f%%1000", 2)`: `"002.0%1000"`,
	} {
		if out, diags := shape(expression); diags != nil || string(out.Value) != want {
			t.Errorf("%s is %s, want %s\n%v", expression, out.Value, want, diags)
		}
	}
	if out, _ := shape(`length([for r in rows(T) : r if r.species == 101])`); string(out.Value) != "2" {
		t.Errorf("%s rows are of species 101, want 2", out.Value)
	}
}

func TestFallbackCarriesTheAttempt(t *testing.T) {
	for _, expression := range []string{`try(cell(T, "km", { tow = var.q }), 0)`, `can(cell(T, "km", { tow = var.q })) ? 1 : 0`} {
		out, _ := shape(expression)
		if got := fmt.Sprint(out.Variables, out.Tables, out.Caught); !strings.HasPrefix(got, "[q] [input.t]") || !strings.Contains(got, "no row that matches { tow = 0.5 }") {
			t.Errorf("%s comes from %s", expression, got)
		}
	}
}

func TestVariablesAreUsedOrReported(t *testing.T) {
	set := func(name, text string) source.Override {
		return source.Override{Name: name, Text: text, Bare: true, SetBy: "--var"}
	}
	for want, overrides := range map[string][]source.Override{
		"language.repeated-key": {set("any", "{ a = 1, a = 2 }")}, "Too large": {set("any", "range(1e8)")},
		"no effect": {set("q", "1")}, "set twice": {set("any", "1"), set("any", "2")},
	} {
		if _, diags := shape(`var.any`, overrides...); !strings.Contains(diags.Error(), want) {
			t.Errorf("%v: want %q, got\n%v", overrides, want, diags)
		}
	}
}

func TestSizesHaveLimits(t *testing.T) {
	const wide = `table([for i in range(8000) : { a = i }])`
	expect(t, graph.Invalid, map[string]string{
		`setproduct(range(10000), range(10000))`:                                     "1,000,000",
		`[for a in range(5000) : [for b in range(5000) : a * b]]`:                    "2,000,000",
		`[for a in range(100000) : range(100000)]`:                                   "2,000,000",
		`[for a in range(20000) : length([for b in range(20000) : b if a == b])]`:    "100,000,000",
		`format("%9000000000d", 1)`:                                                  "places, and the limit is 1,000.",
		`formatlist("%.900000000f", [1])`:                                            "places, and the limit is 1,000.",
		`formatlist("%1000d", range(100000))`:                                        "bytes",
		`formatlist("%s%d", format("%1000s", ""), range(100000))`:                    "bytes",
		`"${1e999999999} t"`:                                                         "1e308",
		`cross_join(` + wide + `, rename(` + wide + `, { a = "b" }))`:                "100,000,000",
		`[for s in [format("%1000s", "")] : replace(replace(s, " ", s), " ", s)][0]`: "bytes",
	})
}
