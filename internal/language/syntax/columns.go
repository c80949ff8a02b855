package syntax

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// ColumnArgument returns the position, from 0, of the argument in which a function
// takes bare names as columns. ok is false if the function has no such argument.
func ColumnArgument(function string) (position int, ok bool) {
	switch function {
	case "filter", "mutate":
		return 1, true
	case "summarise":
		return 2, true
	}
	return 0, false
}

// ColumnScopes lists the ranges of source in a node where bare names are columns.
func ColumnScopes(root hclsyntax.Node) (scopes []hcl.Range) {
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok {
			if i, ok := ColumnArgument(call.Name); ok && i < len(call.Args) {
				scopes = append(scopes, call.Args[i].Range())
			}
		}
		return nil
	})
	return scopes
}
