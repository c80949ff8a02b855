package sams

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// bed is the scallops of one area during one run. A year is begin, then fish
// at as many trial values of F as the plan needs, then end.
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
	alive, atCensus    []float64 // by cohort, at the year's end and at the start of the census's step
	mean               []float64 // the mean alive during each step, by step and cohort
}

// catch is the millions and tonnes landed in a step, per unit F.
type catch struct{ number, weight float64 }

func newBed(c *calendar, rate catchRate) *bed {
	cohorts := c.Bins.Len() + len(c.recruitsGrow)
	return &bed{
		calendar: c, catchRate: rate, mean: make([]float64, c.slots), catches: make([]catch, len(c.steps)),
		start: make([]float64, cohorts), alive: make([]float64, cohorts), atCensus: make([]float64, cohorts),
	}
}

// numbers is the stock by bin between years.
func (b *bed) numbers() []float64 { return b.start[:len(b.RecruitSizes)] }

// begin brings in a year's recruits.
func (b *bed) begin(recruits float64) {
	b.recruits = recruits
	each := recruits / float64(1+len(b.recruitsGrow))
	floats.AddScaled(b.numbers(), each, b.RecruitSizes)
	for cohort := len(b.RecruitSizes); cohort < len(b.start); cohort++ {
		b.start[cohort] = each
	}
}

// fish plays the year at a fully recruited F.
func (b *bed) fish(f float64) {
	b.f, b.exploitable, b.exploitableBiomass = f, 0, 0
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
	alive, mean, landed, landedWeight := alive[:n], mean[:n], s.landed[:n], s.landedWeight[:n]
	vector.DieSlowly(alive, mean, s.natural, s.fishing, s.bycatch, m, f)
	for cohort, average := range mean {
		if average < 0 {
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
			numbers[cohort] *= math.Exp(-c.fraction * (b.m*s.natural[cohort] + b.f*s.fishing[cohort] + s.bycatch[cohort]))
		}
	}
	return floats.Dot(numbers, c.number), floats.Dot(numbers, c.weight), floats.Dot(numbers, c.eggs)
}

// waste is the weight in t of the year's dead discards, bycatch included, and incidental deaths.
func (b *bed) waste() (discards, incidental float64) {
	mean := b.mean
	for k := range b.steps {
		s := &b.steps[k]
		discards += b.f * floats.Dot(mean[:len(s.natural)], s.discardWeight)
		discards += floats.Dot(mean[:len(s.natural)], s.bycatchWeight)
		incidental += b.f * floats.Dot(mean[:len(s.natural)], s.brokenWeight)
		mean = mean[len(s.natural):]
	}
	return discards, incidental
}

// end grows the survivors, unless they have moulted, and sorts them into bins.
func (b *bed) end() {
	numbers := b.numbers()
	if copy(numbers, b.alive); b.Moult == nil {
		b.yearGrowth.Apply(numbers, numbers)
	}
	for i, sizes := range b.recruitsGrow {
		floats.AddScaled(numbers, b.alive[len(numbers)+i], sizes)
	}
}

// opening is the exploitable number and biomass as the year starts.
func (b *bed) opening() (number, biomass float64) {
	return floats.Dot(b.numbers(), b.outset.landed), floats.Dot(b.numbers(), b.outset.landedWeight)
}
