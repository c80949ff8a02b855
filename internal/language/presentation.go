package language

import (
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/pipeline"
)

// Presentation is what a pipeline says about its report and a run does not record.
type Presentation struct {
	Layout  graph.Layout
	Shown   map[string]*pipeline.Kind // the kinds of the stages whose figures are drawn, by address
	Figures map[string]string         // the addresses of the user's figures, by their recorded names
}

// InspectPresentation loads a pipeline as [Inspect] does, so it neither looks for nor starts any program.
func InspectPresentation(request source.Request) (*Presentation, graph.Diagnostics) {
	p, diags := load(request, true)
	if p == nil {
		return nil, diags
	}
	s := p.newScope()
	found := &Presentation{Shown: map[string]*pipeline.Kind{}, Figures: map[string]string{}}
	found.Layout, _ = s.layout() // loading has reported the errors of the layout, and of each and ctx below
	for stage, in := range p.instances {
		each, _ := s.each(in)
		ctx, _ := s.context(s.usesOf(in.decl.refs, each), each)
		if diags := s.readSettings(in, ctx, stage); diags.HasErrors() {
			return nil, diags
		}
		if stage.Figures {
			found.Shown[stage.Address] = stage.Kind
		}
	}
	for _, d := range p.order {
		if d.root == figureRoot {
			found.Figures[graph.Short(d.address())] = d.address()
		}
	}
	return found, nil
}
