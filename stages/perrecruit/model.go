package perrecruit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// model adds spawning to a stock's equilibrium. Its slices are by size bin.
type model struct {
	stock        *equilibrium.Stock
	matureWeight []float64 // g per animal in each bin
	eggs         []float64 // per animal; nil without fecundity
	potential    []float64 // one of those two: what the spawning potential counts
	unfished     float64   // spawning potential without any fleet
}

// newModel takes maturity and fecundity from the arguments, or else from the fit.
func newModel(s *equilibrium.Stock, maturity *Maturity, fecundity *Fecundity) (*model, error) {
	m := &model{stock: s}
	for i, mature := range population.ShareAbove(s.Bins, s.MinimumSize) {
		switch {
		case maturity != nil:
			mature = maturity.at(s.Heights[i])
		case s.Spawning != nil:
			mature = s.Spawning.Maturity[i]
		}
		m.matureWeight = append(m.matureWeight, mature*s.Weights[i])
		switch {
		case fecundity != nil:
			m.eggs = append(m.eggs, mature*fecundity.Coefficient*math.Pow(s.Heights[i], fecundity.Exponent))
		case s.Spawning != nil && s.Spawning.Fecundity != nil:
			m.eggs = append(m.eggs, mature*s.Spawning.Fecundity[i])
		}
	}
	if largest := floats.Max(s.Heights); maturity != nil && maturity.L50 > largest {
		return nil, finding.OutOfRange.Invalidf("maturity",
			"l50 is %g mm, above the largest size in the fit, %g mm, so few animals would ever mature.\nCheck l50 and its unit.", maturity.L50, largest)
	}
	m.potential = m.matureWeight
	if fecundity != nil {
		m.potential = m.eggs
	}
	m.unfished = floats.Dot(spawning(s.Unfished()), m.potential)
	return m, nil
}

// at is the share that is mature at a height in mm.
func (m *Maturity) at(height float64) float64 { return 1 / (1 + math.Exp(-m.Slope*(height-m.L50))) }

// spawning returns the numbers at size on the fit's spawning date. If the fit has
// none, it returns those on the date of its biomass.
func spawning(r equilibrium.PerRecruit) []float64 {
	if r.AtSpawning != nil {
		return r.AtSpawning
	}
	return r.Numbers
}

// at is the equilibrium of one recruit at a fishing mortality.
func (m *model) at(f float64) Row {
	r := m.stock.At(f)
	numbers := spawning(r)
	row := Row{
		F: f, Yield: r.Killed.Landed, Discards: r.Killed.Discarded, Incidental: r.Killed.Incidental, Bycatch: r.Bycatch,
		LandedNumber: r.LandedNumber, Abundance: r.Abundance, Biomass: r.Biomass,
		SpawningBiomass: floats.Dot(numbers, m.matureWeight), SPR: floats.Dot(numbers, m.potential) / m.unfished,
	}
	if m.eggs != nil {
		row.Eggs = new(floats.Dot(numbers, m.eggs))
	}
	return row
}

func (m *model) yield(f float64) float64 { return m.stock.At(f).Killed.Landed }

func (m *model) spr(f float64) float64 { return m.at(f).SPR }
