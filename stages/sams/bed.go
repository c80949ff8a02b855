package sams

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// bed is the scallops of one area during one run. To simulate a year, call begin,
// then fish at as many trial values of F as the plan needs, and then end.
type bed struct {
	*calendar
	catchRate catchRate

	m        float64   // this run's M
	recruits float64   // this year's, in millions
	start    []float64 // millions by cohort: by bin as the year starts, then each later step's recruits

	// What the last call of fish gave.
	f                  float64
	exploitable        float64   // mean millions of the sizes that are landed, weighted by selectivity
	exploitableBiomass float64   // their mean weight in t
	catches            []catch   // by step
	alive              []float64 // by cohort, at the year's end
	atCensus           []float64 // by cohort, at the start of the step in which the stock is counted
	mean               []float64 // the mean alive during each step, by step and cohort
}

// catch is the millions and tonnes landed in a step, per unit F.
type catch struct{ number, weight float64 }

func newBed(c *calendar, rate catchRate) *bed {
	cohorts := c.Bins.Len() + len(c.lateRecruitSizes)
	return &bed{
		calendar:  c,
		catchRate: rate,
		start:     make([]float64, cohorts),
		catches:   make([]catch, len(c.steps)),
		alive:     make([]float64, cohorts),
		atCensus:  make([]float64, cohorts),
		mean:      make([]float64, c.cohortSteps),
	}
}

// numbers is the stock by bin between years.
func (b *bed) numbers() []float64 { return b.start[:len(b.RecruitSizes)] }

// begin adds a year's recruits, divided equally among the dates at which they enter.
func (b *bed) begin(recruits float64) {
	b.recruits = recruits
	each := recruits / float64(1+len(b.lateRecruitSizes))
	floats.AddScaled(b.numbers(), each, b.RecruitSizes)
	for cohort := len(b.RecruitSizes); cohort < len(b.start); cohort++ {
		b.start[cohort] = each
	}
}

// fish simulates the year at a fully recruited F. It leaves start as it is, so
// it can be called again with another F.
func (b *bed) fish(f float64) {
	b.f = f
	b.exploitable, b.exploitableBiomass = 0, 0
	copy(b.alive, b.start)
	mean := b.mean
	for k := range b.steps {
		if k == b.census.step {
			copy(b.atCensus, b.alive)
		}
		s := &b.steps[k]
		number, weight := s.survive(b.alive, mean, b.m, f)
		b.exploitable += number
		b.exploitableBiomass += weight
		b.catches[k] = catch{number, weight}
		mean = mean[len(s.natural):]
		if s.Moult {
			b.moult(b.alive[:len(s.natural)])
		}
	}
}

// days is the time at sea that the year's fishing takes.
func (b *bed) days() float64 {
	sum := 0.0
	for k, c := range b.catches {
		if effort := b.steps[k].effort; effort > 0 {
			sum += effort * b.catchRate.daysPerF(c.number/effort, c.weight/effort)
		}
	}
	return b.f * sum
}

// survive takes each cohort through the step, and records its mean number N̄.
// By Baranov's equation, any cause kills its rate times N̄. It returns the
// number and weight landed per unit F.
func (s *step) survive(alive, mean []float64, m, f float64) (number, weight float64) {
	n := len(s.natural)
	// Slices of one length let the compiler drop the bounds checks.
	alive, mean = alive[:n], mean[:n]
	landed, landedWeight := s.landed[:n], s.landedWeight[:n]
	vector.ApplyLowMortality(alive, mean, s.natural, s.fishing, s.bycatch, m, f)
	for cohort, average := range mean {
		if average < 0 { // Z is too high for ApplyLowMortality's approximation, so it stored −Z instead
			z := -average
			average = alive[cohort] * population.MeanAlive(z)
			mean[cohort] = average
			alive[cohort] *= math.Exp(-z)
		}
		number += average * landed[cohort]
		weight += average * landedWeight[cohort]
	}
	return number, weight
}

// count sets atCensus to the numbers at the census, and totals them.
func (b *bed) count() (abundance, biomass, eggs float64) {
	c, s := &b.census, &b.steps[b.census.step]
	numbers := b.atCensus[:len(s.natural)]
	if c.fraction > 0 {
		for cohort := range numbers {
			z := b.m*s.natural[cohort] + b.f*s.fishing[cohort] + s.bycatch[cohort]
			numbers[cohort] *= math.Exp(-c.fraction * z)
		}
	}
	return floats.Dot(numbers, c.number), floats.Dot(numbers, c.weight), floats.Dot(numbers, c.eggs)
}

// losses is the weight in t of the year's dead discards, bycatch included, and incidental deaths.
func (b *bed) losses() (discards, incidental float64) {
	mean := b.mean
	for k := range b.steps {
		s := &b.steps[k]
		cohorts := len(s.natural)
		discards += b.f * floats.Dot(mean[:cohorts], s.discardWeight)
		discards += floats.Dot(mean[:cohorts], s.bycatchWeight)
		incidental += b.f * floats.Dot(mean[:cohorts], s.incidentalWeight)
		mean = mean[cohorts:]
	}
	return discards, incidental
}

// end grows the survivors, unless they have moulted, and sorts them into bins.
func (b *bed) end() {
	numbers := b.numbers()
	copy(numbers, b.alive)
	if b.Moult == nil {
		b.yearGrowth.Apply(numbers, numbers)
	}
	for i, sizes := range b.lateRecruitSizes {
		floats.AddScaled(numbers, b.alive[len(numbers)+i], sizes)
	}
}

// exploitableAtStart is the exploitable number and biomass as the year starts.
func (b *bed) exploitableAtStart() (number, biomass float64) {
	return floats.Dot(b.numbers(), b.firstStep.landed), floats.Dot(b.numbers(), b.firstStep.landedWeight)
}
