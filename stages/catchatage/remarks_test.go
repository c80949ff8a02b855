package catchatage

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

func TestWeightsInTwoUnitsWarn(t *testing.T) {
	for quantity, want := range map[string]string{"": "", "stock_weight": "(sw.dat) is", "catch_weight": "(sw.dat) is 0.00", "landed_weight": "(lw.dat, dw.dat) are"} {
		a, _ := simulated(t, smallStock(), 1)
		a.Data = slices.DeleteFunc(a.Data, func(d Datum) bool { return d.Quantity == "landed_weight" })
		for _, d := range a.Data {
			if d.Quantity == "catch_weight" {
				d.Quantity = "landed_weight"
				a.Data = append(a.Data, d)
			}
		}
		for i, d := range a.Data {
			if d.Quantity == quantity {
				a.Data[i].Value = new(1000 * *d.Value)
			}
		}
		_, remarks, err := newModel(&a)
		if got := strings.Join(remarks.Warnings, " "); err != nil || !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%s in g gives %q and %v, want %q", quantity, got, err, want)
		}
	}
}

func TestEarlyBiologyWarnsOnce(t *testing.T) {
	a, _ := simulated(t, smallStock(), 1)
	a.Data = slices.DeleteFunc(a.Data, func(d Datum) bool { return (d.Quantity == catch || d.Quantity == survey) && *d.Year < 1993 })
	_, remarks, err := newModel(&a)
	if err != nil || len(remarks.Warnings) != 1 || !strings.Contains(remarks.Warnings[0], "of 1990-1992 is not used") {
		t.Errorf("got %q and %v", remarks.Warnings, err)
	}
}

func TestAYearOfZerosWarns(t *testing.T) {
	for _, c := range []struct {
		value *float64
		warns bool
	}{{new(0.0), true}, {nil, false}, {new(-1.0), false}} {
		a, _ := simulated(t, smallStock(), 1)
		for i, d := range a.Data {
			if d.Quantity == catch && *d.Year == 2000 {
				a.Data[i].Value = c.value
			}
		}
		_, remarks, err := newModel(&a)
		if got := strings.Join(remarks.Warnings, " "); err != nil || strings.Contains(got, "catch of 2000 is zero at every age") != c.warns {
			t.Errorf("got %q and %v", got, err)
		}
	}
}

func TestAdviceOnAnSDAtZeroWorks(t *testing.T) {
	atBound := func(f fit.Finding) bool { return strings.HasPrefix(f.Subject, "log_sd[catch") && f.Advice != nil }
	a, _ := simulated(t, smallStock(), 4)
	shared := stagetest.Run[Result](t, Kind, a).Review
	a.Catch = &Errors{SeparateSD: [][]int{{1}, {2}, {3}, {4}}}
	apart := stagetest.Warns[Result](t, Kind, a, "Let its ages share an SD with others, in separate_sd").Review
	if !slices.ContainsFunc(apart, atBound) || slices.ContainsFunc(shared, atBound) {
		t.Errorf("want a doubt with separate SDs, and none with one: %+v, %+v", apart, shared)
	}
}
