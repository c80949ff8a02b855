// Package reviewtest measures how often the review raises a false alarm on
// simulated stocks, and how often it names a planted fault.
package reviewtest

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Model simulates and fits stocks of one kind.
type Model[Args any] struct {
	// Simulate gives the data of a stock, to a model that is right about it.
	Simulate func(tb testing.TB, replicate int) Args
	Fit      func(tb testing.TB, a Args) ([]fit.Finding, error)
	Faults   map[string]Fault[Args]
}

// Fault spoils the arguments, and returns what recognises a finding that names the fault.
type Fault[Args any] func(a *Args, replicate int) (names func(fit.Finding) bool)

// Subject recognises any of these subjects.
func Subject(subjects ...string) func(fit.Finding) bool {
	return func(f fit.Finding) bool { return slices.Contains(subjects, f.Subject) }
}

// Study holds 200 stocks to the review's targets: at most 2% fail, at most 15%
// get any finding, and at least 90% of each fault are named.
func (m Model[Args]) Study(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") == "" {
		t.Skip("set PECTEN_STUDY=1 to run")
	}
	m.measure(t, 200, 4, 30, 180)
}

// Quick is the study on its first few stocks, of which one may be doubted, and one miss each fault.
func (m Model[Args]) Quick(t *testing.T, stocks int) { m.measure(t, stocks, 0, 1, max(stocks-1, 1)) }

// measure counts a fit that is refused as a fail, with the subject refused and its error as the text.
func (m Model[Args]) measure(t *testing.T, stocks, mostFailed, mostDoubted, fewestNamed int) {
	t.Run("sound", func(t *testing.T) {
		failed, doubted, alarms := 0, 0, map[string]int{}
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
		if t.Logf("of %d, %d fail and %d get any finding: %v", stocks, failed, doubted, alarms); failed > mostFailed || doubted > mostDoubted {
			t.Fail()
		}
	})
	for _, name := range slices.Sorted(maps.Keys(m.Faults)) {
		t.Run(name, func(t *testing.T) {
			named, failed, instead := 0, 0, map[string]int{}
			for i := range stocks {
				a := m.Simulate(t, i)
				names := m.Faults[name](&a, i)
				raised := m.raised(t, a)
				if slices.ContainsFunc(raised, isFail) {
					failed++
				}
				if slices.ContainsFunc(raised, names) {
					named++
					continue
				}
				for _, f := range raised {
					instead[f.Subject]++
				}
			}
			if t.Logf("of %d, %d are named and %d fail; the rest get %v", stocks, named, failed, instead); named < fewestNamed {
				t.Fail()
			}
		})
	}
}

func isFail(f fit.Finding) bool { return f.Verdict == "fail" }

// raised are the doubts and fails of a fit.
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
