package expand

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// sample is one region in one year.
type sample struct {
	region   *region
	mean     Mean
	landings float64 // t
}

type region struct {
	name       string
	habitat    float64 // nm2
	efficiency float64
	outside    float64
}

// estimate expands and sums samples of one year:
//
//	stock = mean per tow × habitat area / swept area × (1 + allowance) / efficiency
//
// To first order, the squared CVs of a product's independent terms add.
func (a *Args) estimate(name string, samples []sample) Estimate {
	var area, landings float64
	for _, s := range samples {
		area, landings = area+s.region.habitat, landings+s.landings
	}
	regional := math.Sqrt(a.TowAreaCV*a.TowAreaCV + a.AreaCV*a.AreaCV + a.HabitatCV*a.HabitatCV + a.OutsideCV*a.OutsideCV)

	var nPerTow, kgPerTow, millions, tonnes, rawTonnes stats.Sum
	numbers, weights := true, true
	for _, s := range samples {
		r, m := s.region, s.mean
		tows := r.habitat / a.TowArea * (1 + r.outside)
		if numbers = numbers && m.NPerTow != nil; numbers {
			nPerTow.Add(*m.NPerTow*r.habitat/area, *m.NCV)
			millions.Add(*m.NPerTow*tows/r.efficiency/1e6, math.Hypot(*m.NCV, regional))
		}
		if weights = weights && m.KgPerTow != nil; weights {
			kgPerTow.Add(*m.KgPerTow*r.habitat/area, *m.KgCV)
			rawTonnes.Add(*m.KgPerTow*tows/1000, math.Hypot(*m.KgCV, regional))
			tonnes.Add(*m.KgPerTow*tows/r.efficiency/1000, math.Hypot(*m.KgCV, regional))
		}
	}

	e := Estimate{Region: name}
	e.Year = samples[0].mean.Year
	if numbers {
		e.NPerTow, e.NCV = &nPerTow.Total, nPerTow.CV(0)
		e.Abundance, e.AbundanceCV = &millions.Total, millions.CV(a.EfficiencyCV)
		e.AbundanceLow, e.AbundanceHigh = a.limits(e.Abundance, e.AbundanceCV)
	}
	if weights {
		e.KgPerTow, e.KgCV = &kgPerTow.Total, kgPerTow.CV(0)
		e.RawBiomass, e.RawBiomassCV = &rawTonnes.Total, rawTonnes.CV(0)
		e.Biomass, e.BiomassCV = &tonnes.Total, tonnes.CV(a.EfficiencyCV)
		e.BiomassLow, e.BiomassHigh = a.limits(e.Biomass, e.BiomassCV)
	}
	if a.Landings != nil {
		a.addMortality(&e, landings*(1+a.Incidental))
	}
	return e
}

// addMortality sets F = catch / biomass, taking the survey's biomass as the year's mean.
func (a *Args) addMortality(e *Estimate, catch float64) {
	e.Catch = &catch
	switch {
	case catch == 0:
		e.F = new(0.0)
	case e.BiomassCV != nil:
		e.F, e.FCV = new(catch / *e.Biomass), new(math.Hypot(*e.BiomassCV, a.CatchCV))
		e.FLow, e.FHigh = a.limits(e.F, e.FCV)
	}
}

func (a *Args) limits(x, cv *float64) (low, high *float64) {
	if cv == nil {
		return nil, nil
	}
	l, h := stats.LognormalInterval(*x, *cv, a.Confidence)
	return &l, &h
}
