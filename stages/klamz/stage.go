// Package klamz is the KLAMZ delay-difference model (NEFSC 2013, appendix A4): a
// stock of new and old recruits, in biomass or numbers, fitted to surveys by
// penalised likelihood. It also projects the fit.
package klamz

import (
	"errors"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/listing"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

const kindName = "klamz"

// Kind is the klamz stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: kindName,
	Doc: "Fits the KLAMZ delay-difference model to catch and survey indices, in biomass or numbers. " +
		"It equals an age-structured model with knife-edge selection, and needs no age or size data.",
	Cost:    pipeline.Heavy,
	Tables:  listings,
	Figures: listing.Lead(figures, "biomass", "abundance", "f", "recruits"),
}, run)

// Result is what klamz gives. Amounts without a unit are in t, or in millions for a model in numbers.
type Result struct {
	Years      []Year         `out:"years" doc:"The stock and its rates, with delta-method standard errors."`
	Estimates  []Estimate     `out:"estimates" doc:"Quantities without a year: q[SURVEY], recent_stock, recent_f, the per-recruit f_01, f_max and f_spr, and msy, stock_msy, f_msy and their status ratios if there is a production curve."`
	Parameters []Parameter    `out:"parameters" doc:"Every parameter."`
	Indices    []IndexFit     `out:"indices" doc:"Each survey and effort value, with its 95% interval and its prediction."`
	Likelihood []Component    `out:"likelihood" doc:"The terms of the objective, with their weights applied, and their total."`
	PerRecruit []PerRecruit   `out:"per_recruit" doc:"Yield, stock and spawners per recruit."`
	Production []CurvePoint   `out:"production" doc:"The fitted production curve; empty without one."`
	Review     []fit.Finding  `out:"review" doc:"Whether the fit can be believed: a row for each check and subject."`
	Model      pipeline.Model `out:"model" model:"klamz" doc:"The model and its data, for the diagnostics and klamz_projection."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	m := build(a)
	m.warnOfInputs(env)
	e, estimate, err := m.fit(env)
	if err != nil {
		return Result{}, err
	}
	e.remark(env)
	result := e.result(estimate.Result)
	evidence := e.evidence(estimate)
	mayBeBiased := func(parameter string) bool { return parameter == "log_m" || isLogSD(parameter) }
	evidence.ModelFindings = append(evidence.ModelFindings, estimate.Biases(env.Context(), m, mayBeBiased)...)
	if result.Review, err = a.Review(env, evidence); err != nil {
		return result, err
	}
	result.Model, err = pipeline.NewModel(kindName, a)
	return result, err
}

// fit minimises the objective, and refuses a fit that cannot be trusted. The
// evaluator is left at the estimates.
func (m *model) fit(env *pipeline.Env) (*evaluator, *fit.Solved, error) {
	e := m.newEvaluator()
	r, err := fit.Solve(env.Context(), m, e, e.derived)
	if err != nil {
		return nil, nil, err
	}
	if err := errors.Join(e.checkCatchIsPossible(), collapsedSD(r.Result)); err != nil {
		return nil, nil, err
	}
	return e, r, r.Judge(env)
}

// atMaxF returns the years that are fished at max_f.
func (e *evaluator) atMaxF() []int {
	var years []int
	for t, f := range e.population.f.Values() {
		if f > 0.999*e.args.MaxF {
			years = append(years, e.years[t])
		}
	}
	return years
}

// checkCatchIsPossible refuses a fit that reaches max_f. It names the largest catch too,
// because a wrong catch can distort the fit until other years' catches are the impossible ones.
func (e *evaluator) checkCatchIsPossible() error {
	years := e.atMaxF()
	if years == nil {
		return nil
	}
	name, unit := e.args.stockName()
	t := floats.MaxIdx(e.catch)
	return codes.ImpossibleCatch.Failf(
		"The fitted stock can give the catch of %s only at max_f = %g or beyond. The largest catch is %.7g %s in %d, from a fitted %s of %.7g.\n"+
			"Check the catches, their unit and each Q. If nothing sets the scale, give a Q a prior.",
		words.List(years, 8), e.args.MaxF, e.catch[t], unit, e.years[t], name, e.population.stock.Values()[t])
}

func isLogSD(name string) bool { return name == "log_recruit_sd" || strings.HasPrefix(name, "log_sd[") }

// collapsedSD refuses a fit in which an estimated SD has gone to zero.
func collapsedSD(r *minimize.Result) error {
	var errs []error
	for _, name := range r.Verdict.AtBounds {
		if isLogSD(name) {
			errs = append(errs, zeroSD.Failf(
				"%s fell to its bound, because the model can make those residuals zero.\nGive it instead: sd in the recruitment block, or cv in a survey.", name))
		}
	}
	return errors.Join(errs...)
}
