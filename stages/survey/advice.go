package survey

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// strataWithoutTows lists the strata that have no tow in any year.
func (s *survey) strataWithoutTows() []string {
	var labels []string
	for h, stratum := range s.strata {
		if !slices.ContainsFunc(s.years, func(y *year) bool { return len(y.cells[h].own) > 0 }) {
			labels = append(labels, stratum.label)
		}
	}
	return labels
}

// leaveOutAdvice suggests leaving out the strata that were never sampled. It is empty if there are none.
func (s *survey) leaveOutAdvice() string {
	never := s.strataWithoutTows()
	if len(never) == 0 {
		return ""
	}
	return fmt.Sprintf("No year has tows in %s. To estimate only the other strata, set %s, or choose the strata with within.", words.List(never, 10), s.leaveOutSetting(never))
}

// leaveOutSetting is the argument leave_out with some more strata.
func (s *survey) leaveOutSetting(more []string) string {
	var quoted []string
	for _, label := range slices.Concat(s.LeaveOut, more) {
		quoted = append(quoted, strconv.Quote(label))
	}
	return "leave_out = [" + strings.Join(quoted, ", ") + "]"
}

// remedies lists the policies for unsampled strata that would work on these tows.
// It finds out by trying them, which changes the cells, so it serves only for an error.
func (s *survey) remedies() string {
	var policies []string
	someYearIsComplete := slices.ContainsFunc(s.kept, func(y *year) bool { return !slices.ContainsFunc(y.cells, (*cell).empty) })
	imputed := !s.bothHaveGaps && s.impute() == nil
	if s.borrowTows() == nil {
		policies = append(policies, `"borrow"`)
	}
	if imputed {
		policies = append(policies, `"impute"`)
	}
	if !s.bothHaveGaps {
		policies = append(policies, `"average"`)
	}
	policies = append(policies, `"omit"`)
	if someYearIsComplete {
		policies = append(policies, `"drop_year"`)
	}
	last := len(policies) - 1
	return words.Join("\nOr: ", s.leaveOutAdvice(), fmt.Sprintf("Set unsampled = %s.", words.Join(" or ", strings.Join(policies[:last], ", "), policies[last])))
}

// noYearLeftAdvice says how to keep some years when a policy has dropped them all.
func (s *survey) noYearLeftAdvice() string {
	advice := `Set unsampled = "average" or "omit".`
	if s.MinCoverage > 0 {
		advice = "Lower min_coverage."
	}
	return words.Join("\nOr: ", s.leaveOutAdvice(), advice)
}

// borrowingAdvice says what to do when a stratum has no tows to borrow.
func (s *survey) borrowingAdvice() string {
	if advice := s.leaveOutAdvice(); advice != "" {
		return advice
	}
	return fmt.Sprintf("Raise borrow_years from %d, or choose another policy for unsampled.", s.BorrowYears)
}

// warnOfFilling warns if a policy supplies much of the estimate. An average uses
// no data from the stratum that it fills, so its limit is lower.
func (s *survey) warnOfFilling(env *pipeline.Env) {
	limit := 0.5
	if s.Unsampled == "average" {
		limit = 0.1
		never := s.strataWithoutTows()
		for _, label := range never {
			neverSampled.About(label).Warnf(env, "Stratum %s was never sampled, and is given the average of the others.\nTo estimate only the sampled strata, set %s.", label, s.leaveOutSetting(never))
		}
		if len(never) > 0 {
			return
		}
	}
	for _, y := range s.kept {
		all, sampled := y.area()
		filled := 1 - sampled/all
		if filled > limit {
			muchFilled.InYear(y.year).Warnf(env, "%.0f%% of the area has no tows in %d, and is filled by %q.\nSet min_coverage to drop such years.", 100*filled, y.year, s.Unsampled)
		}
	}
}
