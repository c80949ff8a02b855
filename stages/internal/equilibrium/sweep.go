package equilibrium

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// Sweep gives the yield and biomass of [Stock.At] along a whole grid of F, many
// times faster, for simulations. Each goroutine needs its own.
type Sweep struct {
	stock *Stock
	step  float64
	// seasonal is set for a year with several seasons or fleets, which is settled one F at a time.
	seasonal *year

	stockWeights, catchWeights []float64 // g when weighed, by starting bin
	arriving                   []float64 // in the current bin, by F
	survivors                  []float64 // at the end of the year, by bin and then by F
	steps, survival, weighed   []float64 // by F: its place, e^−Z, and the g at the biomass date of one animal in January
}

// NewSweep makes the scratch space for a grid.
func (s *Stock) NewSweep(grid Grid) *Sweep {
	if len(s.seasons) > 1 || len(s.fleets) > 1 {
		return &Sweep{step: grid.Step, seasonal: s.newYear()}
	}
	n, padded := s.Bins.Len(), (grid.Len()+vector.Width-1)/vector.Width*vector.Width
	return &Sweep{
		stock: s, step: grid.Step,
		stockWeights: make([]float64, n), catchWeights: make([]float64, n),
		arriving: make([]float64, padded), survivors: make([]float64, n*padded),
		steps: floats.Span(make([]float64, padded), 0, float64(padded-1)), survival: make([]float64, padded), weighed: make([]float64, padded),
	}
}

// Run fills in yield and biomass per recruit at each F, in g. It does the
// forward substitution for every F at once, one size bin at a time.
func (w *Sweep) Run(yield, biomass []float64, p *Parameters) {
	if w.seasonal != nil {
		w.seasonal.set(p)
		for i := range yield {
			r := w.seasonal.settle(float64(i) * w.step)
			yield[i], biomass[i] = r.Killed.Landed, r.Biomass
		}
		return
	}
	s, n := w.stock, len(w.arriving)
	s.toBiomassDate.ApplyTransposed(w.stockWeights, floats.MulTo(w.stockWeights, p.Weights, s.counted))
	s.toCatchDate[0].ApplyTransposed(w.catchWeights, p.FisheryWeights)
	clear(yield)
	clear(biomass)

	var natural decay
	for bin, recruits := range s.RecruitSizes {
		row := s.annual.Into(bin)
		smaller := len(row.Shares) - 1
		for at := 0; at < n; at += vector.Width {
			vector.Combine((*[vector.Width]float64)(w.arriving[at:]), w.survivors[row.First*n+at:], n, row.Shares[:smaller])
		}

		if m := p.NaturalMortality * s.MortalityPattern[bin]; m != natural.rate {
			natural = newDecay(m, s.BiomassDate)
		}
		rates := p.Gear.FleetRates(&s.fleets[0], bin, p.Selectivity[bin], s.kept[bin])
		// Z rises in equal steps, so its exponentials are geometric series.
		fishing := newDecay(w.step*rates.Total(), s.BiomassDate)
		geometric(w.survival, natural.year, fishing.year)
		geometric(w.weighed, natural.date*w.stockWeights[bin], fishing.date)
		m, landed := natural.rate, rates.Landed*w.catchWeights[bin]
		if landed == 0 && m == 0 {
			m = 1 // Z cancels from all but the yield, unless it is zero
		}
		vector.Settle(w.survivors[bin*n:][:len(yield)], yield, biomass, w.arriving, w.survival, w.weighed, w.steps, recruits, row.Shares[smaller], m, fishing.rate, landed)
	}
	for i := range yield {
		yield[i] *= float64(i) * w.step
	}
}

// decay is a mortality rate, with the shares that survive it for a year and to the biomass date.
type decay struct{ rate, year, date float64 }

func newDecay(rate, date float64) decay {
	toDate := math.Exp(-rate * date)
	if date == 0.5 {
		return decay{rate, toDate * toDate, toDate}
	}
	return decay{rate, math.Exp(-rate), toDate}
}

// geometric fills a series of at least [vector.Width] terms, doubling its length after those.
func geometric(series []float64, first, ratio float64) {
	square := ratio * ratio
	a, b, c, d, factor := first, first*ratio, first*square, first*ratio*square, square*square
	for i := 0; i < vector.Width; i += 4 {
		series[i], series[i+1], series[i+2], series[i+3] = a, b, c, d
		a, b, c, d = a*factor, b*factor, c*factor, d*factor
	}
	for span := 4; span < len(series); span, factor = 2*span, factor*factor {
		if span >= vector.Width {
			vector.Scale(series[span:min(2*span, len(series))], series, factor)
		}
	}
}
