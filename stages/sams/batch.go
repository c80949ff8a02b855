package sams

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// quantity is an index into an outcome. Most quantities are columns of [Year].
type quantity int

const (
	biomass quantity = iota
	abundance
	recruits
	eggs
	fishingMortality
	exploitable
	exploitableBiomass
	landings
	landedNumber
	discards
	incidental
	overfishingLimit
	days
	contactHours
	areaSwept
	openF
	openDays
	openLanded      // millions landed in the open areas
	openExploitable // exploitable millions in the open areas
	quantityCount
)

// outcome is one year of one area, region or the whole stock, in one run.
type outcome [quantityCount]float64

// batchRuns is the number of runs in a batch. It is fixed, so that sums are
// taken in the same order on any number of cores.
const batchRuns = 50

// batch is what is kept of consecutive runs. Sizes are summed at once, so
// memory grows only by the tracked quantities.
type batch struct {
	Years []batchYear
	Final [][]float64 // summed numbers after the last year, by area and bin
}

// batchYear is one year of a batch. Everything but Draws is summed over the runs.
type batchYear struct {
	Sums            []outcome   // by unit
	Draws           [][]float64 // by unit, then by run and tracked quantity
	Numbers, Landed [][]float64 // by area and bin

	// By area, and then for the pool of open areas.
	Misses   []float64 // the number of runs that missed their target
	Achieved []float64 // what those runs reached instead
}

// checkSize refuses a projection whose batches would not fit in memory.
func (m *model) checkSize() error {
	// Count the values that are stored for one year.
	perRun := 0
	perBatch := len(m.units) * int(quantityCount)
	for _, u := range m.units {
		perRun += len(u.tracked)
	}
	for _, c := range m.calendars {
		perBatch += c.cohortSteps + len(c.census.sizes)
	}
	valuesPerRun := float64(perRun) + float64(perBatch)/float64(min(batchRuns, m.args.Runs))
	bytesPerArea := 8 * valuesPerRun / float64(len(m.calendars))
	return capacity.Product("runs", bytesPerArea, "Use fewer draws, years or steps.",
		capacity.Of(m.args.Runs, "runs"), capacity.Of(len(m.plan), "years"), capacity.Of(len(m.calendars), "areas"))
}

// simulateAll simulates every run, in batches.
func (m *model) simulateAll(env *pipeline.Env) ([]batch, error) {
	if err := m.checkSize(); err != nil {
		return nil, err
	}
	batchCount := (m.args.Runs + batchRuns - 1) / batchRuns
	return pipeline.Replicate(env, batchCount, func() func(int) (batch, error) {
		sim := newSimulator(m)
		return func(i int) (batch, error) {
			return sim.simulateBatch(env.Context(), i*batchRuns, min((i+1)*batchRuns, m.args.Runs))
		}
	})
}

func (sim *simulator) simulateBatch(ctx context.Context, from, to int) (batch, error) {
	b := sim.newBatch(to - from)
	record := func(year int) { b.Years[year].add(sim) }
	for run := from; run < to; run++ {
		if err := sim.simulate(ctx, run, record); err != nil {
			return b, err
		}
		for i, bed := range sim.beds {
			floats.Add(b.Final[i], bed.numbers())
		}
	}
	for _, year := range b.Years {
		year.sortIntoBins(sim.calendars)
	}
	return b, nil
}

// newBatch allocates an empty batch. Its Numbers are by cohort, and its Landed by
// step and cohort, until sortIntoBins is called.
func (m *model) newBatch(runs int) batch {
	b := batch{Years: make([]batchYear, len(m.plan))}
	for _, c := range m.calendars {
		b.Final = append(b.Final, make([]float64, c.Bins.Len()))
	}
	for year := range b.Years {
		y := &b.Years[year]
		y.Sums = make([]outcome, len(m.units))
		y.Misses = make([]float64, len(m.calendars)+1)
		y.Achieved = make([]float64, len(m.calendars)+1)
		for _, u := range m.units {
			y.Draws = append(y.Draws, make([]float64, 0, runs*len(u.tracked)))
		}
		for _, c := range m.calendars {
			y.Numbers = append(y.Numbers, make([]float64, len(c.census.sizes)))
			y.Landed = append(y.Landed, make([]float64, c.cohortSteps))
		}
	}
	return b
}

// add adds the year that a simulator has just fished.
func (y *batchYear) add(sim *simulator) {
	for u := range sim.outcomes {
		floats.Add(y.Sums[u][:], sim.outcomes[u][:])
		for _, q := range sim.units[u].tracked {
			y.Draws[u] = append(y.Draws[u], sim.outcomes[u][q])
		}
	}
	for i, b := range sim.beds {
		floats.Add(y.Numbers[i], b.atCensus[:len(y.Numbers[i])])
		floats.AddScaled(y.Landed[i], b.f, b.mean)
	}
	for i, a := range sim.attempts {
		if a.missed {
			y.Misses[i]++
			y.Achieved[i] += a.achieved
		}
	}
}

// sortIntoBins turns Numbers and Landed from cohorts into size bins.
func (y *batchYear) sortIntoBins(calendars []*calendar) {
	for i, c := range calendars {
		numbers, landed := make([]float64, c.Bins.Len()), make([]float64, c.Bins.Len())
		for cohort, sizes := range c.census.sizes {
			floats.AddScaled(numbers, y.Numbers[i][cohort], sizes)
		}
		cohortStep := 0
		for _, s := range c.steps {
			for _, sizes := range s.landedSizes {
				floats.AddScaled(landed, y.Landed[i][cohortStep], sizes)
				cohortStep++
			}
		}
		y.Numbers[i], y.Landed[i] = numbers, landed
	}
}

// merge adds the batches' sums into the first, in order. The draws stay where they are.
func merge(batches []batch) batch {
	all := batches[0]
	for _, b := range batches[1:] {
		addRows(all.Final, b.Final)
		for year, y := range b.Years {
			sum := &all.Years[year]
			for u := range y.Sums {
				floats.Add(sum.Sums[u][:], y.Sums[u][:])
			}
			addRows(sum.Numbers, y.Numbers)
			addRows(sum.Landed, y.Landed)
			floats.Add(sum.Misses, y.Misses)
			floats.Add(sum.Achieved, y.Achieved)
		}
	}
	return all
}

func addRows(sums, rows [][]float64) {
	for i, row := range rows {
		floats.Add(sums[i], row)
	}
}
