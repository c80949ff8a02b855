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
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// What try and can do with an error depends on its code. They catch an error
// that is in none of these lists, and warn that it is probably a mistake.
var (
	// neverCaught are mistakes in the source, whatever the data is.
	neverCaught = []finding.Error{finding.TooLarge, RepeatedKey, diagnose.UnknownFunction, finding.UnknownName}
	// ambiguities say that the data is ambiguous, so no fallback can be right, and try
	// does not catch them. can may be testing for exactly that, so it only warns.
	ambiguities = []finding.Error{finding.SeveralRows, finding.JoinTwoMatches, finding.NearLabels, finding.WrongUnit}
	// expected are what a fallback is for: something is absent, is null, or fails a test of its type.
	expected = []finding.Error{finding.NoSuchRow, finding.EmptyCell, diagnose.NoSuchKey, finding.FunctionFailed, finding.WrongType}
)

func isAmong(codes []finding.Error, d graph.Diagnostic) bool {
	return slices.ContainsFunc(codes, func(e finding.Error) bool { return e.Code() == d.Code })
}

// attempt evaluates try or can. The result carries the origins of each argument
// that failed or could have failed, because they decided which one was used.
func (g *guard) attempt(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
	isCan := call.Name == "can"
	marks := cty.ValueMarks{}
	var failures hcl.Diagnostics
	for i, arg := range call.Args {
		v, diags := arg.Value(ctx)
		if diags.HasErrors() {
			if !g.catch(call.Name, diags, marks) {
				return cty.DynamicVal, diags
			}
			gatherAfterFailure(arg, ctx, marks)
			failures = append(failures, diags...)
			continue
		}
		if !v.IsWhollyKnown() || value.HasPendingModel(v) {
			return cty.DynamicVal, nil
		}
		if hasFallback := i < len(call.Args)-1; isCan || hasFallback {
			gatherAfterSuccess(arg, ctx, marks)
		}
		if isCan {
			value.GatherMarks(v, marks)
			return cty.True.WithMarks(marks), nil
		}
		return v.WithMarks(marks), nil
	}
	if isCan {
		return cty.False.WithMarks(marks), nil
	}
	return cty.DynamicVal, failures
}

// catch reports whether try or can may catch the errors of an argument. It adds
// a mark for each error, and warns of those that look like mistakes.
func (g *guard) catch(function string, diags hcl.Diagnostics, marks cty.ValueMarks) bool {
	for _, d := range g.Reporter.FromHCL(diags, "") {
		if isAmong(neverCaught, d) {
			return false
		}
		if function == "try" && isAmong(ambiguities, d) {
			return false
		}
		if !isAmong(expected, d) {
			g.warn(hiddenError, func() string {
				return fmt.Sprintf("%s: %s\nIf that is expected, test for it, as in contains(columns(t), \"cv\") ? a : b.", d.Summary, d.Detail)
			})
		}
		firstLine, _, _ := strings.Cut(d.Detail, "\n")
		caught := fmt.Sprintf("%s at %v caught: %s", function, diagnose.Place(g.Range()), firstLine)
		marks[value.CaughtMark(caught)] = struct{}{}
	}
	return true
}

// gatherAfterFailure collects the marks of all that a failed expression refers to.
// Of a reference such as local.a.b.c, it takes the longest start that exists.
func gatherAfterFailure(e hclsyntax.Expression, ctx *hcl.EvalContext, into cty.ValueMarks) {
	for _, reference := range e.Variables() {
		for steps := len(reference); steps > 0; steps-- {
			if v, diags := reference[:steps].TraverseAbs(ctx); !diags.HasErrors() {
				value.GatherMarks(v, into)
				break
			}
		}
	}
}

// gatherAfterSuccess collects the marks of what could have made an expression fail, which
// its value need not carry. That is all that it refers to, except in a branch that was not taken.
func gatherAfterSuccess(e hclsyntax.Expression, ctx *hcl.EvalContext, into cty.ValueMarks) {
	untaken := untakenBranches(e, ctx)
	for _, reference := range e.Variables() {
		v, diags := reference.TraverseAbs(ctx)
		if diags.HasErrors() || slices.ContainsFunc(untaken, reference.SourceRange().Overlaps) {
			continue
		}
		v, marks := v.Unmark()
		maps.Copy(into, marks)
		if t := value.AsTable(v); t != nil {
			maps.Copy(into, t.RowMarks())
		}
	}
}

func untakenBranches(e hclsyntax.Expression, ctx *hcl.EvalContext) (untaken []hcl.Range) {
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		if b, ok := n.(*syntax.Branch); ok {
			condition, _ := b.Condition.Value(ctx)
			condition, _ = condition.Unmark()
			if condition.RawEquals(cty.BoolVal(!b.When)) {
				untaken = append(untaken, b.Range())
			}
		}
		return nil
	})
	return untaken
}
