package stagetest

import (
	"strings"
	"testing"
)

// The limits for ten tosses of a fair coin follow from the binomial coefficients.
func TestBinomialLimits(t *testing.T) {
	if got := FewestSuccesses(10, 0.5); got != 1 { // P(0) = 1/1024 and P(at most 1) = 11/1024
		t.Errorf("fewest of 10 is %d, want 1", got)
	}
	if got := MostSuccesses(10, 0.5); got != 9 {
		t.Errorf("most of 10 is %d, want 9", got)
	}
}

func TestCoverageFaults(t *testing.T) {
	const trials = 40
	counted := func(inside, outside int) map[string]*tally {
		return map[string]*tally{"x": {inside: inside, above: outside}}
	}
	for name, c := range map[string]struct {
		intervals Intervals
		want      string
	}{
		"sound":                {Intervals{tallies: counted(38, 2)}, ""},
		"too narrow":           {Intervals{tallies: counted(30, 10)}, "covers in 30 of 40"},
		"every fit failed":     {Intervals{}, "no interval was counted"},
		"some fits failed":     {Intervals{tallies: counted(20, 0)}, "only 20 of 40"},
		"failures are allowed": {Intervals{tallies: counted(20, 0), FewestCounted: map[string]float64{"x": 0.5}}, ""},
		"a misspelt name":      {Intervals{tallies: counted(38, 2), Known: map[string]float64{"y": 0.5}}, "y was never counted"},
		"known, as stated":     {Intervals{tallies: counted(5, 35), Known: map[string]float64{"x": 0.125}}, ""},
		"known, but better":    {Intervals{tallies: counted(38, 2), Known: map[string]float64{"x": 0.125}}, "covers in 38 of 40"},
		"known, but worse":     {Intervals{tallies: counted(10, 30), Known: map[string]float64{"x": 0.6}}, "covers in 10 of 40"},
		"too few trials":       {Intervals{tallies: counted(1, 1), Known: map[string]float64{"x": 0.5}, FewestCounted: map[string]float64{"x": 0}}, "cannot fail"},
	} {
		got := strings.Join(c.intervals.faults(trials, false), "; ")
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
