package language

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
)

// ParseCell parses a query such as cell(stage.whole.years, "biomass", { year = 2013 }).
func ParseCell(text string) (tableop.CellQuery, error) {
	expr, diags := hclsyntax.ParseExpression([]byte(text), "", hcl.InitialPos)
	call, ok := expr.(*hclsyntax.FunctionCallExpr)
	wrong := finding.WrongUsage.Invalidf("", "Cannot read the cell %s.\nWrite cell(TABLE, \"column\", { column = value }), with literal values.", text)
	if diags.HasErrors() || !ok || len(call.Args) < 2 || len(call.Args) > 3 {
		return tableop.CellQuery{}, wrong
	}
	var args []cty.Value
	for _, arg := range call.Args[1:] {
		v, diags := arg.Value(nil)
		if diags.HasErrors() {
			return tableop.CellQuery{}, wrong
		}
		args = append(args, v)
	}
	query := tableop.CellQuery{Table: string(call.Args[0].Range().SliceBytes([]byte(text))), Filter: tableop.Filter{}}
	var err error
	query.Column, err = decode.Argument[string](args[0], 0)
	if err == nil && len(args) > 1 {
		query.Filter, err = value.Filter(args[1])
	}
	return query, err
}
