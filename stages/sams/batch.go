package sams

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// quantity is a position in an outcome.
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
	openLanded
	openExploitable
	quantities
)

// outcome is one year of one area, region or the whole stock, in one run.
type outcome [quantities]float64

// batchRuns is the number of runs in a batch. It is fixed, so that sums are
// taken in the same order on any number of cores.
const batchRuns = 50

// batch is what is kept of consecutive runs. Sizes are summed at once, so
// memory grows only by the tracked quantities.
type batch struct {
	Years []batchYear
	Final [][]float64 // summed numbers after the last year, by area and bin
}

type batchYear struct {
	Sums             []outcome   // by unit
	Draws            [][]float64 // by unit, then run and tracked quantity
	Numbers, Landed  [][]float64 // summed, by area and bin
	Misses, Achieved []float64   // the count of runs that missed a target and the sum of what they got: by area, then the pool
}

// checkSize refuses runs whose batches are too many to hold.
func (m *model) checkSize() error {
	perRun, perBatch := 0, len(m.units)*int(quantities) // numbers in a year
	for _, u := range m.units {
		perRun += len(u.tracked)
	}
	for _, c := range m.calendars {
		perBatch += c.slots + len(c.census.sizes)
	}
	bytes := 8 * (float64(perRun) + float64(perBatch)/float64(min(batchRuns, m.args.Runs))) / float64(len(m.calendars))
	return capacity.Product("runs", bytes, "Use fewer runs, years or steps.", capacity.Of(m.args.Runs, "runs"), capacity.Of(len(m.plan), "years"), capacity.Of(len(m.calendars), "areas"))
}

// simulateAll plays every run.
func (m *model) simulateAll(env *pipeline.Env) ([]batch, error) {
	if err := m.checkSize(); err != nil {
		return nil, err
	}
	return pipeline.Replicate(env, (m.args.Runs+batchRuns-1)/batchRuns, func() func(int) (batch, error) {
		w := newWorld(m)
		return func(i int) (batch, error) {
			return w.simulateBatch(env.Context(), i*batchRuns, min((i+1)*batchRuns, m.args.Runs))
		}
	})
}

func (w *world) simulateBatch(ctx context.Context, from, to int) (batch, error) {
	b := w.newBatch(to - from)
	for run := from; run < to; run++ {
		if err := w.simulate(ctx, run, func(year int) { b.Years[year].add(w) }); err != nil {
			return b, err
		}
		for i, bed := range w.beds {
			floats.Add(b.Final[i], bed.numbers())
		}
	}
	for _, year := range b.Years {
		year.sortIntoBins(w.calendars)
	}
	return b, nil
}

// newBatch has Numbers and Landed by cohort, until sortIntoBins.
func (m *model) newBatch(runs int) batch {
	b := batch{Years: make([]batchYear, len(m.plan))}
	for _, c := range m.calendars {
		b.Final = append(b.Final, make([]float64, c.Bins.Len()))
	}
	for year := range b.Years {
		y := &b.Years[year]
		y.Sums = make([]outcome, len(m.units))
		y.Misses, y.Achieved = make([]float64, len(m.calendars)+1), make([]float64, len(m.calendars)+1)
		for _, u := range m.units {
			y.Draws = append(y.Draws, make([]float64, 0, runs*len(u.tracked)))
		}
		for _, c := range m.calendars {
			y.Numbers = append(y.Numbers, make([]float64, len(c.census.sizes)))
			y.Landed = append(y.Landed, make([]float64, c.slots))
		}
	}
	return b
}

func (y *batchYear) add(w *world) {
	for u := range w.outcomes {
		floats.Add(y.Sums[u][:], w.outcomes[u][:])
		for _, q := range w.units[u].tracked {
			y.Draws[u] = append(y.Draws[u], w.outcomes[u][q])
		}
	}
	for i, b := range w.beds {
		floats.Add(y.Numbers[i], b.atCensus[:len(y.Numbers[i])])
		floats.AddScaled(y.Landed[i], b.f, b.mean)
	}
	for i, a := range w.attempts {
		if a.missed {
			y.Misses[i]++
			y.Achieved[i] += a.achieved
		}
	}
}

func (y *batchYear) sortIntoBins(calendars []*calendar) {
	for i, c := range calendars {
		numbers, landed := make([]float64, c.Bins.Len()), make([]float64, c.Bins.Len())
		for cohort, sizes := range c.census.sizes {
			floats.AddScaled(numbers, y.Numbers[i][cohort], sizes)
		}
		slot := 0
		for _, s := range c.steps {
			for _, sizes := range s.landedSizes {
				floats.AddScaled(landed, y.Landed[i][slot], sizes)
				slot++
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
