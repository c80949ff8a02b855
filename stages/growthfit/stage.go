// Package growthfit estimates von Bertalanffy growth, and its variation among
// individuals, from the yearly increments between shell rings (NEFSC 2014,
// section B3).
package growthfit

import (
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// Kind is the growth_fit stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "growth_fit",
	Doc: "Estimates von Bertalanffy growth from shell-ring increments, with no need of ages. " +
		"Each shell has its own L∞ and K, drawn from a bivariate normal whose means, SDs and correlation are the curve of a growth stage.",
	Cost:   pipeline.Heavy,
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "increments", Title: "Growth increments", Section: "Selectivity and growth", Rank: 47,
		XLabel: "Height at the start of the year (mm)", YLabel: "Growth in the year (mm)",
		Caption: "Each point is one year's growth between two rings. The line is the growth of a shell with the mean L∞ and K. " +
			"Only shells with a large L∞ reach the greatest heights, so the points there lie above it.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "increments", X: "start", Y: "growth"},
			{Mark: pipeline.Line, Table: "increments", X: "start", Y: "typical"},
		},
	}},
}, run)

// Args are the arguments of a growth_fit stage.
type Args struct {
	Increments []Increment `arg:"increments" doc:"The heights at pairs of successive yearly rings."`
	Correlated bool        `arg:"correlated" default:"true" doc:"Whether to estimate the correlation of L∞ and K among shells, or hold it at zero."`
	minimize.Args
}

// Increment is one year's growth of one shell.
type Increment struct {
	Shell   string   `col:"shell" doc:"Identifies the shell."`
	Start   float64  `col:"start" unit:"mm" above:"0" doc:"Height at a ring."`
	End     float64  `col:"end" unit:"mm" above:"0" doc:"Height at the next ring, a year later, or at recapture."`
	Station string   `col:"station,optional" like:"station,tow,haul" doc:"Where the shell was taken. The standard errors then allow for a station's shells growing alike."`
	Years   *float64 `col:"years_at_liberty,optional" like:"liberty,days,months,years,dt,interval,elapsed,duration" unit:"yr" above:"0" max:"50" doc:"The time from start to end, if that is not one year, as for a tagged shell."`
	Place   pipeline.Place
}

// Result is what a growth_fit stage gives.
type Result struct {
	Curve      []Curve  `out:"curve" doc:"One row: the curve of a growth stage."`
	Shells     []Shell  `out:"shells" doc:"Each shell's expected L∞ and K, given its rings."`
	Increments []Fitted `out:"increments" doc:"Each increment beside the fit, in order of height."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	if err := a.makeShellLabelsUnique(); err != nil {
		return Result{}, err
	}
	shells, err := group(a.Increments)
	if err != nil {
		return Result{}, err
	}
	parameters, err := a.parameters()
	if err != nil {
		return Result{}, err
	}
	fit, err := a.Minimize(env.Context(), minimize.Problem{Parameters: parameters, Objective: objective(shells), Derived: variation})
	if err != nil {
		return Result{}, err
	}
	if err := a.Judge(env, "The growth fit", fit.Verdict); err != nil {
		return Result{}, err
	}
	allowForStations(env, fit, shells)
	c := newCurve(fit, len(shells), len(a.Increments))
	r := Result{Curve: []Curve{c}}
	r.Shells, r.Increments = fitted(c, shells, a.Increments)
	a.warnOfCurve(env, c, fit)
	warnOfOutliers(env, r.Increments, c.ResidualSD)
	return r, nil
}

// warnOfCurve warns of estimates that are degenerate, or that suggest a wrong unit.
func (a *Args) warnOfCurve(env *pipeline.Env, c Curve, fit *minimize.Result) {
	if c.KSD < 1e-4*c.K || math.Abs(fit.X[linfAlone]) < 1e-4*c.Linf {
		zeroVariance.Warnf(env, "An SD among shells is zero, or the correlation of L∞ and K is ±1.\nSet correlated = false, or add shells that have more rings.")
	}
	plausible.LargestSize(env, "linf", c.Linf)
	if c.K < 0.03 && a.Increments[0].Years != nil {
		codes.SuspectUnit.About("k").Warnf(env, "k is only %.2g.\nCheck that years_at_liberty is in years.", c.K)
	}
	if c.K < 2.5*c.KSD {
		negativeK.Warnf(env, "k is %.3g with an SD of %.3g, so a normal distribution gives many shells a negative K.\n"+
			"Check whether the shells come from regions or periods that grow differently, and fit those apart.", c.K, c.KSD)
	}
}

// warnOfOutliers warns of increments that are far from their own shell's curve.
func warnOfOutliers(env *pipeline.Env, increments []Fitted, residualSD float64) {
	var outliers []string
	for _, f := range increments {
		if math.Abs(f.Residual) > 5*residualSD {
			outliers = append(outliers, fmt.Sprintf("shell %s from %g mm", f.Shell, f.Start))
		}
	}
	if outliers != nil {
		codes.Outlier.Warnf(env, "These increments are in the fit, but are over 5 SDs from the curve of their shell: %s.\n"+
			"Check for a missed or false ring.", words.List(outliers, 5))
	}
}
