package combine

import "math"

// estimate is a value with its standard error. Either may be unknown.
type estimate struct{ value, se *float64 }

// sum adds up a quantity whose errors have one correlation ρ among the units:
//
//	variance = (1 − ρ) Σ se² + ρ (Σ se)²
func sum(units []Year, rho float64, of func(*Year) estimate) estimate {
	total, together := estimate{new(0.0), new(0.0)}, 0.0
	for i := range units {
		part := of(&units[i])
		if part.value == nil {
			return estimate{}
		}
		*total.value += *part.value
		if part.se == nil {
			total.se = nil
		} else if total.se != nil {
			*total.se = math.Hypot(*total.se, *part.se)
			together += *part.se
		}
	}
	if total.se != nil {
		*total.se = math.Hypot(math.Sqrt(1-rho)**total.se, math.Sqrt(rho)*together)
	}
	return total
}

// weight is the column of the given name.
func (y *Year) weight(column string) estimate {
	switch column {
	case "abundance":
		return estimate{y.Abundance, y.AbundanceSE}
	case "biomass":
		return estimate{&y.Biomass, y.BiomassSE}
	}
	return estimate{y.Fishable, y.FishableSE}
}

// whole combines the units' rows for one year. As each unit's catch is C = F N̄,
//
//	F = ΣC / ΣN̄        CV(F)² = CV(ΣC)² + CV(ΣN̄)²
func whole(units []Year, weights string, catchCV, rho float64) Year {
	total := func(of func(*Year) estimate) (value, se *float64) { e := sum(units, rho, of); return e.value, e.se }
	var w Year
	w.Year.Year = units[0].Year.Year
	biomass := sum(units, rho, func(y *Year) estimate { return y.weight("biomass") })
	w.Biomass, w.BiomassSE = *biomass.value, biomass.se
	w.Abundance, w.AbundanceSE = total(func(y *Year) estimate { return y.weight("abundance") })
	w.Fishable, w.FishableSE = total(func(y *Year) estimate { return y.weight("fishable") })
	w.Recruits, w.RecruitsSE = total(func(y *Year) estimate { return estimate{y.Recruits, y.RecruitsSE} })
	w.CatchNumbers, _ = total(func(y *Year) estimate { return estimate{value: y.CatchNumbers} })
	w.Catch, _ = total(func(y *Year) estimate { return estimate{value: y.Catch} })
	w.SpawningBiomass, _ = total(func(y *Year) estimate { return estimate{value: y.SpawningBiomass} })
	w.Eggs, _ = total(func(y *Year) estimate { return estimate{value: y.Eggs} })

	exposed := sum(units, rho, func(y *Year) estimate { return y.weight(weights) })
	catch := sum(units, 0, func(y *Year) estimate {
		c := y.F * *y.weight(weights).value
		return estimate{&c, new(catchCV * c)}
	})
	if w.F = *catch.value / *exposed.value; exposed.se != nil {
		w.FSE = new(math.Hypot(*catch.se, w.F**exposed.se) / *exposed.value)
	}
	return w
}
