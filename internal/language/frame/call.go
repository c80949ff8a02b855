package frame

import (
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// Function is a function that works on whole columns.
type Function struct {
	MinArgs, MaxArgs int
	evaluate         func(*frame, *hclsyntax.FunctionCallExpr) (*vector, error)
}

func (fn Function) call(f *frame, e *hclsyntax.FunctionCallExpr) (*vector, error) {
	if err := limit.CheckArgumentCount(len(e.Args), fn.MinArgs, fn.MaxArgs); err != nil {
		return nil, wrongArgumentCount.Invalidf("", "In the call of %s, %v.", e.Name, err)
	}
	return fn.evaluate(f, e)
}

// OnlyForColumns names the functions that have no meaning outside filter, mutate and summarise.
var OnlyForColumns = []string{"col", "count", "count_distinct", "sd", "weighted_mean"}

// columnFunction finds the function that evaluates a call on whole columns.
// ok is false if the called function takes one value at a time.
func (f *frame) columnFunction(e *hclsyntax.FunctionCallExpr) (fn Function, ok bool) {
	if e.ExpandFinal {
		return Function{}, false
	}
	formula, isFormula := Formulas[e.Name]
	keeper, keepsUnit := unitKeepingFormulas[e.Name]
	// min(x) summarises a column, whereas min(x, y) compares within each row.
	isSummary := tableop.Summaries[e.Name] != nil && (len(e.Args) == 1 || !keepsUnit)
	switch {
	case e.Name == "col":
		return Function{1, 1, (*frame).col}, true
	case e.Name == "count":
		return Function{0, 1, (*frame).summary}, true
	case e.Name == "weighted_mean":
		return Function{2, 2, (*frame).summary}, true
	case e.Name == "count_distinct", isSummary:
		return Function{1, 1, (*frame).summary}, true
	case isFormula:
		return Function{formula.MinArgs, formula.MaxArgs, (*frame).formula}, true
	case keepsUnit:
		return Function{keeper.MinArgs, keeper.MaxArgs, (*frame).formula}, true
	case e.Name == "coalesce":
		return Function{1, limit.MaxArguments, (*frame).coalesce}, true
	case e.Name == "contains" && len(e.Args) == 2 && !f.variesByRow(e.Args[0]):
		return Function{2, 2, (*frame).contains}, true
	}
	fn, ok = Measures()[e.Name]
	return fn, ok
}

// col is col(name), for a column whose name is computed or is not an identifier.
func (f *frame) col(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	name, err := constantArgument[string](f, e, 0)
	if err != nil {
		return nil, err
	}
	return f.column(name)
}

// coalesce evaluates each argument only for the rows that are still null.
func (f *frame) coalesce(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	for _, arg := range e.Args[1:] {
		fallback, err := f.withRows(f.WhereNull(v)).evaluate(arg)
		if err != nil {
			return nil, err
		}
		if v, err = f.Coalesce(v, fallback); err != nil {
			return nil, err
		}
	}
	return v, nil
}

// contains is contains(list, x), where the list is the same for every row.
func (f *frame) contains(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	marked, err := f.evaluateOnce(e.Args[0])
	if err != nil {
		return nil, err
	}
	list := f.withoutMarks(marked)
	values, err := value.FilterValues("the list", list)
	if err != nil {
		return nil, err
	}
	v, err := f.evaluate(e.Args[1])
	if err != nil {
		return nil, err
	}
	value.CheckCompared(f.Warnings, "This compares", v.Measure(), marked)
	return f.In(v, values)
}

// summary computes a value, such as a mean, for each group. Outside summarise, each row gets the value of its group.
func (f *frame) summary(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	if len(e.Args) > 0 && isWrittenList(e.Args[0]) {
		return nil, notForColumns.Invalidf("", "%s summarises one column, and cannot take a list of columns.\nAcross a row, write a + b, (a + b) / 2, min(a, b) or max(a, b).", e.Name)
	}
	rows := f.ungrouped
	if rows == nil { // a summary covers all rows, even inside a branch that only some take
		rows = f.withRows(tableop.Rows{N: f.N, Place: f.Place, Warnings: f.Warnings})
	}
	rows = rows.withContext(f.ctx)
	operands, err := rows.evaluateAll(e.Args...)
	if err != nil {
		return nil, err
	}
	if len(operands) == 0 { // count() is count(true)
		operands = []*vector{{Column: pipeline.BoolColumn("", []bool{true}, nil), Constant: true}}
	}
	groups := f.grouping()
	var byGroup *vector
	switch e.Name {
	case "count":
		byGroup, err = groups.Count(rows.Rows, operands[0])
	case "count_distinct":
		byGroup, err = groups.CountDistinct(rows.Rows, operands[0])
	default:
		if column, isName := syntax.Unwrap(e.Args[0]).(*hclsyntax.ScopeTraversalExpr); isName {
			rows.units.CheckRowUnits(f.Warnings, rows.columns, column.Traversal.RootName(), groups.Groups)
		}
		byGroup, err = groups.Summarise(rows.Rows, e.Name, operands...)
	}
	if err != nil || f.ungrouped != nil {
		return byGroup, err
	}
	return &vector{Column: byGroup.Take(groups.GroupOfRows(f.N)), Inferred: byGroup.Inferred}, nil
}

// grouping returns the frame's groups, or one group of all its rows.
func (f *frame) grouping() *tableop.Grouping {
	if f.groups != nil {
		return f.groups
	}
	whole, _ := tableop.GroupBy(f.columns, nil) // it cannot fail without keys
	return whole
}

func isWrittenList(e hclsyntax.Expression) bool {
	_, ok := syntax.Unwrap(e).(*hclsyntax.TupleConsExpr)
	return ok
}
