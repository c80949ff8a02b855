package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// Signs counts the signs of a sequence, and its stretches of one sign.
type Signs struct{ Positive, Negative, Runs int }

// CountRuns counts the signs and runs of a sequence. It skips a zero, which has no sign.
func CountRuns(values []float64) Signs {
	var s Signs
	previous := 0.0
	for _, x := range values {
		switch {
		case x > 0:
			s.Positive++
		case x < 0:
			s.Negative++
		default:
			continue
		}
		if sign := math.Copysign(1, x); sign != previous {
			s.Runs++
			previous = sign
		}
	}
	return s
}

// Chance is the probability of so few runs or fewer, with the signs in random order: the
// Wald-Wolfowitz test. There are C(m−1, i−1) ways to cut m signs into i runs,
// and C(m+n, m) orders in all.
func (s Signs) Chance() float64 {
	m, n := s.Positive, s.Negative
	if m == 0 || n == 0 {
		return 1
	}
	logChoose := func(n, k int) float64 {
		if k > n {
			return math.Inf(-1)
		}
		return combin.LogGeneralizedBinomial(float64(n), float64(k))
	}
	// chance is that of i positive runs and j negative ones, with a given sign first.
	chance := func(i, j int) float64 { return math.Exp(logChoose(m-1, i-1) + logChoose(n-1, j-1) - logChoose(m+n, m)) }
	p := 0.0
	for r := 2; r <= s.Runs; r++ {
		p += chance(r/2, r-r/2) + chance(r-r/2, r/2)
	}
	return min(p, 1)
}
