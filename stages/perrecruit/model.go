package perrecruit

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// model adds spawning to a stock's equilibrium.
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
		return nil, pipeline.Invalidf("maturity", "Few animals ever mature", "l50 is %g mm, above the largest size in the fit, %g mm.", maturity.L50, largest)
	}
	if m.potential = m.matureWeight; fecundity != nil {
		m.potential = m.eggs
	}
	m.unfished = floats.Dot(spawning(s.Unfished()), m.potential)
	return m, nil
}

func (m *Maturity) at(height float64) float64 { return 1 / (1 + math.Exp(-m.Slope*(height-m.L50))) }

// spawning is the stock when the fit counts its spawners, or else its biomass.
func spawning(r equilibrium.PerRecruit) []float64 {
	if r.AtSpawning != nil {
		return r.AtSpawning
	}
	return r.Numbers
}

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

// slope is that of yield per recruit.
func (m *model) slope(f float64) float64 {
	yield := func(f float64) float64 { return m.stock.At(f).Killed.Landed }
	return fd.Derivative(yield, f, &fd.Settings{Formula: fd.Central})
}

// fMax is the F that gives the most yield. The search starts beside the grid's
// best value, in case the curve has a lower peak before it.
func (m *model) fMax(curve []Row) Point {
	best := 0
	for i, row := range curve {
		if row.Yield > curve[best].Yield {
			best = i
		}
	}
	return m.firstZero("f_max", curve[max(0, best-1):], m.slope)
}

// fTenth is the F at which the yield's slope is a tenth of that at the origin.
func (m *model) fTenth(curve []Row) Point {
	target := m.slope(0) / 10
	return m.firstZero("f_0.1", curve, func(f float64) float64 { return m.slope(f) - target })
}

// firstZero finds where a function of F that starts above zero first reaches
// it: along the grid, and then by bisection.
func (m *model) firstZero(name string, curve []Row, excess func(f float64) float64) Point {
	for i := 1; i < len(curve); i++ {
		low, high := curve[i-1].F, curve[i].F
		if excess(high) > 0 {
			continue
		}
		for high-low > 1e-10 {
			if middle := (low + high) / 2; excess(middle) > 0 {
				low = middle
			} else {
				high = middle
			}
		}
		return Point{Point: name, Row: m.at(high)}
	}
	return Point{Point: name, AtEdge: true, Row: curve[len(curve)-1]}
}
