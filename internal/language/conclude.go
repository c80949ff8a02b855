package language

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Conclude implements [graph.Scope].
func (s *scope) Conclude(done func(*graph.Node) bool) (graph.Conclusion, graph.Diagnostics) {
	var c graph.Conclusion
	var diags graph.Diagnostics
	for _, d := range s.inSourceOrder() {
		if d.root != stageRoot && d.root != localRoot && d.node != nil && done(d.node) {
			diags = append(diags, s.conclude(d, &c)...)
		}
	}
	c.Layout, _ = s.layout() // loading has reported its errors
	return c, append(diags, s.warnings.Report()...)
}

func (p *program) inSourceOrder() []*decl {
	return slices.SortedFunc(slices.Values(p.order), func(a, b *decl) int {
		x, y := a.site().At, b.site().At
		return cmp.Or(cmp.Compare(x.Filename, y.Filename), cmp.Compare(x.Start.Byte, y.Start.Byte), cmp.Compare(a.module.prefix, b.module.prefix))
	})
}

// conclude evaluates a declaration whose stages are done, and adds what it gives to the conclusion.
func (s *scope) conclude(d *decl, c *graph.Conclusion) (diags graph.Diagnostics) {
	defer s.recoverPanic(d, &diags)
	switch d.root {
	case outputRoot:
		return s.concludeOutput(d, c)
	case variableRoot: // of a module; its validation may have waited for a stage
		_, diags := s.value(d)
		return diags
	case checkRoot:
		return s.concludeCheck(d, c)
	case textRoot:
		return s.concludeText(d, c)
	case tableRoot:
		return s.concludeTable(d, c)
	case figureRoot:
		return s.concludeFigure(d, c)
	}
	return nil // the report blocks are merged by layout
}
