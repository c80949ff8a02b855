package graph_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

func TestOutputsArePrinted(t *testing.T) {
	simulated := graph.Flags{{From: "input.tows", Simulated: true}}
	for want, o := range map[string]graph.Output{
		"134,065 t (SE 19,100) [simulated]": {Value: []byte("134065.2"), Unit: "t", SE: new(19100.0), Flags: simulated},
		"12 (SE 1, 10 to 14)":               {Value: []byte("12"), SE: new(1.0), Low: new(10.0), High: new(14.0)},
		"0.25":                              {Value: []byte("0.25"), Low: new(0.1)}, // one end is not an interval
		"not overfished":                    {Value: []byte(`"not overfished"`)},
		`""`:                                {Value: []byte(`""`)},
		"null":                              {Value: []byte("null")},
		"[1,2]":                             {Value: []byte("[1,2]")},
		"a table of 3 rows":                 {Value: []byte("null"), Rows: new(3)},
	} {
		check(t, string(o.Value), o.String(), want)
	}
}

func TestOnlyANumberIsANumber(t *testing.T) {
	for value, want := range map[string]bool{"-2.5e3": true, "null": false, `"-2500"`: false, "true": false, "[-2500]": false} {
		x, ok := (&graph.Output{Value: []byte(value)}).Number()
		if ok != want || (ok && x != -2500) {
			t.Errorf("%s gave %v, %v", value, x, ok)
		}
	}
}

func TestAnOutputsAddress(t *testing.T) {
	check(t, "at the top", (&graph.Output{Name: "msy"}).Address(), "output.msy")
	check(t, "in a module", (&graph.Output{Name: "module.a.output.msy"}).Address(), "module.a.output.msy")
}

func TestTheOuterLayoutWins(t *testing.T) {
	outer := graph.Layout{Title: "Scallops", Names: map[string]string{"MA": "Mid-Atlantic"}, Lead: []string{"output.b"}}
	inner := graph.Layout{
		Title: "Advice", Names: map[string]string{"MA": "Massachusetts", "GB": "Georges Bank"},
		Lead: []string{"output.msy"}, Sections: map[string]string{"stage.sym": "Reference points"},
	}
	check(t, "both", outer.Under(inner), graph.Layout{
		Title: "Scallops", Names: map[string]string{"MA": "Mid-Atlantic", "GB": "Georges Bank"},
		Lead: []string{"output.b", "output.msy"}, Sections: inner.Sections,
	})
	check(t, "no outer layout", graph.Layout{}.Under(inner), inner)
	check(t, "the outer names afterwards", len(outer.Names), 1)
}
