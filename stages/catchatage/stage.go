// Package catchatage fits the state-space age-structured model of Nielsen and
// Berg (2014) and Berg and Nielsen (2016), and gives advice from it.
package catchatage

import (
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/listing"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// Kind is the catch_at_age stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: modelKind,
	Doc: "Fits the state-space age-structured model of SAM to catch and surveys at age. " +
		"Numbers and fishing mortality at age are random processes, integrated out by the Laplace approximation. It takes Lowestoft files and model.cfg as they are.",
	Tables:  listings,
	Figures: listing.Lead(figures(), "biomass", "f", "recruits"),
}, run)

func run(env *pipeline.Env, a Args) (Result, error) {
	m, remarks, err := newModel(&a)
	if err != nil {
		return Result{}, err
	}
	for _, note := range remarks.Notes {
		env.Notef("%s", note)
	}
	for _, f := range remarks.Findings {
		env.Report(f)
	}
	plausible.Mortality(env, "natural_mortality", new(m.highestM()))
	s, err := m.estimate(env)
	if err != nil {
		return Result{}, err
	}
	result := Result{Summary: []Summary{s.summary()}, Years: s.yearRows(), Ages: s.ageRows(), Parameters: s.parameterRows(), Fitted: s.fittedRows()}
	for _, c := range s.components() {
		result.Likelihood = append(result.Likelihood, Component{c.Name, c.Value})
	}
	result.Likelihood = append(result.Likelihood, Component{"total", s.result.Objective})
	if result.Review, err = a.Review(env, s.evidence(result)); err != nil {
		return result, err
	}
	result.Model, err = s.publish()
	return result, err
}

// publish encodes the model with its estimates and their covariance.
func (s *solution) publish() (pipeline.Model, error) {
	p := published{Model: s.model, X: s.result.X}
	if s.result.Covariance != nil {
		for i := range p.X {
			for j := range p.X {
				p.Covariance = append(p.Covariance, s.result.Covariance.At(i, j))
			}
		}
	}
	return pipeline.NewModel(modelKind, p)
}

// solution is the model at its estimates.
type solution struct {
	*evaluator
	result    *minimize.Result
	converged bool
}

// estimate fits the model, and judges both the search for the parameters and that for the states.
func (m *model) estimate(env *pipeline.Env) (*solution, error) {
	s := &solution{evaluator: m.newEvaluator()}
	var err error
	s.result, err = m.Fitting.Minimize(env.Context(), minimize.Problem{Parameters: s.fixedEffects(), Objective: s.Objective, Derived: s.derived})
	if inner := s.solver.Inner(); env.Context().Err() == nil && !inner.Converged {
		return nil, codes.NotConverged.Failf("The search for N and F found no optimum%s.\nCheck the catch and surveys there for a value in the wrong unit, or let more ages share an F.",
			words.Enclose(" near ", s.stateName(inner.Undetermined), ""))
	}
	if err != nil {
		return nil, err
	}
	verdict := s.result.Verdict
	verdict.AtBounds = nil // the review reports them
	if err := m.Fitting.Judge(env, "The fit", verdict); err != nil {
		return nil, err
	}
	if !s.confirmStates(env) {
		return s, nil
	}
	s.converged = verdict.Converged
	env.Notef("The states: converged, with a largest gradient of %.2g and a positive-definite Hessian.", s.solver.Inner().MaxGradient)
	return s, nil
}

// confirmStates flags the fit, and returns false, if a new search for the states from the first
// guess reaches another mode. During the fit, each search began at the previous mode.
func (s *solution) confirmStates(env *pipeline.Env) bool {
	afresh := s.Solver().Objective(s.result.X, nil)
	if math.Abs(afresh-s.result.Objective) > 1e-4 {
		severalOptima.Flagf(env, "N and F have more than one optimum at the estimates: the objective is %.3f at one and %.3f at another.\n"+
			"Look for outliers, or let more ages share an F.", s.result.Objective, afresh)
		return false
	}
	return true
}

// stateName describes a state, such as "N at age 3 in 2001". It is empty for a negative index.
func (d *density) stateName(state int) string {
	if state < 0 {
		return ""
	}
	width := d.ages() + len(d.stateAges)
	what, age := "N", state%width
	if age >= d.ages() {
		what, age = "F", d.stateAges[age-d.ages()]
	}
	return fmt.Sprintf("%s at age %d in %d", what, d.FirstAge+age, d.FirstYear+state/width)
}
