// Package casa is the catch-at-size analysis of NEFSC (2014, appendix B9): a
// stock of numbers at shell height that grows by a transition matrix, fitted to
// catches, surveys and size compositions by maximum likelihood.
//
// To "lay out" a part of the model is to check its arguments, arrange them by
// year and size bin, and add its parameters. A [model] is the result. An
// [evaluator] computes it at given parameters, on a tape that gives the gradient.
// Throughout, y is a year counted from the first, and k is a fleet's index.
//
// Start with model.go for the layout, dynamics.go for the stock through the years,
// and objective.go for the likelihood. fishery.go and survey.go lay out the fleets
// and the surveys, and fishing.go and index.go have their formulas. Most other
// parts of the model have one file for both their layout and their formulas.
package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

// Kind is the casa stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: modelKind,
	Doc: "Fits a size-structured population model to catches, surveys and size compositions. " +
		"It estimates biomass, recruitment and fishing mortality by year, with standard errors.",
	Cost:    pipeline.Heavy,
	Tables:  listings,
	Figures: listing.Lead(figures, "biomass", "f", "recruits"),
}, run)

func run(env *pipeline.Env, a Args) (Result, error) {
	m, err := newModel(env.Context(), a)
	if err != nil {
		return Result{}, err
	}
	for _, note := range m.remarks.Notes {
		env.Notef("%s", note)
	}
	for _, warning := range m.remarks.Findings {
		env.Report(warning)
	}
	f, err := m.estimate(env.Context())
	if err != nil {
		return Result{}, err
	}
	if err := f.judge(env); err != nil {
		return Result{}, err
	}
	f.remark(env)
	r, err := f.result()
	if err != nil {
		return r, err
	}
	evidence := f.evidence()
	isM := func(parameter string) bool { return parameter == "natural_mortality" }
	evidence.ModelFindings = append(evidence.ModelFindings, f.Biases(env.Context(), f.model, isM)...)
	r.Review, err = a.Review(env, evidence)
	return r, err
}
