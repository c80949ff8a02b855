// Package fit is the one interface through which diagnostics use a fitted
// model. A model's package registers a [Declaration]; diagnostics import no model.
// It also contains the review that every fit gets; see [ReviewArgs.Review].
//
// A [Model] is immutable and safe to share between goroutines: a method that
// changes it returns a changed copy. Building one may take preliminary fits,
// which the context interrupts.
package fit

import (
	"context"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Model is a population model with its data. It is also a [Likelihood] or a
// [Sampled], or it is a [Combined].
type Model interface {
	// Years are the first and last years, which every [Series] spans.
	Years() (first, last int)
	// Through returns the model that the stage would build with an earlier last year.
	Through(ctx context.Context, lastYear int) (Model, error)
}

// Likelihood is a model that is fitted by minimising an objective. It may also
// be [Adjustable] and [Resampleable].
type Likelihood interface {
	Model
	// Minimizer returns the stage's settings for the minimiser.
	Minimizer() minimize.Args
	// Parameters are as the stage gave them to the minimiser, with their starts.
	Parameters() []minimize.Parameter
	// Evaluator returns a new evaluator, for use by one goroutine.
	Evaluator() Evaluator
}

// Evaluator computes a model at given parameters.
type Evaluator interface {
	// Objective is as in [minimize.Problem].
	Objective(x, grad []float64) float64
	// Report describes the last call of Objective, in memory of its own.
	Report() Report
}

// Adjustable is a model whose assumptions a profile can vary.
type Adjustable interface {
	// Settings names what Set accepts: arguments such as natural_mortality, and
	// quantities that the model otherwise solves for, such as q[dredge].
	Settings() []string
	// Set returns the model with a setting fixed at a value.
	Set(ctx context.Context, setting string, value float64) (Likelihood, error)
	// WithoutPriors drops the priors on catchability.
	WithoutPriors() Likelihood
}

// Resampleable is a model that can be fitted to other observations.
type Resampleable interface {
	// WithData takes the Data of one of the model's own reports, in the same
	// order, with only Observed and Withheld changed.
	WithData(Data) Likelihood
}

// SeparableSurveys is a model whose surveys bring more than observations, such as
// parameters or tuned weights, so that withholding their data does not remove them.
type SeparableSurveys interface {
	// SurveyNames are those that Without accepts.
	SurveyNames() []string
	// Without returns the model that the stage would build without that survey's block.
	Without(ctx context.Context, survey string) (Likelihood, error)
}

// Sampled is a model that is fitted in a way of its own, such as a posterior.
type Sampled interface {
	Model
	// Estimate fits it. A fit that cannot be trusted is an error with exit code 1.
	Estimate(env *pipeline.Env) ([]Series, error)
}

// Combined is a stock made of units that are fitted apart.
type Combined struct {
	Names []string
	Units []Model
	// Combine makes the stock's series from those of the units, which it gets
	// in order and cut to the years that all share.
	Combine func(units [][]Series) []Series
}

// Years are those that every unit covers.
func (c Combined) Years() (first, last int) {
	first, last = c.Units[0].Years()
	for _, unit := range c.Units[1:] {
		from, to := unit.Years()
		first, last = max(first, from), min(last, to)
	}
	return first, last
}

// Through ends every unit in the given year.
func (c Combined) Through(ctx context.Context, lastYear int) (Model, error) {
	units := make([]Model, len(c.Units))
	for i, unit := range c.Units {
		var err error
		if units[i], err = unit.Through(ctx, lastYear); err != nil {
			return nil, err
		}
	}
	c.Units = units
	return c, nil
}
