package language

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// Inspect evaluates an expression, such as local.by_tow, on the results of a
// run. After a module's prefix it sees that module's names. It evaluates no
// stage's arguments, so it neither finds nor starts any program.
func Inspect(opt source.Request, expression string, results func(stage string) graph.Tables) (*graph.Output, graph.Diagnostics) {
	p, diags := load(opt, true)
	if p == nil {
		return nil, diags
	}
	m, text := p.modules[""], expression
	if prefix, rest := graph.SplitModule(graph.Canonical(expression)); p.modules[prefix] != nil && prefix != "" && p.decls[prefix+graph.Block(rest)] != nil {
		m, text = p.modules[prefix], rest
	}
	const name = "the command line"
	p.Texts[name] = []byte(text)
	expr, parsed := hclsyntax.ParseExpression(p.Texts[name], name, hcl.InitialPos)
	if parsed.HasErrors() {
		return nil, p.FromHCL(parsed, "")
	}
	d := &decl{root: localRoot, in: m, local: &hclsyntax.Attribute{Expr: expr, NameRange: expr.Range(), SrcRange: expr.Range()}}
	if diags := p.findReferences(d); diags.HasErrors() {
		return nil, diags
	}
	s := p.newScope()
	for stage := range p.instances {
		if tables := results(stage.Address); tables != nil {
			s.Publish(stage, tables)
		}
	}
	d.uses = s.wire(d.refs, cty.NilVal)
	v, diags := s.evaluate(d)
	if diags.HasErrors() {
		return nil, diags
	}
	if plain, _ := v.Unmark(); value.IsPending(plain) {
		return nil, graph.Invalidf("Stage has no results", "%s needs a stage that did not finish in that run.", expression)
	}
	out := &graph.Output{Name: strings.TrimSpace(expression), Origins: value.Origins(v)}
	if declared := p.decls[m.prefix+text]; declared != nil {
		out.Range = diagnose.Place(declared.site().At)
	}
	if err := setValue(out, v); err != nil {
		return nil, graph.Invalidf("Value cannot be shown", "%v", err)
	}
	return out, nil
}
