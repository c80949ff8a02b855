package guard

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// stepsName holds, in the context of a for expression's body, how often that is evaluated. No source can name it.
const stepsName = "#steps"

// maxLoopErrors is how many items of one for expression have their errors reported.
const maxLoopErrors = 3

// loop evaluates a for expression within the limits.
func (g *guard) loop(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	original, _ := g.Expression.(*hclsyntax.ForExpr)
	e := *original
	collection, diags := e.CollExpr.Value(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	m := &meter{guard: g, allowance: limit.AllowanceOf(ctx)}
	if plain, _ := collection.Unmark(); plain.IsKnown() && (value.IsList(plain) || value.IsObject(plain)) {
		m.items = float64(plain.LengthInt())
	}
	steps := m.items * stepsAround(ctx)
	if diags := g.refuse(m.allowance.Check("With the loops around it, this", steps, limit.MaxSteps, "steps")); diags != nil {
		return cty.DynamicVal, diags
	}
	inner := ctx.NewChild()
	inner.Variables = map[string]cty.Value{stepsName: cty.NumberFloatVal(steps)}
	e.CollExpr, e.ValExpr = syntax.Literal(collection, e.CollExpr), &metered{syntax.Wrap(e.ValExpr), m, true}
	if e.CondExpr != nil {
		e.CondExpr = &metered{syntax.Wrap(e.CondExpr), m, false}
	}
	v, diags := untilRefused(&e, inner)
	return value.CellsToKeys(v, collection), diags
}

// stepsAround is how often the for expressions around a place evaluate it.
func stepsAround(ctx *hcl.EvalContext) float64 {
	for ; ctx != nil; ctx = ctx.Parent() {
		if steps, ok := ctx.Variables[stepsName]; ok {
			return value.Float(steps)
		}
	}
	return 1
}

// repeatedRange refuses a long range in a long loop before the first is made.
func (g *guard) repeatedRange(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	steps := stepsAround(ctx)
	if steps*limit.MaxRange <= limit.MaxSteps {
		return g.plainly(ctx)
	}
	call, args := syntax.ShallowCopy(g.Expression)
	var diags hcl.Diagnostics
	var x []float64
	for _, arg := range args {
		v, ds := (*arg).Value(ctx)
		*arg, diags = syntax.Literal(v, *arg), append(diags, ds...)
		if v, _ = v.Unmark(); v.IsKnown() && !v.IsNull() && v.Type() == cty.Number {
			x = append(x, value.Float(v))
		}
	}
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	} else if len(args) == 1 {
		x = append([]float64{0}, x...)
	}
	if len(x) == max(len(args), 2) {
		if n := (x[1] - x[0]) / append(x, 1)[2]; n > limit.MaxRange/10 && n <= limit.MaxRange {
			if refused := g.refuse(limit.AllowanceOf(ctx).Check("With the loops around it, this", steps*n, limit.MaxSteps, "steps")); refused != nil {
				return cty.DynamicVal, refused
			}
		}
	}
	v, ds := call.Value(ctx)
	return v, append(diags, ds...)
}

// refusal unwinds the library's loop, which would go through all the items that are left.
type refusal hcl.Diagnostics

func untilRefused(e *hclsyntax.ForExpr, ctx *hcl.EvalContext) (v cty.Value, diags hcl.Diagnostics) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			v, diags = cty.DynamicVal, hcl.Diagnostics(r)
		default:
			panic(r)
		}
	}()
	return e.Value(ctx)
}

func (g *guard) refuse(err error) hcl.Diagnostics {
	if err == nil {
		return nil
	}
	return g.fail(limit.TooLarge, "%s", pipeline.Problems(err)[0].Detail)
}

// meter follows one evaluation of a for expression.
type meter struct {
	*guard
	allowance                   *limit.Allowance
	items, tested, made, values float64
	errors                      int
}

// metered is a loop's result or its condition.
type metered struct {
	syntax.Wrapper
	meter    *meter
	isResult bool
}

func (e *metered) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	m := e.meter
	if m.errors >= maxLoopErrors {
		return cty.DynamicVal, nil
	}
	v, diags := e.Expression.Value(ctx)
	if diags.HasErrors() {
		if m.errors++; diags[0].Summary == limit.TooLarge {
			panic(refusal(diags))
		}
		return cty.DynamicVal, diags
	} else if !e.isResult {
		m.tested++
		return v, diags
	}
	m.made, m.values = m.made+1, m.values+limit.Size(v)
	// Items differ, so the first of them settle it only if they point well past the limit.
	expected := m.values * m.items / max(m.made, m.tested)
	past := 10.0
	if m.made > 2 {
		past = 1.5
	}
	if m.allowance.Exceeded(m.values, limit.MaxValues) || (m.values > limit.MaxValues/100 && m.allowance.Exceeded(expected/past, limit.MaxValues)) {
		panic(refusal(m.refuse(m.allowance.Check("The result", max(expected, m.values), limit.MaxValues, "values"))))
	}
	return v, diags
}
