package stagetest

import (
	"os"

	"gonum.org/v1/gonum/stat/distuv"
)

// A study is a seeded simulation test with "Study" in its name. It always runs:
// in a small form by default, and at full size if PECTEN_STUDY=1.

// FullStudy reports whether studies are to run at their full size.
func FullStudy() bool { return os.Getenv("PECTEN_STUDY") == "1" }

// StudySize is full in a full study, and otherwise small.
func StudySize[T any](full, small T) T {
	if FullStudy() {
		return full
	}
	return small
}

// falseAlarmRate is the chance that sound code breaks a limit from [FewestSuccesses] or [MostSuccesses].
const falseAlarmRate = 0.005

// FewestSuccesses is a lower limit on the successes in n trials, each of which
// succeeds with probability p. Fewer occur by chance in at most 0.5% of studies.
func FewestSuccesses(n int, p float64) int {
	binomial := distuv.Binomial{N: float64(n), P: p}
	fewest := 0
	for fewest < n && binomial.CDF(float64(fewest)) <= falseAlarmRate {
		fewest++
	}
	return fewest
}

// MostSuccesses is the matching upper limit.
func MostSuccesses(n int, p float64) int { return n - FewestSuccesses(n, 1-p) }
