package sams

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/population"
)

// calendar follows each cohort through the steps of a year: equal ones, cut
// again wherever a fit has a season, a pulse or the moult.
//
// In a tenth of a year a scallop grows a fraction of a bin, and sorting the
// stock into bins after every step would smear its sizes. So it is sorted once
// a year, at the end or at the moult. In between, a cohort is what was in one
// bin, or what recruited at one later step. Its sizes t years on come from the
// growth matrix for t, and its rates and weights are means over those sizes.
type calendar struct {
	*biology
	entries     []float64 // the dates at which recruits enter after January 1
	steps       []step
	cohortSteps int // the number of cohorts present, summed over the steps
	// firstStep is the first equal step, with every fleet's whole F. It gives the
	// exploitable stock as the year starts.
	firstStep step

	census     census
	yearGrowth *population.Growth
	// lateRecruitSizes are the sizes at the year's end of the recruits of each entry.
	lateRecruitSizes [][]float64

	matrices map[float64]*population.Growth // by the time of growth, in units of 1e-12 years
}

// census is the date at which the stock is counted, and what one scallop of
// each cohort then adds to the counts.
type census struct {
	step                 int
	fraction             float64     // of that step that has passed
	number, weight, eggs []float64   // by cohort
	sizes                [][]float64 // by cohort and bin
}

func newCalendar(b *biology, steps int) *calendar {
	c := &calendar{
		biology:    b,
		yearGrowth: population.YearsGrowth(&b.Biology, b.growth.Matrix(1)),
		matrices:   map[float64]*population.Growth{},
	}
	var cuts []float64
	for k := 1; k < steps; k++ {
		cuts = append(cuts, float64(k)/float64(steps))
	}
	if b.spreadRecruits {
		c.entries = cuts
	}
	for _, season := range population.SeasonsOf(&b.Biology, cuts...) {
		s := c.newStep(season)
		c.steps = append(c.steps, s)
		c.cohortSteps += len(s.natural)
	}
	c.firstStep = c.newStep(population.Season{
		Span:   population.Span{To: 1 / float64(steps)},
		Shares: slices.Repeat([]float64{1}, len(b.fleets)),
	})
	c.lateRecruitSizes = c.sizesAt(1, 1)[b.Bins.Len():]
	c.setCensus()
	return c
}

// setCensus finds the step in which the stock is counted. The count comes after
// the recruits of its date have entered, and before that date's pulse or moult.
func (c *calendar) setCensus() {
	const rounding = 1e-9 // 0.7 × 10 starts step 7, however it rounds
	date, census := c.BiomassDate, &c.census
	census.step = slices.IndexFunc(c.steps, func(s step) bool { return s.To > date+rounding || s.From > date-rounding })
	if census.step < 0 {
		census.step = len(c.steps) - 1
	}
	s := &c.steps[census.step]
	census.fraction = max(0, ratio(date-s.From, s.Length()))
	census.sizes = c.sizesAt(s.From, date)
	census.number = means(census.sizes, func(i int) float64 { return c.counted[i] })
	census.weight = means(census.sizes, func(i int) float64 { return c.counted[i] * c.Weights[i] })
	census.eggs = means(census.sizes, func(i int) float64 { return c.counted[i] * c.eggs[i] })
}

// cohort is scallops that enter the year at one date, with their shares by bin then.
type cohort struct {
	entry float64
	sizes []float64
}

// cohorts lists those present at a date.
func (c *calendar) cohorts(date float64) []cohort {
	var cohorts []cohort
	for bin, sizes := range squareMatrix[float64](c.Bins.Len()) {
		sizes[bin] = 1
		cohorts = append(cohorts, cohort{0, sizes})
	}
	for _, entry := range c.entries {
		if entry <= date {
			cohorts = append(cohorts, cohort{entry, c.RecruitSizes})
		}
	}
	return cohorts
}

// sizesAt gives the sizes at a date of each cohort that was present at an earlier one.
func (c *calendar) sizesAt(present, date float64) (sizes [][]float64) {
	for _, cohort := range c.cohorts(present) {
		sizes = append(sizes, c.grown(cohort.sizes, date-cohort.entry))
	}
	return sizes
}

// grown returns the sizes after a part of the year. It builds each growth matrix only once.
func (c *calendar) grown(sizes []float64, years float64) []float64 {
	key := math.Round(years * 1e12)
	if c.matrices[key] == nil {
		if key <= 0 {
			years = 0
		}
		c.matrices[key] = population.GrowthWithin(&c.Biology, c.growth.Matrix, years)
	}
	after := make([]float64, len(sizes))
	c.matrices[key].Apply(after, sizes)
	return after
}

// moult sorts the cohorts that are present into bins, and grows them.
func (c *calendar) moult(alive []float64) {
	numbers := alive[:c.Bins.Len()]
	for cohort := len(numbers); cohort < len(alive); cohort++ {
		floats.AddScaled(numbers, alive[cohort], c.RecruitSizes)
		alive[cohort] = 0
	}
	c.yearGrowth.Apply(numbers, numbers)
}

// means averages a value by bin over each cohort's sizes.
func means(sizes [][]float64, of func(bin int) float64) []float64 {
	result := make([]float64, len(sizes))
	for cohort, shares := range sizes {
		for bin, share := range shares {
			result[cohort] += share * of(bin)
		}
	}
	return result
}
