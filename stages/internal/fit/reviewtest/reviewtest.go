// Package reviewtest measures how often the review raises a false alarm on
// simulated stocks, and how often it names a planted fault.
package reviewtest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Model simulates and fits stocks of one kind.
type Model[Args any] struct {
	// Simulate returns the data of a stock, with a model that is correct for it.
	Simulate func(tb testing.TB, replicate int) Args
	Fit      func(tb testing.TB, a Args) ([]fit.Finding, error)
	Faults   map[string]Fault[Args]
}

// Fault plants a fault in the arguments. It returns a function that reports whether a finding names that fault.
type Fault[Args any] func(a *Args, replicate int) (names func(fit.Finding) bool)

// Subject recognises any of these subjects.
func Subject(subjects ...string) func(fit.Finding) bool {
	return func(f fit.Finding) bool { return slices.Contains(subjects, f.Subject) }
}

// The review's targets, in percent of the stocks.
const (
	mostFailedPercent  = 2  // sound stocks that fail
	mostDoubtedPercent = 15 // sound stocks that get any finding
	fewestNamedPercent = 90 // stocks with a fault that a finding names
)

// fullSize is the number of stocks in a full study.
const fullSize = 200

// limits are the counts of stocks that a study allows.
type limits struct{ mostFailed, mostDoubted, fewestNamed int }

// limitsFor gives a full study the targets themselves. A small study allows for chance: its limits
// are binomial, about the worst rates that the manual reports for 200 stocks of any model.
func limitsFor(stocks int) limits {
	if stagetest.FullStudy() {
		return limits{
			mostFailed:  stocks * mostFailedPercent / 100,
			mostDoubted: stocks * mostDoubtedPercent / 100,
			fewestNamed: stocks * fewestNamedPercent / 100,
		}
	}
	return limits{
		mostFailed:  stagetest.MostSuccesses(stocks, 1.0/fullSize),
		mostDoubted: stagetest.MostSuccesses(stocks, 12.0/fullSize),
		fewestNamed: stagetest.FewestSuccesses(stocks, 184.0/fullSize),
	}
}

// Study checks the review's targets: at most 2% of sound stocks fail, at most 15%
// get any finding, and at least 90% of each fault are named. It fits 200 stocks
// in a full study, and otherwise the given small number, which must be at least 3.
func (m Model[Args]) Study(t *testing.T, small int) {
	stocks := stagetest.StudySize(fullSize, small)
	allowed := limitsFor(stocks)
	if allowed.fewestNamed == 0 || allowed.mostDoubted == stocks {
		t.Fatalf("a study of %d stocks cannot fail; use more", stocks)
	}
	t.Run("sound", func(t *testing.T) { m.checkSound(t, stocks, allowed) })
	for _, name := range slices.Sorted(maps.Keys(m.Faults)) {
		t.Run(name, func(t *testing.T) { m.checkFault(t, m.Faults[name], stocks, allowed) })
	}
}

// checkSound counts the false alarms on stocks without a fault.
func (m Model[Args]) checkSound(t *testing.T, stocks int, allowed limits) {
	var failed, doubted int
	alarms := map[string]int{}
	for i := range stocks {
		raised := m.raised(t, m.Simulate(t, i))
		for _, f := range raised {
			alarms[f.Verdict+" "+f.Subject]++
		}
		if len(raised) > 0 {
			doubted++
		}
		if slices.ContainsFunc(raised, isFail) {
			failed++
		}
	}
	t.Logf("of %d, %d fail and %d get any finding: %v", stocks, failed, doubted, alarms)
	if failed > allowed.mostFailed || doubted > allowed.mostDoubted {
		t.Errorf("want at most %d to fail, and at most %d to get any finding", allowed.mostFailed, allowed.mostDoubted)
	}
}

// checkFault counts the stocks in which a finding names a planted fault.
func (m Model[Args]) checkFault(t *testing.T, plant Fault[Args], stocks int, allowed limits) {
	var named, failed int
	instead := map[string]int{}
	for i := range stocks {
		a := m.Simulate(t, i)
		namesFault := plant(&a, i)
		raised := m.raised(t, a)
		if slices.ContainsFunc(raised, isFail) {
			failed++
		}
		if slices.ContainsFunc(raised, namesFault) {
			named++
			continue
		}
		for _, f := range raised {
			instead[f.Subject]++
		}
	}
	t.Logf("of %d, %d are named and %d fail; the rest get %v", stocks, named, failed, instead)
	if named < allowed.fewestNamed {
		t.Errorf("want at least %d to be named", allowed.fewestNamed)
	}
}

func isFail(f fit.Finding) bool { return f.Verdict == "fail" }

// raised returns the doubts and fails of a fit. A fit that is refused counts as
// one fail, with the subject "refused" and its error as the text.
func (m Model[Args]) raised(t *testing.T, a Args) []fit.Finding {
	findings, err := m.Fit(t, a)
	if err != nil {
		return []fit.Finding{{Subject: "refused", Verdict: "fail", Text: err.Error()}}
	}
	return slices.DeleteFunc(findings, func(f fit.Finding) bool { return f.Verdict == "ok" })
}

// Outlier recognises the finding that leads with one year of a series.
func Outlier(series string, year int) func(fit.Finding) bool {
	return func(f fit.Finding) bool {
		return f.Subject == "outlier["+series+"]" && strings.Contains(f.Text, fmt.Sprintf(" in %d by ", year))
	}
}
