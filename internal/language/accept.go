package language

import (
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// acceptArgument is the argument accept, which every stage and input takes.
type acceptArgument struct {
	Accept map[string]string `arg:"accept,optional"`
}

// acceptUse says who reads the argument accept of a kind's stages. The engine does, unless
// an outside kind has an argument of that name with another meaning. A kind that
// reviews its fit reads it too, for its table review.
func acceptUse(args reflect.Type) (byEngine, byKind bool) {
	fields := schema.Fields(args)
	i := slices.IndexFunc(fields, func(f schema.Field) bool { return f.IsCalled("accept") })
	if i < 0 {
		return true, false
	}
	return args.FieldByIndex(fields[i].Index).Tag.Get("use") == "findings", true
}

// decodeAccept evaluates the accept of a stage instance. It returns nil if
// there is none, or if it waits for a stage.
func (s *scope) decodeAccept(in *instance, ctx *hcl.EvalContext) (*graph.Acceptance, graph.Diagnostics) {
	a := in.decl.attribute("accept")
	if !in.decl.stage.engineAccepts || a == nil {
		return nil, nil
	}
	block := *in.decl.block
	block.Body = &hclsyntax.Body{Attributes: hclsyntax.Attributes{"accept": a}}
	var given acceptArgument
	dec := s.newDecoder(in.site())
	dec.Decode(&block, ctx, &given)
	if !dec.Complete() {
		return nil, dec.Diags
	}
	return s.newAcceptance(in.decl, in.address(), given, dec)
}

// newAcceptance checks a decoded accept. It returns nil if that is empty.
func (s *scope) newAcceptance(d *decl, address string, given acceptArgument, dec *decode.Decoder) (*graph.Acceptance, graph.Diagnostics) {
	reasons := finding.Reasons(given.Accept)
	if err := reasons.Check(); err != nil || len(reasons) == 0 {
		return nil, s.FromError(err, dec.Locate)
	}
	site := dec.Locate("accept")
	return &graph.Acceptance{
		Address:  address,
		Reasons:  reasons,
		Block:    diagnose.Place(d.site().At),
		LastLine: d.block.Range().End.Line,
		Locate:   func(f pipeline.Finding) graph.Diagnostic { return s.Warning(site, f) },
	}, nil
}
