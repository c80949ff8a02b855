package frame

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

type vector = tableop.Vector

// Frame evaluates an expression over whole columns. A bare name is a column,
// and any part that names none is evaluated once, as everywhere else.
type Frame struct {
	tableop.Rows
	Columns *pipeline.Table
	Ctx     *hcl.EvalContext
	Groups  *tableop.Grouping
	rows    *Frame         // in summarise, where this frame has a row for each group
	Made    *value.Table   // gathers the sources of the result
	Marks   cty.ValueMarks // and its marks
}

// ErrWaits ends an evaluation that meets a value which waits for a stage.
var ErrWaits = errors.New("a value waits for a stage")

// isBound reports whether a for expression or a dynamic block gives the name a value.
func isBound(ctx *hcl.EvalContext, name string) bool {
	for ; ctx != nil && ctx.Parent() != nil; ctx = ctx.Parent() {
		if _, ok := ctx.Variables[name]; ok {
			return true
		}
	}
	return false
}

// varies reports whether an expression names a column of this frame, or may.
func (f *Frame) varies(e hclsyntax.Expression) (varies bool) {
	inner := syntax.ColumnScopes(e)
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok && (call.Name == "col" || call.Name == "count") {
			varies = varies || !slices.ContainsFunc(inner, call.Range().Overlaps)
		}
		return nil
	})
	return varies || slices.ContainsFunc(hclsyntax.Variables(e), func(t hcl.Traversal) bool {
		return len(t) == 1 && !slices.ContainsFunc(inner, t.SourceRange().Overlaps) && (!isBound(f.Ctx, t.RootName()) || f.has(t.RootName()))
	})
}

func (f *Frame) has(name string) bool {
	return f.Columns.Column(name) != nil || (f.rows != nil && f.rows.has(name))
}

// once evaluates a part that names no column. Its marks go to the whole result.
func (f *Frame) once(e hclsyntax.Expression) (cty.Value, error) {
	v, diags := e.Value(f.Ctx)
	if diags.HasErrors() {
		return v, diags
	} else if !v.IsWhollyKnown() {
		return v, ErrWaits
	}
	_, marks := v.Unmark()
	maps.Copy(f.Marks, marks)
	return v, nil
}

// constant converts an argument that must be the same for every row.
func constant[T any](f *Frame, call *hclsyntax.FunctionCallExpr, i int) (out T, err error) {
	if f.varies(call.Args[i]) {
		return out, pipeline.Invalidf("", "Argument varies by row", "Argument %d of %s must be the same for every row. Text goes in quotes.", i+1, call.Name)
	}
	v, err := f.once(call.Args[i])
	if err != nil {
		return out, err
	}
	v, marks := v.UnmarkDeep()
	maps.Copy(f.Marks, marks)
	return decode.Argument[T](v, i)
}

func (f *Frame) skipping(rows tableop.Rows) *Frame {
	narrow := *f
	narrow.Rows = rows
	return &narrow
}

func (f *Frame) evaluate(e hclsyntax.Expression) (*vector, error) {
	if !f.varies(e) {
		v, err := f.once(e)
		if _, failed := errors.AsType[hcl.Diagnostics](err); failed && f.Skip != nil && !slices.Contains(f.Skip, false) {
			v, err = cty.NullVal(cty.Number), nil // in a branch that no row takes
		}
		if err != nil {
			return nil, err
		}
		if plain, _ := v.Unmark(); !plain.IsNull() && !plain.Type().IsPrimitiveType() {
			return nil, pipeline.Invalidf("", "Wrong type", "A cell holds a number, text or a truth value, but this is %s. To test against a list write contains(list, x); to add a list as a column, with_column.", value.Describe(plain))
		}
		c, err := f.Made.ColumnOfValues("", []cty.Value{v}, f.Marks)
		return &vector{Column: c, Constant: true}, err
	}
	switch e := syntax.Unwrap(e).(type) {
	case *hclsyntax.ScopeTraversalExpr:
		name := e.Traversal.RootName()
		if isBound(f.Ctx, name) {
			return nil, pipeline.Invalidf("", "Name has two meanings", "%s is both a column and the name of a for expression's item. Rename the item.", name)
		}
		return f.column(name)
	case *hclsyntax.BinaryOpExpr:
		return f.binary(e)
	case *hclsyntax.UnaryOpExpr:
		v, err := f.evaluate(e.Val)
		if err != nil {
			return nil, err
		} else if e.Op == hclsyntax.OpNegate {
			return f.Compute("-x", v.Unit, func(x []float64) float64 { return 0 - x[0] }, v)
		} else if err := f.Truths(v); err != nil {
			return nil, err
		}
		return f.Not(v)
	case *hclsyntax.ConditionalExpr:
		return f.conditional(e)
	case *hclsyntax.FunctionCallExpr:
		if call := f.wholeColumn(e); call != nil {
			return call()
		}
	}
	return f.byValue(e)
}

func (f *Frame) column(name string) (*vector, error) {
	if before, _, ok := strings.Cut(name, "-"); ok && !f.has(name) && f.has(before) {
		return nil, pipeline.Invalidf("", "Missing column", "There is no column %q. A name may hold a hyphen, so a minus needs spaces: %s.", name, strings.ReplaceAll(name, "-", " - "))
	}
	if f.rows != nil && f.Columns.Column(name) == nil {
		if _, err := schema.Find(f.rows.Columns, name); err != nil {
			return nil, err
		}
		return nil, pipeline.Invalidf("", "Column is not summarised", "A group has many values of %q. Write sum(%[1]s), mean(%[1]s) or the like, or group by it.", name)
	}
	c, err := schema.Find(f.Columns, name)
	if err != nil {
		return nil, err
	}
	return &vector{Column: tableop.WithNamedUnit(*c)}, nil
}

func (f *Frame) condition(e hclsyntax.Expression) (*vector, error) {
	v, err := f.evaluate(e)
	if err != nil {
		return nil, err
	}
	return v, f.Truths(v)
}

func (f *Frame) conditional(e *hclsyntax.ConditionalExpr) (*vector, error) {
	condition, err := f.condition(e.Condition)
	if err != nil {
		return nil, err
	}
	var results [2]*vector
	for i, result := range []hclsyntax.Expression{e.TrueResult, e.FalseResult} {
		if b, ok := result.(*syntax.Branch); ok {
			result = b.Expression
		}
		if condition.Constant && condition.Text(0) == fmt.Sprint(i == 0) { // the other may name a column that is not there
			return f.evaluate(result)
		} else if condition.Constant && !condition.IsNull(0) {
			continue
		}
		if results[i], err = f.skipping(f.Unless(condition, i == 1, true)).evaluate(result); err != nil {
			return nil, err
		}
	}
	return f.Choose(condition, results[0], results[1])
}

func (f *Frame) binary(e *hclsyntax.BinaryOpExpr) (*vector, error) {
	if either := e.Op == hclsyntax.OpLogicalOr; either || e.Op == hclsyntax.OpLogicalAnd {
		a, err := f.condition(e.LHS)
		if err != nil {
			return nil, err
		}
		b, err := f.skipping(f.Unless(a, either, false)).condition(e.RHS)
		if err != nil {
			return nil, err
		}
		return f.Either(a, b, either), nil
	}
	sides, err := f.evaluateAll(e.LHS, e.RHS)
	if err != nil {
		return nil, err
	}
	a, b := sides[0], sides[1]
	switch e.Op {
	case hclsyntax.OpEqual, hclsyntax.OpNotEqual:
		return f.Equal(a, b, e.Op == hclsyntax.OpEqual)
	case hclsyntax.OpLessThan, hclsyntax.OpGreaterThanOrEqual:
		return f.Order(a, b, func(order int) bool { return order < 0 == (e.Op == hclsyntax.OpLessThan) })
	case hclsyntax.OpGreaterThan, hclsyntax.OpLessThanOrEqual:
		return f.Order(a, b, func(order int) bool { return order > 0 == (e.Op == hclsyntax.OpGreaterThan) })
	case hclsyntax.OpMultiply:
		return f.Compute("a product", tableop.ProductUnit(a, b, 1), func(x []float64) float64 { return x[0] * x[1] }, a, b)
	case hclsyntax.OpDivide:
		return f.Compute("a division", tableop.ProductUnit(a, b, -1), func(x []float64) float64 { return x[0] / x[1] }, a, b)
	case hclsyntax.OpAdd:
		return f.alike("a sum", func(x []float64) float64 { return x[0] + x[1] }, a, b)
	case hclsyntax.OpSubtract:
		return f.alike("a difference", func(x []float64) float64 { return x[0] - x[1] }, a, b)
	}
	return f.alike("a remainder", func(x []float64) float64 { return math.Mod(x[0], x[1]) }, a, b)
}
