package blooms

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// stars is Rodionov's sequential t-test analysis of regime shifts (STARS), which finds shifts in the mean.
type stars struct {
	cutoff          int
	t               float64 // the critical value
	huber           float64 // +Inf weights all values alike
	autocorrelation float64
}

func (a *Args) newTest() stars {
	s := stars{cutoff: a.Cutoff, huber: math.Inf(1), autocorrelation: a.Autocorrelation}
	s.t = distuv.StudentsT{Sigma: 1, Nu: float64(2*a.Cutoff - 2)}.Quantile(1 - a.Significance/2)
	if a.Huber != nil {
		s.huber = *a.Huber
	}
	return s
}

// shifts returns the regime shift index of each value: zero, unless a regime starts there.
func (s stars) shifts(series []float64) []float64 {
	x := s.prewhiten(series)
	rsi := make([]float64, len(series))
	variance := 0.0 // each window divides by its length, as Rodionov (2004) does
	for i := range len(x) - s.cutoff + 1 {
		variance += stat.PopVariance(x[i:i+s.cutoff], nil) / float64(len(x)-s.cutoff+1)
	}
	sd := math.Sqrt(variance)
	if sd <= 1e-12*math.Abs(x[0]) {
		return rsi
	}
	// The least difference between the means of two regimes that is significant.
	least := s.t * sd * math.Sqrt(2/float64(s.cutoff))

	start := 0
	for i := 1; i < len(x); i++ {
		// A regime's level is that of its latest cutoff values; until it has so many, it looks ahead.
		from := max(start, i-s.cutoff)
		level := s.mean(x[from:min(from+s.cutoff, len(x))], sd)
		if math.Abs(x[i]-level) <= least {
			continue
		}
		sign := math.Copysign(1, x[i]-level)
		threshold := level + sign*least
		rsi[i] = s.index(x[i:min(i+s.cutoff, len(x))], threshold, sign, sd)
		if rsi[i] != 0 {
			start = i
		}
	}
	return rsi
}

// prewhiten gives x[i] − ρ x[i−1]. The first value serves as its own predecessor.
func (s stars) prewhiten(series []float64) []float64 {
	x := make([]float64, len(series))
	for i := range x {
		x[i] = series[i] - s.autocorrelation*series[max(i-1, 0)]
	}
	return x
}

// index is the mean excess over a threshold, in SDs. It is zero if the running
// sum ever falls back across the threshold, which rejects the shift. Values
// past the end of the series count as no excess.
func (s stars) index(x []float64, threshold, sign, sd float64) float64 {
	var sum, weights float64
	for _, value := range x {
		excess := (value - threshold) / sd
		sum += s.weight(excess) * excess
		weights += s.weight(excess)
		if sign*sum <= 0 {
			return 0
		}
	}
	return sum / (weights + float64(s.cutoff-len(x)))
}

// weight is Huber's weight for a value that lies sds standard deviations from the level.
func (s stars) weight(sds float64) float64 { return min(1, s.huber/math.Abs(sds)) }

// mean reweights twice by Huber's function, starting from the plain mean.
func (s stars) mean(x []float64, sd float64) float64 {
	mean := stat.Mean(x, nil)
	for range 2 {
		var sum, weights float64
		for _, value := range x {
			w := s.weight((value - mean) / sd)
			sum += w * value
			weights += w
		}
		mean = sum / weights
	}
	return mean
}
