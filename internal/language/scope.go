package language

import (
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/builtin"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// scope is one pass of evaluation: the one during loading, or that of a run. The results of
// a stage that has not published them are tables without rows, and what is computed from those is unknown.
type scope struct {
	*program
	results sync.Map // of *instance to func() cty.Value
	memos   sync.Map // of memoKey to func() (cty.Value, graph.Diagnostics)
}

// memoKey names the value of a declaration, or of its for_each.
type memoKey struct {
	decl    *decl
	forEach bool
}

func (p *program) newScope() *scope { return &scope{program: p} }

// context makes the context for an evaluation. It has the values of the uses and no
// others, so an expression cannot depend on anything that it does not wait for.
func (s *scope) context(uses []use, each cty.Value) (*hcl.EvalContext, graph.Diagnostics) {
	var diags graph.Diagnostics
	members := map[string]map[string]cty.Value{} // by root, and then by name
	for _, u := range uses {
		v, useDiags := s.valueOfUse(u)
		diags = append(diags, useDiags...)
		if members[u.decl.root] == nil {
			members[u.decl.root] = map[string]cty.Value{}
		}
		members[u.decl.root][u.decl.name] = v
	}
	ctx := &hcl.EvalContext{Variables: make(map[string]cty.Value, len(referable)+2), Functions: builtin.Functions()}
	for _, root := range referable {
		if members[root] == nil {
			ctx.Variables[root] = cty.EmptyObjectVal
		} else {
			ctx.Variables[root] = cty.ObjectVal(members[root])
		}
	}
	if each != cty.NilVal {
		ctx.Variables["each"] = each
	}
	countCells := func() float64 {
		return s.cellsRead(uses, map[*decl]bool{}, map[*instance]bool{}) + value.CountCells(each)
	}
	limit.Grant(ctx, countCells, builtin.FunctionsWithin)
	return ctx, diags
}

func (s *scope) valueOfUse(u use) (cty.Value, graph.Diagnostics) {
	switch {
	case u.decl.root == moduleRoot:
		return s.moduleValue(u)
	case u.only != nil:
		return s.instancesValue(u.only), nil
	}
	return s.value(u.decl)
}

// value is what a reference to the declaration gives. It is unknown after an error, which has
// been reported. A value that waits for stages is kept, so in a run they must be done before this call.
func (s *scope) value(d *decl) (cty.Value, graph.Diagnostics) {
	switch {
	case d.root == stageRoot && d.stage == nil, d.root != stageRoot && d.broken:
		return cty.DynamicVal, nil
	case !d.waits:
		return d.value, nil
	}
	return s.memoized(memoKey{decl: d}, func() (cty.Value, graph.Diagnostics) { return s.evaluate(d) })
}

// memoized calls f only once for each key in this scope.
func (s *scope) memoized(key memoKey, f func() (cty.Value, graph.Diagnostics)) (cty.Value, graph.Diagnostics) {
	stored, _ := s.memos.LoadOrStore(key, sync.OnceValues(f))
	memo, _ := stored.(func() (cty.Value, graph.Diagnostics))
	return memo()
}

// evaluate computes the value of a stage block, a local, an output or a module's variable.
func (s *scope) evaluate(d *decl) (cty.Value, graph.Diagnostics) {
	switch {
	case d.root == variableRoot:
		return s.moduleVariableValue(d)
	case d.root == outputRoot:
		v, _, diags := s.output(d)
		return v, diags
	case d.root == stageRoot && d.stage.repeated:
		return s.instancesValue(d.stage.instances).WithMarks(d.stage.marks), nil
	case d.root == stageRoot:
		return s.resultsOf(d.stage.instances[0]), nil
	}
	return s.localValue(d)
}

func (s *scope) localValue(d *decl) (cty.Value, graph.Diagnostics) {
	ctx, diags := s.context(d.uses, cty.NilVal)
	v, exprDiags := d.local.Expr.Value(ctx)
	diags = append(diags, s.FromHCL(exprDiags, d.site().Context)...)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	if err := limit.AllowanceOf(ctx).Check(d.address(), limit.Size(v), 2*limit.MaxValues, "values"); err != nil {
		return cty.DynamicVal, s.FromErrorAt(d.site(), err)
	}
	return v, diags
}

func (p *program) newDecoder(s diagnose.Site) *decode.Decoder {
	return decode.New(p.Reporter, p.files, s)
}

// decodeBlock decodes one of the language's own blocks into a T. ok is false
// if there are errors or if an argument is still unknown.
func decodeBlock[T any](s *scope, d *decl, skip ...string) (out T, dec *decode.Decoder, ok bool) {
	ctx, diags := s.context(d.uses, cty.NilVal)
	dec = s.newDecoder(d.site())
	dec.Diags = diags
	if slices.Contains(acceptingRoots, d.root) {
		skip = append(skip, "accept") // see [scope.readAcceptances]
	}
	dec.Decode(d.block, ctx, &out, skip...)
	return out, dec, dec.Complete()
}
