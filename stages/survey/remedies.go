package survey

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// neverSampled lists the strata that have no tow in any year.
func (s *survey) neverSampled() []string {
	var labels []string
	for h, stratum := range s.strata {
		if !slices.ContainsFunc(s.years, func(y *year) bool { return len(y.cells[h].own) > 0 }) {
			labels = append(labels, stratum.label)
		}
	}
	return labels
}

// leaveOutAdvice is empty if every stratum has tows in some year.
func (s *survey) leaveOutAdvice() string {
	never := s.neverSampled()
	if len(never) == 0 {
		return ""
	}
	var quoted []string
	for _, label := range slices.Concat(s.LeaveOut, never) {
		quoted = append(quoted, strconv.Quote(label))
	}
	return fmt.Sprintf("No year has tows in %s. To estimate the rest alone, set leave_out = [%s], or choose the strata with within.", words.List(never, 10), strings.Join(quoted, ", "))
}

// remedies names the policies that work on these tows. It tries them, which spoils the cells.
func (s *survey) remedies() string {
	var policies []string
	complete := slices.ContainsFunc(s.kept, func(y *year) bool { return !slices.ContainsFunc(y.cells, (*cell).empty) })
	imputed := !s.patchy && s.impute() == nil
	if s.borrowTows() == nil {
		policies = append(policies, `"borrow"`)
	}
	if imputed {
		policies = append(policies, `"impute"`)
	}
	if !s.patchy {
		policies = append(policies, `"average"`)
	}
	if policies = append(policies, `"omit"`); complete {
		policies = append(policies, `"drop_year"`)
	}
	last := len(policies) - 1
	return words.Join("\nOr: ", s.leaveOutAdvice(), fmt.Sprintf("Set unsampled = %s.", words.Join(" or ", strings.Join(policies[:last], ", "), policies[last])))
}

func (s *survey) lastResort() string {
	advice := `Set unsampled = "average" or "omit".`
	if s.MinCoverage > 0 {
		advice = "Lower min_coverage."
	}
	return words.Join("\nOr: ", s.leaveOutAdvice(), advice)
}

func (s *survey) furtherBorrowing() string {
	if advice := s.leaveOutAdvice(); advice != "" {
		return advice
	}
	return fmt.Sprintf("Raise borrow_years from %d, or choose another policy for unsampled.", s.BorrowYears)
}

// warnOfFilling speaks up where a policy supplies much of the estimate. An
// average knows nothing of the stratum that it fills, so it gets less room.
func (s *survey) warnOfFilling(env *pipeline.Env) {
	limit := 0.5
	if s.Unsampled == "average" {
		limit = 0.1
		if advice := s.leaveOutAdvice(); advice != "" {
			env.Warnf("Strata that were never sampled are given the average of the others. %s", advice)
			return
		}
	}
	var years []int
	worst := 0.0
	for _, y := range s.kept {
		if all, sampled := y.area(); 1-sampled/all > limit {
			years, worst = append(years, y.year), max(worst, 1-sampled/all)
		}
	}
	if len(years) > 0 {
		env.Warnf("Up to %.0f%% of the area has no tows in %s, and is filled by %q. min_coverage drops such years.", 100*worst, words.List(years, 10), s.Unsampled)
	}
}
