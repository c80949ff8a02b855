package examples_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/decision"
	"github.com/pecten-engine/pecten/stages/delaydiff"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// fundyTable gives the columns of one of the published tables of Smith and Lundy (2002).
func fundyTable(t *testing.T, name string) func(column string) []float64 {
	t.Helper()
	table := stagetest.File(t, "fundy-2002/data/"+name+".csv")
	return func(column string) []float64 {
		values, err := schema.Numbers(table, column, "")
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
}

// The references are tables 17 and 18.
func TestFundyPosterior(t *testing.T) {
	r := run(t, "fundy-2002")
	for _, want := range []struct {
		output           string
		value, tolerance float64
	}{{"k", 2646, 0.1}, {"q_biomass", 0.2279, 0.1}, {"q_recruits", 0.0941, 0.1}, {"biomass", 2685, 0.1}, {"s", 0.5846, 0.05}, {"m_1990", 1.19, 0.05}} {
		got := r.number(want.output)
		t.Logf("%s: %.4g, published %g", want.output, got, want.value)
		if math.Abs(got/want.value-1) > want.tolerance {
			t.Errorf("%s is off by more than %g", want.output, want.tolerance)
		}
	}
	if ess := r.number("min_ess"); ess < 1000 {
		t.Errorf("the least effective sample size is %.0f", ess)
	}

	published := fundyTable(t, "posterior_states")
	var biomass, recruits, m float64
	years := stagetest.Rows[delaydiff.Year](t, r.table("stage.fit.years"))
	if len(years) != len(published("m")) {
		t.Fatalf("the fit has %d years, and the published table %d", len(years), len(published("m")))
	}
	for i, y := range years {
		biomass = max(biomass, math.Abs(y.Biomass/published("biomass_t")[i]-1))
		recruits = max(recruits, math.Abs(y.Recruits/published("recruits_t")[i]-1))
		m = max(m, math.Abs(y.M-published("m")[i]))
	}
	t.Logf("largest differences in any year: biomass %.3f, recruits %.3f, M %.3f", biomass, recruits, m)
	if biomass > 0.1 || recruits > 0.1 || m > 0.06 {
		t.Error("a year is off by more than 10%, or its M by more than 5% of the highest")
	}
	// The report finds no serious retrospective pattern.
	rhos := stagetest.Rows[diagnostics.Rho](t, r.table("stage.retro.rho"))
	if len(rhos) == 0 {
		t.Error("the retrospective gave no rho")
	}
	for _, rho := range rhos {
		t.Logf("rho of %s: %.3f", rho.Name, *rho.Rho)
		if math.Abs(*rho.Rho) > 0.15 {
			t.Errorf("%s has a retrospective pattern", rho.Name)
		}
	}
}

// The references are tables 21 to 23. The log shows each row as ours (published).
func TestFundyDecisionTables(t *testing.T) {
	r := run(t, "fundy-2002")
	for output, want := range map[string]float64{"p_over_300": 0.35, "p_over_500": 0.75} {
		if got := r.number(output); math.Abs(got-want) > 0.06 {
			t.Errorf("%s is %.3f, published %g", output, got, want)
		}
	}
	ours := map[string]decision.Year{}
	for _, table := range []string{"stage.overfishing.years", "stage.low_biomass.years"} {
		for _, y := range stagetest.Rows[decision.Year](t, r.table(table)) {
			ours[fmt.Sprintf("%s, %s, %d", y.State, y.Option, y.Year.Year)] = y
		}
	}
	at := func(state string, first, later, year float64) decision.Year {
		return ours[fmt.Sprintf("%s, %g then %g, %g", state, first, later, year)]
	}

	for _, c := range []struct{ state, table string }{{"m_as_now", "decision_table"}, {"m_tripled", "decision_table_high_m"}} {
		published, worst := fundyTable(t, c.table), 0.0
		for i, catch := range published("catch_t") {
			row := fmt.Sprintf("| %g |", catch)
			compare := func(p float64, column string) {
				row = row + fmt.Sprintf(" %.2f (%.2f) |", p, published(column)[i])
				worst = max(worst, math.Abs(p-published(column)[i]))
			}
			if now := at(c.state, catch, 500, 2001); c.state == "m_as_now" {
				row += fmt.Sprintf(" %.2f (%.2f) |", *now.F, published("f_median")[i])
				compare(*now.POver, "p_over")
			}
			for next := 500.0; next <= 1000; next += 100 {
				compare(*at(c.state, catch, next, 2002).POver, fmt.Sprint("next_", next))
			}
			t.Log(row)
		}
		t.Logf("%s: the largest difference is %.3f", c.state, worst)
		if worst > 0.06 {
			t.Errorf("a probability of %s is off by more than 0.06", c.state)
		}
	}

	// Table 23 does not say enough to be repeated, so it is only shown.
	published := fundyTable(t, "decision_table_biomass")
	for i, catch := range published("catch_t") {
		y := at("non_peak", catch, published("later_catch_t")[i], published("year")[i])
		t.Logf("%s, %d: %.0f (%.0f), %.2f (%.2f)", y.Option, y.Year.Year, *y.Biomass, published("biomass_t")[i], *y.PUnder, published("p_under")[i])
	}
}

// Appendix A9's fit cannot be repeated, so the references are its conclusions:
// only the overfishing limit brings overfishing, unless q is low; and a larger
// catch or a higher q never lowers the risk.
func TestSurfclamDecisionTables(t *testing.T) {
	r := run(t, "surfclam-2013")
	risk := map[[2]string]decision.Option{}
	for _, o := range stagetest.Rows[decision.Option](t, r.table(`stage.risk["whole"].options`)) {
		risk[[2]string{o.State, o.Option}] = o
		t.Logf("%s, %s: overfishing %.3f, overfished %.3f", o.State, o.Option, *o.POver, *o.PUnder)
		if likely := o.Option == "ofl" && o.State != "low_q"; likely != (*o.POver > 0.5) || (!likely && *o.POver > 0.01) {
			t.Errorf("%s under %s has a probability of overfishing of %.3f", o.Option, o.State, *o.POver)
		}
	}
	states, options := []string{"low_q", "base_q", "high_q"}, []string{"status quo", "quota", "ofl"}
	for i := range 3 {
		for j := range 2 {
			if *risk[[2]string{states[i], options[j]}].PUnder > *risk[[2]string{states[i], options[j+1]}].PUnder ||
				*risk[[2]string{states[j], options[i]}].PUnder > *risk[[2]string{states[j+1], options[i]}].PUnder {
				t.Errorf("the risk falls from %s under %s, or from %s with %s", options[j], states[i], states[j], options[i])
			}
		}
	}
	if s := stagetest.Rows[diagnostics.JitterSummary](t, r.table("stage.starts.summary"))[0]; s.Same != s.Runs {
		t.Errorf("jittered starts ended elsewhere: %+v", s)
	}
}
