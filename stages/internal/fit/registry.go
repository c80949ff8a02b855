package fit

import (
	"context"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Diagnostic is the name of a kind of stage that studies a fitted model.
type Diagnostic string

// The diagnostics.
const (
	Retrospective Diagnostic = "retrospective"
	Profile       Diagnostic = "profile"
	Jitter        Diagnostic = "jitter"
	ResidualTests Diagnostic = "residuals"
	Hindcast      Diagnostic = "hindcast"
	Influence     Diagnostic = "influence"
	LeaveOut      Diagnostic = "leave_out"
	Bootstrap     Diagnostic = "bootstrap"
	SelfTest      Diagnostic = "self_test"
	MCMC          Diagnostic = "mcmc"
	Variant       Diagnostic = "variant"
)

// AllDiagnostics lists them in the order of the manual.
func AllDiagnostics() []Diagnostic {
	return []Diagnostic{Retrospective, Profile, Jitter, ResidualTests, Hindcast, Influence, LeaveOut, Bootstrap, SelfTest, MCMC, Variant}
}

// Limitation is the reason why a model does not support every diagnostic. A refusal explains it to the user.
type Limitation int

const (
	// NoLimitation is for a model that supports every diagnostic.
	NoLimitation Limitation = iota
	// NoObjective is for a [Sampled] model.
	NoObjective
	// SeparateUnits is for a [Combined] model.
	SeparateUnits
	// LatentStates is for a [Latent] model.
	LatentStates
	// StatePerObservation is for a model whose [Report] sets the field of that name.
	StatePerObservation
)

// Declaration says how to open the models of one kind, and which diagnostics they support.
// It decides what `pecten validate` and the diagnostics refuse, and what the manual's table shows.
type Declaration struct {
	// Kind is that of the published model.
	Kind string
	Open func(context.Context, pipeline.Model) (Model, error)
	// Supports lists the diagnostics that accept such a model.
	Supports []Diagnostic
	// Limitation is why the others do not.
	Limitation Limitation
	// Conditions gives the manual's words for a diagnostic that accepts only some
	// models of this kind. The diagnostic checks the condition when it runs.
	Conditions map[Diagnostic]string
}

var declarations = map[string]Declaration{}

// Register declares a kind of model. Call it from init.
func Register(d Declaration) { declarations[d.Kind] = d }

// Declared returns the declaration of a kind of model, if it has one.
func Declared(kind string) (Declaration, bool) {
	d, ok := declarations[kind]
	return d, ok
}

// Kinds lists the declared kinds of model, in alphabetical order.
func Kinds() []string { return slices.Sorted(maps.Keys(declarations)) }

// KindsSupporting lists the kinds of model that support a diagnostic, in alphabetical order.
func KindsSupporting(diagnostic Diagnostic) []string {
	return slices.DeleteFunc(Kinds(), func(kind string) bool {
		return !slices.Contains(declarations[kind].Supports, diagnostic)
	})
}

// Open decodes a model that a stage published.
func Open(ctx context.Context, m pipeline.Model) (Model, error) {
	d, ok := Declared(m.Kind)
	if !ok {
		return nil, finding.WrongModel.Invalidf("",
			"This is a %s model, and not a fitted population model.\nGive the model of one of these kinds: %s.", m.Kind, words.List(Kinds(), 10))
	}
	return d.Open(ctx, m)
}
