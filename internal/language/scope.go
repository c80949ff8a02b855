package language

import (
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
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
	ctx := &hcl.EvalContext{Variables: make(map[string]cty.Value, len(referable)+2), Functions: functions()}
	for _, root := range referable {
		if ctx.Variables[root] = cty.EmptyObjectVal; members[root] != nil {
			ctx.Variables[root] = cty.ObjectVal(members[root])
		}
	}
	if each != cty.NilVal {
		ctx.Variables["each"] = each
	}
	ctx.Variables[allowanceName] = cty.CapsuleVal(allowanceType, newAllowance(func() float64 {
		return s.cellsRead(uses, map[*decl]bool{}, map[*instance]bool{}) + cellsIn(each)
	}, functionsWithin))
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
	if diags = append(diags, s.convert(ds, d.site().context)...); diags.HasErrors() {
		return cty.DynamicVal, diags
	} else if err := allowanceOf(ctx).check(d.address(), weight(v), 2*maxValues, "values"); err != nil {
		return cty.DynamicVal, s.problemsAt(d.site(), err)
	}
	return v, diags
}
