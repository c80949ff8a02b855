// Package equilibrium computes what one recruit a year gives to a
// size-structured stock that is fished at a constant rate.
package equilibrium

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Deaths by fishing are weighed in the middle of the year.
const catchDate = 0.5

// Parameters are the part of a stock's biology that may be uncertain.
type Parameters struct {
	NaturalMortality        float64 // 1/yr
	Gear                    population.Gear
	Selectivity             []float64
	Weights, FisheryWeights []float64 // g
}

// Stock is a fitted biology, ready for equilibrium calculations. Goroutines may share one.
type Stock struct {
	stock.Biology
	Fitted Parameters

	annual, toBiomassDate, toCatchDate *population.Growth
	kept, counted                      []float64 // shares of each bin that are landed, and that are in the biomass
}

// Open decodes the biology result of a fit. Animals caught below the cull size
// are discarded, and the given share of those die.
func Open(model pipeline.Model, cullSize, discardMortality float64) (*Stock, error) {
	b, err := pipeline.OpenModel[stock.Biology](stock.BiologyKind, model)
	if err != nil {
		return nil, err
	}
	g, err := growth.Open(b.Growth)
	if err != nil {
		return nil, fmt.Errorf("opening the biology's growth: %w", err)
	}
	if !g.Bins.Equal(b.Bins) {
		return nil, pipeline.Invalidf("", "Size bins differ", "The biology and its growth model have different bins.")
	}
	if b.NaturalMortality*floats.Min(b.MortalityPattern) <= 0 {
		return nil, pipeline.Invalidf("", "No natural mortality", "An unfished stock has no equilibrium unless natural mortality is above zero at every size.")
	}
	s := &Stock{
		Biology: b,
		Fitted: Parameters{
			NaturalMortality: b.NaturalMortality,
			Gear:             population.Gear{DiscardMortality: discardMortality, Incidental: b.Incidental, Efficiency: b.DredgeEfficiency},
			Selectivity:      b.Selectivity, Weights: b.Weights, FisheryWeights: b.FisheryWeights,
		},
		annual:        population.NewGrowth(g.Matrix(1)),
		toBiomassDate: population.NewGrowth(g.Matrix(b.BiomassDate)),
		toCatchDate:   population.NewGrowth(g.Matrix(catchDate)),
		kept:          population.ShareAbove(b.Bins, cullSize),
		counted:       population.ShareAbove(b.Bins, b.MinimumSize),
	}
	if floats.Dot(s.kept, b.Selectivity) == 0 {
		return nil, pipeline.Invalidf("", "Nothing can be landed", "No selected size bin starts at or above the cull size of %g mm.", cullSize)
	}
	return s, nil
}

// Discards reports whether any size is below the cull size.
func (s *Stock) Discards() bool { return s.kept[0] < 1 }

// PerRecruit is the equilibrium of one recruit a year, at one F.
type PerRecruit struct {
	Numbers      []float64          // by bin, at the biomass date
	Abundance    float64            // at the minimum size and up
	Biomass      float64            // g, likewise
	LandedNumber float64            // a year
	Killed       population.Fishing // g a year; landings in fishery weights, losses in stock weights
}

// At is the equilibrium at a fully recruited F. Mortality goes by the size at
// the start of the year, and animals grow to the date when they are weighed.
func (s *Stock) At(f float64) PerRecruit {
	p, n := &s.Fitted, s.Bins.Len()
	rates, z, survival := make([]population.Fishing, n), make([]float64, n), make([]float64, n)
	for i := range n {
		rates[i] = p.Gear.Rates(p.Selectivity[i], s.kept[i])
		z[i] = p.NaturalMortality*s.MortalityPattern[i] + f*rates[i].Total()
		survival[i] = math.Exp(-z[i])
	}
	r := PerRecruit{Numbers: make([]float64, n)}
	s.annual.Equilibrium(r.Numbers, survival, s.RecruitSizes)

	landedWeights, lostWeights := make([]float64, n), make([]float64, n)
	s.toCatchDate.ApplyTransposed(landedWeights, p.FisheryWeights)
	s.toCatchDate.ApplyTransposed(lostWeights, p.Weights)
	for i := range n {
		exposed := r.Numbers[i] * population.Baranov(f, z[i])
		r.LandedNumber += exposed * rates[i].Landed
		r.Killed.Landed += exposed * rates[i].Landed * landedWeights[i]
		r.Killed.Discarded += exposed * rates[i].Discarded * lostWeights[i]
		r.Killed.Incidental += exposed * rates[i].Incidental * lostWeights[i]
		r.Numbers[i] *= math.Exp(-s.BiomassDate * z[i])
	}

	s.toBiomassDate.Apply(r.Numbers, r.Numbers)
	for i, number := range r.Numbers {
		r.Abundance += number * s.counted[i]
		r.Biomass += number * s.counted[i] * p.Weights[i]
	}
	return r
}
