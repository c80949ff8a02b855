// Package casa is the catch-at-size analysis of NEFSC (2014, appendix B9): a
// stock of numbers at shell height that grows by a transition matrix, fitted to
// catches, surveys and size compositions by maximum likelihood.
//
// model.go lays the arguments out by year and bin, dynamics.go runs the stock through
// the years, fishing.go takes the catch, and objective.go adds up the fit. Each
// part of the model has a file that holds both its layout and its formulas.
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
	for _, note := range m.notes {
		env.Notef("%s", note)
	}
	for _, warning := range m.warnings {
		env.Warnf("%s", warning)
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
	evidence.ModelFindings = append(evidence.ModelFindings, f.Biases(env.Context(), f.model, func(name string) bool { return name == "natural_mortality" })...)
	r.Review, err = a.Review(env, evidence)
	return r, err
}
