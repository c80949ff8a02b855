package language_test

import (
	"maps"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/pipeline"
)

type gradingArgs struct {
	Grades []float64 `arg:"grades" use:"edges" doc:"Edges of the grades."`
	Prices []float64 `arg:"prices" doc:"Price of each grade."`
	Sieve  struct {
		Meshes []float64 `arg:"meshes" use:"edges" doc:"Edges of the sieve's classes."`
	} `arg:"sieve" doc:"The sieve."`
}

func TestKindDeclaresWhichNumbersAreEdges(t *testing.T) {
	const main = `
variable "settings" { default = { grades = [1.5] } }
locals {
  limits = [2.5]
  sieve  = { meshes = [3.5] }
  prices = [5.5]
}
stage "grading" "g" {
  grades = concat(var.settings.grades, local.limits, [4.5])
  sieve  = local.sieve
  prices = local.prices
}`
	grading := pipeline.Define(pipeline.Spec{Name: "grading"}, func(*pipeline.Env, gradingArgs) (struct{}, error) { return struct{}{}, nil })
	numbers := &source.Numbers{}
	p, diags := language.Load(source.Request{
		Kinds:   []*pipeline.Kind{grading},
		Numbers: numbers,
		Source:  source.Stored{Snapshot: graph.Snapshot{Sources: map[string][]byte{"main.hcl": []byte(main)}}},
	})
	if p == nil {
		t.Fatal(diags)
	}
	call, diags := p.NewScope().Resolve(p.Nodes[len(p.Nodes)-1].Stage)
	if call == nil {
		t.Fatal(diags)
	}
	got := map[float64]source.Use{}
	for _, argument := range call.Arguments {
		for _, name := range argument.Variables {
			if i, use, ok := source.Untag(name); ok {
				got[numbers.List[i].Value] = use
			}
		}
	}
	want := map[float64]source.Use{1.5: source.Edge, 2.5: source.Edge, 3.5: source.Edge, 4.5: source.Edge, 5.5: source.Amount}
	if !maps.Equal(got, want) {
		t.Errorf("the uses are %v, want %v", got, want)
	}
}
