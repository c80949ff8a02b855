package language

import (
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// acceptArgument is the argument accept.
type acceptArgument struct {
	Accept map[string]string `arg:"accept,optional"`
}

// acceptingRoots are the blocks that take accept, besides stages, inputs and modules.
var acceptingRoots = []string{outputRoot, checkRoot, textRoot, figureRoot, tableRoot}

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

// stageAcceptance evaluates the accept of a stage instance. It returns nil if
// there is none, or if it waits for a stage.
func (s *scope) stageAcceptance(in *instance, ctx *hcl.EvalContext) (*graph.Acceptance, graph.Diagnostics) {
	if !in.decl.stage.engineAccepts || !isWritten(in.decl.block.Body, "accept") {
		return nil, nil
	}
	given, dec := s.decodeAccept(in.decl, in.site(), ctx)
	if !dec.Complete() {
		return nil, dec.Diags
	}
	return s.newAcceptance(in.decl, in.address(), given, dec)
}

// readAcceptances adds to the graph the accept of each block that is neither a stage
// nor an input. Call it once every declaration is prepared.
func (s *scope) readAcceptances() (diags graph.Diagnostics) {
	for _, d := range s.order {
		switch {
		case d.broken || d.block == nil || !isWritten(d.block.Body, "accept"):
		case slices.Contains(acceptingRoots, d.root):
			ctx, _ := s.context(d.uses, cty.NilVal) // each declaration has reported its own errors
			diags = append(diags, s.addAcceptance(d, nil, ctx)...)
		case d.root == moduleRoot:
			for _, in := range d.call.instances {
				diags = append(diags, s.addModuleAcceptance(in)...)
			}
		}
	}
	return diags
}

// addModuleAcceptance does nothing if the module has a variable named accept, since the argument is then for that.
func (s *scope) addModuleAcceptance(in *instance) graph.Diagnostics {
	if slices.ContainsFunc(in.child.declared, func(d *decl) bool { return d.root == variableRoot && d.name == "accept" }) {
		return nil
	}
	each, _ := s.each(in)
	refs := referencesIn(in.decl.attribute("accept"), in.decl.argumentRefs)
	ctx, _ := s.context(s.usesOf(refs, each), each)
	return s.addAcceptance(in.decl, in, ctx)
}

// addAcceptance adds the accept of a block to the graph. call is the instance of a module block, and otherwise nil.
func (s *scope) addAcceptance(d *decl, call *instance, ctx *hcl.EvalContext) graph.Diagnostics {
	site, address := d.site(), d.address()
	if call != nil {
		site, address = call.site(), call.address()
	}
	given, dec := s.decodeAccept(d, site, ctx)
	if dec.Pending != nil {
		dec.Refuse(dec.Locate("accept").At, finding.NotKnownYet, "The accept of this block must be known before any stage runs.\nUse only variables, locals and inputs.")
	}
	if !dec.Complete() {
		return dec.Diags
	}
	accept, diags := s.newAcceptance(d, address, given, dec)
	if accept == nil {
		return diags
	}
	accept.NeedsAllStages = true
	if call != nil {
		accept.Folders = s.foldersOf(call.child)
	}
	s.graph.Acceptances = append(s.graph.Acceptances, accept)
	return diags
}

// foldersOf lists the folder of a module, and those of the modules that it calls.
func (p *program) foldersOf(m *module) []string {
	folders := []string{m.dir}
	for _, d := range m.declared {
		if d.call != nil && len(d.call.instances) > 0 {
			folders = append(folders, p.foldersOf(d.call.instances[0].child)...)
		}
	}
	return folders
}

// decodeAccept decodes a block's accept, and nothing else in the block.
func (s *scope) decodeAccept(d *decl, site diagnose.Site, ctx *hcl.EvalContext) (given acceptArgument, dec *decode.Decoder) {
	body := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}}
	if a := d.attribute("accept"); a != nil {
		body.Attributes["accept"] = a
	}
	for _, b := range d.block.Body.Blocks {
		if syntax.BlockType(b) == "accept" { // a mistake, which the decoder reports
			body.Blocks = append(body.Blocks, b)
		}
	}
	block := *d.block
	block.Body = body
	dec = s.newDecoder(site)
	dec.Decode(&block, ctx, &given)
	for i, problem := range dec.Diags {
		if problem.Code == finding.UnknownName.Code() {
			dec.Diags[i].Detail += "\nWrite each key and each reason in quotes."
		}
	}
	return given, dec
}

// newAcceptance checks a decoded accept. It returns nil if that is empty.
func (s *scope) newAcceptance(d *decl, address string, given acceptArgument, dec *decode.Decoder) (*graph.Acceptance, graph.Diagnostics) {
	reasons := finding.Reasons(given.Accept)
	if err := reasons.Check(); err != nil || len(reasons) == 0 {
		return nil, s.FromError(err, dec.Locate)
	}
	site := dec.Locate("accept")
	var diags graph.Diagnostics
	for _, f := range reasons.WithoutWords() {
		diags = append(diags, s.Warning(site, f))
	}
	return &graph.Acceptance{
		Address:  address,
		Reasons:  reasons,
		Block:    diagnose.Place(d.site().At),
		LastLine: d.block.Range().End.Line,
		Locate:   func(f pipeline.Finding) graph.Diagnostic { return s.Warning(site, f) },
	}, diags
}
