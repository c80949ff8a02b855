// Package diagnose makes the language's errors and warnings. It gives each one
// its place and its line of source, and improves the messages of the HCL library.
package diagnose

import (
	"bytes"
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

// Texts that the guards recognise in a diagnostic.
const (
	KeyTwice     = "Key stands twice"         // a summary
	NotANumber   = ", which is not a number." // follows the description of a cell
	NoSuchColumn = " has no column "          // follows the name of a row
	IsATable     = " is a table."             // follows the name of a table that was used as an object
)

// Site is a range of source and the block that contains it.
type Site struct {
	At      hcl.Range
	Context string // the block, as in `stage "survey" "dredge"`
}

// With returns another range in the same block.
func (s Site) With(at hcl.Range) Site { return Site{At: at, Context: s.Context} }

// Place is the file and the line at which a range starts.
func Place(r hcl.Range) graph.Range { return graph.Range{File: r.Filename, Line: r.Start.Line} }

// Reporter makes diagnostics that quote the source.
type Reporter struct {
	Texts map[string][]byte // the decoded sources, by file name
}

// At gives a diagnostic its place, and quotes the line at which the site starts.
func (r Reporter) At(s Site, d graph.Diagnostic) graph.Diagnostic {
	text := r.Texts[s.At.Filename]
	offset := min(s.At.Start.Byte, len(text))
	lineStart := bytes.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := bytes.Cut(text[lineStart:], []byte("\n"))
	d.Range = Place(s.At)
	d.Context = s.Context
	d.Snippet = strings.TrimRight(string(line), " \t")
	return d
}

// Diagnostic is to be removed.
func (r Reporter) Diagnostic(severity graph.Severity, s Site, summary, detail string) graph.Diagnostic {
	return r.At(s, graph.Diagnostic{Severity: severity, Summary: summary, Detail: detail})
}

// Warning gives a finding its place.
func (r Reporter) Warning(s Site, f pipeline.Finding) graph.Diagnostic {
	return r.At(s, graph.WarningOf(f))
}

// Invalid reports one mistake in the source or the data.
func (r Reporter) Invalid(s Site, summary, format string, a ...any) graph.Diagnostics {
	return graph.Diagnostics{r.Diagnostic(graph.Invalid, s, summary, fmt.Sprintf(format, a...))}
}

// Refuse reports one mistake in the source or the data.
func (r Reporter) Refuse(s Site, code finding.Error, format string, a ...any) graph.Diagnostics {
	return r.FromErrorAt(s, code.Invalidf("", format, a...))
}

// FromError makes a diagnostic of each problem in an error, which may be nil.
// locate gives the site of the argument that a problem is about.
func (r Reporter) FromError(err error, locate func(argument string) Site) graph.Diagnostics {
	if ready, ok := errors.AsType[graph.Diagnostics](err); ok {
		return ready
	}
	var diags graph.Diagnostics
	for _, problem := range pipeline.Problems(err) {
		diags = append(diags, r.At(locate(problem.Argument), graph.ErrorOf(problem)))
	}
	return diags
}

// FromErrorAt is [Reporter.FromError] with one site for all the problems.
func (r Reporter) FromErrorAt(s Site, err error) graph.Diagnostics {
	return r.FromError(err, func(string) Site { return s })
}

// FromHCL converts the library's diagnostics, and rewords them where we can say more.
func (r Reporter) FromHCL(diags hcl.Diagnostics, context string) graph.Diagnostics {
	var out graph.Diagnostics
	for _, d := range diags {
		// An expression over columns returns its diagnostics as the error of the call around it.
		if inner, ok := errors.AsType[hcl.Diagnostics](callError(d)); ok {
			out = append(out, r.FromHCL(inner, context)...)
			continue
		}
		s := Site{Context: context}
		if d.Subject != nil {
			s.At = *d.Subject
		}
		summary, detail := r.reword(d)
		converted := r.Diagnostic(graph.Invalid, s, summary, detail)
		if problem, ok := errors.AsType[*pipeline.Problem](callError(d)); ok {
			converted.Code = problem.Code
		}
		if problem, ok := hcl.DiagnosticExtra[*pipeline.Problem](d); ok {
			converted.Code = problem.Code
		}
		out = append(out, converted)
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

// callError is the error that a function returned, if the diagnostic is about one.
func callError(d *hcl.Diagnostic) error {
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
		return call.FunctionCallError()
	}
	return nil
}

func (r Reporter) reword(d *hcl.Diagnostic) (summary, detail string) {
	summary, detail = d.Summary, d.Detail
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
		err := call.FunctionCallError()
		if problem, ok := errors.AsType[*pipeline.Problem](err); ok {
			summary, detail = problem.Summary, problem.Detail
		} else if panicked, ok := errors.AsType[function.PanicError](err); ok {
			detail = fmt.Sprintf("%s cannot take these values: %v.", call.CalledFunctionName(), panicked.Value)
		}
	}
	if better := r.missingMember(d); better != "" {
		_, cells, _ := strings.Cut(detail, "\n")
		summary = "Unknown name"
		detail = words.Join("\n", better, cells)
	}
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallUnknownDiagExtra](d); ok {
		return summary, unknownFunction(call.CalledFunctionName(), d.EvalContext)
	}
	detail, _, _ = strings.Cut(detail, "\ngoroutine ") // drop the stack trace of a panic
	if cells := cellsAtFault(d, detail); !strings.Contains(detail, cells) {
		detail += "\n" + cells
	}
	return summary, detail
}
