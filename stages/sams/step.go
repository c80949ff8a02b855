package sams

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/population"
)

// step holds a value for each cohort that is present. Rates are per step, and
// those of fishing per unit F.
type step struct {
	population.Season
	effort float64 // the share of the year's F that falls in it

	natural, fishing            []float64
	landed, landedWeight        []float64
	discardWeight, brokenWeight []float64   // of dead discards, and of incidental deaths
	landedSizes                 [][]float64 // landed, by the bin when weighed
	bycatch, bycatchWeight      []float64   // not per unit F: the fleets that stay at their own
}

func (c *calendar) newStep(season population.Season) step {
	cohorts := c.cohorts(season.From)
	byCohort := func() []float64 { return make([]float64, len(cohorts)) }
	s := step{
		Season: season, natural: byCohort(), fishing: byCohort(), landed: byCohort(), landedWeight: byCohort(),
		discardWeight: byCohort(), brokenWeight: byCohort(), bycatch: byCohort(), bycatchWeight: byCohort(),
	}
	for k, fleet := range c.fleets {
		if !fleet.Bycatch {
			s.effort += fleet.F * season.Shares[k]
		}
	}
	for i, cohort := range cohorts {
		sizes, since := cohort.sizes, cohort.entry // the sizes that set its rates, and their date
		if c.ratesAsGrown {
			sizes, since = c.grown(sizes, season.From-since), season.From
		}
		s.natural[i] = floats.Dot(sizes, c.MortalityPattern) * season.Length()
		s.landedSizes = append(s.landedSizes, make([]float64, len(sizes)))
		for k := range c.fleets {
			if season.Shares[k] > 0 {
				s.addFleet(c, k, i, sizes, since)
			}
		}
	}
	return s
}

// addFleet adds what a fleet kills of a cohort. The dead are weighed in the
// middle of the step, or at the fleet's date in the fit.
func (s *step) addFleet(c *calendar, k, cohort int, sizes []float64, since float64) {
	fleet, rates, weighed := &c.fleets[k], c.fishing[k], (s.From+s.To)/2
	if c.given.CatchWeighed == weighedAsFitted {
		weighed = fleet.Date
	}
	killed := func(rate func(bin int) float64) []float64 {
		bySize := make([]float64, len(sizes))
		for bin, share := range sizes {
			bySize[bin] = share * rate(bin) * fleet.F * s.Shares[k]
		}
		return c.grown(bySize, weighed-since)
	}
	landed := killed(func(i int) float64 { return rates[i].Landed })
	discarded := killed(func(i int) float64 { return rates[i].Discarded })
	broken := killed(func(i int) float64 { return rates[i].Incidental })

	all := floats.Sum(landed) + floats.Sum(discarded) + floats.Sum(broken)
	landedWeight, discardWeight, brokenWeight := floats.Dot(landed, fleet.Weights), floats.Dot(discarded, c.Weights), floats.Dot(broken, c.Weights)
	if fleet.Bycatch {
		s.bycatch[cohort] += all
		s.bycatchWeight[cohort] += landedWeight + discardWeight + brokenWeight
		return
	}
	s.fishing[cohort] += all
	s.landed[cohort] += floats.Sum(landed)
	floats.Add(s.landedSizes[cohort], landed)
	s.landedWeight[cohort] += landedWeight
	s.discardWeight[cohort] += discardWeight
	s.brokenWeight[cohort] += brokenWeight
}
