package equilibrium

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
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
}

// NewSweep makes the scratch space for a grid.
func (s *Stock) NewSweep(grid Grid) *Sweep {
	if len(s.seasons) > 1 || len(s.fleets) > 1 {
		return &Sweep{step: grid.Step, seasonal: s.newYear()}
	}
	n, padded := s.Bins.Len(), (grid.Len()+3)&^3 // gonum multiplies four columns at a time
	return &Sweep{
		stock: s, step: grid.Step,
		stockWeights: make([]float64, n), catchWeights: make([]float64, n),
		arriving: make([]float64, padded), survivors: make([]float64, n*padded),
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
		clear(w.arriving)
		gonum.Implementation{}.Dgemv(blas.Trans, smaller, n, 1, w.survivors[row.First*n:], n, row.Shares, 1, 1, w.arriving, 1)

		if m := p.NaturalMortality * s.MortalityPattern[bin]; m != natural.rate {
			natural = newDecay(m, s.BiomassDate)
		}
		rates := p.Gear.FleetRates(&s.fleets[0], bin, p.Selectivity[bin], s.kept[bin])
		class := sizeClass{
			recruits: recruits, stay: row.Shares[smaller],
			natural: natural, fishing: newDecay(w.step*rates.Total(), s.BiomassDate),
			weight: w.stockWeights[bin], landed: rates.Landed * w.catchWeights[bin],
		}
		class.settle(w.survivors[bin*n:], yield, biomass, w.arriving[:len(yield)])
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

// sizeClass is one bin's part in a sweep.
type sizeClass struct {
	recruits, stay   float64
	natural, fishing decay   // fishing is for one step of F
	weight, landed   float64 // g in the stock, and g landed per unit F and mean number
}

// settle finds the bin's numbers at each F, N = (recruits + arriving)/(1 − stay e^−Z),
// and adds its biomass and its yield per unit F. Z rises in equal steps, so each
// exponential is the one before times a constant.
func (c *sizeClass) settle(survivors, yield, biomass, arriving []float64) {
	survivors, yield, biomass = survivors[:len(arriving)], yield[:len(arriving)], biomass[:len(arriving)]
	recruits, stay, landed, fishing := c.recruits, c.stay, c.landed, c.fishing
	z, survival, weighed := c.natural.rate, c.natural.year, c.natural.date*c.weight
	if landed == 0 {
		for i, grown := range arriving {
			number := (recruits + grown) / (1 - stay*survival)
			survivors[i] = number * survival
			biomass[i] += number * weighed
			survival, weighed = survival*fishing.year, weighed*fishing.date
		}
		return
	}
	for i, grown := range arriving {
		perZ := (recruits + grown) / ((1 - stay*survival) * z) // one division serves N and Baranov's equation
		number := perZ * z
		survivors[i] = number * survival
		biomass[i] += number * weighed
		yield[i] += perZ * (1 - survival) * landed
		z, survival, weighed = z+fishing.rate, survival*fishing.year, weighed*fishing.date
	}
}
