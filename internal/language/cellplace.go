package language

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

const notANumber = ", which is not a number."

// cellIs reads `tows.csv line 3, column "width" is empty.` for a value that is
// a cell as it was read, or tells of a module's null argument. It is empty for any other.
func cellIs(v cty.Value) string {
	v, marks := v.Unmark()
	var found []string
	for mark := range marks {
		if given, ok := mark.(nullMark); ok && v.IsNull() {
			found = append(found, string(given))
		}
		cell, ok := mark.(*cellMark)
		if !ok || len(cell.cells) == 0 || cell.held == cty.NilVal || !v.IsKnown() || (!v.RawEquals(cell.held) && (!v.IsNull() || !cell.held.IsNull())) {
			continue
		}
		verb := " is "
		if len(cell.cells) > 1 && !v.IsNull() {
			verb = " is one of the cells that give "
		}
		what := "empty"
		if !v.IsNull() {
			what = strings.TrimSpace(sourceText(v))
		}
		found = append(found, tableop.DescribeCell(cell.cells[0])+verb+what+".")
	}
	if found == nil {
		return ""
	}
	return slices.Min(found)
}

// atCell adds to an error about a value the cell that it was read from.
func atCell(err error, v cty.Value) error {
	problem, ok := errors.AsType[*pipeline.Problem](err)
	if !ok || cellIs(v) == "" || strings.Contains(problem.Detail, cellIs(v)) {
		return err
	}
	return pipeline.Invalidf(problem.Argument, problem.Summary, "%s\n%s", problem.Detail, cellIs(v))
}

// cellsAtFault names the cells among the operands of an expression that failed:
// an empty one, or else text that is no number, or else those that it was given singly.
func cellsAtFault(d *hcl.Diagnostic, detail string) string {
	e, ok := d.Expression.(hclsyntax.Expression)
	if !ok || d.EvalContext == nil {
		return ""
	}
	var values, single []cty.Value
	look := func(e hclsyntax.Expression) (ok bool) {
		v, diags := e.Value(d.EvalContext)
		if plain, _ := v.Unmark(); plain.IsKnown() && isList(plain) {
			values = append(values, plain.AsValueSlice()...)
		} else if !diags.HasErrors() {
			values, single = append(values, v), append(single, v)
		}
		return !diags.HasErrors()
	}
	if _, isLoop := unwrap(e).(*hclsyntax.ForExpr); !look(e) && !isLoop {
		for _, part := range partsOf(unwrap(e)) {
			look(*part)
		}
	}
	for _, v := range values {
		if v.IsNull() && cellIs(v) != "" {
			return cellIs(v)
		}
	}
	for _, v := range values {
		if plain, _ := v.Unmark(); plain.Type() == cty.String && strings.Contains(detail, "number") && cellIs(v) != "" {
			if _, err := convert.Convert(plain, cty.Number); err != nil {
				return strings.TrimSuffix(cellIs(v), ".") + notANumber
			}
		}
	}
	var lines []string
	for _, v := range single {
		if line := cellIs(v); line != "" && !strings.Contains(detail, "line ") {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// plainColumn lists the cells of a long column. Its origin is the table, and a mark on every
// cell would slow all that follows, so only the first of those that errors tend to be about get their place.
func plainColumn(t *table, c *pipeline.Column) cty.Value {
	var marked [3]int
	return byRow(t, func(row int) cty.Value {
		v, sort := plainCell(c, row), 0
		if !c.IsNull(row) {
			x, isNumber := schema.CellNumber(c, row)
			if sort = 1; isNumber && x > 0 {
				return v
			} else if isNumber {
				sort = 2
			}
		}
		if marked[sort]++; marked[sort] > maxCells {
			return v
		}
		return v.Mark(&cellMark{cells: c.Origins(row), held: v, placeOnly: true})
	})
}

// neverMatches says why a filter's values can match no cell of their column, if that is so.
func neverMatches(t *pipeline.Table, filter tableop.Filter) string {
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		c, values := t.Column(name), filter[name]
		if c == nil || c.Type() == pipeline.Text || t.Len() == 0 || len(values.Numbers) > 0 || len(values.Texts) == 0 {
			continue
		}
		labels := pipeline.TextColumn("", values.Texts, nil)
		possible := false
		for i, text := range values.Texts {
			_, isNumber := schema.CellNumber(&labels, i)
			possible = possible || (c.Type() == pipeline.Number && isNumber) || (c.Type() == pipeline.Bool && (text == "true" || text == "false"))
		}
		for row := 0; row < c.Len() && !possible; row++ {
			if !c.IsNull(row) {
				return fmt.Sprintf("No cell of %q can be %q, since each is a %s, such as %s.", name, values.Texts[0], c.Type(), c.Text(row))
			}
		}
	}
	return ""
}
