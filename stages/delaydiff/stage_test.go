package delaydiff

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

// brief shortens the chains, for tests that do not judge the posterior closely.
func brief(a Args) Args {
	a.Chains, a.Warmup, a.Draws, a.Metric = 2, 150, 250, "diagonal"
	a.MinESS, a.MaxRHat, a.MaxDivergences = 20, 1.1, 5
	return a
}

// The references are the medians of JAGS 4.3 for the same model, from two chains of
// 100,000 iterations. Its own Monte Carlo error is about 4% for K and the q's.
func TestAgreesWithJAGS(t *testing.T) {
	a := fundy(t)
	a.Priors.Renormalise = true
	r := stagetest.Run[Result](t, Kind, a)
	for i, want := range []float64{2610, 0.5885, 0.2213, 0.0924, 0.0816, 0.0514, 0.2827, 0.2874, 0.0512} {
		near(t, r.Parameters[i].Parameter, r.Parameters[i].Median, want, 0.05)
	}
	near(t, "M in 1990", r.Years[9].M, 1.1935, 0.03)
	near(t, "its upper limit", r.Years[9].MHigh, 1.8536, 0.05)
	near(t, "biomass in 2001", r.Years[20].Biomass, 2770, 0.05)
	near(t, "F in 2001", *r.Years[20].F, -math.Log(1-400/r.Years[20].Biomass), 1e-6)

	// The posterior predictive probabilities are from 20,000 iterations of JAGS.
	for _, want := range []Residual{
		{Series: "recruits", Year: 1988, PSmaller: 0.792}, {Series: "clappers", Year: 1990, PSmaller: 0.864}, {Series: "biomass", Year: 1988, PSmaller: 0.560},
	} {
		got := r.Residuals[slices.IndexFunc(r.Residuals, func(row Residual) bool { return row.Series == want.Series && row.Year == want.Year })]
		near(t, "probability of smaller "+want.Series, got.PSmaller, want.PSmaller, 0.03)
	}
}

func TestMissingYearsWidenThePosterior(t *testing.T) {
	r, remarks, err := stagetest.Try[Result](t, Kind, brief(withGaps(t)))
	if err != nil {
		t.Fatal(err)
	}
	width := func(y Year) float64 { return y.RecruitsHigh / y.RecruitsLow }
	if missing, seen := r.Years[13], r.Years[14]; missing.Year != 1994 || width(missing) < 2*width(seen) {
		t.Errorf("the recruits' interval spans a factor of %.1f in %d, and %.1f in the next year", width(missing), missing.Year, width(seen))
	}
	stagetest.WantWarning(t, remarks, "delay-difference.interpolated-weight[1994]")
	if !strings.Contains(strings.Join(remarks.Notes, "\n"), "recruits series is missing in 2 of 21 years") {
		t.Errorf("the notes are %q", remarks.Notes)
	}
}

func TestPeelEqualsAPlainRunOnAnyCores(t *testing.T) {
	a := brief(fundy(t))
	retro := schema.Defaults[diagnostics.RetrospectiveArgs]()
	retro.Model = stagetest.Run[Result](t, Kind, a).Model
	retro.Peels = 1
	retro.Quantities = []string{"biomass"}
	peel := stagetest.Run[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, retro).Peels[0]
	a.Survey = a.Survey[:20]
	plain, err := run(stagetest.Env(t, 2), a)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "biomass in 2000", peel.Estimate.Estimate, plain.Years[19].Biomass, 0)
}

func TestMistakesGetClearMessages(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", "survey_and_catch.csv line 6: clappers is 0 in 1985, but a lognormal index must be above zero"}: func(a *Args) { a.Survey[4].Clappers = new(0.0) },
		{"data.impossible-catch", "the catch of 1981 is 553700 t, but the priors allow a biomass of at most 125000 t"}:      func(a *Args) { a.Catch[0].Catch *= 1000 },

		{"data.impossible-catch", "The catch of 2001 is 40000 t, but the other data"}: func(a *Args) { a.Catch[20].Catch *= 100 },
		{"mcmc.not-mixed", "Chains did not mix: R-hat reaches"}:                       func(a *Args) { a.Warmup, a.Draws, a.MaxDepth = 20, 20, 1 },
		{"table.missing-row", "The catch table has no row for 1983"}:                  func(a *Args) { a.Catch = slices.Delete(a.Catch, 2, 3) },
		{"table.repeated-row", "line 3 is a second row for 1981"}:                     func(a *Args) { a.Survey[1].Year = 1981 },
		{"table.bad-value", "biomass_cv is empty in 1982"}:                            func(a *Args) { a.Survey[0].BiomassCV = new(0.2) },
		{"argument.conflict", "Give either both rho and alpha"}:                       func(a *Args) { a.Alpha = nil },
		{"argument.out-of-range", "The prior of k has lower = 500 and upper = 400"}:   func(a *Args) { a.Priors.K.Upper = 400 },
		{"data.too-few", "The survey has 2 rows"}:                                     func(a *Args) { a.Survey = a.Survey[:2] },
	} {
		a := brief(fundy(t))
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}
