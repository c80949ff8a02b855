package language

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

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
	m := &meter{guard: g, allowance: allowanceOf(ctx)}
	if plain, _ := collection.Unmark(); plain.IsKnown() && (isList(plain) || isObject(plain)) {
		m.items = float64(plain.LengthInt())
	}
	steps := m.items * stepsAround(ctx)
	if diags := g.refuse(m.allowance.check("With the loops around it, this", steps, maxSteps, "steps")); diags != nil {
		return cty.DynamicVal, diags
	}
	inner := ctx.NewChild()
	inner.Variables = map[string]cty.Value{stepsName: cty.NumberFloatVal(steps)}
	e.CollExpr, e.ValExpr = standIn(collection, e.CollExpr), &metered{wrap(e.ValExpr), m, true}
	if e.CondExpr != nil {
		e.CondExpr = &metered{wrap(e.CondExpr), m, false}
	}
	v, diags := untilRefused(&e, inner)
	return asKeys(v, collection), diags
}

// stepsAround is how often the for expressions around a place evaluate it.
func stepsAround(ctx *hcl.EvalContext) float64 {
	for ; ctx != nil; ctx = ctx.Parent() {
		if steps, ok := ctx.Variables[stepsName]; ok {
			return toFloat(steps)
		}
	}
	return 1
}

// repeatedRange refuses a long range in a long loop before the first is made.
func (g *guard) repeatedRange(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	steps := stepsAround(ctx)
	if steps*maxRange <= maxSteps {
		return g.plainly(ctx)
	}
	call, args := shallowCopy(g.Expression)
	var diags hcl.Diagnostics
	var x []float64
	for _, arg := range args {
		v, ds := (*arg).Value(ctx)
		*arg, diags = standIn(v, *arg), append(diags, ds...)
		if v, _ = v.Unmark(); v.IsKnown() && !v.IsNull() && v.Type() == cty.Number {
			x = append(x, toFloat(v))
		}
	}
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	} else if len(args) == 1 {
		x = append([]float64{0}, x...)
	}
	if len(x) == max(len(args), 2) {
		if n := (x[1] - x[0]) / append(x, 1)[2]; n > maxRange/10 && n <= maxRange {
			if refused := g.refuse(allowanceOf(ctx).check("With the loops around it, this", steps*n, maxSteps, "steps")); refused != nil {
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
	return g.fail(tooLarge, "%s", pipeline.Problems(err)[0].Detail)
}

// meter follows one evaluation of a for expression.
type meter struct {
	*guard
	allowance                   *allowance
	items, tested, made, values float64
	errors                      int
}

// metered is a loop's result or its condition.
type metered struct {
	wrapper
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
		if m.errors++; diags[0].Summary == tooLarge {
			panic(refusal(diags))
		}
		return cty.DynamicVal, diags
	} else if !e.isResult {
		m.tested++
		return v, diags
	}
	m.made, m.values = m.made+1, m.values+weight(v)
	// Items differ, so the first of them settle it only if they point well past the limit.
	expected := m.values * m.items / max(m.made, m.tested)
	past := 10.0
	if m.made > 2 {
		past = 1.5
	}
	if m.allowance.exceeded(m.values, maxValues) || (m.values > maxValues/100 && m.allowance.exceeded(expected/past, maxValues)) {
		panic(refusal(m.refuse(m.allowance.check("The result", max(expected, m.values), maxValues, "values"))))
	}
	return v, diags
}
