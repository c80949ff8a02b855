package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// fillUnsampled decides which years are estimated, and gives each of their
// strata without tows a mean, by the declared policy.
func (s *survey) fillUnsampled(env *pipeline.Env) error {
	for _, y := range s.years {
		all, sampled := y.area()
		hasGap := slices.ContainsFunc(y.cells, (*cell).empty)
		if sampled < s.MinCoverage*all || (s.Unsampled == "drop_year" && hasGap) {
			droppedYear.InYear(y.year).Warnf(env, "%d is dropped, because %.3g%% of the area has no tows.\n"+
				"To keep such years, lower min_coverage or choose another policy for unsampled.", y.year, 100*(1-sampled/all))
		} else {
			s.kept = append(s.kept, y)
		}
	}
	if len(s.kept) == 0 {
		return cannotFill.Invalidf("unsampled", "Every year is dropped for its unsampled strata.\n%s", s.noYearLeftAdvice())
	}
	gaps, count := s.describe((*cell).empty, "no tows")
	if count == 0 {
		return nil
	}
	switch s.Unsampled {
	case "borrow", "impute", "average":
		env.Notef("Strata without tows, filled by %q: %d over all years. The result \"strata\" marks them.", s.Unsampled, count)
		s.warnOfFilling(env)
		return s.fill(s.Unsampled)
	case "omit":
		for _, y := range s.kept {
			text, omitted := y.describe((*cell).empty, "no tows")
			if omitted > 0 {
				omittedStratum.InYear(y.year).Warnf(env, "%s That area is omitted from the estimate.\n"+
					"To estimate the same area in every year, choose another policy for unsampled, or set leave_out.", text)
			}
			y.omitted = slices.DeleteFunc(slices.Clone(y.cells), func(c *cell) bool { return !c.empty() })
			y.cells = slices.DeleteFunc(y.cells, (*cell).empty)
		}
		return nil
	}
	return unsampledStratum.Invalidf("unsampled", "%s\n%s", gaps, s.remedies())
}

func (s *survey) fill(policy string) error {
	switch {
	case policy == "borrow":
		return s.borrowTows()
	case s.bothHaveGaps:
		return cannotFill.Invalidf("unsampled", "Some tows have no count and others have no weight, but %q needs the same one in every tow.\n%s", policy, s.remedies())
	case policy == "impute":
		return s.impute()
	}
	s.average()
	return nil
}

func (c *cell) empty() bool { return len(c.tows) == 0 }

// describe lists and counts the cells of the kept years that have a fault.
func (s *survey) describe(faulty func(*cell) bool, fault string) (text string, count int) {
	var lines []string
	for _, y := range s.kept {
		line, n := y.describe(faulty, fault)
		if n > 0 {
			lines = append(lines, line)
			count += n
		}
	}
	return strings.Join(lines, "\n"), count
}

// describe lists and counts the year's cells that have a fault.
func (y *year) describe(faulty func(*cell) bool, fault string) (text string, count int) {
	var labels []string
	areaShare := y.areaShare()
	share := 0.0
	for _, c := range y.cells {
		if faulty(c) {
			labels = append(labels, c.label)
			share += areaShare(c)
		}
	}
	format := "Strata %s (%g%% of the area) have %s in %d."
	if len(labels) == 1 {
		format = "Stratum %s (%g%% of the area) has %s in %d."
	}
	return fmt.Sprintf(format, words.List(labels, len(labels)), math.Round(1000*share)/10, fault, y.year), len(labels)
}

// borrowTows gives an empty cell the stratum's tows from the nearest years
// that have some, from both sides if they are equally near.
func (s *survey) borrowTows() error {
	for _, y := range s.kept {
		for h, c := range y.cells {
			for gap := 1; gap <= s.BorrowYears && c.empty(); gap++ {
				var tows []*tow
				for _, other := range s.years {
					if other.year == y.year-gap || other.year == y.year+gap {
						tows = append(tows, other.cells[h].own...)
					}
				}
				if len(tows) > 0 {
					c.use(tows, "borrow")
				}
			}
		}
	}
	if gaps, count := s.describe((*cell).empty, "no tows to borrow"); count > 0 {
		return cannotFill.Invalidf("borrow_years", "%s\n%s", gaps, s.borrowingAdvice())
	}
	return nil
}

// average gives an empty cell the stratified mean of the year's sampled strata.
func (s *survey) average() {
	for _, y := range s.kept {
		_, sampled := y.area()
		mean := s.estimate(y, func(c *cell) float64 { return c.area / sampled }).total[s.primary]
		for _, c := range y.cells {
			if c.empty() {
				c.predicted = mean
				c.source = "average"
			}
		}
	}
}
