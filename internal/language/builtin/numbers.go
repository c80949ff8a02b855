package builtin

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/frame"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/number"
)

// ofNumbers makes a function that takes from least to most numbers.
func ofNumbers(least, most int, returns cty.Type, compute func([]cty.Value) (cty.Value, error)) function.Function {
	return function.New(&function.Spec{
		VarParam: &function.Parameter{Name: "number", Type: cty.Number},
		Type: func(args []cty.Value) (cty.Type, error) {
			return returns, limit.CheckArgumentCount(len(args), least, most)
		},
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) { return compute(args) },
	})
}

// formulaFunc applies a formula to single numbers. The result must be finite.
func formulaFunc(formula frame.Formula) function.Function {
	return ofNumbers(formula.MinArgs, formula.MaxArgs, cty.Number, func(args []cty.Value) (cty.Value, error) {
		x := make([]float64, len(args))
		for i, arg := range args {
			x[i] = value.Float(arg)
		}
		if y := formula.Compute(x); number.IsFinite(y) {
			return value.FromFloat(y), nil
		}
		return cty.NilVal, fmt.Errorf("it has no finite value at %v", x)
	})
}

// rangeFunc is range(end), range(start, end) or range(start, end, step).
var rangeFunc = ofNumbers(1, 3, cty.List(cty.Number), func(args []cty.Value) (cty.Value, error) {
	switch one := cty.NumberIntVal(1); len(args) {
	case 1:
		return makeRange(cty.Zero, args[0], one)
	case 2:
		return makeRange(args[0], args[1], one)
	}
	return makeRange(args[0], args[1], args[2])
})

// makeRange lists start + i × step up to, but not including, the end. Each item is computed with
// HCL's 512 bits and then rounded to float64, so that range(0, 1, 0.1) contains 0.3 and stops before 1.
func makeRange(exactStart, exactEnd, exactStep cty.Value) (cty.Value, error) {
	start := value.Float(exactStart)
	end := value.Float(exactEnd)
	step := value.Float(exactStep)
	steps := (end - start) / step
	if step == 0 || steps < 0 {
		return cty.NilVal, errors.New("the step must lead from the start to the end")
	}
	if steps > limit.MaxRange || math.IsNaN(steps) {
		return cty.NilVal, finding.TooLarge.Invalidf("", "A range must lead from the start to the end in at most 1,000,000 steps.")
	}
	// For small whole numbers, float64 is exact and much faster.
	areWhole := exactStart.AsBigFloat().IsInt() && exactStep.AsBigFloat().IsInt()
	floatIsExact := areWhole && math.Abs(start)+math.Abs(end)+math.Abs(step) < 1<<52
	items := make([]cty.Value, 0, int(steps)+1)
	for i := int64(0); i <= limit.MaxRange; i++ {
		x := start + step*float64(i)
		if !floatIsExact {
			x = value.Float(exactStart.Add(exactStep.Multiply(cty.NumberIntVal(i))))
		}
		if math.Abs(x) < 1e-100*math.Abs(step) { // a zero, apart from the rounding error of 512 bits
			x = 0
		}
		if reachedEnd := (end-x)*step <= 0; reachedEnd {
			break
		}
		items = append(items, value.FromFloat(x))
	}
	if len(items) == 0 {
		return cty.ListValEmpty(cty.Number), nil
	}
	return cty.ListVal(items), nil
}

// date is date(year, month, day), which gives a text in the form of ISO 8601.
func date(c *call) computation {
	year := argument[int](c, 0)
	month := argument[int](c, 1)
	day := argument[int](c, 2)
	return func() (cty.Value, error) {
		text := fmt.Sprintf("%04d-%02d-%02d", year, month, day)
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return cty.NilVal, finding.OutOfRange.Invalidf("", "There is no day %s.\nWrite date(year, month, day).", text)
		}
		return cty.StringVal(text), nil
	}
}
