// Package cohorttest gives tests a stock's biology, and follows one cohort of
// it year by year. It shares no code with the equilibrium that it checks.
package cohorttest

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

// MidAtlantic is a stock on 24 bins with the parameters of NEFSC (2014).
func MidAtlantic(tb testing.TB) stock.Biology {
	tb.Helper()
	return scallops(tb, 135, growth.Curve{Linf: 138, LinfSD: 12.7, K: 0.522, KSD: 0.05}, 103, stock.Biology{
		Weight: stock.Weight{Intercept: -9.33, Slope: 2.66}, NaturalMortality: 0.2, Incidental: 0.1, DredgeEfficiency: 0.6,
	})
}

// GeorgesBank is a stock on 25 bins with the parameters of NEFSC (2014).
func GeorgesBank(tb testing.TB) stock.Biology {
	tb.Helper()
	return scallops(tb, 140, growth.Curve{Linf: 144, LinfSD: 13.9, K: 0.44, KSD: 0.11}, 100, stock.Biology{
		Weight: stock.Weight{Intercept: -8.79, Slope: 2.55}, NaturalMortality: 0.16, Incidental: 0.2, DredgeEfficiency: 0.5,
	})
}

// scallops completes b with bins of 5 mm from 20 mm to a plus group at top, and a
// logistic selectivity that is one half at l50.
func scallops(tb testing.TB, top float64, curve growth.Curve, l50 float64, b stock.Biology) stock.Biology {
	tb.Helper()
	b.Year = 2013
	b.MinimumSize = 40
	b.BiomassDate = 0.5
	b.Bins.Plus = true
	b.Logistic = &stock.Logistic{Alpha: 0.2 * l50, Beta: 0.2}
	for lower := 20.0; lower <= top; lower += 5 {
		height, pattern := lower+2.5, 1.0
		if lower == top {
			height, pattern = top+6, 1.5
		}
		b.Bins.Edges = append(b.Bins.Edges, lower)
		b.Heights = append(b.Heights, height)
		b.Weights = append(b.Weights, b.Weight.At(height))
		b.FisheryWeights = append(b.FisheryWeights, 0.95*b.Weight.At(height))
		b.MortalityPattern = append(b.MortalityPattern, pattern)
		b.Selectivity = append(b.Selectivity, (1+math.Exp(-0.2*(top+6-l50)))/(1+math.Exp(-0.2*(height-l50))))
		x := (height - 20) / 50 // recruits follow a parabola from 20 to 70 mm, scaled to sum to 1
		b.RecruitSizes = append(b.RecruitSizes, max(0, x*(1-x))/1.675)
	}
	var err error
	b.Growth, err = growth.Model{Bins: b.Bins, Curve: &curve}.Encode()
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

// Model is a biology as a fit publishes it.
func Model(tb testing.TB, b stock.Biology) pipeline.Model {
	tb.Helper()
	model, err := pipeline.NewModel(stock.BiologyKind, b)
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

// Life is what one recruit gives in its lifetime. Weights are in g. An animal
// has one egg for each mm of its height.
type Life struct{ Biomass, Yield, Discards, Incidental, Eggs float64 }

// Follow adds up a cohort's years until it has died out. The cull and minimum
// sizes must be edges of bins.
func Follow(tb testing.TB, b stock.Biology, cullSize, discardMortality, f float64) Life {
	tb.Helper()
	g, err := growth.Open(b.Growth)
	if err != nil {
		tb.Fatal(err)
	}
	year := g.Matrix(1)
	half := g.Matrix(0.5)
	toBiomassDate := g.Matrix(b.BiomassDate)
	var life Life
	cohort := b.RecruitSizes
	for range 200 {
		next := make([]float64, len(cohort))
		for from, number := range cohort {
			landed, discarded := f*b.Selectivity[from], 0.0
			if b.Bins.Edges[from] < cullSize {
				landed, discarded = 0, landed*discardMortality
			}
			incidental := f * b.Incidental * (1 - b.DredgeEfficiency*b.Selectivity[from])
			z := b.NaturalMortality*b.MortalityPattern[from] + landed + discarded + incidental
			surviving, counted := number*math.Exp(-z), number*math.Exp(-z*b.BiomassDate)
			for to := range cohort {
				next[to] += surviving * year[from][to]
				dead := (number - surviving) * half[from][to]
				life.Yield += dead * landed / z * b.FisheryWeights[to]
				life.Discards += dead * discarded / z * b.Weights[to]
				life.Incidental += dead * incidental / z * b.Weights[to]
				if b.Bins.Edges[to] >= b.MinimumSize {
					life.Biomass += counted * toBiomassDate[from][to] * b.Weights[to]
					life.Eggs += counted * toBiomassDate[from][to] * b.Heights[to]
				}
			}
		}
		cohort = next
	}
	return life
}
