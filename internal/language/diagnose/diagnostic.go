package diagnose

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Site is a stretch of source and the block that holds it.
type Site struct {
	At      hcl.Range
	Context string
}

func (s Site) With(at hcl.Range) Site { return Site{at, s.Context} }

// Reporter makes diagnostics that quote the source.
type Reporter struct {
	Texts map[string][]byte // the decoded sources, by file name
}

func Place(r hcl.Range) graph.Range { return graph.Range{File: r.Filename, Line: r.Start.Line} }

func (r Reporter) Diagnostic(severity graph.Severity, s Site, summary, detail string) graph.Diagnostic {
	d := graph.Diagnostic{Severity: severity, Summary: summary, Detail: detail, Range: Place(s.At), Context: s.Context}
	text := r.Texts[s.At.Filename]
	at := min(s.At.Start.Byte, len(text))
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:at], '\n')+1:], []byte("\n"))
	d.Snippet = strings.TrimRight(string(line), " \t")
	return d
}

func (r Reporter) Invalid(s Site, summary, format string, a ...any) graph.Diagnostics {
	return graph.Diagnostics{r.Diagnostic(graph.Invalid, s, summary, fmt.Sprintf(format, a...))}
}

// FromError places each of an error's problems where locate says.
func (r Reporter) FromError(err error, locate func(argument string) Site) graph.Diagnostics {
	if ready, ok := errors.AsType[graph.Diagnostics](err); ok {
		return ready
	}
	var diags graph.Diagnostics
	for _, problem := range pipeline.Problems(err) {
		severity := graph.Failure
		if problem.Invalid {
			severity = graph.Invalid
		}
		diags = append(diags, r.Diagnostic(severity, locate(problem.Argument), problem.Summary, problem.Detail))
	}
	return diags
}

func (r Reporter) FromErrorAt(s Site, err error) graph.Diagnostics {
	return r.FromError(err, func(string) Site { return s })
}

// FromHCL rewords the library's diagnostics where ours say more.
func (r Reporter) FromHCL(diags hcl.Diagnostics, context string) graph.Diagnostics {
	var out graph.Diagnostics
	for _, d := range diags {
		s, summary, detail := Site{Context: context}, d.Summary, d.Detail
		if d.Subject != nil {
			s.At = *d.Subject
		}
		if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
			if inner, ok := errors.AsType[hcl.Diagnostics](call.FunctionCallError()); ok { // from an expression over columns
				out = append(out, r.FromHCL(inner, context)...)
				continue
			} else if problem, ok := errors.AsType[*pipeline.Problem](call.FunctionCallError()); ok {
				summary, detail = problem.Summary, problem.Detail
			} else if panicked, ok := errors.AsType[function.PanicError](call.FunctionCallError()); ok {
				detail = fmt.Sprintf("%s cannot take these values: %v.", call.CalledFunctionName(), panicked.Value)
			}
		}
		if better := r.missingMember(d); better != "" {
			_, cells, _ := strings.Cut(detail, "\n")
			summary, detail = "Unknown name", words.Join("\n", better, cells)
		}
		if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallUnknownDiagExtra](d); ok {
			out = append(out, r.Diagnostic(graph.Invalid, s, summary, unknownFunction(call.CalledFunctionName(), d.EvalContext)))
			continue
		}
		detail, _, _ = strings.Cut(detail, "\ngoroutine ")
		if cells := cellsAtFault(d, detail); !strings.Contains(detail, cells) {
			detail += "\n" + cells
		}
		out = append(out, r.Diagnostic(graph.Invalid, s, summary, detail))
	}
	return out
}

const NotANumber = ", which is not a number."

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
		if plain, _ := v.Unmark(); plain.IsKnown() && value.IsList(plain) {
			values = append(values, plain.AsValueSlice()...)
		} else if !diags.HasErrors() {
			values, single = append(values, v), append(single, v)
		}
		return !diags.HasErrors()
	}
	if _, isLoop := syntax.Unwrap(e).(*hclsyntax.ForExpr); !look(e) && !isLoop {
		for _, part := range syntax.Parts(syntax.Unwrap(e)) {
			look(*part)
		}
	}
	for _, v := range values {
		if v.IsNull() && value.DescribeCell(v) != "" {
			return value.DescribeCell(v)
		}
	}
	for _, v := range values {
		if plain, _ := v.Unmark(); plain.Type() == cty.String && strings.Contains(detail, "number") && value.DescribeCell(v) != "" {
			if _, err := convert.Convert(plain, cty.Number); err != nil {
				return strings.TrimSuffix(value.DescribeCell(v), ".") + NotANumber
			}
		}
	}
	var lines []string
	for _, v := range single {
		if line := value.DescribeCell(v); line != "" && !strings.Contains(detail, "line ") {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

const KeyTwice = "Key stands twice"
