// Package equilibrium computes what one recruit a year gives to a
// size-structured stock that is fished at a constant rate.
package equilibrium

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Parameters are the part of a stock's biology that may be uncertain.
// The gear, the selectivity and the fishery's weights are the first fleet's.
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

	fleets        []stock.Fleet
	seasons       []population.Season
	annual        *population.Growth   // growth in a whole year
	toBiomassDate *population.Growth   // growth until the stock is counted
	toCatchDate   []*population.Growth // growth until each fleet's catch is weighed
	kept          []float64            // the share of each bin that is at least the cull size
	counted       []float64            // the share of each bin that counts as biomass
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
		return nil, err
	}
	if !g.Bins.Equal(b.Bins) {
		return nil, codes.WrongBins.Invalidf("", "The biology and its growth model have different size bins.\nGive the growth stage the fit's bins.")
	}
	if b.NaturalMortality*floats.Min(b.MortalityPattern) <= 0 {
		return nil, codes.Impossible.Invalidf("",
			"The biology has no natural mortality at some size, so an unfished stock has no equilibrium.\nSet natural mortality above zero at every size in the fit.")
	}
	s := &Stock{
		Biology: b,
		Fitted: Parameters{
			NaturalMortality: b.NaturalMortality,
			Gear:             population.Gear{DiscardMortality: discardMortality, Incidental: b.Incidental, Efficiency: b.DredgeEfficiency},
			Selectivity:      b.Selectivity,
			Weights:          b.Weights,
			FisheryWeights:   b.FisheryWeights,
		},
		fleets:        population.Fleets(&b),
		seasons:       population.SeasonsOf(&b),
		annual:        population.YearsGrowth(&b, g.Matrix(1)),
		toBiomassDate: population.GrowthWithin(&b, g.Matrix, b.BiomassDate),
		kept:          population.ShareAbove(b.Bins, cullSize),
		counted:       population.ShareAbove(b.Bins, b.MinimumSize),
	}
	for _, f := range s.fleets {
		s.toCatchDate = append(s.toCatchDate, population.GrowthWithin(&b, g.Matrix, f.Date))
	}
	if floats.Dot(s.kept, b.Selectivity) == 0 && len(s.fleets) == 1 {
		return nil, nothingLanded.Invalidf("", "No selected size bin starts at or above the cull size of %g mm.\nLower cull_size.", cullSize)
	}
	if s.At(0.01).Killed.Landed == 0 {
		return nil, nothingLanded.Invalidf("",
			"The fleets of the fit's last year keep nothing of %g mm and up, so there is no yield.\nLower cull_size, or check the fleets and their retention in the fit.", cullSize)
	}
	return s, nil
}

// Discards reports whether any size is below the cull size.
func (s *Stock) Discards() bool { return s.kept[0] < 1 }
