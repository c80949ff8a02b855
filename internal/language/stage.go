package language

import (
	"reflect"
	"runtime"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"golang.org/x/sync/errgroup"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// stageBlock is a stage block with its instances.
type stageBlock struct {
	repetition
	kind          *pipeline.Kind
	pending       cty.Value // stands for an instance's results until they are published
	settings      []string  // the names in the block that are not decoded into the kind's arguments
	engineAccepts bool      // see [acceptUse]
}

// prepareStage makes the instances of a stage block, checks their arguments, and adds them to the graph.
func (s *scope) prepareStage(d *decl) graph.Diagnostics {
	kind, diags := s.kindOf(d)
	if kind == nil {
		return diags
	}
	argsType, _ := kind.Types()
	engineAccepts, kindAccepts := acceptUse(argsType)
	b := &stageBlock{kind: kind, pending: pendingResults(kind), settings: stageSettings, engineAccepts: engineAccepts}
	if !kindAccepts {
		b.settings = append([]string{"accept"}, stageSettings...)
	}

	// Names are checked even if there is no instance.
	dec := s.newDecoder(d.site())
	dec.CheckNames(d.block.Body, schema.Fields(argsType), b.settings)
	ok, forEachDiags := s.makeInstances(d, &b.repetition)
	diags = slices.Concat(dec.Diags, forEachDiags)
	if !ok {
		return diags
	}
	d.stage = b
	d.node = &graph.Node{Address: d.address()} // stands for all the instances
	diags = append(diags, s.prepareInstances(b.instances)...)
	for _, in := range b.instances {
		s.graph.Nodes = append(s.graph.Nodes, in.node)
		s.instances[in.node.Stage] = in
		d.node.Needs = append(d.node.Needs, in.node)
		if in.accept != nil {
			s.graph.Acceptances = append(s.graph.Acceptances, in.accept)
		}
	}
	if b.repeated {
		s.graph.Nodes = append(s.graph.Nodes, d.node)
	} else {
		d.node = b.instances[0].node
	}
	return diags
}

func (p *program) kindOf(d *decl) (*pipeline.Kind, graph.Diagnostics) {
	name := d.block.Labels[0]
	var others []string
	for _, kind := range p.Kinds {
		if kind.Name == name {
			return kind, nil
		}
		others = append(others, kind.Name)
	}
	return nil, p.Refuse(d.site(), finding.UnknownName, "There is no kind %q.%s `pecten describe` lists them.", name, words.Suggest(name, others))
}

// prepareInstances works in parallel, with a hundred instances in each task.
func (s *scope) prepareInstances(instances []*instance) graph.Diagnostics {
	const chunk = 100
	found := make([]graph.Diagnostics, len(instances))
	var work errgroup.Group
	work.SetLimit(runtime.GOMAXPROCS(0))
	for from := 0; from < len(instances); from += chunk {
		work.Go(func() error {
			for i := from; i < min(from+chunk, len(instances)); i++ {
				found[i] = s.prepareInstance(instances[i])
			}
			return nil
		})
	}
	_ = work.Wait()
	return slices.Concat(found...)
}

func (s *scope) prepareInstance(in *instance) (diags graph.Diagnostics) {
	d := in.decl
	defer s.recoverPanic(d, &diags)
	stage := &graph.Stage{Address: in.address(), Kind: d.stage.kind, Range: diagnose.Place(d.site().At), Inputs: d.inputs}
	in.node = &graph.Node{Address: stage.Address, Stage: stage}
	if s.inspecting {
		return nil
	}
	each, _ := s.each(in)
	in.uses = s.usesOf(d.refs, each)
	in.node.Needs = needs(in.uses)

	ctx, _ := s.context(in.uses, each) // each declaration has reported its own errors
	diags = s.readSettings(in, ctx, stage)
	call, callDiags := s.decodeCall(in, ctx)
	if call != nil {
		in.accept = call.Accept
	}
	if len(in.node.Needs) == 0 && !callDiags.HasErrors() {
		in.call = call
	}
	return append(diags, callDiags...)
}

// Resolve implements [graph.Scope].
func (s *scope) Resolve(stage *graph.Stage) (call *graph.Call, diags graph.Diagnostics) {
	in := s.instances[stage]
	if in.call != nil {
		return in.call, nil
	}
	defer s.recoverPanic(in.decl, &diags)
	each, diags := s.each(in)
	ctx, contextDiags := s.context(in.uses, each)
	diags = append(diags, contextDiags...)
	if diags.HasErrors() {
		return nil, diags
	}
	return s.decodeCall(in, ctx)
}

// decodeCall evaluates the arguments of an instance into its kind's struct, and checks them.
func (s *scope) decodeCall(in *instance, ctx *hcl.EvalContext) (*graph.Call, graph.Diagnostics) {
	argsType, _ := in.decl.stage.kind.Types()
	pointer := reflect.New(argsType)
	dec := s.newDecoder(in.site())
	dec.Starts = in.decl.module.pathStarts()
	dec.ForStage = !in.decl.stage.kind.Foreign // nobody can tell which units a program needs
	dec.CheckModel = in.decl.stage.kind.CheckModel
	dec.Decode(in.decl.block, ctx, pointer.Interface(), in.decl.stage.settings...)
	accept, diags := s.stageAcceptance(in, ctx)
	diags = append(diags, dec.Diags...).About(in.address())
	if diags.HasErrors() {
		return nil, diags
	}
	args := pointer.Elem()
	// The lines of the cache key are taken before the check, so that they have the arguments as they were given.
	lines, err := schema.Lines(args)
	if err == nil && dec.Pending == nil {
		err = schema.Check(args)
	}
	call := &graph.Call{
		Args:      args,
		Arguments: make([]graph.Argument, 0, len(lines)),
		Accept:    accept,
		Pending:   dec.Pending,
		Structure: value.Origins(dec.Dynamic.WithSameMarks(in.causeMarks())),
		Locate:    func(err error) graph.Diagnostics { return s.FromError(err, dec.Locate) },
	}
	for _, line := range lines {
		written := dec.Written[line.Name]
		call.Arguments = append(call.Arguments, graph.Argument{
			Name:    line.Name,
			Value:   line.Value,
			Range:   diagnose.Place(written.At),
			Notes:   written.Notes,
			Origins: written.Origins,
		})
	}
	return call, append(diags, call.Locate(err)...)
}
