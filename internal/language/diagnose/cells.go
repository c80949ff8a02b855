package diagnose

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// operands are the values that an error may be about.
type operands struct {
	all    []cty.Value // with the items of each list in place of the list
	single []cty.Value // only those that are not in a list
}

// operandsOf takes the value of a diagnostic's expression or, if that fails, the values of its parts.
// The parts of a for expression are left out, because they need its variables.
func operandsOf(d *hcl.Diagnostic) (found operands) {
	e, ok := d.Expression.(hclsyntax.Expression)
	if !ok || d.EvalContext == nil {
		return found
	}
	succeeded := found.add(e, d.EvalContext)
	if _, isLoop := syntax.Unwrap(e).(*hclsyntax.ForExpr); succeeded || isLoop {
		return found
	}
	for _, part := range syntax.Parts(syntax.Unwrap(e)) {
		found.add(*part, d.EvalContext)
	}
	return found
}

func (o *operands) add(e hclsyntax.Expression, ctx *hcl.EvalContext) (succeeded bool) {
	v, diags := e.Value(ctx)
	if plain, _ := v.Unmark(); plain.IsKnown() && value.IsList(plain) {
		o.all = append(o.all, plain.AsValueSlice()...)
	} else if !diags.HasErrors() {
		o.all = append(o.all, v)
		o.single = append(o.single, v)
	}
	return !diags.HasErrors()
}

// emptyCell describes the first operand that is an empty cell, if there is one.
func (o *operands) emptyCell() string {
	for _, v := range o.all {
		if v.IsNull() && value.DescribeCell(v) != "" {
			return value.DescribeCell(v)
		}
	}
	return ""
}

// textCell describes the first operand that is a cell of text which cannot be read as a number, if there is one.
func (o *operands) textCell() string {
	for _, v := range o.all {
		plain, _ := v.Unmark()
		if plain.Type() != cty.String || value.DescribeCell(v) == "" {
			continue
		}
		if _, err := convert.Convert(plain, cty.Number); err != nil {
			return strings.TrimSuffix(value.DescribeCell(v), ".") + ", which is not a number."
		}
	}
	return ""
}

// singleCells describes the operands that are cells outside any list, each on a line.
func (o *operands) singleCells() string {
	var lines []string
	for _, v := range o.single {
		if line := value.DescribeCell(v); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// areNamedIn reports whether a message already gives a place in a file that an operand came from.
func (o *operands) areNamedIn(detail string) bool {
	return slices.ContainsFunc(o.single, func(v cty.Value) bool {
		file, _, isInFile := strings.Cut(value.DescribeCell(v), " line ")
		return isInFile && strings.Contains(detail, file+" line ")
	})
}
