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
	// seasonal is set if the year has several seasons or fleets. Such a year is
	// solved one F at a time, and the fields below are not used.
	seasonal *year

	// By the bin in which an animal starts the year.
	stockWeights []float64 // g at the biomass date
	catchWeights []float64 // g when the catch is weighed

	// By F, for the current bin. The lengths are padded to a multiple of vector.Width.
	steps    []float64 // 0, 1, 2 and so on: F over the grid's step
	arriving []float64 // the number that grow into the bin
	survival []float64 // e^−Z
	weighed  []float64 // g at the biomass date, per animal alive on January 1

	survivors []float64 // at the end of the year, by bin and then by F
}

// NewSweep makes the scratch space for a grid.
func (s *Stock) NewSweep(grid Grid) *Sweep {
	if len(s.seasons) > 1 || len(s.fleets) > 1 {
		return &Sweep{step: grid.Step, seasonal: s.newYear()}
	}
	bins := s.Bins.Len()
	padded := (grid.Len() + vector.Width - 1) / vector.Width * vector.Width
	return &Sweep{
		stock:        s,
		step:         grid.Step,
		stockWeights: make([]float64, bins),
		catchWeights: make([]float64, bins),
		steps:        floats.Span(make([]float64, padded), 0, float64(padded-1)),
		arriving:     make([]float64, padded),
		survival:     make([]float64, padded),
		weighed:      make([]float64, padded),
		survivors:    make([]float64, bins*padded),
	}
}

// Run fills in yield and biomass per recruit at each F, in g. It does the
// forward substitution for every F at once, one size bin at a time.
func (w *Sweep) Run(yield, biomass []float64, p *Parameters) {
	if w.seasonal != nil {
		w.runSeasonal(yield, biomass, p)
		return
	}
	s := w.stock
	n := len(w.arriving) // the padded number of values of F
	floats.MulTo(w.stockWeights, p.Weights, s.counted)
	s.toBiomassDate.ApplyTransposed(w.stockWeights, w.stockWeights)
	s.toCatchDate[0].ApplyTransposed(w.catchWeights, p.FisheryWeights)
	clear(yield)
	clear(biomass)

	var natural decay
	for bin, recruits := range s.RecruitSizes {
		// Add up the survivors of the smaller bins that grow into this one.
		row := s.annual.Into(bin)
		last := len(row.Shares) - 1
		fromSmaller, staying := row.Shares[:last], row.Shares[last]
		for at := 0; at < n; at += vector.Width {
			vector.Combine((*[vector.Width]float64)(w.arriving[at:]), w.survivors[row.First*n+at:], n, fromSmaller)
		}

		if m := p.NaturalMortality * s.MortalityPattern[bin]; m != natural.rate {
			natural = newDecay(m, s.BiomassDate)
		}
		rates := p.Gear.FleetRates(&s.fleets[0], bin, p.Selectivity[bin], s.kept[bin])
		// Z rises in equal steps, so its exponentials are geometric series.
		fishing := newDecay(w.step*rates.Total(), s.BiomassDate)
		geometric(w.survival, natural.year, fishing.year)
		geometric(w.weighed, natural.toDate*w.stockWeights[bin], fishing.toDate)
		m := natural.rate
		landed := rates.Landed * w.catchWeights[bin]
		if landed == 0 && m == 0 {
			m = 1 // Z cancels from all but the yield, unless it is zero
		}
		survivors := w.survivors[bin*n:][:len(yield)]
		vector.BinEquilibrium(survivors, yield, biomass, w.arriving, w.survival, w.weighed, w.steps, recruits, staying, m, fishing.rate, landed)
	}
	for i := range yield { // from yield per unit F to yield
		yield[i] *= float64(i) * w.step
	}
}

// runSeasonal is Run for a year with several seasons or fleets.
func (w *Sweep) runSeasonal(yield, biomass []float64, p *Parameters) {
	w.seasonal.set(p)
	for i := range yield {
		r := w.seasonal.equilibrium(float64(i) * w.step)
		yield[i] = r.Killed.Landed
		biomass[i] = r.Biomass
	}
}

// decay is a mortality rate, with the shares that survive it for a year and to the biomass date.
type decay struct{ rate, year, toDate float64 }

func newDecay(rate, date float64) decay {
	toDate := math.Exp(-rate * date)
	if date == 0.5 { // the usual date, for which squaring saves an exponential
		return decay{rate, toDate * toDate, toDate}
	}
	return decay{rate, math.Exp(-rate), toDate}
}

// geometric sets series[i] to first × ratio^i. The series must have at least
// [vector.Width] terms. Those are computed four at a time. After that, each pass
// doubles the length by scaling the terms that are already known.
func geometric(series []float64, first, ratio float64) {
	square := ratio * ratio
	factor := square * square // ratio⁴
	a, b, c, d := first, first*ratio, first*square, first*ratio*square
	for i := 0; i < vector.Width; i += 4 {
		series[i], series[i+1], series[i+2], series[i+3] = a, b, c, d
		a, b, c, d = a*factor, b*factor, c*factor, d*factor
	}
	for known := 4; known < len(series); known *= 2 { // factor is ratio^known
		if known >= vector.Width {
			vector.Scale(series[known:min(2*known, len(series))], series, factor)
		}
		factor *= factor
	}
}
