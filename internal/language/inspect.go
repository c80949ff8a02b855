package language

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// Inspect evaluates an expression, such as local.by_tow, on the results of a run. An
// address with a module's prefix is evaluated in that module. Inspect does not evaluate
// the arguments of stages, so it neither looks for nor starts any program.
func Inspect(request source.Request, expression string, results func(stage string) graph.Tables) (*graph.Output, graph.Diagnostics) {
	p, diags := load(request, true)
	if p == nil {
		return nil, diags
	}
	m, text := p.splitModule(expression)
	d, diags := p.declareExpression(m, text)
	if diags.HasErrors() {
		return nil, diags
	}
	s := p.newScope()
	for stage := range p.instances {
		if tables := results(stage.Address); tables != nil {
			s.Publish(stage, tables)
		}
	}
	d.uses = s.usesOf(d.refs, cty.NilVal)
	v, diags := s.localValue(d)
	if diags.HasErrors() {
		return nil, diags
	}
	if plain, _ := v.Unmark(); value.IsPending(plain) {
		return nil, graph.ErrorsOf(finding.NoResults.Invalidf("", "%s needs a stage that did not finish in that run.", expression))
	}
	out := &graph.Output{Name: strings.TrimSpace(expression), Origins: value.Origins(v)}
	if declared := p.decls[m.prefix+text]; declared != nil {
		out.Range = diagnose.Place(declared.site().At)
	}
	if err := setValue(out, v); err != nil {
		return nil, graph.ErrorsOf(finding.WrongType.Invalidf("", "%v", err))
	}
	return out, nil
}

// splitModule returns the module and the rest of an expression such as module.advice.local.x.
// Any other expression belongs to the pipeline's own blocks.
func (p *program) splitModule(expression string) (m *module, rest string) {
	prefix, rest := graph.SplitModule(graph.Canonical(expression))
	if prefix != "" && p.modules[prefix] != nil && p.decls[prefix+graph.Block(rest)] != nil {
		return p.modules[prefix], rest
	}
	return p.modules[""], expression
}

// declareExpression parses an expression as if it were a local of a module, and finds its references.
func (p *program) declareExpression(m *module, text string) (*decl, graph.Diagnostics) {
	const filename = "the command line"
	p.Texts[filename] = []byte(text)
	expr, diags := hclsyntax.ParseExpression(p.Texts[filename], filename, hcl.InitialPos)
	if diags.HasErrors() {
		return nil, p.FromParser(diags)
	}
	local := &hclsyntax.Attribute{Expr: expr, NameRange: expr.Range(), SrcRange: expr.Range()}
	d := &decl{root: localRoot, module: m, local: local}
	return d, p.findReferences(d)
}
