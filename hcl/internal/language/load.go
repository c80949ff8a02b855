// Package language turns a folder's *.hcl files into a [graph.Pipeline]. It is the
// language: blocks, references, functions, origins and diagnostics.
package language

import (
	"fmt"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// program is a pipeline while it loads. It does not change afterwards.
type program struct {
	source.Request
	files     *recorder
	texts     map[string][]byte // decoded sources, for snippets
	decls     map[string]*decl
	order     []*decl // each after all that it refers to
	instances map[*graph.Stage]*instance
	graph     graph.Pipeline
}

// Load reads the sources and the inputs, and checks all that can be checked
// before a stage runs. The pipeline is nil if there are errors.
func Load(opt source.Request) (*graph.Pipeline, graph.Diagnostics) {
	var fromFiles []source.Override
	for _, path := range opt.VariableFiles {
		some, diags := readVariables(path)
		if diags.HasErrors() {
			return nil, diags
		}
		fromFiles = append(fromFiles, some...)
	}
	opt.Overrides = slices.Concat(repeat(opt.Recorded), fromFiles, opt.Overrides)
	p := &program{
		Request: opt, files: newRecorder(opt.Source), texts: map[string][]byte{},
		decls: map[string]*decl{}, instances: map[*graph.Stage]*instance{},
	}
	declared, diags := p.parse()
	if declared == nil {
		return nil, diags
	}
	for _, d := range declared {
		diags = append(diags, p.findReferences(d)...)
	}
	diags = slices.Concat(diags, p.sort(p.remotesFirst(declared)), p.checkOverrides())

	rehearsal := p.newScope()
	for _, d := range p.order {
		d.inherit()
		ds := rehearsal.prepare(d)
		d.broken = d.broken || ds.HasErrors()
		diags = append(diags, ds...)
	}
	if diags = diags.Distinct(); diags.HasErrors() {
		return nil, diags
	}
	p.graph.Snapshot = p.files.snapshot
	p.graph.NewScope = func() graph.Scope { return p.newScope() }
	return &p.graph, diags
}

// prepare evaluates a declaration as far as it can be before any stage has run,
// and adds its nodes to the graph.
func (s *scope) prepare(d *decl) (diags graph.Diagnostics) {
	defer s.catch(d, &diags)
	d.value = cty.DynamicVal
	if d.unsound {
		return nil
	}
	if d.root == stageRoot {
		return s.prepareStage(d)
	}
	d.uses = s.wire(d.refs, cty.NilVal)
	switch d.root {
	case variableRoot:
		return s.readVariable(d)
	case inputRoot:
		return s.readInput(d)
	case remoteRoot:
		return s.readRemote(d)
	}
	d.node = &graph.Node{Address: d.address(), Needs: needs(d.uses)}
	s.graph.Nodes = append(s.graph.Nodes, d.node)
	if d.root == localRoot || d.root == outputRoot {
		d.value, diags = s.evaluate(d)
		return diags
	}
	var discarded graph.Conclusion
	return slices.DeleteFunc(s.conclude(d, &discarded), func(x graph.Diagnostic) bool { return x.Severity != graph.Invalid })
}

// catch reports a panic in the expression library as an error with a place.
func (p *program) catch(d *decl, diags *graph.Diagnostics) {
	if r := recover(); r != nil {
		*diags = append(*diags, p.invalid(d.site(), "Cannot evaluate this block", "%s.", fmt.Sprint(r))...)
	}
}
