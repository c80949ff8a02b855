// Package hcl loads a folder of *.hcl files as a pipeline, which package runner
// then plans or runs.
package hcl

import (
	"path/filepath"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/pipeline"
)

// Pipeline is a checked pipeline with its inputs read. It may be run many times.
type Pipeline engine.Sealed[*engine.Loaded]

// Option changes what [Load] loads.
type Option func(*source.Request)

// Var sets a variable, as --var does: the value is an HCL literal, such as 0.25
// or ["MA", "GB"], and text needs no quotes. It wins over any [VarFile].
func Var(name, value string) Option {
	return func(r *source.Request) {
		r.Overrides = append(r.Overrides, source.Override{Name: name, Text: value, Bare: true, SetBy: "--var"})
	}
}

// VarFile sets variables from an HCL or JSON file, as --var-file does.
func VarFile(path string) Option {
	return func(r *source.Request) { r.VariableFiles = append(r.VariableFiles, path) }
}

// Load reads the pipeline in dir and its inputs, and checks all that can be
// checked before a stage runs. kinds are those that it may use, such as
// stages.All(). The error's text lists every mistake, each with its place.
func Load(dir string, kinds []*pipeline.Kind, options ...Option) (*Pipeline, error) {
	if err := engine.CheckKinds(kinds); err != nil {
		return nil, err
	}
	request := source.Request{Source: source.Dir(dir), Kinds: kinds}
	for _, option := range options {
		option(&request)
	}
	p, diags := language.Load(request)
	if p == nil {
		return nil, diags
	}
	absolute, _ := filepath.Abs(dir)
	return engine.Seal[Pipeline](&engine.Loaded{Pipeline: p, Dir: absolute, Name: filepath.Base(absolute)}), nil
}

// Warnings returns the warnings from loading that are not accepted, each with its place. A run records them too.
func (p *Pipeline) Warnings() []string { return engine.Unseal(p).Warnings().Texts(graph.Warning) }
