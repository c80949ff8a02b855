package diagnostics

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Jitter is the kind that refits a model from perturbed starting values.
var Jitter = pipeline.Define(pipeline.Spec{
	Name:       "jitter",
	CheckModel: supportCheck(fit.Jitter),
	Doc:        "Refits a model from random starting values, and counts how many runs reach its optimum. It warns if a run finds a better one.",
	Cost:       pipeline.Replicated,
	Figures: []pipeline.Figure{{
		Name: "jitter", Title: "Jittered starts", Section: section, Rank: 72, XLabel: "Run", YLabel: "Objective less the base fit's",
		Caption: "Where each run from perturbed starting values ended. Points on the lower line reached the base fit's optimum, and a point below it found a better one. " +
			"The upper line, at 1.92, is the rise that bounds a 95% interval.",
		Layers: []pipeline.Layer{{Mark: pipeline.Points, Table: "runs", X: "run", Y: "difference", Group: "outcome"}, zeroLine, intervalLine},
	}},
}, jitter)

// JitterArgs are the arguments of a jitter stage.
type JitterArgs struct {
	Subject
	Runs      int     `arg:"runs" alias:"draws" default:"50" min:"1" max:"100000" doc:"Number of refits."`
	Spread    float64 `arg:"spread" default:"0.3" above:"0" doc:"SD of the change in each start, in units of the parameter's scale. For a logarithm, 0.3 is about 30%."`
	Around    string  `arg:"around" default:"starts" oneof:"starts,estimates" doc:"What is perturbed: the model's own starting values, or its estimates."`
	Tolerance float64 `arg:"tolerance" default:"0.01" above:"0" doc:"A run whose objective is this close to the base fit's has reached the same optimum."`
	Seed      int     `arg:"seed" default:"1" doc:"Seed of the random numbers."`
}

// JitterResult is what a jitter stage gives.
type JitterResult struct {
	Summary    []JitterSummary   `out:"summary" doc:"How the runs ended, in one row."`
	Runs       []JitterRun       `out:"runs" doc:"Each run."`
	Parameters []JitterParameter `out:"parameters" doc:"Each parameter in the base fit and in the best run."`
	Failures   []Failure         `out:"failures" doc:"Runs that did not converge."`
}

// JitterSummary counts the runs by outcome.
type JitterSummary struct {
	Runs      int     `col:"runs" alias:"draws" doc:"Number of runs."`
	Same      int     `col:"same" doc:"Runs that converged to the base fit's objective."`
	Worse     int     `col:"worse" doc:"Runs that converged to a higher one."`
	Better    int     `col:"better" doc:"Runs that ended lower, converged or not."`
	Failed    int     `col:"failed" doc:"Other runs, which did not converge."`
	Objective float64 `col:"objective" doc:"The base fit's objective."`
	Best      float64 `col:"best" doc:"The objective of the best run, or the base fit's if none is better."`
}

// JitterRun is one run.
type JitterRun struct {
	Run        int      `col:"run" doc:"Number of the run, from 1."`
	Outcome    string   `col:"outcome" doc:"same, worse, better or failed."`
	Difference *float64 `col:"difference" doc:"Its objective less the base fit's; null if it could not start."`
	Biomass    *float64 `col:"biomass" doc:"Biomass in the last year, in the model's unit."`
	F          *float64 `col:"f" unit:"1/yr" doc:"Fishing mortality in the last year."`
}

// JitterParameter is one parameter.
type JitterParameter struct {
	Name     string  `col:"name" doc:"The parameter."`
	Estimate float64 `col:"estimate" doc:"Its estimate in the base fit."`
	Best     float64 `col:"best" doc:"Its estimate in the best run."`
}

func jitter(env *pipeline.Env, a JitterArgs) (JitterResult, error) {
	var result JitterResult
	s, err := a.open(env, fit.Jitter)
	if err != nil {
		return result, err
	}
	if err := s.checkRefits("runs", a.Runs); err != nil {
		return result, err
	}
	if slices.ContainsFunc(a.Quantities, func(name string) bool { return name != "biomass" && name != "f" }) {
		env.Notef("Of the quantities, jitter reports only biomass and f.")
	}
	runs, err := replicate(env, a.Runs, func(i int) (run, error) {
		starts := a.perturbedStarts(s.fitted, pipeline.Stream(a.Seed, i))
		return s.record(method{parameters: starts, skipErrors: true}.try(env.Context(), s.model))
	})
	if err != nil {
		return result, err
	}

	var count tally
	best := s.base()
	summary := JitterSummary{Runs: a.Runs, Objective: s.result.Objective}
	for i, r := range runs {
		count.add(r.Outcome, "run %d", i+1)
		row := JitterRun{Run: i + 1, Biomass: s.final(r, "biomass"), F: s.final(r, "f")}
		row.Outcome = summary.classify(r, a.Tolerance)
		if r.Values != nil {
			row.Difference = new(r.Objective - summary.Objective)
		}
		if row.Outcome == "better" && r.Objective < best.Objective {
			best = r
		}
		result.Runs = append(result.Runs, row)
	}
	for k, name := range s.result.Names {
		result.Parameters = append(result.Parameters, JitterParameter{Name: name, Estimate: s.result.X[k], Best: best.Values[k]})
	}
	summary.Best = best.Objective
	summary.remark(env)
	result.Summary = []JitterSummary{summary}
	result.Failures = count.failures
	return result, nil
}

// perturbedStarts returns the parameters, with each estimated one's start moved by a normal step on the search scale.
func (a JitterArgs) perturbedStarts(base *fitted, random *rand.Rand) []minimize.Parameter {
	parameters := slices.Clone(base.model.Parameters())
	for k := range parameters {
		p := &parameters[k]
		if p.Fixed {
			continue
		}
		if a.Around == "estimates" {
			p.Start = base.result.X[k]
		}
		p.Start = p.Moved(p.Start, a.Spread*random.NormFloat64())
	}
	return parameters
}

// classify counts a run, and returns its outcome.
func (s *JitterSummary) classify(r run, tolerance float64) string {
	switch difference := r.Objective - s.Objective; {
	case r.Values != nil && difference < -tolerance:
		s.Better++
		return "better"
	case r.Outcome.Trouble != "":
		s.Failed++
		return "failed"
	case difference > tolerance:
		s.Worse++
		return "worse"
	}
	s.Same++
	return "same"
}

// remark records how the runs ended, and warns if they do not confirm the base fit.
func (s *JitterSummary) remark(env *pipeline.Env) {
	text := fmt.Sprintf("Of %s, %d reached the base fit's optimum, %d a worse one and %d a better one; %d failed.", words.Count(s.Runs, "run"), s.Same, s.Worse, s.Better, s.Failed)
	env.Notef("%s", text)
	score(env, "jitter", s.Better > 0 || s.Same == 0, text)
	switch {
	case s.Better > 0:
		betterOptimum.Warnf(env, "The base fit is not the best: %s of %d ended lower, by up to %.3g.\nStart the fit from the column best of the table parameters.",
			words.Count(s.Better, "run"), s.Runs, s.Objective-s.Best)
	case s.Same == 0:
		unconfirmedOptimum.Warnf(env, "None of the %s reached the base fit's optimum, so they do not confirm it.\nLower spread, or raise draws.", words.Count(s.Runs, "run"))
	}
	if s.Failed > 0 {
		failedRefits.Warnf(env, "%d of %s did not converge.\nSee the reasons in the table failures.", s.Failed, words.Count(s.Runs, "run"))
	}
}
