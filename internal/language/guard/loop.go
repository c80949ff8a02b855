package guard

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// stepsName is the variable that stores, in the body of a for expression, how
// many times that body is evaluated. No source can name it.
const stepsName = "#steps"

// maxLoopErrors is how many items of one for expression have their errors reported.
const maxLoopErrors = 3

// loop evaluates a for expression within the limits on its steps and on the size of its result.
func (g *guard) loop(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	original, _ := g.Expression.(*hclsyntax.ForExpr)
	collection, diags := original.CollExpr.Value(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	collection = value.WithUnitsOnItems(collection)
	m := &meter{guard: g, allowance: limit.AllowanceOf(ctx)}
	if plain, _ := collection.Unmark(); value.IsKnownCollection(plain) {
		m.items = float64(plain.LengthInt())
	}
	steps := m.items * stepsAround(ctx)
	if refused := g.checkSteps(m.allowance, steps); refused != nil {
		return cty.DynamicVal, refused
	}
	inner := ctx.NewChild()
	inner.Variables = map[string]cty.Value{stepsName: cty.NumberFloatVal(steps)}

	e := *original
	e.CollExpr = syntax.Literal(collection, e.CollExpr)
	e.ValExpr = &metered{Wrapper: syntax.Wrap(e.ValExpr), meter: m}
	if e.CondExpr != nil {
		e.CondExpr = &metered{Wrapper: syntax.Wrap(e.CondExpr), meter: m, isCondition: true}
	}
	v, diags := untilRefused(&e, inner)
	return value.CellsToKeys(v, collection), diags
}

// stepsAround is how many times the for expressions around a place evaluate it.
func stepsAround(ctx *hcl.EvalContext) float64 {
	for ; ctx != nil; ctx = ctx.Parent() {
		if steps, ok := ctx.Variables[stepsName]; ok {
			return value.Float(steps)
		}
	}
	return 1
}

func (g *guard) checkSteps(allowance *limit.Allowance, steps float64) hcl.Diagnostics {
	return g.refuse(allowance.Check("With the loops around it, this", steps, limit.MaxSteps, "steps"))
}

// refuse converts the error of a limit, which may be nil, to a diagnostic.
func (g *guard) refuse(err error) hcl.Diagnostics {
	if err == nil {
		return nil
	}
	return g.fail(finding.TooLarge, "%s", pipeline.Problems(err)[0].Detail)
}

func isTooLarge(d *hcl.Diagnostic) bool {
	problem, ok := hcl.DiagnosticExtra[*pipeline.Problem](d)
	return ok && finding.TooLarge.Is(problem)
}

// repeatedRange refuses a long range inside a long loop, before the range is first made.
func (g *guard) repeatedRange(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	steps := stepsAround(ctx)
	if steps*limit.MaxRange <= limit.MaxSteps {
		return g.unchecked(ctx)
	}
	call, args, diags := g.evaluateArguments(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	// A range that is longer than MaxRange is refused by the function itself.
	if length := rangeLength(args); length > limit.MaxRange/10 && length <= limit.MaxRange {
		if refused := g.checkSteps(limit.AllowanceOf(ctx), steps*length); refused != nil {
			return cty.DynamicVal, refused
		}
	}
	v, callDiags := call.Value(ctx)
	return v, append(diags, callDiags...)
}

// rangeLength is about the length of the range with these arguments, or 0 unless all are known numbers.
func rangeLength(args []cty.Value) float64 {
	var x []float64
	for _, arg := range args {
		v, _ := arg.Unmark()
		if !value.IsNumber(v) {
			return 0
		}
		x = append(x, value.Float(v))
	}
	switch len(x) {
	case 0:
		return 0
	case 1:
		return x[0]
	case 2:
		return x[1] - x[0]
	}
	return (x[1] - x[0]) / x[2]
}

// refusal is the value of a panic that stops the library's loop. After an
// ordinary error, the loop would go on through all the remaining items.
type refusal hcl.Diagnostics

// untilRefused evaluates a for expression, and turns a [refusal] into its error.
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

// meter counts the work of one evaluation of a for expression.
type meter struct {
	guard     *guard
	allowance *limit.Allowance
	items     float64 // in the collection
	tested    float64 // items whose condition has been evaluated
	made      float64 // items whose result has been evaluated
	size      float64 // of those results, in values
	errors    int
}

// addResult counts the result for one item, and returns an error if the whole result
// is too large or is going to be. Items differ in size, so a forecast from the first
// ones counts only if it is far above the limit.
func (m *meter) addResult(v cty.Value) hcl.Diagnostics {
	m.made++
	m.size += limit.Size(v)
	forecast := m.size * m.items / max(m.made, m.tested)
	margin := 10.0
	if m.made > 2 {
		margin = 1.5
	}
	worthForecasting := m.size > limit.MaxValues/100
	if m.allowance.Exceeded(m.size, limit.MaxValues) || (worthForecasting && m.allowance.Exceeded(forecast/margin, limit.MaxValues)) {
		return m.guard.refuse(m.allowance.Check("The result", max(forecast, m.size), limit.MaxValues, "values"))
	}
	return nil
}

// metered wraps the result or the condition of a for expression, and reports each evaluation to the meter.
type metered struct {
	syntax.Wrapper
	meter       *meter
	isCondition bool
}

// Value implements [hcl.Expression].
func (e *metered) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	m := e.meter
	if m.errors >= maxLoopErrors {
		return cty.DynamicVal, nil
	}
	v, diags := e.Expression.Value(ctx)
	if diags.HasErrors() {
		m.errors++
		if isTooLarge(diags[0]) {
			panic(refusal(diags))
		}
		return cty.DynamicVal, diags
	}
	if e.isCondition {
		m.tested++
		return v, diags
	}
	if refused := m.addResult(v); refused != nil {
		panic(refusal(refused))
	}
	return v, diags
}
