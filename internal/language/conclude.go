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
		return cmp.Or(cmp.Compare(x.Filename, y.Filename), cmp.Compare(x.Start.Byte, y.Start.Byte), cmp.Compare(a.in.prefix, b.in.prefix))
	})
}

func (s *scope) conclude(d *decl, c *graph.Conclusion) (diags graph.Diagnostics) {
	defer s.catch(d, &diags)
	switch d.root {
	case outputRoot:
		_, output, diags := s.output(d)
		if output != nil && d.in.caller != nil {
			c.ModuleOutputs = append(c.ModuleOutputs, *output)
		} else if output != nil {
			c.Outputs = append(c.Outputs, *output)
		}
		return diags
	case variableRoot: // of a module, whose validation may have waited for a stage
		_, diags := s.value(d)
		return diags
	case checkRoot:
		return s.check(d, c)
	case textRoot:
		return s.text(d, c)
	case tableRoot:
		return s.listing(d, c)
	case reportRoot: // see layout
		return nil
	}
	return s.figure(d, c)
}
