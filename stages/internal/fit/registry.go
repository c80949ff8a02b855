package fit

import (
	"context"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

var openers = map[string]func(context.Context, pipeline.Model) (Model, error){}

// Register says how to open the models of one kind. Call it from init.
func Register(kind string, open func(context.Context, pipeline.Model) (Model, error)) {
	openers[kind] = open
}

// Open decodes a model that a stage published.
func Open(ctx context.Context, m pipeline.Model) (Model, error) {
	open, ok := openers[m.Kind]
	if !ok {
		return nil, pipeline.Invalidf("", "Not a fitted population model",
			"This is a %s model. Diagnostics take the models of %s.", m.Kind, words.List(slices.Sorted(maps.Keys(openers)), 10))
	}
	return open(ctx, m)
}
