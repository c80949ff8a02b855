package diagnose

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// libraryCodes gives a code to the errors of the HCL library, which have only a fixed heading.
// This file is the one place that reads the library's wording. What try does with each is tested.
var libraryCodes = map[string]finding.Error{
	"Call to unknown function":                 UnknownFunction,
	"Unknown variable":                         finding.UnknownName,
	"Invalid index":                            NoSuchKey,
	"Unsupported attribute":                    NoSuchKey,
	"Attempt to get attribute from null value": NoSuchKey,
	"Attempt to index null value":              NoSuchKey,
	"Error in function call":                   finding.FunctionFailed,
	"Invalid function argument":                finding.FunctionFailed,
	"Invalid operand":                          finding.FunctionFailed,
	"Operation failed":                         finding.FunctionFailed,
}

// FromParser converts the errors from parsing a file or an expression.
func (r Reporter) FromParser(diags hcl.Diagnostics) (out graph.Diagnostics) {
	for _, d := range diags {
		problem := &pipeline.Problem{Code: Syntax.Code(), Summary: d.Summary, Detail: d.Detail, Invalid: true}
		placed := r.At(siteOf(d, ""), graph.ErrorOf(problem))
		placed.Detail = words.Join("\n", placed.Detail, syntaxHint(placed.Snippet))
		out = append(out, placed)
	}
	return out
}

// FromHCL converts the errors from evaluating an expression, and rewords them where we can say more.
func (r Reporter) FromHCL(diags hcl.Diagnostics, context string) (out graph.Diagnostics) {
	for _, d := range diags {
		// An expression over columns returns its diagnostics as the error of the call around it.
		if inner, ok := errors.AsType[hcl.Diagnostics](callError(d)); ok {
			out = append(out, r.FromHCL(inner, context)...)
			continue
		}
		out = append(out, r.At(siteOf(d, context), graph.ErrorOf(r.problemOf(d))))
	}
	return out
}

// ToHCL gives the problems in an error a place in an expression. They keep their codes.
func ToHCL(at hcl.Range, err error) (diags hcl.Diagnostics) {
	for _, problem := range pipeline.Problems(err) {
		diags = append(diags, &hcl.Diagnostic{
			Severity: hcl.DiagError, Summary: problem.Summary, Detail: problem.Detail, Subject: &at, Extra: problem,
		})
	}
	return diags
}

func siteOf(d *hcl.Diagnostic, context string) Site {
	if d.Subject == nil {
		return Site{Context: context}
	}
	return Site{At: *d.Subject, Context: context}
}

// callError is the error that a function returned, if the diagnostic is about one.
func callError(d *hcl.Diagnostic) error {
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
		return call.FunctionCallError()
	}
	return nil
}

// problemOf gives a diagnostic its code, and names the cells that probably caused it.
func (r Reporter) problemOf(d *hcl.Diagnostic) *pipeline.Problem {
	problem, isOurs := ourProblem(d)
	if !isOurs {
		problem = r.libraryProblem(d)
	}
	problem.Invalid = true
	operands := operandsOf(d)
	isTypeError := problem.Code == finding.WrongType.Code() ||
		!isOurs && problem.Code == finding.FunctionFailed.Code() && strings.Contains(d.Detail, "number")
	cells := operands.emptyCell()
	if text := operands.textCell(); cells == "" && text != "" && isTypeError {
		problem.Code = finding.BadCell.Code()
		cells = text
	}
	if cells == "" && !operands.areNamedIn(problem.Detail) {
		cells = operands.singleCells()
	}
	if !strings.Contains(problem.Detail, cells) {
		problem.Detail += "\n" + cells
	}
	return &problem
}

// ourProblem is a copy of the problem that one of our functions or guards reported, if there is one.
func ourProblem(d *hcl.Diagnostic) (pipeline.Problem, bool) {
	if problem, ok := errors.AsType[*pipeline.Problem](callError(d)); ok {
		return *problem, true
	}
	if problem, ok := hcl.DiagnosticExtra[*pipeline.Problem](d); ok {
		return *problem, true
	}
	return pipeline.Problem{}, false
}

func (r Reporter) libraryProblem(d *hcl.Diagnostic) pipeline.Problem {
	code, isListed := libraryCodes[d.Summary]
	if !isListed {
		code = InvalidExpression
	}
	problem := pipeline.Problem{Code: code.Code(), Summary: d.Summary, Detail: d.Detail}
	if code == finding.UnknownName { // the library calls every name a variable
		problem.Summary = finding.Summary(code.Code())
	}
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallUnknownDiagExtra](d); ok {
		problem.Detail = unknownFunction(call.CalledFunctionName(), d.EvalContext)
	}
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
		if panicked, ok := errors.AsType[function.PanicError](call.FunctionCallError()); ok {
			problem.Detail = fmt.Sprintf("%s cannot take these values: %v.", call.CalledFunctionName(), panicked.Value)
		}
	}
	if code == NoSuchKey {
		if better := pipeline.Problems(r.missingMember(d)); better != nil {
			_, cells, _ := strings.Cut(problem.Detail, "\n")
			problem = *better[0]
			problem.Detail = words.Join("\n", problem.Detail, cells)
		}
	}
	problem.Detail, _, _ = strings.Cut(problem.Detail, "\ngoroutine ") // drop the stack trace of a panic
	return problem
}
