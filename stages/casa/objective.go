package casa

import (
	"strings"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// evaluator computes a model at given parameters, on its own tape. Its vectors
// describe the last evaluation.
type evaluator struct {
	*model
	gradient func(x, grad []float64) float64
	tape     *autodiff.Tape
	x        autodiff.Vec // the parameters
	// provisional makes a penalty that would estimate its SD use provisionalSD instead.
	provisional bool

	growthMatrices []autodiff.Vec // by growth step, where the matrix depends on parameters
	curves         []curveMatrix  // by growth step
	recruitShares  autodiff.Vec   // by bin
	natural        mortalityState
	fishing        []fleetState  // by fleet
	stock          []yearState   // by year
	surveyed       []surveyState // by survey
	series         []seriesState // by data.Indices
	compositions   [][]float64   // expected numbers, by data.Compositions
	terms          []term
	parts          []autodiff.Vec // scratch space for a concatenation
}

// term is one component of the objective, before its weight.
type term struct {
	kind, owner, of string // the parts of its name
	prior           bool   // whether it is a prior or a penalty, and not the likelihood of data
	weight          float64
	value           autodiff.Vec
}

// name formats as catch, index[dredge] or f_penalty[pots independent].
func (t term) name() string { return label(t.kind, strings.TrimSpace(t.owner+" "+t.of)) }

func (m *model) newEvaluator() *evaluator {
	e := &evaluator{
		model:          m,
		growthMatrices: make([]autodiff.Vec, len(m.steps)),
		curves:         make([]curveMatrix, len(m.steps)),
		fishing:        m.newFleetStates(),
		stock:          make([]yearState, m.years()),
		surveyed:       make([]surveyState, len(m.surveys)),
		series:         make([]seriesState, len(m.data.Indices)),
		compositions:   make([][]float64, len(m.data.Compositions)),
	}
	for y := range e.stock {
		e.stock[y].seasons = make([]seasonState, len(m.calendar[y].seasons))
	}
	e.gradient = autodiff.Gradient(e.objective)
	return e
}

// Objective is the negative log-likelihood with its priors and penalties.
func (e *evaluator) Objective(x, grad []float64) float64 { return e.gradient(x, grad) }

func (e *evaluator) objective(x autodiff.Vec) autodiff.Vec {
	e.x = x
	e.tape = x.Tape()
	e.terms = e.terms[:0]
	e.estimateGrowth()
	e.project()

	for k := range e.fleets {
		e.fitFleet(k)
	}
	for i := range e.surveys {
		e.fitSurvey(i)
	}
	if e.lpue != nil {
		e.fitLPUE()
	}
	e.penalise("recruitment_penalty", "", e.args.Recruitment.Penalties, e.logRecruits())
	for k := range e.fleets {
		f := &e.fleets[k]
		e.penalise("f_penalty", f.owner, f.penalties, e.logF(f))
	}
	if d := e.args.MortalityDeviations; d != nil {
		e.penalise("m_penalty", "", d.Penalties, e.natural.deviations)
	}

	total := e.tape.Scalar(0)
	for _, t := range e.terms {
		if t.weight > 0 {
			total = total.Add(t.value.Scale(t.weight))
		}
	}
	return total
}

func (e *evaluator) add(t term) { e.terms = append(e.terms, t) }
