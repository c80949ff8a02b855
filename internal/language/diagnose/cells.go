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

// cellsAtFault names the cells that probably made an expression fail. Among its operands it
// looks for an empty cell, then for text where a number is needed, and then for any cells outside lists.
func cellsAtFault(d *hcl.Diagnostic, detail string) string {
	e, ok := d.Expression.(hclsyntax.Expression)
	if !ok || d.EvalContext == nil {
		return ""
	}
	operands := operandsOf(e, d.EvalContext)
	for _, v := range operands.all {
		if v.IsNull() && value.DescribeCell(v) != "" {
			return value.DescribeCell(v)
		}
	}
	if strings.Contains(detail, "number") {
		if i := slices.IndexFunc(operands.all, isCellOfOtherText); i >= 0 {
			return strings.TrimSuffix(value.DescribeCell(operands.all[i]), ".") + NotANumber
		}
	}
	if strings.Contains(detail, "line ") { // the message already names a cell
		return ""
	}
	var lines []string
	for _, v := range operands.single {
		if line := value.DescribeCell(v); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// isCellOfOtherText reports whether a value is a cell of text that cannot be read as a number.
func isCellOfOtherText(v cty.Value) bool {
	plain, _ := v.Unmark()
	if plain.Type() != cty.String || value.DescribeCell(v) == "" {
		return false
	}
	_, err := convert.Convert(plain, cty.Number)
	return err != nil
}

// operands are the values that an error may be about.
type operands struct {
	all    []cty.Value // with the items of each list in place of the list
	single []cty.Value // only those that are not in a list
}

// operandsOf takes the value of an expression or, if that fails, the values of its parts.
// The parts of a for expression are left out, because they need its variables.
func operandsOf(e hclsyntax.Expression, ctx *hcl.EvalContext) operands {
	var found operands
	succeeded := found.add(e, ctx)
	if _, isLoop := syntax.Unwrap(e).(*hclsyntax.ForExpr); succeeded || isLoop {
		return found
	}
	for _, part := range syntax.Parts(syntax.Unwrap(e)) {
		found.add(*part, ctx)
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
