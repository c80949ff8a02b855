package sym

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
)

// peak is the top of a yield curve. All is zero if there is no yield at any F.
type peak struct{ F, Yield, Biomass float64 }

// vertex fits a parabola through the grid's best yield and its neighbours. It
// returns the index of the middle value, and the offset of the parabola's top from
// it in steps. The offset is 1 only if yield still rises at the grid's last F.
func vertex(yield []float64) (middle int, offset float64) {
	best := floats.MaxIdx(yield)
	middle = min(best, len(yield)-2)
	if best == 0 || yield[middle+1] == 0 { // a collapse is a corner, which no parabola fits
		return best, 0
	}
	curvature := yield[middle-1] - 2*yield[middle] + yield[middle+1]
	if curvature >= 0 {
		return middle, 1
	}
	return middle, min(1, (yield[middle-1]-yield[middle+1])/(2*curvature))
}

// parabola is the curve through three values a step apart, at an offset from the second.
func parabola(before, at, after, offset float64) float64 {
	return at + offset*(after-before)/2 + offset*offset*(before-2*at+after)/2
}

// peak is the F, yield and biomass at the top of the yield curve. Biomass, which
// falls steeply, is interpolated in logs.
func (c curves) peak(grid equilibrium.Grid) peak {
	i, offset := vertex(c.yield)
	y, b := c.yield, c.biomass
	switch {
	case i == 0:
		return peak{}
	case offset == 0:
		return peak{F: grid.F(i), Yield: y[i], Biomass: b[i]}
	case offset == 1:
		return peak{F: grid.Max, Yield: y[i+1], Biomass: b[i+1]}
	}
	return peak{
		F:       (float64(i) + offset) * grid.Step,
		Yield:   parabola(y[i-1], y[i], y[i+1], offset),
		Biomass: b[i] * math.Exp(parabola(math.Log(b[i-1]/b[i]), 0, math.Log(b[i+1]/b[i]), offset)),
	}
}

// near is the range of F around the peak whose yield is at least the given
// one, interpolated in straight lines.
func (c curves) near(grid equilibrium.Grid, top peak, yield float64) (low, high float64) {
	// crossing walks away from the peak, from index i, until the curve falls below the yield.
	crossing := func(i, step int) float64 {
		f, y := top.F, top.Yield
		for ; i >= 0 && i < len(c.yield); i += step {
			if c.yield[i] < yield {
				return f + (grid.F(i)-f)*(y-yield)/(y-c.yield[i])
			}
			f, y = grid.F(i), c.yield[i]
		}
		return f
	}
	before := int(top.F / grid.Step)
	return crossing(before, -1), crossing(before+1, 1)
}

// referencePoints reads a part's points from its trimmed mean curves.
func referencePoints(rows []Curve, grid equilibrium.Grid, nearMSY float64) Point {
	var mean, perRecruit curves
	for _, row := range rows {
		mean.yield = append(mean.yield, row.Yield)
		mean.biomass = append(mean.biomass, row.Biomass)
		if row.YieldPerRecruit != nil {
			perRecruit.yield = append(perRecruit.yield, *row.YieldPerRecruit)
			perRecruit.biomass = append(perRecruit.biomass, *row.BiomassPerRecruit)
		}
	}
	top := mean.peak(grid)
	p := Point{Region: rows[0].Region, FMSY: top.F, MSY: top.Yield, BMSY: top.Biomass, AtEdge: top.F == grid.Max}
	if top.Yield > 0 {
		p.FNearLow, p.FNearHigh = mean.near(grid, top, (1-nearMSY)*top.Yield)
	}
	if perRecruit.yield != nil {
		best := perRecruit.peak(grid)
		p.FMax = &best.F
		p.YMax = &best.Yield
		p.BMax = &best.Biomass
		p.FMaxAtEdge = new(best.F == grid.Max)
	}
	return p
}
