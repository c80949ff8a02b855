package sams

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/population"
)

// step is a part of the year in which no rate changes. Its slices have a value for
// each cohort that is present. Rates are per step. A weight is a rate times the
// weight in g of the animals that it kills.
type step struct {
	population.Season
	effort float64 // the share of the year's F that falls in the step

	natural []float64 // natural mortality per unit M

	// Per unit F.
	fishing          []float64 // all deaths that fishing causes
	landed           []float64
	landedSizes      [][]float64 // landed, by the bin when weighed
	landedWeight     []float64
	discardWeight    []float64 // of dead discards
	incidentalWeight []float64

	// All that the bycatch fleets kill. They stay at their own F.
	bycatch       []float64
	bycatchWeight []float64
}

func (c *calendar) newStep(season population.Season) step {
	cohorts := c.cohorts(season.From)
	byCohort := func() []float64 { return make([]float64, len(cohorts)) }
	s := step{
		Season:           season,
		natural:          byCohort(),
		fishing:          byCohort(),
		landed:           byCohort(),
		landedWeight:     byCohort(),
		discardWeight:    byCohort(),
		incidentalWeight: byCohort(),
		bycatch:          byCohort(),
		bycatchWeight:    byCohort(),
	}
	for k, fleet := range c.fleets {
		if !fleet.Bycatch {
			s.effort += fleet.F * season.Shares[k]
		}
	}
	for i, cohort := range cohorts {
		sizes, since := cohort.sizes, cohort.entry // the sizes that set its rates, and their date
		if c.ratesByStep {
			sizes = c.grown(sizes, season.From-since)
			since = season.From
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
	fleet, rates := &c.fleets[k], c.fishing[k]
	weighingDate := (s.From + s.To) / 2
	if c.given.CatchWeighed == weighedAsFitted {
		weighingDate = fleet.Date
	}
	// killed is the cohort's deaths of one cause, by the bin when weighed.
	killed := func(rate func(bin int) float64) []float64 {
		bySize := make([]float64, len(sizes))
		for bin, share := range sizes {
			bySize[bin] = share * rate(bin) * fleet.F * s.Shares[k]
		}
		return c.grown(bySize, weighingDate-since)
	}
	landed := killed(func(i int) float64 { return rates[i].Landed })
	discarded := killed(func(i int) float64 { return rates[i].Discarded })
	incidental := killed(func(i int) float64 { return rates[i].Incidental })

	all := floats.Sum(landed) + floats.Sum(discarded) + floats.Sum(incidental)
	landedWeight := floats.Dot(landed, fleet.Weights)
	discardWeight := floats.Dot(discarded, c.Weights)
	incidentalWeight := floats.Dot(incidental, c.Weights)
	if fleet.Bycatch {
		s.bycatch[cohort] += all
		s.bycatchWeight[cohort] += landedWeight + discardWeight + incidentalWeight
		return
	}
	s.fishing[cohort] += all
	s.landed[cohort] += floats.Sum(landed)
	floats.Add(s.landedSizes[cohort], landed)
	s.landedWeight[cohort] += landedWeight
	s.discardWeight[cohort] += discardWeight
	s.incidentalWeight[cohort] += incidentalWeight
}
