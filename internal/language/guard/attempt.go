package guard

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// What try and can do with an error, by its summary.
var (
	// These are faults of the source, whatever the data.
	neverCaught = []string{limit.TooLarge, diagnose.KeyTwice, "Call to unknown function", "Unknown variable"}
	// These say that the data is ambiguous, so no fallback can be right. can, which may be testing just that, warns.
	notForTry = []string{"More than one row", "Join has two matches", "Labels differ only in case or space", "Wrong unit"}
	// These say that something is absent, which is what a fallback is for. Any other error is caught with a warning.
	absences = []string{"No such row", "Cell is empty", "Unknown name", "Invalid index", "Unsupported attribute", "Attempt to get attribute from null value", "Attempt to index null value"}
)

// attempt is try or can. The result carries the origins of each attempt that failed, or might have.
func (g *guard) attempt(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
	marks := cty.ValueMarks{}
	var all hcl.Diagnostics
	for i, arg := range e.Args {
		v, diags := arg.Value(ctx)
		if !diags.HasErrors() && (e.Name == "can" || i < len(e.Args)-1) {
			gatherRisks(arg, ctx, marks)
		}
		switch {
		case diags.HasErrors():
		case !v.IsWhollyKnown():
			return cty.DynamicVal, nil
		case e.Name == "can":
			value.GatherMarks(v, marks)
			return cty.True.WithMarks(marks), nil
		default:
			return v.WithMarks(marks), nil
		}
		for _, caught := range g.FromHCL(diags, "") {
			if slices.Contains(neverCaught, caught.Summary) || (e.Name == "try" && slices.Contains(notForTry, caught.Summary)) {
				return cty.DynamicVal, diags
			}
			if isSlip(caught) {
				g.warn(e.Name+" hides an error", func() string {
					return fmt.Sprintf("%s: %s\nIf that is expected, test for it, as in contains(columns(t), \"cv\") ? a : b.", caught.Summary, caught.Detail)
				})
			}
			first, _, _ := strings.Cut(caught.Detail, "\n")
			marks[value.CaughtMark(fmt.Sprintf("%s at %v caught: %s", e.Name, diagnose.Place(g.Range()), first))] = struct{}{}
		}
		for _, t := range arg.Variables() {
			for ; len(t) > 0; t = t[:len(t)-1] {
				if v, failed := t.TraverseAbs(ctx); !failed.HasErrors() {
					value.GatherMarks(v, marks)
					break
				}
			}
		}
		all = append(all, diags...)
	}
	if e.Name == "can" {
		return cty.False.WithMarks(marks), nil
	}
	return cty.DynamicVal, all
}

// gatherRisks collects the marks of what could have made an attempt fail, though
// its value need not show them: all that it refers to, but in a branch not taken.
func gatherRisks(e hclsyntax.Expression, ctx *hcl.EvalContext, into cty.ValueMarks) {
	var untaken []hcl.Range
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		if b, ok := n.(*syntax.Branch); ok {
			v, _ := b.Condition.Value(ctx)
			if v, _ = v.Unmark(); v.RawEquals(cty.BoolVal(!b.When)) {
				untaken = append(untaken, b.Range())
			}
		}
		return nil
	})
	for _, t := range e.Variables() {
		if v, diags := t.TraverseAbs(ctx); !diags.HasErrors() && !slices.ContainsFunc(untaken, t.SourceRange().Overlaps) {
			v, marks := v.Unmark()
			if maps.Copy(into, marks); value.AsTable(v) != nil {
				maps.Copy(into, value.AsTable(v).RowMarks())
			}
		}
	}
}

// isSlip holds for an error that a fallback was probably not meant for.
func isSlip(d graph.Diagnostic) bool {
	switch {
	case d.Summary == "Unknown name":
		return strings.Contains(d.Detail, " is a table.") || strings.Contains(d.Detail, diagnose.NoSuchColumn)
	case slices.Contains(absences, d.Summary):
		return false
	case slices.Contains([]string{"Error in function call", "Invalid function argument", "Invalid operand", "Operation failed", "Wrong type"}, d.Summary):
		return strings.Contains(d.Detail, diagnose.NotANumber) // as against a probe of a value's type, or a null
	}
	return true
}
