package sym

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
)

// peak is the top of a yield curve. All is zero if there is no yield at any F.
type peak struct{ F, Yield, Biomass float64 }

// summit puts a parabola through the grid's best yield and its neighbours, and
// returns its top as an offset in steps from a middle index. The offset is 1
// only if yield still rises at the grid's last F.
func summit(yield []float64) (middle int, offset float64) {
	best := floats.MaxIdx(yield)
	middle = min(best, len(yield)-2)
	if best == 0 || yield[middle+1] == 0 { // a collapse is a corner, which no parabola fits
		return best, 0
	}
	bend := yield[middle-1] - 2*yield[middle] + yield[middle+1]
	if bend >= 0 {
		return middle, 1
	}
	return middle, min(1, (yield[middle-1]-yield[middle+1])/(2*bend))
}

// parabola is the curve through three values a step apart, at an offset from the second.
func parabola(before, at, after, offset float64) float64 {
	return at + offset*(after-before)/2 + offset*offset*(before-2*at+after)/2
}

// peak is the curves at their summit. Biomass, which falls steeply, is interpolated in logs.
func (c curves) peak(grid equilibrium.Grid) peak {
	i, offset := summit(c.yield)
	y, b := c.yield, c.biomass
	switch {
	case i == 0:
		return peak{}
	case offset == 0:
		return peak{grid.F(i), y[i], b[i]}
	case offset == 1:
		return peak{grid.Max, y[i+1], b[i+1]}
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
	cross := func(i, step int) float64 {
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
	return cross(before, -1), cross(before+1, 1)
}

// referencePoints reads a part's points from its trimmed mean curves.
func referencePoints(rows []Curve, grid equilibrium.Grid, nearMSY float64) Point {
	var mean, perRecruit curves
	for _, row := range rows {
		mean.yield, mean.biomass = append(mean.yield, row.Yield), append(mean.biomass, row.Biomass)
		if row.YieldPerRecruit != nil {
			perRecruit.yield, perRecruit.biomass = append(perRecruit.yield, *row.YieldPerRecruit), append(perRecruit.biomass, *row.BiomassPerRecruit)
		}
	}
	top := mean.peak(grid)
	p := Point{Region: rows[0].Region, FMSY: top.F, MSY: top.Yield, BMSY: top.Biomass, AtEdge: top.F == grid.Max}
	if top.Yield > 0 {
		p.FNearLow, p.FNearHigh = mean.near(grid, top, (1-nearMSY)*top.Yield)
	}
	if perRecruit.yield != nil {
		most := perRecruit.peak(grid)
		p.FMax, p.YMax, p.BMax, p.FMaxAtEdge = &most.F, &most.Yield, &most.Biomass, new(most.F == grid.Max)
	}
	return p
}
