package language

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/tableop"
)

// ParseCell reads cell(stage.whole.years, "biomass", { year = 2013 }).
func ParseCell(text string) (tableop.CellQuery, error) {
	expr, diags := hclsyntax.ParseExpression([]byte(text), "", hcl.InitialPos)
	call, ok := expr.(*hclsyntax.FunctionCallExpr)
	wrong := graph.Invalidf("Cannot read the cell", `Write cell(TABLE, "column", { column = value }), with literal values.`)
	if diags.HasErrors() || !ok || len(call.Args) < 2 || len(call.Args) > 3 {
		return tableop.CellQuery{}, wrong
	}
	c := &tableCall{marks: cty.ValueMarks{}}
	for _, arg := range call.Args[1:] {
		v, diags := arg.Value(nil)
		if c.args = append(c.args, v); diags.HasErrors() {
			return tableop.CellQuery{}, wrong
		}
	}
	q := tableop.CellQuery{Table: string(call.Args[0].Range().SliceBytes([]byte(text))), Column: argument[string](c, 0), Filter: c.filter(1)}
	return q, c.err
}
