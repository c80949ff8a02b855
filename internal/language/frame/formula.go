package frame

import (
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
)

// Formula is a function of some numbers. It serves both for single values and for each row of columns.
type Formula struct {
	MinArgs, MaxArgs int
	Compute          func([]float64) float64
}

func ofOne(f func(float64) float64) Formula {
	return Formula{1, 1, func(x []float64) float64 { return f(x[0]) }}
}

// Formulas are the mathematical functions of the language, by name.
var Formulas = map[string]Formula{
	"exp":     ofOne(math.Exp),
	"ln":      ofOne(math.Log),
	"log":     {2, 2, func(x []float64) float64 { return math.Log(x[0]) / math.Log(x[1]) }},
	"sqrt":    ofOne(math.Sqrt),
	"pow":     {2, 2, func(x []float64) float64 { return math.Pow(x[0], x[1]) }},
	"round":   {1, 2, round},
	"sin":     ofOne(math.Sin),
	"cos":     ofOne(math.Cos),
	"tan":     ofOne(math.Tan),
	"asin":    ofOne(math.Asin),
	"acos":    ofOne(math.Acos),
	"atan":    ofOne(math.Atan),
	"atan2":   {2, 2, func(x []float64) float64 { return math.Atan2(x[0], x[1]) }},
	"radians": ofOne(func(x float64) float64 { return x * math.Pi / 180 }),
	"degrees": ofOne(func(x float64) float64 { return x * 180 / math.Pi }),
	"pi":      {0, 0, func([]float64) float64 { return math.Pi }},
}

// round is round(x) or round(x, decimals).
func round(x []float64) float64 {
	scale := 1.0
	if len(x) > 1 {
		scale = math.Pow10(int(x[1]))
	}
	return math.Round(x[0]*scale) / scale
}

// unitKeepingFormulas give a result in the unit of their arguments. They serve
// only for columns, because the HCL library has them for single values.
var unitKeepingFormulas = map[string]Formula{
	"abs":      ofOne(math.Abs),
	"tonumber": ofOne(func(x float64) float64 { return x }),
	"ceil":     ofOne(func(x float64) float64 { return math.Ceil(tableop.Snap(x)) }),
	"floor":    ofOne(func(x float64) float64 { return math.Floor(tableop.Snap(x)) }),
	"min":      {2, limit.MaxArguments, slices.Min[[]float64]},
	"max":      {2, limit.MaxArguments, slices.Max[[]float64]},
}

func (f *frame) formula(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	args, err := f.evaluateAll(e.Args...)
	if err != nil {
		return nil, err
	}
	if slices.Contains([]string{"sin", "cos", "tan"}, e.Name) && unit.IsDegrees(args[0].Unit) {
		return nil, finding.WrongUnit.Invalidf("", "%s takes radians, but this is in degrees.\nWrite %[1]s(radians(…)).", e.Name)
	}
	formula, keepsUnit := unitKeepingFormulas[e.Name]
	if !keepsUnit {
		formula = Formulas[e.Name]
	}
	return f.compute(e.Name, e.Name, formula.Compute, args...)
}
