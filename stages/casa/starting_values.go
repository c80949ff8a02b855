package casa

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The starting F begins at usualF, and stays between leastF and mostF.
const usualF, leastF, mostF = 0.3, 1e-4, 1.5

// chooseStart sets the starting abundance, recruitment and F from the data. The
// catch likelihood is flat far above the observed catch and very steep below it,
// so a start matters. Each round moves F toward the catch, and recruitment
// toward what the next few years' surveys and catches call for.
func (m *model) chooseStart() {
	const (
		rounds    = 8 // that move both recruitment and F
		roundsOfF = 2 // that follow them, and move only F
		lookAhead = 3 // years
		damping   = 0.7
	)
	e := m.newEvaluator()
	x := m.starts()
	// logNumbers is the part of x that sets the animals that enter in each year, from the year first.
	logNumbers := x[m.recruitment.logRecruits:][:m.years()-1]
	first := 1
	if m.args.Start != unfishedStart {
		logNumbers = x[m.initial.logAbundance:][:m.years()]
		first = 0
		logNumbers[0] = -math.Log(-math.Expm1(-m.args.NaturalMortality - usualF/2)) // the equilibrium of 1 recruit a year
	}
	for _, f := range m.fleets {
		start := usualF
		if f.name != fisheryName {
			start /= 10
		}
		floats.AddConst(math.Log(start), x[f.logF:][:len(f.fished)])
	}
	e.Objective(x, nil)
	floats.AddConst(e.roughScale(), logNumbers)

	for round := range rounds + roundsOfF {
		e.Objective(x, nil)
		shortfall := e.shortfallByYear()
		for k := range m.fleets {
			e.moveTowardCatch(&m.fleets[k], x, shortfall)
		}
		for y := first; y < m.years() && round < rounds; y++ {
			ahead := shortfall[y:min(y+lookAhead, m.years())]
			change := min(max(floats.Sum(ahead)/lookAhead, -1), 1)
			logNumbers[y-first] += change * damping
		}
	}
	if m.lpue != nil {
		e.Objective(x, nil)
		x[m.lpue.logScale] += e.shortfall(m.lpue.series)
	}
	for i := range x {
		m.parameters[i].Start = x[i]
	}
}

// moveTowardCatch scales each of a fleet's F by the ratio of the observed to the
// predicted catch, in the year's most precise series. If that needs more than mostF,
// the stock is too small, and the year's log shortfall is raised to say so.
func (e *evaluator) moveTowardCatch(f *fleet, x, shortfall []float64) {
	for i, y := range f.fished {
		logF := &x[f.logF+i]
		wanted := 0.0
		leastSpread := unbounded
		for _, c := range f.catches {
			j := slices.Index(c.years, y)
			if j >= 0 && c.spreads[j] < leastSpread {
				observed := e.data.Indices[c.index].Observations[j].Observed
				wanted = *logF + math.Log(observed/e.series[c.index].predicted[j])
				leastSpread = c.spreads[j]
			}
		}
		*logF = min(max(wanted, math.Log(leastF)), math.Log(mostF))
		if wanted > *logF {
			shortfall[y] = max(shortfall[y], wanted-*logF)
		}
	}
}

// provisionalSD is the SD, during startWithKnownSDs, of a penalty that estimates its own.
const provisionalSD = 1

// startWithKnownSDs moves the start to a fit in which every penalty has an SD. A
// penalty that estimates its own is minus infinity where the deviations vanish,
// so the search must begin near the minimum that the data support.
func (m *model) startWithKnownSDs(ctx context.Context) error {
	penalties := slices.Concat(m.args.Recruitment.Penalties, or(m.args.MortalityDeviations, MortalityDeviations{}).Penalties)
	for _, f := range m.fleets {
		penalties = append(penalties, f.penalties...)
	}
	if !slices.ContainsFunc(penalties, func(p Penalty) bool { return p.SD == nil }) {
		return nil
	}
	e := m.newEvaluator()
	e.provisional = true
	result, err := m.args.Minimize(ctx, minimize.Problem{Parameters: m.parameters, Objective: e.Objective, SkipErrors: true})
	if err != nil {
		return err
	}
	for i, x := range result.X {
		m.parameters[i].Start, m.parameters[i].Phase = x, 1
	}
	return nil
}

// starts are the parameters' starting values, in a new slice.
func (m *model) starts() []float64 {
	x := make([]float64, len(m.parameters))
	for i, p := range m.parameters {
		x[i] = p.Start
	}
	return x
}

// shortfall is the log of a series' observed total over its predicted total.
func (e *evaluator) shortfall(series int) float64 {
	observed := 0.0
	for _, o := range e.data.Indices[series].Observations {
		observed += o.Observed
	}
	return math.Log(observed / floats.Sum(e.series[series].predicted))
}

// roughScale is the log of the factor that brings the stock to the first survey
// whose catchability is known beforehand, or else to the catch.
func (e *evaluator) roughScale() float64 {
	for i, s := range e.surveys {
		if s.readings != nil && (s.Q != nil || s.QPrior != nil) {
			return e.shortfall(s.series[0].index) + math.Log(e.surveyed[i].q/s.expectedQ())
		}
	}
	for _, f := range e.fleets {
		if f.catches != nil {
			return e.shortfall(f.catches[0].index)
		}
	}
	return 0
}

// shortfallByYear is the mean log of each year's indices over their predictions,
// at the catchability that is known beforehand, if one is.
func (e *evaluator) shortfallByYear() []float64 {
	shortfall := make([]float64, e.years())
	count := make([]float64, e.years())
	for i, s := range e.surveys {
		for _, series := range s.series {
			for j, o := range e.data.Indices[series.index].Observations {
				ratio := o.Observed / e.series[series.index].predicted[j]
				y := o.Year - e.args.FirstYear
				if s.Q == nil && s.QPrior != nil {
					ratio *= e.surveyed[i].q / s.QPrior.Mean
				}
				if !o.Withheld {
					count[y]++
					shortfall[y] += (math.Log(ratio) - shortfall[y]) / count[y] // a running mean
				}
			}
		}
	}
	return shortfall
}
