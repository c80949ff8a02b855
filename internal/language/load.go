package language

import (
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/trace"
	"github.com/pecten-engine/pecten/pipeline"
)

// program is a loaded pipeline. Apart from its warnings and the files that it has read, it does not change after loading.
type program struct {
	source.Request
	diagnose.Reporter
	files      *recorder.Recorder
	warnings   guard.Warnings
	tracer     *trace.Tracer // nil unless the request asks for the numbers
	inspecting bool          // the arguments of stages are not evaluated; see [Inspect]

	decls     map[string]*decl // by address
	order     []*decl          // each after all that it refers to
	instances map[*graph.Stage]*instance
	graph     graph.Pipeline

	// All instances of a module share its parsed files.
	modules        map[string]*module       // by prefix; the pipeline's own blocks are under ""
	folders        map[string]*folder       // the parsed files of each module
	instanceCounts map[*hclsyntax.Block]int // of a block, over all instances of its module
	rewritten      map[hclsyntax.Node]bool  // the declarations that already have their guards
}

func newProgram(request source.Request) *program {
	return &program{
		Request:        request,
		Reporter:       diagnose.Reporter{Texts: map[string][]byte{}},
		files:          recorder.New(request.Source),
		decls:          map[string]*decl{},
		instances:      map[*graph.Stage]*instance{},
		modules:        map[string]*module{},
		folders:        map[string]*folder{},
		instanceCounts: map[*hclsyntax.Block]int{},
		rewritten:      map[hclsyntax.Node]bool{},
	}
}

// Load reads the sources and the inputs, and checks all that can be checked
// before a stage runs. The pipeline is nil if there are errors.
func Load(request source.Request) (*graph.Pipeline, graph.Diagnostics) {
	p, diags := load(request, false)
	if p == nil {
		return nil, diags
	}
	return &p.graph, diags
}

func load(request source.Request, inspecting bool) (*program, graph.Diagnostics) {
	overrides, diags := allOverrides(request)
	if diags.HasErrors() {
		return nil, diags
	}
	request.Overrides = overrides
	p := newProgram(request)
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
	prep := preparer{scope: p.newScope(), isDone: map[*decl]bool{}}
	prep.prepareAll(p.remotesFirst(declared))
	_, layoutDiags := prep.layout()
	acceptDiags := prep.readAcceptances()

	diags = slices.Concat(diags, p.checkOverrides(), prep.diags, layoutDiags, acceptDiags, p.warnings.Report())
	p.graph.Findings = diags
	diags, _ = p.graph.Acceptances.Split(diags)
	if diags.HasErrors() {
		return nil, diags
	}
	p.graph.Snapshot = p.files.Snapshot
	p.graph.NewScope = func() graph.Scope { return p.newScope() }
	return p, diags
}

// recoverPanic, when it is deferred, reports a panic in the HCL library as an error at the declaration.
func (p *program) recoverPanic(d *decl, diags *graph.Diagnostics) {
	if r := recover(); r != nil {
		*diags = append(*diags, p.Refuse(d.site(), diagnose.InvalidExpression, "This block cannot be evaluated: %v.", r)...)
	}
}

// warningsAt gives a place to each warning in some remarks.
func (p *program) warningsAt(at diagnose.Site, remarks pipeline.Remarks) (diags graph.Diagnostics) {
	for _, f := range finding.In(remarks) {
		diags = append(diags, p.Warning(at, f))
	}
	return diags
}
