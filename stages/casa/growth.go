package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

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
	period   int
	date     float64
	annual   bool
	still    bool               // nothing grows
	varies   bool               // with the parameters
	matrix   *population.Growth // nil if the curve is estimated
	backward func([]autodiff.Vec)
}

// yearSteps are the growth steps that every year needs, and its seasons.
type yearSteps struct {
	period         int
	annual, census int
	seasons        []population.Season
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
			m.invalid("growth", "Size bins do not match", "The growth model from %d has %s, but this stage has %s. Give both stages the same bins.",
				g.From, describe(source.Bins.Edges, source.Bins.Plus), describe(m.args.Bins.Edges, true))
			return
		}
		period := growthPeriod{GrowthPeriod: g, name: fmt.Sprint(g.From), source: source}
		m.layOutIncrements(&period)
		m.growth = append(m.growth, period)
	}
	m.layOutMoult()
	for y, period := range ofYear {
		m.calendar = append(m.calendar, yearSteps{period: period})
		m.calendar[y].annual, m.calendar[y].census = m.findStep(y, 1, true), m.step(y, m.args.BiomassDate)
	}
}

func describe(edges []float64, plus bool) string {
	text := fmt.Sprintf("%d edges from %g to %g mm", len(edges), edges[0], edges[len(edges)-1])
	if !plus {
		text += " and no plus group"
	}
	return text
}

// step finds or adds the growth step to a date in a year.
func (m *model) step(y int, date float64) int {
	return m.findStep(y, date, date == 1 && m.args.Moult == nil)
}

func (m *model) findStep(y int, date float64, annual bool) int {
	period := m.calendar[y].period
	i := slices.IndexFunc(m.steps, func(s growthStep) bool { return s.period == period && s.date == date && s.annual == annual })
	if i < 0 {
		s := growthStep{period: period, date: date, annual: annual, still: m.args.Moult != nil && !annual}
		s.varies = !s.still && (m.growth[period].curve != nil || m.args.Moult.someSkip())
		i, m.steps = len(m.steps), append(m.steps, s)
	}
	return i
}

// buildMatrices computes the matrices that no parameter changes.
func (m *model) buildMatrices() {
	for i := range m.steps {
		s := &m.steps[i]
		if period := &m.growth[s.period]; period.curve == nil && !s.still {
			s.matrix = matrices.find(period.source, s.date)
			s.backward = s.passBack
		}
	}
}

// grow moves numbers between bins by a growth step.
func (e *evaluator) grow(step int, numbers autodiff.Vec) autodiff.Vec {
	s := &e.steps[step]
	if s.still {
		return numbers
	}
	if s.varies {
		return spread(e.growthShares[step], numbers)
	}
	grown := e.tape.Zeros(numbers.Len())
	s.matrix.Apply(grown.Values(), numbers.Values())
	e.tape.Record(s.backward, grown, numbers)
	return grown
}

// shares is a step's whole matrix, laid out as [spread] takes it.
func (e *evaluator) shares(step int) autodiff.Vec {
	if e.steps[step].varies {
		return e.growthShares[step]
	}
	return e.fixedShares(e.steps[step].matrix)
}

func (e *evaluator) fixedShares(matrix *population.Growth) autodiff.Vec {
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

// passBack is the adjoint of grow. The result's adjoints are spent, so they serve as scratch space.
func (s *growthStep) passBack(v []autodiff.Vec) {
	grown, numbers := v[0].Adjoints(), v[1].Adjoints()
	s.matrix.ApplyTransposed(grown, grown)
	vector.AddScaled(numbers, numbers, grown, 1)
}
