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
	landings      float64   // t
	discard, kept []float64 // of each observed trip
}

// fleetYear is the unit of estimation.
type fleetYear struct {
	year     int
	labels   []string // a value for each stratifying column
	quarters [4]quarter
	source   int // a row of the landings that holds these labels
}

// name reads "GB scallop_dredge".
func (f *fleetYear) name() string {
	return cmp.Or(strings.Join(strings.Fields(strings.Join(f.labels, " ")), " "), "the fleet")
}

// pooled is the whole year as one quarter.
func (f *fleetYear) pooled() quarter {
	var all quarter
	for _, q := range f.quarters {
		all.trips += q.trips
		all.landings += q.landings
		all.discard, all.kept = append(all.discard, q.discard...), append(all.kept, q.kept...)
	}
	return all
}

// isThin reports whether the fleet fished in the quarter with too few observed trips.
// If all were observed, its discards are known.
func (q *quarter) isThin(thin int) bool { return len(q.kept) < q.trips && len(q.kept) <= thin }

// combinedRatio is Cochran's combined ratio of discards to kept weight, and its
// standard error. The year needs two observed trips or all of them, and some kept weight.
//
//	r = Σ N_h d̄_h / Σ N_h k̄_h
//	Var(r) = Σ [n_h (w_h − 1)² + N_h − n_h] s²_h / (Σ N_h k̄_h)²,  s²_h the variance of d − r k
//
// w_h is the number of trips that one observed trip stands for. The error comes
// from counting each observed trip w_h − 1 times too often, and each of the rest
// not at all. With w_h = N_h/n_h the bracket is Cochran's N_h² (1 − n_h/N_h)/n_h.
// A thin quarter takes d̄, k̄ and s² from the whole year, so its N_h is shared
// among the weights of all the year's observed trips.
func (f *fleetYear) combinedRatio(thin int) (ratio, se float64) {
	year := f.pooled()
	var shared float64
	for _, q := range f.quarters {
		if q.isThin(thin) {
			shared += float64(q.trips) / float64(len(year.kept))
		}
	}
	var weights [4]float64
	var discard, kept float64
	for h, q := range f.quarters {
		if weights[h] = shared; q.trips > 0 && !q.isThin(thin) {
			weights[h] += float64(q.trips) / float64(len(q.kept))
		}
		for i := range q.kept {
			discard += weights[h] * q.discard[i]
			kept += weights[h] * q.kept[i]
		}
	}
	ratio = discard / kept

	var variance float64
	for h, q := range f.quarters {
		n, excess, source := float64(len(q.kept)), weights[h]-1, year
		if len(q.kept) > thin {
			source = q
		}
		if errors := n*excess*excess + float64(q.trips) - n; errors > 0 {
			variance += errors * source.residualVariance(ratio)
		}
	}
	return ratio, math.Sqrt(variance) / kept
}

// residualVariance is the sample variance of d − r k.
func (q *quarter) residualVariance(ratio float64) float64 {
	residuals := make([]float64, len(q.kept))
	for i := range residuals {
		residuals[i] = q.discard[i] - ratio*q.kept[i]
	}
	return stat.Variance(residuals, nil)
}
