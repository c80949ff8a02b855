package language

import (
	"reflect"
	"runtime"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"golang.org/x/sync/errgroup"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

type stageBlock struct {
	repetition
	kind    *pipeline.Kind
	pending cty.Value // stands for an instance's results until they are published
}

func (s *scope) prepareStage(d *decl) graph.Diagnostics {
	var names []string
	for _, k := range s.Kinds {
		names = append(names, k.Name)
	}
	i := slices.Index(names, d.block.Labels[0])
	if i < 0 {
		return s.Invalid(d.site(), "Unknown kind", "There is no kind %q.%s `pecten describe` lists them.", d.block.Labels[0], words.Suggest(d.block.Labels[0], names))
	}
	b := &stageBlock{kind: s.Kinds[i], pending: pendingResults(s.Kinds[i])}

	// Names are checked even if there is no instance.
	argsType, _ := b.kind.Types()
	dec := s.newDecoder(d.site())
	dec.CheckNames(d.block.Body, schema.Fields(argsType), stageSettings)
	ok, diags := s.repeat(d, &b.repetition)
	if diags = append(dec.Diags, diags...); !ok {
		return diags
	}
	d.stage, d.node = b, &graph.Node{Address: d.address()}
	diags = append(diags, s.prepareInstances(b.instances)...)
	for _, in := range b.instances {
		s.graph.Nodes, s.instances[in.node.Stage] = append(s.graph.Nodes, in.node), in
		d.node.Needs = append(d.node.Needs, in.node)
	}
	if b.repeated {
		s.graph.Nodes = append(s.graph.Nodes, d.node)
	} else {
		d.node = b.instances[0].node
	}
	return diags
}

// prepareInstances takes a hundred instances at a time to each core.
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
	d, b := in.decl, in.decl.stage
	defer s.catch(d, &diags)
	stage := &graph.Stage{Address: in.address(), Kind: b.kind, Range: diagnose.Place(d.site().At), Inputs: d.inputs}
	in.node = &graph.Node{Address: stage.Address, Stage: stage}
	if s.inspecting {
		return nil
	}
	each, _ := s.each(in)
	in.uses = s.wire(d.refs, each)
	in.node.Needs = needs(in.uses)

	ctx, _ := s.context(in.uses, each) // each declaration has reported its own errors
	diags = s.readSettings(in, ctx, stage)
	call, ds := s.call(in, ctx)
	if len(in.node.Needs) == 0 && !ds.HasErrors() {
		in.call = call
	}
	return append(diags, ds...)
}

// Resolve implements [graph.Scope].
func (s *scope) Resolve(stage *graph.Stage) (call *graph.Call, diags graph.Diagnostics) {
	in := s.instances[stage]
	if in.call != nil {
		return in.call, nil
	}
	defer s.catch(in.decl, &diags)
	each, diags := s.each(in)
	ctx, ds := s.context(in.uses, each)
	if diags = append(diags, ds...); diags.HasErrors() {
		return nil, diags
	}
	return s.call(in, ctx)
}

func (s *scope) call(in *instance, ctx *hcl.EvalContext) (*graph.Call, graph.Diagnostics) {
	argsType, _ := in.decl.stage.kind.Types()
	dec, args := s.newDecoder(in.site()), reflect.New(argsType).Elem()
	dec.Folders = in.decl.in.folders()
	dec.CheckModel = in.decl.stage.kind.CheckModel
	dec.Body(in.decl.block, ctx, "", args, stageSettings...)
	call := &graph.Call{Args: args, Pending: dec.Pending, Locate: func(err error) graph.Diagnostics { return s.FromError(err, dec.Locate) }}
	if dec.Diags.HasErrors() {
		return nil, dec.Diags
	}
	// The key is taken first, so that it holds the arguments as they were given.
	lines, err := schema.Lines(args)
	if err == nil && dec.Pending == nil {
		err = schema.Check(args)
	}
	call.Arguments = make([]graph.Argument, 0, len(lines))
	for _, line := range lines {
		w := dec.Written[line.Name]
		call.Arguments = append(call.Arguments, graph.Argument{Name: line.Name, Value: line.Value, Range: diagnose.Place(w.At), Origins: w.Origins})
	}
	call.Structure = value.Origins(dec.Repeats.WithSameMarks(in.cause()))
	return call, append(dec.Diags, call.Locate(err)...)
}
