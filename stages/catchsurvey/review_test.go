package catchsurvey

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/fit/reviewtest"
)

// The model has no sample sizes or priors.
var reviewed = reviewtest.Model[Args]{
	Simulate: func(_ testing.TB, replicate int) Args { a, _ := simulated(replicate, 0.1); return a },
	Fit: func(tb testing.TB, a Args) ([]fit.Finding, error) {
		r, _, err := stagetest.Try[Result](tb, Kind, a)
		return r.Review, err
	},
	Faults: map[string]reviewtest.Fault[Args]{
		"a value times 5": func(a *Args, i int) func(fit.Finding) bool {
			s := &a.Survey[i%len(a.Survey)]
			s.Recruited *= 5
			return reviewtest.Outlier("recruited", s.Year)
		},
		"recruits in thousands": func(a *Args, _ int) func(fit.Finding) bool {
			for i := range a.Survey {
				a.Survey[i].Recruits *= 1000
			}
			return unbalanced
		},
		"recruited in thousands": func(a *Args, _ int) func(fit.Finding) bool {
			for i := range a.Survey {
				a.Survey[i].Recruited *= 1000
			}
			return unbalanced
		},
	},
}

// unbalanced recognises the finding, or the refusal of a fit that gives it as the cause.
func unbalanced(f fit.Finding) bool { return strings.Contains(f.Text, "the indices imply a mean F") }

func TestReviewStudy(t *testing.T) { reviewed.Study(t, 40) }
