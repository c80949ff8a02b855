package combine

import (
	"math"

	"github.com/pecten-engine/pecten/stages/stock"
)

// estimate is a value with its standard error. Either may be unknown.
type estimate struct{ value, se *float64 }

// sum adds up a quantity whose errors have one correlation ρ among the units:
//
//	variance = (1 − ρ) Σ se² + ρ (Σ se)²
func sum(units []Year, rho float64, of func(*Year) estimate) estimate {
	var (
		total         float64
		independentSE float64 // √Σ se²
		correlatedSE  float64 // Σ se
	)
	allHaveSE := true
	for i := range units {
		part := of(&units[i])
		if part.value == nil {
			return estimate{}
		}
		total += *part.value
		if part.se == nil {
			allHaveSE = false
			continue
		}
		independentSE = math.Hypot(independentSE, *part.se)
		correlatedSE += *part.se
	}
	if !allHaveSE {
		return estimate{value: &total}
	}
	se := math.Hypot(math.Sqrt(1-rho)*independentSE, math.Sqrt(rho)*correlatedSE)
	return estimate{value: &total, se: &se}
}

// column is the abundance, biomass or fishable number, any of which may weight F.
func (y *Year) column(name string) estimate {
	switch name {
	case "abundance":
		return estimate{y.Abundance, y.AbundanceSE}
	case "biomass":
		return estimate{&y.Biomass, y.BiomassSE}
	}
	return estimate{y.Fishable, y.FishableSE}
}

// whole combines the units' rows for one year. N̄ is a unit's value in the column that
// weights names, such as its fishable number. As each unit's catch is C = F N̄,
//
//	F = ΣC / ΣN̄        CV(F)² = CV(ΣC)² + CV(ΣN̄)²
func whole(units []Year, weights string, catchCV, rho float64) Year {
	total := func(of func(*Year) estimate) (value, se *float64) {
		e := sum(units, rho, of)
		return e.value, e.se
	}
	w := Year{Year: stock.Year{Year: units[0].calendarYear()}}
	biomass := sum(units, rho, func(y *Year) estimate { return y.column("biomass") })
	w.Biomass, w.BiomassSE = *biomass.value, biomass.se
	w.Abundance, w.AbundanceSE = total(func(y *Year) estimate { return y.column("abundance") })
	w.Fishable, w.FishableSE = total(func(y *Year) estimate { return y.column("fishable") })
	w.Recruits, w.RecruitsSE = total(func(y *Year) estimate { return estimate{y.Recruits, y.RecruitsSE} })
	w.CatchNumbers, _ = total(func(y *Year) estimate { return estimate{value: y.CatchNumbers} })
	w.Catch, _ = total(func(y *Year) estimate { return estimate{value: y.Catch} })
	w.SpawningBiomass, _ = total(func(y *Year) estimate { return estimate{value: y.SpawningBiomass} })
	w.Eggs, _ = total(func(y *Year) estimate { return estimate{value: y.Eggs} })

	exposed := sum(units, rho, func(y *Year) estimate { return y.column(weights) })
	catch := sum(units, 0, func(y *Year) estimate { // the errors of the catches are independent
		c := y.F * *y.column(weights).value
		return estimate{&c, new(catchCV * c)}
	})
	w.F = *catch.value / *exposed.value
	if exposed.se != nil {
		exposedSE := *exposed.se
		w.FSE = new(math.Hypot(*catch.se, w.F*exposedSE) / *exposed.value)
	}
	return w
}
