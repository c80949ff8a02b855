package stagetest

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

// Intervals counts how often 95% intervals contain the truth.
type Intervals struct {
	tallies map[string]*tally
	// Known gives the coverage that the manual states for intervals that fall short of 95%.
	Known map[string]float64
	// FewestCounted gives, for an interval that some trials do not produce, the share
	// of trials that must. Every other interval must be counted in every trial.
	FewestCounted map[string]float64
}

// tally counts the trials by where the truth was.
type tally struct{ below, inside, above int }

func (c tally) total() int { return c.below + c.inside + c.above }

// Limits counts an interval given by its ends. A NaN counts as a miss.
func (c *Intervals) Limits(name string, low, high, truth float64) {
	if c.tallies[name] == nil {
		c.tallies[name] = &tally{}
	}
	switch {
	case truth >= low && truth <= high:
		c.tallies[name].inside++
	case truth < low:
		c.tallies[name].below++
	default:
		c.tallies[name].above++
	}
}

// Normal counts estimate ± 1.96 se.
func (c *Intervals) Normal(name string, estimate, se, truth float64) {
	c.Limits(name, estimate-1.96*se, estimate+1.96*se, truth)
}

// Lognormal counts the interval that a figure draws from a standard error.
func (c *Intervals) Lognormal(name string, estimate, se, truth float64) {
	factor := math.Exp(1.96 * math.Sqrt(math.Log1p(se*se/estimate/estimate)))
	c.Limits(name, estimate/factor, estimate*factor, truth)
}

// Coverage is a study of 95% intervals. It runs trial on as many simulated data
// sets as [StudySize] gives, and checks each interval's coverage.
//
// A sound interval must cover in 90% of a full study. In a small study, and for
// a Known interval, the limit is the stated coverage less what chance allows.
// A Known interval fails if it covers too often as well, since the manual is then wrong.
func Coverage(t *testing.T, full, small int, trial func(*Intervals, *rand.Rand)) {
	t.Helper()
	trials := StudySize(full, small)
	c := &Intervals{tallies: map[string]*tally{}}
	for i := range trials {
		trial(c, pipeline.Stream(95, i))
	}
	for _, name := range slices.Sorted(maps.Keys(c.tallies)) {
		count := c.tallies[name]
		percent := 100 * float64(count.inside) / float64(count.total())
		t.Logf("%-50s %5.1f%% of %d (truth below %d, above %d)", name, percent, count.total(), count.below, count.above)
	}
	for _, fault := range c.faults(trials, FullStudy()) {
		t.Error(fault)
	}
}

// faults lists the limits that the counts break, and the limits that would check nothing.
func (c *Intervals) faults(trials int, isFull bool) (faults []string) {
	report := func(format string, a ...any) { faults = append(faults, fmt.Sprintf(format, a...)) }
	if len(c.tallies) == 0 {
		report("no interval was counted")
	}
	for _, expected := range []map[string]float64{c.Known, c.FewestCounted} {
		for _, name := range slices.Sorted(maps.Keys(expected)) {
			if c.tallies[name] == nil {
				report("%s was never counted", name)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.tallies)) {
		covered, counted := c.tallies[name].inside, c.tallies[name].total()
		share, mayBeAbsent := c.FewestCounted[name]
		if !mayBeAbsent {
			share = 1
		}
		if float64(counted) < share*float64(trials) {
			report("%s was counted in only %d of %d trials", name, counted, trials)
		}
		fewest, most := c.allowedCovers(name, counted, isFull)
		if fewest == 0 && most == counted {
			report("%s cannot fail with %d trials; use more", name, counted)
		}
		if covered < fewest || covered > most {
			report("%s covers in %d of %d trials, want %d to %d", name, covered, counted, fewest, most)
		}
	}
	return faults
}

// allowedCovers are the limits on how many of n intervals contain the truth.
func (c *Intervals) allowedCovers(name string, n int, isFull bool) (fewest, most int) {
	if stated, ok := c.Known[name]; ok {
		return FewestSuccesses(n, stated), MostSuccesses(n, stated)
	}
	ninetyPercent := (9*n + 9) / 10 // rounded up
	if isFull {
		return ninetyPercent, n
	}
	return min(ninetyPercent, FewestSuccesses(n, 0.95)), n
}
