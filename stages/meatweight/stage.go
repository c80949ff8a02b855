// Package meatweight relates meat weight to shell height and other covariates
// with generalised linear mixed models (NEFSC 2014, appendix B3; Smith and
// Lundy 2002, equation 1).
//
// It has its own Laplace approximation, in glmm.go, because each station has only
// two random effects and their derivatives have a closed form. The general one in
// package laplace gives the same estimates, but makes the stage about six times
// slower on 42,000 shells.
package meatweight

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/formula"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/ranking"
)

// Kind is the meat_weight stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "meat_weight",
	Doc: "Fits meat weight to shell height and any other terms, with random effects by station. " +
		"Each candidate is a gamma or lognormal model with a log link, fitted by Laplace approximation to the same shells. " +
		"The results come from the candidate with the lowest AIC, unless use names another.",
	Cost:   pipeline.Heavy,
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "meat_weight", Title: "Meat weight at shell height", Section: "Catch and biology", Rank: 92, YLabel: "Meat weight (g)",
		Caption: "Points are the mean weights of the shells in 5 mm classes. The line is the mean that the fixed terms predict for the same shells.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "heights", X: "height", Y: "predicted", Label: "Predicted"},
			{Mark: pipeline.Points, Table: "heights", X: "height", Y: "observed", Label: "Observed"},
		},
	}},
}, run)

// Args are the arguments of a meat_weight stage.
type Args struct {
	Shells     *pipeline.Table   `arg:"shells" doc:"A row for each shell: height (mm), weight (g), the station's columns and those in the terms. A column named depth is in m."`
	Station    []string          `arg:"station" default:"[\"station\"]" doc:"Columns that together identify a station. Include the year if station numbers start again each year."`
	MinHeight  float64           `arg:"min_height" alias:"min_size" default:"0" unit:"mm" min:"0" doc:"Smaller shells are left out."`
	Candidates []Candidate       `block:"candidate" doc:"A model to fit; at least one."`
	Use        string            `arg:"use,optional" doc:"The candidate that gives the results. The default is the one with the lowest AIC."`
	At         map[string]string `arg:"at,optional" doc:"Values of covariates for relation and depth_relation, such as { area = \"NLS\", latitude = 41 }. The others are averaged over the shells."`
	minimize.Args
}

// Candidate is one model.
type Candidate struct {
	Name   string `label:"name" doc:"Names the candidate."`
	Terms  string `arg:"terms" default:"log(height)" doc:"Fixed terms as in R, such as log(height) * log(depth) + area. For a depth threshold write log(depth):above(depth, 90)."`
	Random string `arg:"random" default:"intercept" oneof:"none,intercept,slope" doc:"What varies by station: nothing, the intercept, or both it and the slope on log height."`
	Family string `arg:"family" default:"gamma" oneof:"gamma,lognormal" doc:"The distribution of weights at a station."`
}

// Result is what a meat_weight stage gives.
type Result struct {
	Model         pipeline.Model `out:"model" model:"meat_weight" doc:"The chosen fit, for meat_anomaly."`
	Relation      []Relation     `out:"relation" doc:"One row, by height alone: the weight of casa, sym or sams. Empty if the terms are not linear in log height."`
	DepthRelation []Relation     `out:"depth_relation" doc:"One row, by height and depth: the weight of survey. Empty if the terms are not linear in log height and log depth."`
	Coefficients  []Coefficient  `out:"coefficients" doc:"The fixed effects of the chosen candidate."`
	Covariance    []Covariance   `out:"covariance" doc:"Their covariance, a row for each pair."`
	Fit           []Summary      `out:"fit" doc:"One row: the chosen candidate."`
	Candidates    []Summary      `out:"candidates" doc:"Every candidate, the lowest AIC first."`
	Stations      []Station      `out:"stations" doc:"The stations' random effects."`
	Heights       []HeightClass  `out:"heights" doc:"Observed and predicted mean weights in 5 mm classes."`
	Counts        []Count        `out:"counts" doc:"The rows used and left out."`
}

// Check parses the terms, and matches use and at to the candidates.
func (a *Args) Check() error {
	if len(a.Candidates) == 0 {
		return finding.MissingArgument.Invalidf("", "The stage has no candidate.\nAdd a block such as candidate \"simple\" { terms = \"log(height)\" }.")
	}
	var errs []error
	var names, covariates []string
	for _, c := range a.Candidates {
		names = append(names, c.Name)
		terms, err := formula.Parse(c.Terms)
		switch {
		case err != nil:
			return pipeline.At(c.argument(), err)
		case slices.Contains(terms.Columns(), "weight"):
			errs = append(errs, finding.ConflictingArguments.Invalidf(c.argument(), "%q would predict weight from itself.\nRemove weight from the terms.", c.Terms))
		}
		covariates = append(covariates, slices.DeleteFunc(terms.Columns(), func(name string) bool { return name == "height" })...)
	}
	if a.Use != "" && !slices.Contains(names, a.Use) {
		errs = append(errs, finding.NoMatch.Invalidf("use", "There is no candidate %q.%s\nSet use to one of %s.", a.Use, words.Suggest(a.Use, names), words.List(names, 8)))
	}
	for _, name := range slices.Sorted(maps.Keys(a.At)) {
		if !slices.Contains(covariates, pipeline.ColumnName(name)) {
			errs = append(errs, finding.NoMatch.Invalidf("at", "No candidate has a covariate %q.%s\n"+
				"Remove it from at, or add it to the terms.", name, words.Suggest(name, covariates)))
		}
	}
	if len(a.Station) == 0 {
		errs = append(errs, finding.MissingArgument.Invalidf("station", "station is an empty list.\nName at least one column."))
	}
	return errors.Join(errs...)
}

// argument is the path of the candidate's terms, at which an error points.
func (c Candidate) argument() string { return fmt.Sprintf("candidate[%q].terms", c.Name) }

func run(env *pipeline.Env, a Args) (Result, error) {
	data, counts, err := a.selectShells()
	if err != nil {
		return Result{}, pipeline.At("shells", err)
	}
	noteCounts(env, counts)
	a.warnOfUnusedData(env, data, counts)
	warnOfUnits(env, data)
	warnOfReusedStations(env, data)

	fits := make([]*fit, len(a.Candidates))
	err = env.Each(len(fits), func() func(int) error {
		return func(i int) (err error) {
			fits[i], err = a.Candidates[i].fit(env.Context(), a.Args, data)
			return pipeline.At(a.Candidates[i].argument(), err)
		}
	})
	if err != nil {
		return Result{}, err
	}
	ranks := make([]ranking.Fit, len(fits))
	for i, f := range fits {
		ranks[i] = ranking.Fit{Name: f.Name, LogLikelihood: f.logLikelihood, Verdict: f.verdict}
	}
	table, err := ranking.Rank(env, a.Args, ranks, a.Use)
	if err != nil {
		return Result{}, err
	}

	r := Result{Counts: counts}
	var chosen *fit
	for _, row := range table {
		i := slices.IndexFunc(fits, func(f *fit) bool { return f.Name == row.Name })
		r.Candidates = append(r.Candidates, fits[i].summary(row, data))
		if row.Chosen {
			chosen = fits[i]
			r.Fit = []Summary{fits[i].summary(row, data)}
		}
	}
	chosen.warnOfIgnoredStations(env, data, &a)
	chosen.warnOfAt(env, data, a.At)
	err = chosen.report(env, &r, data, a.At)
	return r, err
}

// noteCounts says how many rows were used, and why the others were not.
func noteCounts(env *pipeline.Env, counts []Count) {
	var leftOut []string
	for _, c := range counts[fateUsed+1:] {
		if c.Rows > 0 {
			leftOut = append(leftOut, fmt.Sprintf("%d (%s)", c.Rows, c.Fate))
		}
	}
	env.Notef("Fitted to %s. Left out: %s.", words.Count(counts[fateUsed].Rows, "shell"), words.List(leftOut, len(counts)))
}
