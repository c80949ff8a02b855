package language

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
)

// Placement is where a user's text or figure stands in the report.
type Placement struct {
	Section string `arg:"section" default:"Summary"`
	Rank    int    `arg:"rank,optional"`
}

type textBlock struct {
	Title string `arg:"title,optional"`
	Body  string `arg:"body" doc:"The paragraphs, with blank lines between them."`
	Placement
}

// text keeps each interpolation in the body apart, with its own origins.
func (s *scope) text(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, ok := decodeBlock[textBlock](s, d)
	if !ok {
		return dec.Diags
	}
	text := graph.Text{Title: block.Title, Section: block.Section, Rank: block.Rank, Range: diagnose.Place(d.site().At)}
	parts := []hclsyntax.Expression{d.block.Body.Attributes["body"].Expr}
	switch template := parts[0].(type) {
	case *hclsyntax.TemplateExpr:
		parts = template.Parts
	case *hclsyntax.TemplateWrapExpr:
		parts[0] = template.Wrapped
	}
	ctx, _ := s.context(d.uses, cty.NilVal)
	for _, part := range parts {
		marked, _ := part.Value(ctx) // the whole has just been evaluated
		span := graph.Span{Origins: value.Origins(marked)}
		if v, _ := marked.Unmark(); v.Type() == cty.Number {
			span.Text = words.Number(value.Float(v))
			if x := value.Float(v); number.IsFinite(x) {
				span.Value = &x
			}
		} else if v, err := convert.Convert(v, cty.String); err == nil {
			span.Text = v.AsString()
		}
		if t, ok := part.(*hclsyntax.ScopeTraversalExpr); ok && len(t.Traversal) == 2 && t.Traversal.RootName() == outputRoot {
			name, _ := t.Traversal[1].(hcl.TraverseAttr)
			span.Output = d.in.prefix + name.Name
		}
		text.Spans = append(text.Spans, span)
	}
	c.Texts = append(c.Texts, text)
	return nil
}
