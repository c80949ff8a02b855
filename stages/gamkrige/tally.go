package gamkrige

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// quantity is what is being estimated.
type quantity int

const (
	abundance quantity = iota
	biomass
	numQuantities
)

func (q quantity) String() string { return [...]string{"abundance", "biomass"}[q] }

// estimate is a total and its variance. Either is NaN if it is unknown, and
// then so is any sum that includes it.
type estimate struct{ total, variance float64 }

func unknown() estimate { return estimate{math.NaN(), math.NaN()} }

// tally collects one method's estimates for a year.
type tally struct {
	subregions [numQuantities][]estimate
	// covariance is what subregions that share a model add to the variance of their sum.
	covariance [numQuantities]float64
}

func (a *analysis) newTally() *tally {
	t := &tally{}
	for q := range numQuantities {
		for range a.grid.subregions {
			t.subregions[q] = append(t.subregions[q], unknown())
		}
	}
	return t
}

func (t *tally) set(q quantity, subregion int, e estimate) { t.subregions[q][subregion] = e }

func (t *tally) inSubregion(subregion int) Totals {
	return totals(t.subregions[abundance][subregion], t.subregions[biomass][subregion])
}

func (t *tally) whole() Totals {
	var sums [numQuantities]estimate
	for q := range numQuantities {
		sums[q].variance = t.covariance[q]
		for _, e := range t.subregions[q] {
			sums[q].total += e.total
			sums[q].variance += e.variance
		}
	}
	return totals(sums[abundance], sums[biomass])
}

func totals(millions, tonnes estimate) Totals {
	return Totals{
		Abundance:   stats.FiniteOrNil(millions.total),
		AbundanceCV: stats.FiniteOrNil(math.Sqrt(millions.variance) / millions.total),
		Biomass:     stats.FiniteOrNil(tonnes.total),
		BiomassCV:   stats.FiniteOrNil(math.Sqrt(tonnes.variance) / tonnes.total),
	}
}
