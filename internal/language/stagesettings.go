package language

import (
	"maps"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/schema"
)

// stageSettings are the names in a stage block that belong to the engine, and not to the kind.
var stageSettings = []string{"for_each", "figures", "resources"}

// maxDrawn is the most instances that a block may have for the report to draw their figures by default.
const maxDrawn = 12

// readSettings decodes figures and resources. They change no result, and so are not in the cache key.
func (s *scope) readSettings(in *instance, ctx *hcl.EvalContext, stage *graph.Stage) graph.Diagnostics {
	body := in.decl.block.Body
	stage.Figures = len(in.repetition.instances)*in.decl.module.copies <= maxDrawn
	if !isWritten(body, "figures") && !isWritten(body, "resources") {
		schema.SetDefaults(reflect.ValueOf(&stage.Resources).Elem())
		return nil
	}
	var settings struct {
		Figures   *bool           `arg:"figures,optional"`
		Resources graph.Resources `block:"resources"`
	}
	others := slices.Collect(maps.Keys(body.Attributes))
	for _, b := range body.Blocks {
		others = append(others, syntax.BlockType(b))
	}
	others = slices.DeleteFunc(others, func(name string) bool { return name == "figures" || name == "resources" })
	dec := s.newDecoder(in.site())
	dec.Decode(in.decl.block, ctx, &settings, others...)
	if dec.Pending != nil && !in.decl.broken {
		dec.Refuse(dec.Locate(dec.Pending[0]).At, finding.NotKnownYet, "%s must be known before any stage runs.", dec.Pending[0])
	}
	stage.Resources = settings.Resources
	if settings.Figures != nil {
		stage.Figures = *settings.Figures
	}
	return append(dec.Diags, s.FromError(stage.Resources.Check(), dec.Locate)...)
}

// isWritten reports whether a body has an argument or a block of that name.
func isWritten(body *hclsyntax.Body, name string) bool {
	return body.Attributes[name] != nil || slices.ContainsFunc(body.Blocks, func(b *hclsyntax.Block) bool { return syntax.BlockType(b) == name })
}
