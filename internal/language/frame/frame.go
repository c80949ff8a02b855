// Package frame is the column evaluator behind filter, mutate and summarise. In
// their expressions a bare name is a column, as in an R data frame, and each
// operator works on whole columns at once. Package tableop does the arithmetic.
package frame

import (
	"errors"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

type vector = tableop.Vector

// frame evaluates expressions over the columns of one table.
type frame struct {
	tableop.Rows
	columns   *pipeline.Table
	units     value.ColumnUnits // of the columns
	ctx       *hcl.EvalContext
	groups    *tableop.Grouping // nil if the rows are not grouped
	ungrouped *frame            // in summarise, where this frame has a row for each group: the original rows
	result    *value.Table      // collects the sources of the result
	marks     cty.ValueMarks    // collects the marks of the result
}

// ErrPending ends an evaluation that meets a value which waits for a stage.
var ErrPending = errors.New("a value waits for a stage")

// withRows returns a copy of the frame that computes only some rows.
func (f *frame) withRows(rows tableop.Rows) *frame {
	inner := *f
	inner.Rows = rows
	return &inner
}

// withContext returns a copy of the frame in which other names are defined.
func (f *frame) withContext(ctx *hcl.EvalContext) *frame {
	inner := *f
	inner.ctx = ctx
	return &inner
}

// evaluate computes an expression for every row.
func (f *frame) evaluate(e hclsyntax.Expression) (*vector, error) {
	if !f.variesByRow(e) {
		return f.constantVector(e)
	}
	switch e := syntax.Unwrap(e).(type) {
	case *hclsyntax.ScopeTraversalExpr:
		name := e.Traversal.RootName()
		if isIterator(f.ctx, name) {
			return nil, finding.RepeatedName.Invalidf("", "%s is both a column and the name of a for expression's item.\nRename the item.", name)
		}
		return f.column(name)
	case *hclsyntax.BinaryOpExpr:
		return f.binary(e)
	case *hclsyntax.UnaryOpExpr:
		return f.unary(e)
	case *hclsyntax.ConditionalExpr:
		return f.conditional(e)
	case *hclsyntax.FunctionCallExpr:
		if function, ok := f.columnFunction(e); ok {
			return function.call(f, e)
		}
	}
	return f.evaluateByValue(e)
}

func (f *frame) evaluateAll(expressions ...hclsyntax.Expression) ([]*vector, error) {
	all := make([]*vector, len(expressions))
	for i, e := range expressions {
		v, err := f.evaluate(e)
		if err != nil {
			return nil, err
		}
		all[i] = v
	}
	return all, nil
}

func (f *frame) hasColumn(name string) bool {
	return f.columns.Column(name) != nil || (f.ungrouped != nil && f.ungrouped.hasColumn(name))
}

func (f *frame) column(name string) (*vector, error) {
	if before, _, ok := strings.Cut(name, "-"); ok && !f.hasColumn(name) && f.hasColumn(before) {
		return nil, finding.MissingColumn.Invalidf("", "There is no column %q.\nA name may contain a hyphen, so a minus needs spaces: %s.", name, strings.ReplaceAll(name, "-", " - "))
	}
	if f.ungrouped != nil && f.columns.Column(name) == nil {
		if _, err := schema.Find(f.ungrouped.columns, name); err != nil {
			return nil, err
		}
		return nil, notSummarised.Invalidf("", "A group has many values of %q.\nWrite a summary such as sum(%[1]s) or mean(%[1]s), or group by it.", name)
	}
	c, err := schema.Find(f.columns, name)
	if err != nil {
		return nil, err
	}
	return &vector{Column: tableop.WithNamedUnit(*c), Inferred: f.units.Of(c)}, nil
}
