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

func TestBiologyOutsideTheYearsIsNoted(t *testing.T) {
	a, _ := simulated(t, smallStock(), 1)
	a.Data = slices.DeleteFunc(a.Data, func(d Datum) bool {
		return (d.Quantity == catch || d.Quantity == survey) && (*d.Year < 1993 || *d.Year > 2012)
	})
	_, remarks, err := stagetest.Try[Result](t, Kind, a)
	warnings, notes := strings.Join(remarks.Warnings, " "), strings.Join(remarks.Notes, " ")
	if err != nil || strings.Contains(warnings, "not used") || !strings.Contains(notes, "data has rows for 1990-1992 and 2013-2014") {
		t.Errorf("got %+v and %v", remarks, err)
	}
}

// setCell changes one quantity at an age in the year 2000.
func setCell(a *Args, quantity string, age int, value *float64) {
	for i, d := range a.Data {
		if d.Quantity == quantity && *d.Year == 2000 && *d.Age == age {
			a.Data[i].Value = value
		}
	}
}

func TestDoubtfulDataAndSettingsWarn(t *testing.T) {
	zero := new(0.0)
	for _, c := range []struct {
		change func(*Args)
		want   string
	}{
		{func(a *Args) { setCell(a, "stock_weight", 4, zero) }, "catch-at-age.zero-biology[stock_weight 2000]: stock_weight (sw.dat) is zero at age 4 in 2000"},
		{func(a *Args) { setCell(a, "maturity", 5, zero) }, "catch-at-age.zero-biology[maturity 2000]"},
		{func(a *Args) { setCell(a, "natural_mortality", 2, zero) }, "catch-at-age.zero-biology[natural_mortality 2000]"},
		{func(a *Args) { setCell(a, "catch_weight", 3, zero) }, "catch-at-age.zero-biology[catch_weight 2000]"},
		{func(a *Args) { setCell(a, "catch_weight", 3, new(-1.0)) }, "catch-at-age.zero-biology[catch_weight 2000]"},
		{func(a *Args) { setCell(a, "stock_weight", 3, new(20.0)) }, "data.outlier[stock_weight 2000]"},
		{func(a *Args) { setCell(a, "catch_weight", 3, zero); setCell(a, catch, 3, zero) }, ""},
		{func(a *Args) { setCell(a, "stock_weight", 1, zero); setCell(a, "maturity", 1, zero) }, ""},
		{func(a *Args) { a.FbarAges = nil }, "catch-at-age.default-fbar"},
		{func(a *Args) { a.Data = slices.DeleteFunc(a.Data, func(d Datum) bool { return d.Quantity == survey }) }, "catch-at-age.no-survey"},
		{func(a *Args) {
			a.Recruitment = ricker
			a.FbarAges = []int{2, 4}
			for i, d := range a.Data {
				a.Data[i].Age = new(*d.Age - 1)
				if d.Quantity == "maturity" {
					a.Data[i].Value = new(0.5)
				}
			}
		}, "catch-at-age.mature-recruits"},
		{func(a *Args) {
			a.Data = slices.DeleteFunc(a.Data, func(d Datum) bool { return d.Quantity == survey && *d.Survey == "Autumn" && *d.Age > 1 })
			a.Config = []Setting{{Name: "keyBiomassTreat", Values: new("-1 -1 0")}}
		}, "catch-at-age.aged-ssb-index[Autumn]"},
	} {
		a, _ := simulated(t, smallStock(), 1)
		c.change(&a)
		_, remarks, err := newModel(&a)
		if err != nil {
			t.Fatalf("%s: %v", c.want, err)
		}
		stagetest.WantWarning(t, remarks, c.want)
	}
}

func TestAYearOfZerosWarns(t *testing.T) {
	for _, c := range []struct {
		value *float64
		want  string
	}{{new(0.0), "catch-at-age.zero-catch[2000]"}, {nil, ""}, {new(-1.0), ""}} {
		a, _ := simulated(t, smallStock(), 1)
		for i, d := range a.Data {
			if d.Quantity == catch && *d.Year == 2000 {
				a.Data[i].Value = c.value
			}
		}
		_, remarks, err := newModel(&a)
		if err != nil {
			t.Fatal(err)
		}
		stagetest.WantWarning(t, remarks, c.want)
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

func TestASecondOptimumIsFlagged(t *testing.T) {
	a, _ := simulated(t, smallStock(), 1)
	m, _, err := newModel(&a)
	if err != nil {
		t.Fatal(err)
	}
	env := stagetest.Env(t, 1)
	s, err := m.estimate(env)
	if err != nil {
		t.Fatal(err)
	}
	stagetest.WantWarning(t, env.Remarks(), "")
	s.result.Objective++ // as if the fit had ended at another mode
	s.confirmStates(env)
	stagetest.WantWarning(t, env.Remarks(), "catch-at-age.several-optima")
}

func TestASurveyThatIsLeftOutMayHaveOtherAges(t *testing.T) {
	fitWithoutSpring := func(ages string) Result {
		f := exampleFiles(t)
		f["survey.dat"] = []byte(strings.Replace(string(f["survey.dat"]), "\n1 6\n", ages, 1))
		a, err := read(t, f.folder())
		if err != nil {
			t.Fatal(err)
		}
		a.LeaveOut = []string{"Spring"}
		a.Surveys = []Survey{{Name: "Spring", SharedQ: [][]int{{4, 5}}}}
		r, _, err := stagetest.Try[Result](t, Kind, a)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	// The settings of the next survey must still come from its own row of model.cfg.
	near(t, "the first biomass", fitWithoutSpring("\n0 5\n").Years[0].Biomass, fitWithoutSpring("\n1 6\n").Years[0].Biomass, 1e-9)
}
