package language

import (
	"cmp"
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
	decl *decl
	only []*instance // nil for all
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
		if u.decl.stage == nil || !u.decl.stage.repeated {
			continue
		}
		if ctx == nil {
			ctx, _ = s.context(slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return u.decl.root == stageRoot }), each)
		}
		for _, ref := range refs {
			if ref.to != u.decl {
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
func (b *stageBlock) pick(key hcl.Expression, ctx *hcl.EvalContext) *instance {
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
		if u.only != nil {
			members[u.decl.root][u.decl.name] = s.instancesValue(u.only)
			continue
		}
		v, ds := s.value(u.decl)
		members[u.decl.root][u.decl.name], diags = v, append(diags, ds...)
	}
	ctx := &hcl.EvalContext{Variables: make(map[string]cty.Value, len(referable)+1), Functions: functions()}
	for _, root := range referable {
		if ctx.Variables[root] = cty.EmptyObjectVal; members[root] != nil {
			ctx.Variables[root] = cty.ObjectVal(members[root])
		}
	}
	if each != cty.NilVal {
		ctx.Variables["each"] = each
	}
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

// evaluate computes a stage block's, a local's or an output's value.
func (s *scope) evaluate(d *decl) (cty.Value, graph.Diagnostics) {
	switch {
	case d.root == outputRoot:
		v, _, diags := s.output(d)
		return v, diags
	case d.root == stageRoot && d.stage.repeated:
		return s.instancesValue(d.stage.instances), nil
	case d.root == stageRoot:
		return s.resultsOf(d.stage.instances[0]), nil
	}
	ctx, diags := s.context(d.uses, cty.NilVal)
	v, ds := d.local.Expr.Value(ctx)
	if diags = append(diags, s.convert(ds, "locals")...); diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	return v, diags
}

// Conclude implements [graph.Scope].
func (s *scope) Conclude(done func(*graph.Node) bool) (graph.Conclusion, graph.Diagnostics) {
	var c graph.Conclusion
	var diags graph.Diagnostics
	for _, d := range s.inSourceOrder() {
		if d.root != stageRoot && d.root != localRoot && d.node != nil && done(d.node) {
			diags = append(diags, s.conclude(d, &c)...)
		}
	}
	return c, diags
}

func (p *program) inSourceOrder() []*decl {
	return slices.SortedFunc(slices.Values(p.order), func(a, b *decl) int {
		x, y := a.site().at, b.site().at
		return cmp.Or(cmp.Compare(x.Filename, y.Filename), cmp.Compare(x.Start.Byte, y.Start.Byte))
	})
}

func (s *scope) conclude(d *decl, c *graph.Conclusion) (diags graph.Diagnostics) {
	defer s.catch(d, &diags)
	switch d.root {
	case outputRoot:
		_, output, diags := s.output(d)
		if output != nil {
			c.Outputs = append(c.Outputs, *output)
		}
		return diags
	case checkRoot:
		return s.check(d, c)
	case textRoot:
		return s.text(d, c)
	}
	return s.figure(d, c)
}
