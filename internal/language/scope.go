package language

import (
	"reflect"
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/builtin"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// scope is one pass of evaluation. A stage that has not published stands as
// its declared columns without rows, and what is computed from those is unknown.
type scope struct {
	*program
	results sync.Map // *instance to cty.Value
	memos   sync.Map // memoKey to func() (cty.Value, graph.Diagnostics)
}

type memoKey struct {
	decl    *decl
	forEach bool
}

func (p *program) newScope() *scope { return &scope{program: p} }

// use is a declaration that an evaluation needs. Of a stage with for_each it
// may be some instances only, so that the others can fail or be pending.
type use struct {
	decl    *decl
	only    []*instance // nil for all
	outputs []*decl     // of a module
}

// wire turns references into uses. each is the referring instance's, if any.
func (s *scope) wire(refs []reference, each cty.Value) []use {
	var uses []use
	for _, ref := range refs {
		if !slices.ContainsFunc(uses, func(u use) bool { return u.decl == ref.to }) {
			uses = append(uses, use{decl: ref.to})
		}
	}
	var ctx *hcl.EvalContext
	for i, u := range uses {
		if u.decl.call == nil && (u.decl.stage == nil || !u.decl.stage.repeated) {
			continue
		}
		if ctx == nil {
			ctx, _ = s.context(slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return u.decl.root == stageRoot || u.decl.root == moduleRoot }), each)
		}
		for _, ref := range refs {
			if ref.to != u.decl {
				continue
			}
			if u.decl.call != nil {
				uses[i].only, uses[i].outputs = append(uses[i].only, ref.picked(ctx)...), append(uses[i].outputs, ref.outputs(ctx)...)
				continue
			}
			one := u.decl.stage.pick(ref.key, ctx)
			if one == nil {
				uses[i].only = nil
				break
			}
			uses[i].only = append(uses[i].only, one)
		}
	}
	return uses
}

// pick is the instance that a key expression names, if that is known already.
func (b *repetition) pick(key hcl.Expression, ctx *hcl.EvalContext) *instance {
	if key == nil {
		return nil
	}
	v, diags := key.Value(ctx)
	v, _ = v.UnmarkDeep()
	v, err := convert.Convert(v, cty.String)
	if diags.HasErrors() || err != nil || !v.IsKnown() || v.IsNull() {
		return nil
	}
	return b.byKey[v.AsString()]
}

// needs lists the nodes that must be done before the uses have values.
func needs(uses []use) []*graph.Node {
	var nodes []*graph.Node
	for _, u := range uses {
		if u.decl.root == moduleRoot {
			for _, output := range u.outputs {
				nodes = append(nodes, needs([]use{{decl: output}})...)
			}
			continue
		}
		for _, one := range u.only {
			nodes = append(nodes, one.node)
		}
		if u.only == nil && u.decl.waits && u.decl.node != nil {
			nodes = append(nodes, u.decl.node)
		}
	}
	return nodes
}

// context holds the values of the uses, and nothing else.
func (s *scope) context(uses []use, each cty.Value) (*hcl.EvalContext, graph.Diagnostics) {
	var diags graph.Diagnostics
	members := map[string]map[string]cty.Value{}
	for _, u := range uses {
		if members[u.decl.root] == nil {
			members[u.decl.root] = map[string]cty.Value{}
		}
		var v cty.Value
		var ds graph.Diagnostics
		switch {
		case u.decl.root == moduleRoot:
			v, ds = s.moduleValue(u)
		case u.only != nil:
			v = s.instancesValue(u.only)
		default:
			v, ds = s.value(u.decl)
		}
		members[u.decl.root][u.decl.name], diags = v, append(diags, ds...)
	}
	ctx := &hcl.EvalContext{Variables: make(map[string]cty.Value, len(referable)+2), Functions: builtin.Functions()}
	for _, root := range referable {
		if ctx.Variables[root] = cty.EmptyObjectVal; members[root] != nil {
			ctx.Variables[root] = cty.ObjectVal(members[root])
		}
	}
	if each != cty.NilVal {
		ctx.Variables["each"] = each
	}
	ctx.Variables[limit.AllowanceName] = cty.CapsuleVal(limit.AllowanceType, limit.NewAllowance(func() float64 {
		return s.cellsRead(uses, map[*decl]bool{}, map[*instance]bool{}) + value.CountCells(each)
	}, builtin.FunctionsWithin))
	return ctx, diags
}

// value is what a reference to the declaration gives. Its needs are settled.
func (s *scope) value(d *decl) (cty.Value, graph.Diagnostics) {
	switch {
	case d.root == stageRoot && d.stage == nil, d.root != stageRoot && d.broken:
		return cty.DynamicVal, nil
	case !d.waits:
		return d.value, nil
	}
	return s.once(memoKey{decl: d}, func() (cty.Value, graph.Diagnostics) { return s.evaluate(d) })
}

func (s *scope) once(key memoKey, f func() (cty.Value, graph.Diagnostics)) (cty.Value, graph.Diagnostics) {
	stored, _ := s.memos.LoadOrStore(key, sync.OnceValues(f))
	memo, _ := stored.(func() (cty.Value, graph.Diagnostics))
	return memo()
}

// evaluate computes a stage block's, a local's, an output's or a module's variable's value.
func (s *scope) evaluate(d *decl) (cty.Value, graph.Diagnostics) {
	switch {
	case d.root == variableRoot:
		return s.argumentValue(d)
	case d.root == outputRoot:
		v, _, diags := s.output(d)
		return v, diags
	case d.root == stageRoot && d.stage.repeated:
		return s.instancesValue(d.stage.instances).WithMarks(d.stage.marks), nil
	case d.root == stageRoot:
		return s.resultsOf(d.stage.instances[0]), nil
	}
	ctx, diags := s.context(d.uses, cty.NilVal)
	v, ds := d.local.Expr.Value(ctx)
	if diags = append(diags, s.FromHCL(ds, d.site().Context)...); diags.HasErrors() {
		return cty.DynamicVal, diags
	} else if err := limit.AllowanceOf(ctx).Check(d.address(), limit.Size(v), 2*limit.MaxValues, "values"); err != nil {
		return cty.DynamicVal, s.FromErrorAt(d.site(), err)
	}
	return v, diags
}

// cellsRead counts the cells of the inputs and results that the uses lead to, each once.
func (s *scope) cellsRead(uses []use, seen map[*decl]bool, counted map[*instance]bool) (cells float64) {
	for _, u := range uses {
		switch d := u.decl; {
		case d.root == moduleRoot:
			for _, output := range u.outputs {
				cells += s.cellsRead([]use{{decl: output}}, seen, counted)
			}
		case d.root == stageRoot && d.stage != nil:
			instances := u.only
			if instances == nil {
				instances = d.stage.instances
			}
			for _, in := range instances {
				if !counted[in] {
					counted[in] = true
					cells += value.CountCells(s.resultsOf(in))
				}
			}
		case seen[d]:
		case d.root == inputRoot:
			seen[d] = true
			cells += value.CountCells(d.value)
		default:
			seen[d] = true
			if cells += s.cellsRead(d.uses, seen, counted); d.given != nil {
				cells += s.cellsRead(d.given.uses, seen, counted)
			}
		}
	}
	return cells
}

func (p *program) newDecoder(s diagnose.Site) *decode.Decoder {
	return decode.New(p.Reporter, p.files, s)
}

// decodeBlock decodes one of the language's own blocks into a T. ok is false
// if there are errors or if an argument is still unknown.
func decodeBlock[T any](s *scope, d *decl, skip ...string) (out T, dec *decode.Decoder, ok bool) {
	dec = s.newDecoder(d.site())
	var ctx *hcl.EvalContext
	ctx, dec.Diags = s.context(d.uses, cty.NilVal)
	dec.Body(d.block, ctx, "", reflect.ValueOf(&out).Elem(), skip...)
	return out, dec, dec.Complete()
}
