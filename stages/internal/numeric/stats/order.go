// Package stats contains the summaries and random draws that several stages share.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Quantile interpolates the p-quantile of sorted values, as R does by default
// (type 7). There must be at least one value.
func Quantile(sorted []float64, p float64) float64 {
	position, fraction := math.Modf(p * float64(len(sorted)-1))
	i := int(position)
	if fraction == 0 {
		return sorted[i]
	}
	return sorted[i] + fraction*(sorted[i+1]-sorted[i])
}

// Quantiles is [Quantile] at each p, for values in any order, which it leaves alone.
func Quantiles(values []float64, ps ...float64) []float64 {
	values = slices.Clone(values)
	ranks := make([]int, 0, 2*len(ps))
	for _, p := range ps {
		rank := int(p * float64(len(values)-1))
		ranks = append(ranks, rank, min(rank+1, len(values)-1))
	}
	slices.Sort(ranks)
	selectRanks(values, 0, ranks)
	quantiles := make([]float64, len(ps))
	for i, p := range ps {
		quantiles[i] = Quantile(values, p)
	}
	return quantiles
}

// Trim returns the values without the ⌊trim n⌋ lowest and as many highest, as
// R's mean does, with the least first and the greatest last. trim is below 0.5.
// It reorders the values, in linear time.
func Trim(values []float64, trim float64) []float64 {
	cut := int(trim * float64(len(values)))
	selectRanks(values, 0, []int{cut, len(values) - 1 - cut})
	return values[cut : len(values)-cut]
}

// TrimmedMean is the mean of what [Trim] keeps.
func TrimmedMean(values []float64, trim float64) float64 { return stat.Mean(Trim(values, trim), nil) }

// KthSmallest is the k-th smallest value, counting from 1. It moves the k
// smallest to the front, in linear time.
func KthSmallest(values []float64, k int) float64 {
	selectRanks(values, 0, []int{k - 1})
	return values[k-1]
}

// selectRanks moves each of the increasing ranks to where sorting would, with smaller
// values before it and larger ones after (quickselect). values[0] has rank first.
func selectRanks(values []float64, first int, ranks []int) {
	for len(ranks) > 0 && len(values) > 8 {
		pivot := choosePivot(values, ranks[len(ranks)/2]-first)
		below := moveBelow(values, pivot)
		tied := below == 0 // the pivot is the least value, so skip its copies
		if tied {
			below = max(1, moveBelow(values, math.Nextafter(pivot, math.Inf(1))))
		}
		lower, _ := slices.BinarySearch(ranks, first+below)
		if !tied {
			selectRanks(values[:below], first, ranks[:lower])
		}
		values = values[below:]
		first += below
		ranks = ranks[lower:]
	}
	if len(ranks) > 0 {
		slices.Sort(values)
	}
}

// choosePivot estimates the value of a rank from a sample, erring toward the
// median so that the part left to search is usually the short one.
func choosePivot(values []float64, rank int) float64 {
	var buffer [127]float64
	sample := buffer[:min(len(buffer), len(values)/128|3)] // an odd size, of at least 3
	for i := range sample {
		sample[i] = values[i*(len(values)/len(sample))]
	}
	slices.Sort(sample)
	share := 0.05 + 0.9*float64(rank)/float64(len(values))
	return sample[int(share*float64(len(sample)))]
}

// moveBelow moves the values under the pivot to the front and counts them. It
// always swaps, because a branch on random values is mispredicted half the time.
func moveBelow(values []float64, pivot float64) int {
	n := 0
	for i, v := range values {
		values[i] = values[n]
		values[n] = v
		step := 0
		if v < pivot {
			step = 1
		}
		n += step
	}
	return n
}
