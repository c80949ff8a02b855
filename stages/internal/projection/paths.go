package projection

import (
	"fmt"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// Step is one year of one simulated future.
type Step struct {
	Stock float64 // at the start of the year
	Catch float64
	F     float64
	Short bool // the stock could not give the catch asked for
}

// Paths contains one option's futures, by year and then by draw. The last year
// has a stock but no harvest.
type Paths [][]Step

// Follow simulates every draw under one option.
func Follow(futures Futures, option Option) Paths {
	paths := make(Paths, len(option.Takes)+1)
	for y := range paths {
		paths[y] = make([]Step, futures.Draws())
	}
	path := make([]Step, len(paths))
	for draw := range futures.Draws() {
		clear(path)
		futures.Follow(draw, option.Takes, path)
		for y, step := range path {
			paths[y][draw] = step
		}
	}
	return paths
}

// Add joins another area's futures to these, draw by draw. The F of the whole
// is the areas' F weighted by their stocks.
func (p Paths) Add(area Paths) {
	for y, steps := range p {
		for draw, a := range steps {
			b := area[y][draw]
			sum := Step{Stock: a.Stock + b.Stock, Catch: a.Catch + b.Catch, F: max(a.F, b.F), Short: a.Short || b.Short}
			if a.F != b.F && sum.Stock > 0 {
				sum.F = (a.F*a.Stock + b.F*b.Stock) / sum.Stock
			}
			steps[draw] = sum
		}
	}
}

// Project runs every option and publishes the futures as a model of the given kind.
func Project(env *pipeline.Env, kind string, futures Futures, keepDraws bool) (harvest.Result, error) {
	s := futures.Schedule()
	parts := make([]harvest.Result, len(s.Options))
	err := env.Each(len(parts), func() func(int) error {
		return func(i int) error {
			paths := Follow(futures, s.Options[i])
			parts[i].Years = s.Summarise(s.Options[i].Name, paths)
			if keepDraws {
				parts[i].Draws = s.draws(s.Options[i].Name, paths)
			}
			return nil
		}
	})
	if err != nil {
		return harvest.Result{}, err
	}
	var result harvest.Result
	for _, part := range parts {
		result.Years = append(result.Years, part.Years...)
		result.Draws = append(result.Draws, part.Draws...)
	}
	warnOfShortfall(env, result.Years)
	s.warnOfPercentages(env)
	result.Model, err = pipeline.NewModel(kind, futures)
	return result, err
}

// warnOfPercentages warns of each option whose highest F looks like a percentage.
func (s *Schedule) warnOfPercentages(env *pipeline.Env) {
	for _, option := range s.Options {
		highest, year := 0.0, 0
		for y, take := range option.Takes {
			if take.ByF && take.Amount > highest {
				highest, year = take.Amount, s.FirstYear+y
			}
		}
		refpoint.WarnOfHighF(env, option.Name, fmt.Sprintf("The f of option %q in %d", option.Name, year), &highest)
	}
}

// draws lists every year of every future of an option.
func (s *Schedule) draws(option string, paths Paths) []harvest.Draw {
	var rows []harvest.Draw
	for draw := range paths[0] {
		for y := range paths {
			step := &paths[y][draw]
			row := harvest.Draw{Option: option, Draw: draw + 1, Year: s.FirstYear + y, Stock: step.Stock}
			if y < s.Years() {
				row.Catch, row.F = &step.Catch, &step.F
			}
			rows = append(rows, row)
		}
	}
	return rows
}
