// Package language turns a folder's *.hcl files into a [graph.Pipeline].
package language

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/trace"
)

// program is a pipeline while it loads. It does not change afterwards.
type program struct {
	source.Request
	diagnose.Reporter
	files     *recorder.Recorder
	decls     map[string]*decl
	order     []*decl // each after all that it refers to
	instances map[*graph.Stage]*instance
	graph     graph.Pipeline

	modules    map[string]*module // by prefix
	folders    map[string]*folder
	repeats    map[*hclsyntax.Block]int // the instances of a block, in all instances of its module
	mended     map[hclsyntax.Node]bool
	warnings   guard.Warnings
	tracer     *trace.Tracer // nil unless numbers are traced
	inspecting bool          // stages' arguments are not wanted
}

func newProgram(opt source.Request) *program {
	return &program{
		Request: opt, files: recorder.New(opt.Source), Reporter: diagnose.Reporter{Texts: map[string][]byte{}}, decls: map[string]*decl{}, instances: map[*graph.Stage]*instance{},
		modules: map[string]*module{}, folders: map[string]*folder{}, repeats: map[*hclsyntax.Block]int{}, mended: map[hclsyntax.Node]bool{},
	}
}

// Load reads the sources and the inputs, and checks all that can be checked
// before a stage runs. The pipeline is nil if there are errors.
func Load(opt source.Request) (*graph.Pipeline, graph.Diagnostics) {
	p, diags := load(opt, false)
	if p == nil {
		return nil, diags
	}
	return &p.graph, diags
}

func load(opt source.Request, inspecting bool) (*program, graph.Diagnostics) {
	var fromFiles []source.Override
	for _, path := range opt.VariableFiles {
		some, diags := readVariables(path)
		if diags.HasErrors() {
			return nil, diags
		}
		fromFiles = append(fromFiles, some...)
	}
	opt.Overrides = slices.Concat(repeat(opt.Recorded), fromFiles, opt.Overrides)
	p := newProgram(opt)
	p.inspecting = inspecting
	if p.Numbers != nil {
		p.tracer = trace.New(p.Numbers, p.Kinds, p.Texts)
	}
	declared, diags := p.parse()
	if declared == nil {
		return nil, diags
	}
	for _, d := range declared {
		diags = append(diags, p.findReferences(d)...)
	}
	rehearsal := orderer{scope: p.newScope(), placed: map[*decl]bool{}}
	rehearsal.all(p.remotesFirst(declared))
	_, misplaced := rehearsal.layout()
	if diags = slices.Concat(diags, p.checkOverrides(), rehearsal.diags, misplaced, p.warnings.Report()).Distinct(); diags.HasErrors() {
		return nil, diags
	}
	p.graph.Snapshot = p.files.Snapshot
	p.graph.NewScope = func() graph.Scope { return p.newScope() }
	return p, diags
}

// prepare evaluates a declaration as far as it can be before any stage has run,
// and adds its nodes to the graph.
func (s *scope) prepare(d *decl) (diags graph.Diagnostics) {
	defer s.catch(d, &diags)
	d.value = cty.DynamicVal
	if d.unsound {
		return nil
	}
	switch {
	case d.root == stageRoot:
		return s.prepareStage(d)
	case d.root == moduleRoot:
		return s.prepareModule(d)
	case d.root == variableRoot && d.in.caller != nil:
		uses, diags := s.prepareArgument(d)
		if diags == nil {
			s.addNode(d, uses)
			d.value, diags = s.evaluate(d)
		}
		return diags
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
	s.addNode(d, d.uses)
	if d.root == localRoot || d.root == outputRoot {
		d.value, diags = s.evaluate(d)
		return diags
	}
	var discarded graph.Conclusion
	return slices.DeleteFunc(s.conclude(d, &discarded), func(x graph.Diagnostic) bool { return x.Severity != graph.Invalid })
}

func (p *program) addNode(d *decl, uses []use) {
	d.node = &graph.Node{Address: d.address(), Needs: needs(uses)}
	p.graph.Nodes = append(p.graph.Nodes, d.node)
}

// catch reports a panic in the expression library as an error with a place.
func (p *program) catch(d *decl, diags *graph.Diagnostics) {
	if r := recover(); r != nil {
		*diags = append(*diags, p.Invalid(d.site(), "Cannot evaluate this block", "%s.", fmt.Sprint(r))...)
	}
}
