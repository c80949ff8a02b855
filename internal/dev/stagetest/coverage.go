package stagetest

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

// Intervals counts how often 95% intervals hold the truth.
type Intervals struct {
	counts map[string]*[3]int // below, inside and above
	// Known gives the least coverage of intervals that the manual says fall short.
	Known map[string]float64
}

// Limits counts an interval given by its ends.
func (c *Intervals) Limits(name string, low, high, truth float64) {
	if c.counts[name] == nil {
		c.counts[name] = new([3]int)
	}
	switch {
	case truth >= low && truth <= high:
		c.counts[name][1]++
	case truth < low:
		c.counts[name][0]++
	default:
		c.counts[name][2]++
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

// Coverage simulates n data sets with PECTEN_STUDY=1, and otherwise the quick number, which may be none.
// An interval fails below 90% or, in a quick run, three binomial SDs below 95%.
func Coverage(t *testing.T, n, quick int, trial func(*Intervals, *rand.Rand)) {
	t.Helper()
	least := 0.9
	if os.Getenv("PECTEN_STUDY") != "1" {
		if n = quick; n == 0 {
			t.Skip("takes a minute or so; set PECTEN_STUDY=1")
		}
		least = min(least, 0.95-3*math.Sqrt(0.95*0.05/float64(n)))
	}
	c := &Intervals{counts: map[string]*[3]int{}}
	for i := range n {
		trial(c, pipeline.Stream(95, i))
	}
	for _, name := range slices.Sorted(maps.Keys(c.counts)) {
		k := c.counts[name]
		total := k[0] + k[1] + k[2]
		share, limit := float64(k[1])/float64(total), least
		if known, ok := c.Known[name]; ok {
			limit = known - (0.9 - least)
		}
		if t.Logf("%-50s %5.1f%% of %d (truth below %d, above %d)", name, 100*share, total, k[0], k[2]); share < limit {
			t.Errorf("%s covers under %.0f%%", name, 100*limit)
		}
	}
}
