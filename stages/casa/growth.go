package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// growthPeriod is a [GrowthPeriod] with its model opened and its increments counted.
type growthPeriod struct {
	GrowthPeriod
	name       string
	source     growth.Model
	curve      *growthCurve // if it is estimated
	increments []incrementSample
}

// growthStep is a period's growth from January 1 to a date. In a stock that
// moults, only the annual step moves any animal, and it comes at the moult.
type growthStep struct {
	period   int // in model.growth
	date     float64
	annual   bool                 // whether it is the whole year's growth
	noGrowth bool                 // whether every animal stays in its bin
	varies   bool                 // whether the matrix depends on parameters
	matrix   *population.Growth   // nil if the curve is estimated
	backward func([]autodiff.Vec) // backpropagate, bound once so that recording it allocates nothing
}

// yearSteps are the growth steps that every year needs, and its seasons.
type yearSteps struct {
	period  int // in model.growth
	annual  int // in model.steps: the whole year's growth
	census  int // in model.steps: growth until biomass is counted
	seasons []population.Season
}

func (m *model) layOutGrowth() {
	used, ofYear := periods(m, "growth", m.args.Growth, func(g GrowthPeriod) int { return g.From })
	for _, g := range used {
		source, err := growth.Open(g.Model)
		if err != nil {
			m.problems = append(m.problems, pipeline.At("growth", err))
			return
		}
		if !source.Bins.Equal(m.args.Bins) {
			m.invalid(codes.WrongBins, "growth", "The growth model from %d has %s, but this stage has %s.\nGive both stages the same bins.",
				g.From, describeBins(source.Bins.Edges, source.Bins.Plus), describeBins(m.args.Bins.Edges, true))
			return
		}
		period := growthPeriod{GrowthPeriod: g, name: fmt.Sprint(g.From), source: source}
		m.layOutIncrements(&period)
		m.growth = append(m.growth, period)
	}
	m.layOutMoult()
	for y, period := range ofYear {
		m.calendar = append(m.calendar, yearSteps{period: period})
		m.calendar[y].annual = m.findStep(y, 1, true)
		m.calendar[y].census = m.step(y, m.args.BiomassDate)
	}
}

func describeBins(edges []float64, plus bool) string {
	text := fmt.Sprintf("%d edges from %g to %g mm", len(edges), edges[0], edges[len(edges)-1])
	if !plus {
		text += " and no plus group"
	}
	return text
}

// step finds or adds the growth step to a date in a year, and returns its index in m.steps.
func (m *model) step(y int, date float64) int {
	return m.findStep(y, date, date == 1 && m.args.Moult == nil)
}

func (m *model) findStep(y int, date float64, annual bool) int {
	period := m.calendar[y].period
	i := slices.IndexFunc(m.steps, func(s growthStep) bool { return s.period == period && s.date == date && s.annual == annual })
	if i >= 0 {
		return i
	}
	s := growthStep{period: period, date: date, annual: annual, noGrowth: m.args.Moult != nil && !annual}
	s.varies = !s.noGrowth && (m.growth[period].curve != nil || m.args.Moult.someSkip())
	m.steps = append(m.steps, s)
	return len(m.steps) - 1
}

// buildMatrices computes the matrices that no parameter changes.
func (m *model) buildMatrices() {
	for i := range m.steps {
		s := &m.steps[i]
		if period := &m.growth[s.period]; period.curve == nil && !s.noGrowth {
			s.matrix = matrices.find(period.source, s.date)
			s.backward = s.backpropagate
		}
	}
}

// grow moves numbers between bins by a growth step.
func (e *evaluator) grow(step int, numbers autodiff.Vec) autodiff.Vec {
	s := &e.steps[step]
	if s.noGrowth {
		return numbers
	}
	if s.varies {
		return redistribute(e.growthMatrices[step], numbers)
	}
	grown := e.tape.Zeros(numbers.Len())
	s.matrix.Apply(grown.Values(), numbers.Values())
	e.tape.Record(s.backward, grown, numbers)
	return grown
}

// growthMatrix is a step's whole matrix, stored as [redistribute] takes it.
func (e *evaluator) growthMatrix(step int) autodiff.Vec {
	if e.steps[step].varies {
		return e.growthMatrices[step]
	}
	return e.fixedMatrix(e.steps[step].matrix)
}

// fixedMatrix puts a banded matrix on the tape, stored as [redistribute] takes it.
func (e *evaluator) fixedMatrix(matrix *population.Growth) autodiff.Vec {
	n := e.bins()
	shares := e.tape.Zeros(n * n)
	for to := range n {
		row := matrix.Into(to)
		for i, share := range row.Shares {
			shares.Values()[(row.First+i)*n+to] = share
		}
	}
	return shares
}

// backpropagate is the adjoint of grow. The result's adjoints are not needed again, so they serve as scratch space.
func (s *growthStep) backpropagate(v []autodiff.Vec) {
	grown, numbers := v[0].Adjoints(), v[1].Adjoints()
	s.matrix.ApplyTransposed(grown, grown)
	vector.AddScaled(numbers, numbers, grown, 1)
}
