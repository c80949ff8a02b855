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
	outside    float64 // the fraction added for animals outside the area
}

// estimate expands and sums samples of one year:
//
//	stock = mean per tow × habitat area / swept area × (1 + allowance) / efficiency
//
// The swept area is that of one tow, and the allowance is the fraction added for
// animals outside the habitat area.
//
// To first order, the squared CVs of a product's independent terms add.
func (a *Args) estimate(name string, samples []sample) Estimate {
	var area, landings float64
	for _, s := range samples {
		area += s.region.habitat
		landings += s.landings
	}
	// These errors are independent between regions, unlike that of the efficiency.
	regionalCV := math.Sqrt(a.TowAreaCV*a.TowAreaCV + a.AreaCV*a.AreaCV + a.HabitatCV*a.HabitatCV + a.OutsideCV*a.OutsideCV)

	var nPerTow, kgPerTow, millions, tonnes, rawTonnes stats.Sum
	allHaveNumbers, allHaveWeights := true, true
	for _, s := range samples {
		r, m := s.region, s.mean
		tows := r.habitat / a.TowArea * (1 + r.outside) // the number that would sweep the whole stock
		if m.NPerTow == nil {
			allHaveNumbers = false
		} else {
			nPerTow.Add(*m.NPerTow*r.habitat/area, *m.NCV)
			millions.Add(*m.NPerTow*tows/r.efficiency/1e6, math.Hypot(*m.NCV, regionalCV))
		}
		if m.KgPerTow == nil {
			allHaveWeights = false
		} else {
			kgPerTow.Add(*m.KgPerTow*r.habitat/area, *m.KgCV)
			rawTonnes.Add(*m.KgPerTow*tows/1000, math.Hypot(*m.KgCV, regionalCV))
			tonnes.Add(*m.KgPerTow*tows/r.efficiency/1000, math.Hypot(*m.KgCV, regionalCV))
		}
	}

	e := Estimate{Region: name}
	e.Year = samples[0].mean.Year
	if allHaveNumbers {
		e.NPerTow, e.NCV = &nPerTow.Total, nPerTow.CV(0)
		e.Abundance, e.AbundanceCV = &millions.Total, millions.CV(a.EfficiencyCV)
		e.AbundanceLow, e.AbundanceHigh = a.limits(e.Abundance, e.AbundanceCV)
	}
	if allHaveWeights {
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
		e.F = new(catch / *e.Biomass)
		e.FCV = new(math.Hypot(*e.BiomassCV, a.CatchCV))
		e.FLow, e.FHigh = a.limits(e.F, e.FCV)
	}
}

// limits is the lognormal interval of an estimate, or nil if it has no CV.
func (a *Args) limits(x, cv *float64) (low, high *float64) {
	if cv == nil {
		return nil, nil
	}
	l, h := stats.LognormalInterval(*x, *cv, a.Confidence)
	return &l, &h
}
