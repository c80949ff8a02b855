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
	unfished     float64   // spawning potential at F = 0
}

func newModel(s *equilibrium.Stock, maturity *Maturity, fecundity *Fecundity) (*model, error) {
	m := &model{stock: s, unfished: 1}
	for i, mature := range population.ShareAbove(s.Bins, s.MinimumSize) {
		if maturity != nil {
			mature = 1 / (1 + math.Exp(-maturity.Slope*(s.Heights[i]-maturity.L50)))
		}
		m.matureWeight = append(m.matureWeight, mature*s.Weights[i])
		if fecundity != nil {
			m.eggs = append(m.eggs, mature*fecundity.Coefficient*math.Pow(s.Heights[i], fecundity.Exponent))
		}
	}
	if largest := floats.Max(s.Heights); maturity != nil && maturity.L50 > largest {
		return nil, pipeline.Invalidf("maturity", "Few animals ever mature", "l50 is %g mm, above the largest size in the fit, %g mm.", maturity.L50, largest)
	}
	m.unfished = m.at(0).SPR
	return m, nil
}

func (m *model) at(f float64) Row {
	r := m.stock.At(f)
	row := Row{
		F: f, Yield: r.Killed.Landed, Discards: r.Killed.Discarded, Incidental: r.Killed.Incidental, LandedNumber: r.LandedNumber,
		Abundance: r.Abundance, Biomass: r.Biomass, SpawningBiomass: floats.Dot(r.Numbers, m.matureWeight),
	}
	row.SPR = row.SpawningBiomass / m.unfished
	if m.eggs != nil {
		row.Eggs = new(floats.Dot(r.Numbers, m.eggs))
		row.SPR = *row.Eggs / m.unfished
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
