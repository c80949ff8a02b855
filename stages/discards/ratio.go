package discards

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// quarter is one quarter of a fleet's year.
type quarter struct {
	trips         int       // N, observed or not
	landings      float64   // metric tons
	discard, kept []float64 // the weights on each observed trip, both in the same unit
}

// fleetYear is the unit of estimation.
type fleetYear struct {
	year     int
	labels   []string // a value for each stratifying column
	quarters [4]quarter
	source   int // a row of the landings that has these labels
}

// unnamedFleet is the name of a fleet that has no labels.
const unnamedFleet = "the fleet"

// name joins the fleet's labels that are not empty, as in "GB scallop_dredge".
func (f *fleetYear) name() string {
	parts := strings.Fields(strings.Join(f.labels, " "))
	return cmp.Or(strings.Join(parts, " "), unnamedFleet)
}

// pooled is the whole year as one quarter.
func (f *fleetYear) pooled() quarter {
	var all quarter
	for _, q := range f.quarters {
		all.trips += q.trips
		all.landings += q.landings
		all.discard = append(all.discard, q.discard...)
		all.kept = append(all.kept, q.kept...)
	}
	return all
}

// isThin reports whether the quarter has at most thinLimit observed trips, and at least
// one that was not observed. If all were observed, its discards are known.
func (q *quarter) isThin(thinLimit int) bool {
	return len(q.kept) < q.trips && len(q.kept) <= thinLimit
}

// combinedRatio is Cochran's combined ratio of discards to kept weight, and its
// standard error. The year needs two observed trips or all of them, and some kept weight.
//
//	r = Σ N_h d̄_h / Σ N_h k̄_h
//	Var(r) = Σ [n_h (w_h − 1)² + N_h − n_h] s²_h / (Σ N_h k̄_h)²,  s²_h the variance of d − r k
//
// In quarter h, n_h of the N_h trips were observed. d and k are a trip's discarded
// and kept weights, and d̄_h and k̄_h are their means.
//
// w_h is the number of trips that one observed trip stands for. The error comes
// from counting each observed trip w_h − 1 times too often, and each of the rest
// not at all. With w_h = N_h/n_h the bracket is Cochran's N_h² (1 − n_h/N_h)/n_h.
// A thin quarter takes d̄, k̄ and s² from the whole year, so its N_h is shared
// among the weights of all the year's observed trips.
func (f *fleetYear) combinedRatio(thinLimit int) (ratio, se float64) {
	year := f.pooled()
	weights := f.tripWeights(thinLimit, len(year.kept))
	var discard, kept float64
	for h, q := range f.quarters {
		for i := range q.kept {
			discard += weights[h] * q.discard[i]
			kept += weights[h] * q.kept[i]
		}
	}
	ratio = discard / kept

	var variance float64
	for h, q := range f.quarters {
		// These trips give s². The test is not isThin, because a quarter whose
		// every trip was observed may also have too few of them to estimate s².
		sample := year
		if len(q.kept) > thinLimit {
			sample = q
		}
		n := float64(len(q.kept))
		excess := weights[h] - 1
		bracket := n*excess*excess + float64(q.trips) - n
		if bracket > 0 { // a year with a single trip has a bracket of 0 and an s² of NaN
			variance += bracket * sample.residualVariance(ratio)
		}
	}
	return ratio, math.Sqrt(variance) / kept
}

// tripWeights is w_h for each quarter, given the number of trips observed in the year.
func (f *fleetYear) tripWeights(thinLimit, observed int) (weights [4]float64) {
	var fromThinQuarters float64
	for _, q := range f.quarters {
		if q.isThin(thinLimit) {
			fromThinQuarters += float64(q.trips) / float64(observed)
		}
	}
	for h, q := range f.quarters {
		weights[h] = fromThinQuarters
		if q.trips > 0 && !q.isThin(thinLimit) {
			weights[h] += float64(q.trips) / float64(len(q.kept))
		}
	}
	return weights
}

// residualVariance is the sample variance of d − r k.
func (q *quarter) residualVariance(ratio float64) float64 {
	residuals := make([]float64, len(q.kept))
	for i := range residuals {
		residuals[i] = q.discard[i] - ratio*q.kept[i]
	}
	return stat.Variance(residuals, nil)
}
