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

// Placement is where a user's text, table or figure goes in the report.
type Placement struct {
	Section string `arg:"section" default:"Summary"`
	Rank    int    `arg:"rank,optional"`
}

type textBlock struct {
	Title string `arg:"title,optional"`
	Body  string `arg:"body" doc:"The paragraphs, with blank lines between them."`
	Placement
}

// concludeText evaluates a text block. Each ${…} in its body becomes a span with its own origins.
func (s *scope) concludeText(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, ok := decodeBlock[textBlock](s, d)
	if !ok {
		return dec.Diags
	}
	text := graph.Text{Title: block.Title, Section: block.Section, Rank: block.Rank, Range: diagnose.Place(d.site().At)}
	ctx, _ := s.context(d.uses, cty.NilVal)
	for _, part := range templateParts(d.attribute("body").Expr) {
		v, _ := part.Value(ctx) // the whole body has just been evaluated without errors
		span := spanOf(v)
		if name := outputName(part); name != "" {
			span.Output = d.module.prefix + name
		}
		text.Spans = append(text.Spans, span)
	}
	c.Texts = append(c.Texts, text)
	return nil
}

// templateParts splits a quoted text into its literal parts and its ${…}. Any other expression is one part.
func templateParts(e hclsyntax.Expression) []hclsyntax.Expression {
	switch template := e.(type) {
	case *hclsyntax.TemplateExpr:
		return template.Parts
	case *hclsyntax.TemplateWrapExpr:
		return []hclsyntax.Expression{template.Wrapped}
	}
	return []hclsyntax.Expression{e}
}

func spanOf(marked cty.Value) graph.Span {
	span := graph.Span{Origins: value.Origins(marked)}
	v, _ := marked.Unmark()
	if v.Type() == cty.Number {
		x := value.Float(v)
		span.Text = words.Number(x)
		if number.IsFinite(x) {
			span.Value = &x
		}
	} else if text, err := convert.Convert(v, cty.String); err == nil {
		span.Text = text.AsString()
	}
	return span
}

// outputName is NAME if the expression is exactly output.NAME, and otherwise empty.
func outputName(e hclsyntax.Expression) string {
	t, ok := e.(*hclsyntax.ScopeTraversalExpr)
	if !ok || len(t.Traversal) != 2 || t.Traversal.RootName() != outputRoot {
		return ""
	}
	name, _ := t.Traversal[1].(hcl.TraverseAttr)
	return name.Name
}
