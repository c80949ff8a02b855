package language_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// named is a table whose units are stated only in the names of its columns.
const named = `rename(T, { tow = "depth_fm", stage = "depth_m" })`

func TestNearMissesAreReported(t *testing.T) {
	expect(t, graph.Invalid, map[string]string{
		`filter(T, start == "2013-06-01")`:                               `filter on substr(start, 0, 10)`,
		`filter(T, contains(["31/12/2012"], start))`:                     `dates are stored in the form`,
		`filter(T, start > 2012)`:                                        `year(x)`,
		`filter(T, format("%02d", tow) == "1")`:                          `is "01"`,
		`mutate(T, { x = tow-1 })`:                                       `needs spaces: tow - 1`,
		`mutate(T, { x = sum([tow, stage]) })`:                           `Across a row`,
		`summarise(T, ["stage"], { stage = max(km) })`:                   `another name`,
		`mutate(` + named + `, { x = depth_fm + depth_m })`:              `in fm and the other in m`,
		`pivot_longer(` + named + `, ["depth_fm", "depth_m"], "k", "v")`: `Convert one with mutate`,
	})
	expect(t, graph.Warning, map[string]string{
		`length(where(T, { start = "2013-06-01" }))`:                  `has a time`,
		`length(where_not(T, { start = "31/12/2012" }))`:              `dates are stored in the form`,
		`[for r in rows(T) : r.tow if r.start == "2013-06-01"]`:       `has a time`,
		`[for r in rows(T) : r.tow if "31/12/2012" != r.start]`:       `Dates are stored in the form`,
		`[for r in rows(T) : r.tow if contains(["0101"], r.species)]`: `leading zero`,
	})
}

func TestRoundingMovesNoRow(t *testing.T) {
	for expression, want := range map[string]string{
		`column(mutate(T, { x = floor(stage * 2.3 / 0.1) }), "x")`:                         `[23,46,23]`,
		`column(mutate(T, { x = cut(tow * 0.7, [0.7, 1.4, 2.1, 3]) }), "x")`:               `[0.7,1.4,2.1]`,
		`[length(filter(T, tow * 0.1 <= 0.3)), length(filter(T, tow + 1e14 == 1e14 + 1))]`: `[3,1]`,
	} {
		if out, diags := shape(expression); diags != nil || string(out.Value) != want {
			t.Errorf("%s is %s, want %s\n%v", expression, out.Value, want, diags)
		}
	}
}

func TestAdviceOnNearMissesWorks(t *testing.T) {
	for expression, want := range map[string]string{
		`[for r in rows(T) : r.tow if substr(r.start, 0, 10) == "2013-06-01" || r.start == "2012-12-31" || r.species == "10"]`:             `[1,3]`,
		`column(filter(T, substr(start, 0, 10) == "2013-06-01"), "tow")`:                                                                   `[1]`,
		`[length(filter(T, start != "unknown")), length(where(T, { start = "2012-12-31" })), length(filter(T, format("%02d", tow) == 1))]`: `[3,1,1]`,
		`column(pivot_longer(mutate(` + named + `, { depth_fm = convert(depth_fm, "m") }), ["depth_fm", "depth_m"], "k", "v"), "v")[0]`:    `1.8288`,
	} {
		if out, diags := shape(expression); diags != nil || string(out.Value) != want {
			t.Errorf("%s is %s, want %s\n%v", expression, out.Value, want, diags)
		}
	}
}
