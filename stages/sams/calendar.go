package sams

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// calendar follows each cohort through the steps of a year.
//
// In a tenth of a year a scallop grows a fraction of a bin, and sorting the
// stock into bins after every step would smear its sizes. So it is sorted once
// a year. In between, a cohort is what started the year in one bin, or what
// recruited at one later step. Its sizes t years on come from the growth matrix
// for t, and its rates and weights are means over those sizes.
type calendar struct {
	*biology
	duration float64 // of a step, in years
	steps    []step
	slots    int // cohorts, summed over the steps

	census       census
	yearGrowth   *population.Growth
	recruitsGrow [][]float64 // the sizes at the year's end of each later step's recruits
}

// step holds a value for each cohort that is present. Rates are per step, and
// those of fishing per unit F.
type step struct {
	natural, fishing            []float64
	landed, landedWeight        []float64
	discardWeight, brokenWeight []float64   // of dead discards, and of incidental deaths
	landedSizes                 [][]float64 // landed, by the bin at mid-step
}

// census is the date at which the stock is counted, and what one scallop of
// each cohort then adds to the counts.
type census struct {
	step                 int
	fraction             float64 // of that step
	number, weight, eggs []float64
	sizes                [][]float64
}

func newCalendar(b *biology, steps int) *calendar {
	c := &calendar{biology: b, duration: 1 / float64(steps), yearGrowth: population.NewGrowth(b.growth.Matrix(1))}
	after := growthBySteps(b.growth, steps)
	for k := range steps {
		var s step
		for _, cohort := range c.cohorts(k) {
			if age := float64(k - cohort.entry); b.ratesAsGrown {
				s.add(c, grown(cohort.sizes, after(age)), after(0.5))
			} else {
				s.add(c, cohort.sizes, after(age+0.5))
			}
		}
		c.steps, c.slots = append(c.steps, s), c.slots+len(s.natural)
	}
	sizesAt := func(k int, fraction float64) (sizes [][]float64) {
		for _, cohort := range c.cohorts(k) {
			sizes = append(sizes, grown(cohort.sizes, after(float64(k-cohort.entry)+fraction)))
		}
		return sizes
	}
	c.recruitsGrow = sizesAt(steps-1, 1)[b.Bins.Len():]

	date := b.BiomassDate * float64(steps)
	c.census.step = min(int(date+1e-9), steps-1) // 0.7 × 10 starts step 7, however it rounds
	c.census.fraction = max(0, date-float64(c.census.step))
	c.census.sizes = sizesAt(c.census.step, c.census.fraction)
	c.census.number = means(c.census.sizes, func(i int) float64 { return b.counted[i] })
	c.census.weight = means(c.census.sizes, func(i int) float64 { return b.counted[i] * b.Weights[i] })
	c.census.eggs = means(c.census.sizes, func(i int) float64 { return b.counted[i] * b.eggs[i] })
	return c
}

// cohort is scallops that enter the year at one step, with their shares by bin then.
type cohort struct {
	entry int
	sizes []float64
}

// cohorts lists those present in step k.
func (c *calendar) cohorts(k int) []cohort {
	var cohorts []cohort
	for bin, sizes := range square[float64](c.Bins.Len()) {
		sizes[bin] = 1
		cohorts = append(cohorts, cohort{0, sizes})
	}
	for entry := 1; c.spreadRecruits && entry <= k; entry++ {
		cohorts = append(cohorts, cohort{entry, c.RecruitSizes})
	}
	return cohorts
}

// growthBySteps gives the growth over any number of steps, and builds each matrix once.
func growthBySteps(model growth.Model, stepsPerYear int) func(steps float64) *population.Growth {
	built := map[float64]*population.Growth{}
	return func(steps float64) *population.Growth {
		if built[steps] == nil {
			built[steps] = population.NewGrowth(model.Matrix(steps / float64(stepsPerYear)))
		}
		return built[steps]
	}
}

func grown(sizes []float64, g *population.Growth) []float64 {
	after := make([]float64, len(sizes))
	g.Apply(after, sizes)
	return after
}

// add appends a cohort, given the sizes that set its rates and the growth from
// those to the middle of the step, when the dead are weighed.
func (s *step) add(c *calendar, sizes []float64, toMiddle *population.Growth) {
	killed := func(rate func(bin int) float64) []float64 {
		bySize := make([]float64, len(sizes))
		for bin, share := range sizes {
			bySize[bin] = share * rate(bin) * c.duration
		}
		return grown(bySize, toMiddle)
	}
	landed := killed(func(i int) float64 { return c.fishing[i].Landed })
	discarded := killed(func(i int) float64 { return c.fishing[i].Discarded })
	broken := killed(func(i int) float64 { return c.fishing[i].Incidental })

	s.natural = append(s.natural, floats.Dot(sizes, c.MortalityPattern)*c.duration)
	s.fishing = append(s.fishing, floats.Sum(landed)+floats.Sum(discarded)+floats.Sum(broken))
	s.landed, s.landedSizes = append(s.landed, floats.Sum(landed)), append(s.landedSizes, landed)
	s.landedWeight = append(s.landedWeight, floats.Dot(landed, c.FisheryWeights))
	s.discardWeight = append(s.discardWeight, floats.Dot(discarded, c.Weights))
	s.brokenWeight = append(s.brokenWeight, floats.Dot(broken, c.Weights))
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
