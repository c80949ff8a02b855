// Package toy has small kinds for testing the engine without any fisheries.
package toy

import (
	"time"

	"github.com/pecten-engine/pecten/pipeline"
)

// Row is a year's catch.
type Row struct {
	Year  int     `col:"year" doc:"Year."`
	Catch float64 `col:"catch" unit:"t" min:"0" doc:"Catch."`
}

// ScaleArgs multiply a table, and misbehave on request.
type ScaleArgs struct {
	Table   []Row   `arg:"table" doc:"Catches."`
	Factor  float64 `arg:"factor" default:"1" min:"0" doc:"Multiplies them."`
	Ignored float64 `arg:"ignored" default:"0" unit:"mm" doc:"Changes the key, and not the result."`
	Seconds float64 `arg:"seconds" default:"0" doc:"How long to take."`
	Fault   string  `arg:"fault" default:"none" oneof:"none,fail,invalid,panic,nan,flag,warn,deaf" doc:"How to misbehave."`
	Terms   []Term  `block:"term" doc:"Added to each catch."`
}

// Term is a labelled block.
type Term struct {
	Name  string  `label:"name" doc:"Its name."`
	Value float64 `arg:"value" doc:"What to add."`
}

// Result is a table of catches.
type Result struct {
	Years []Row `out:"years" doc:"The catches."`
}

// Scale is a Heavy kind with a figure.
var Scale = pipeline.Define(pipeline.Spec{
	Name: "toy_scale", Doc: "Scales catches.", Cost: pipeline.Heavy,
	Figures: []pipeline.Figure{{
		Name: "catch", Title: "Catch", Caption: "Catch by year.", Section: "Estimates", Rank: 20,
		Layers: []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "catch"}},
	}},
}, scale)

func scale(env *pipeline.Env, a ScaleArgs) (Result, error) {
	switch a.Fault {
	case "fail":
		return Result{}, pipeline.Failf("Toy failed", "It was asked to.")
	case "invalid":
		return Result{}, pipeline.Invalidf("factor", "Toy refuses", "It was asked to.")
	case "panic":
		panic("asked to")
	case "nan":
		a.Factor /= 0 * a.Factor
	case "flag":
		env.Flagf("The toy fit did not converge.")
	case "warn":
		env.Warnf("The toy has doubts.")
	case "deaf":
		time.Sleep(time.Duration(a.Seconds * float64(time.Second)))
	}
	select {
	case <-time.After(time.Duration(a.Seconds * float64(time.Second))):
	case <-env.Context().Done():
	}
	env.Notef("Scaled %d rows.", len(a.Table))
	var r Result
	for _, row := range a.Table {
		row.Catch *= a.Factor
		for _, term := range a.Terms {
			row.Catch += term.Value
		}
		r.Years = append(r.Years, row)
	}
	return r, nil
}

// DrawArgs ask for random catches.
type DrawArgs struct {
	Draws   int     `arg:"draws" doc:"How many."`
	Seed    int     `arg:"seed" default:"1" doc:"Seeds the draws."`
	Seconds float64 `arg:"seconds" default:"0" doc:"How long each takes."`
}

// Draw is a Replicated kind that calls Replicate twice, the second time on the first's result.
var Draw = pipeline.Define(pipeline.Spec{Name: "toy_draw", Doc: "Draws catches.", Cost: pipeline.Replicated},
	func(env *pipeline.Env, a DrawArgs) (Result, error) {
		first, err := pipeline.Replicate(env, a.Draws, func() func(int) (float64, error) {
			return func(i int) (float64, error) {
				time.Sleep(time.Duration(a.Seconds * float64(time.Second)))
				return pipeline.Stream(a.Seed, i).Float64(), nil
			}
		})
		if err != nil {
			return Result{}, err
		}
		rows, err := pipeline.Replicate(env, a.Draws, func() func(int) (Row, error) {
			return func(i int) (Row, error) { return Row{Year: i, Catch: first[i] + first[a.Draws-1-i]}, nil }
		})
		return Result{rows}, err
	})

// Kinds lists the toys.
func Kinds() []*pipeline.Kind { return []*pipeline.Kind{Scale, Draw} }
