package diagnostics

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// fitted is a model at its estimates.
type fitted struct {
	model  fit.Likelihood
	result *minimize.Result
	fit.Report
}

// method says how to fit a model again. The zero method is a plain run.
type method struct {
	parameters []minimize.Parameter // in place of the model's own
	from       *minimize.Result     // a warm start
	skipErrors bool                 // no Hessian, so no standard errors
}

// openLikelihood is [openModel] for a diagnostic that minimises the model's objective.
func openLikelihood(ctx context.Context, diagnostic fit.Diagnostic, published pipeline.Model) (fit.Likelihood, error) {
	model, err := openModel(ctx, diagnostic, published)
	if err != nil {
		return nil, err
	}
	return requireAbility[fit.Likelihood](model, "minimise one objective")
}

// openBase repeats the fit that published the model. That stage has already
// judged it, and its flags travel with the model.
func openBase(env *pipeline.Env, diagnostic fit.Diagnostic, published pipeline.Model) (*fitted, error) {
	model, err := openLikelihood(env.Context(), diagnostic, published)
	if err != nil {
		return nil, err
	}
	base, err := method{}.fit(env.Context(), model)
	if err != nil {
		return nil, err
	}
	if !base.result.Verdict.Converged && !model.Minimizer().AcceptUnconverged {
		return nil, model.Minimizer().Judge(env, "The base fit", base.result.Verdict)
	}
	return base, nil
}

// requireAbility returns the model as the optional interface T, or an error that says what the model cannot do.
func requireAbility[T any](model fit.Model, action string) (T, error) {
	able, ok := model.(T)
	if !ok {
		return able, unsupported.Invalidf("model", "This kind of model cannot %s.\nUse another diagnostic, or change the model in its own stage.", action)
	}
	return able, nil
}

// fit minimises the model. A warm start that does not converge is followed by a cold one.
func (m method) fit(ctx context.Context, model fit.Likelihood) (*fitted, error) {
	evaluator := model.Evaluator()
	problem := minimize.Problem{Parameters: m.parameters, Objective: evaluator.Objective, From: m.from, SkipErrors: m.skipErrors}
	if problem.Parameters == nil {
		problem.Parameters = model.Parameters()
	}
	if !m.skipErrors {
		problem.Derived = func([]float64) []float64 { return derived(evaluator.Report()) }
	}
	result, err := model.Minimizer().Minimize(ctx, problem)
	converged := err == nil && result.Verdict.Converged
	if !converged && m.from != nil && ctx.Err() == nil {
		m.from = nil
		return m.fit(ctx, model)
	}
	if err != nil {
		return nil, err
	}
	f := &fitted{model: model, result: result, Report: evaluator.Report()}
	if result.DerivedSE != nil {
		rest := result.DerivedSE[len(f.Scalars):]
		for i := range f.Series {
			n := len(f.Series[i].Values)
			f.Series[i].SetSE(rest[:n])
			rest = rest[n:]
		}
	}
	return f, nil
}

// derived lists the quantities that need standard errors: a report's scalars, and then its series.
func derived(r fit.Report) []float64 {
	var values []float64
	for _, s := range r.Scalars {
		values = append(values, s.Value)
	}
	for _, s := range r.Series {
		values = append(values, s.Values...)
	}
	return values
}

// outcome is how one of many refits ended.
type outcome struct {
	Trouble string // why the fit did not converge; empty if it did
	Usable  bool   // it converged, or the model accepts that it did not
}

// try is fit for one of many refits: a failure is an outcome, and only an
// interrupt or a defect is an error. The fit is nil if it could not start.
func (m method) try(ctx context.Context, model fit.Likelihood) (*fitted, outcome, error) {
	f, err := m.fit(ctx, model)
	switch {
	case err != nil:
		o, err := outcomeOf(err)
		return nil, o, err
	case !f.result.Verdict.Converged:
		return f, outcome{Trouble: f.result.Verdict.String(), Usable: model.Minimizer().AcceptUnconverged}, nil
	}
	return f, outcome{Usable: true}, nil
}

// outcomeOf turns a problem with one refit into its outcome. Any other error, such as an interrupt, is passed on.
func outcomeOf(err error) (outcome, error) {
	if p, ok := errors.AsType[*pipeline.Problem](err); ok {
		return outcome{Trouble: oneLine(p.Error())}, nil
	}
	return outcome{}, err
}

// oneLine makes a message fit in a cell of the table failures.
func oneLine(message string) string { return strings.ReplaceAll(message, "\n", " ") }

// Failure is a refit that did not converge.
type Failure struct {
	Run    string `col:"run" doc:"The refit: a peel, a replicate or a value."`
	Reason string `col:"reason" doc:"Why it failed."`
	Kept   bool   `col:"kept" doc:"Whether its results are used all the same, because the model sets accept_unconverged."`
}

// Limit is how many refits may fail.
type Limit struct {
	MaxFailed float64 `arg:"max_failed" default:"0.25" min:"0" below:"1" doc:"The largest share of refits that may fail. Those that do are listed in failures, and left out of the summaries."`
}

// tally counts refits.
type tally struct {
	total    int
	unusable int // failures that the summaries leave out
	failures []Failure
}

// add counts one refit, which the format names, and reports whether its results are usable.
func (t *tally) add(o outcome, format string, a ...any) bool {
	t.total++
	if o.Trouble != "" {
		t.failures = append(t.failures, Failure{Run: fmt.Sprintf(format, a...), Reason: o.Trouble, Kept: o.Usable})
	}
	if !o.Usable {
		t.unusable++
	}
	return o.Usable
}

// judge reports the failures through remark, which is failedRefits.Warnf or failedRefits.Flagf, and fails if there are too many.
// It flags the results if they rest on a refit that did not converge.
func (t *tally) judge(env *pipeline.Env, limit Limit, remark func(to finding.Sink, format string, a ...any)) error {
	if len(t.failures) == 0 {
		env.Notef("All %s converged.", words.Count(t.total, "refit"))
		return nil
	}
	var runs []string
	for _, f := range t.failures {
		runs = append(runs, f.Run)
	}
	text := fmt.Sprintf("%d of %s did not converge (%s)", len(runs), words.Count(t.total, "refit"), words.List(runs, 5))
	if float64(t.unusable) > limit.MaxFailed*float64(t.total) {
		first := t.failures[slices.IndexFunc(t.failures, func(f Failure) bool { return !f.Kept })]
		return tooManyFailures.Failf("%s, and max_failed is %g. For %s: %s\nSimplify the model, or raise max_failed to summarise the rest.",
			text, limit.MaxFailed, first.Run, first.Reason)
	}
	if kept := len(t.failures) - t.unusable; kept > 0 {
		text = fmt.Sprintf("%s, and accept_unconverged keeps %d", text, kept)
		remark = failedRefits.Flagf
	}
	remark(env, "%s. The summaries leave out %d.\nSee the reasons in the table failures.", text, t.unusable)
	return nil
}
