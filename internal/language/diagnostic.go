package language

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// site is a stretch of source and the block that holds it.
type site struct {
	at      hcl.Range
	context string
}

func (s site) with(at hcl.Range) site { return site{at, s.context} }

// reporter makes diagnostics that quote the source.
type reporter struct {
	texts map[string][]byte // the decoded sources, by file name
}

func place(r hcl.Range) graph.Range { return graph.Range{File: r.Filename, Line: r.Start.Line} }

func (r reporter) diagnostic(severity graph.Severity, s site, summary, detail string) graph.Diagnostic {
	d := graph.Diagnostic{Severity: severity, Summary: summary, Detail: detail, Range: place(s.at), Context: s.context}
	text := r.texts[s.at.Filename]
	at := min(s.at.Start.Byte, len(text))
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:at], '\n')+1:], []byte("\n"))
	d.Snippet = strings.TrimRight(string(line), " \t")
	return d
}

func (r reporter) invalid(s site, summary, format string, a ...any) graph.Diagnostics {
	return graph.Diagnostics{r.diagnostic(graph.Invalid, s, summary, fmt.Sprintf(format, a...))}
}

// problems places each of an error's problems where locate says.
func (r reporter) problems(err error, locate func(argument string) site) graph.Diagnostics {
	if ready, ok := errors.AsType[graph.Diagnostics](err); ok {
		return ready
	}
	var diags graph.Diagnostics
	for _, problem := range pipeline.Problems(err) {
		severity := graph.Failure
		if problem.Invalid {
			severity = graph.Invalid
		}
		diags = append(diags, r.diagnostic(severity, locate(problem.Argument), problem.Summary, problem.Detail))
	}
	return diags
}

func (r reporter) problemsAt(s site, err error) graph.Diagnostics {
	return r.problems(err, func(string) site { return s })
}

// convert rewords the library's diagnostics where ours say more.
func (r reporter) convert(diags hcl.Diagnostics, context string) graph.Diagnostics {
	var out graph.Diagnostics
	for _, d := range diags {
		s, summary, detail := site{context: context}, d.Summary, d.Detail
		if d.Subject != nil {
			s.at = *d.Subject
		}
		if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok {
			if inner, ok := errors.AsType[hcl.Diagnostics](call.FunctionCallError()); ok { // from an expression over columns
				out = append(out, r.convert(inner, context)...)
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
			out = append(out, r.diagnostic(graph.Invalid, s, summary, unknownFunction(call.CalledFunctionName(), d.EvalContext)))
			continue
		}
		detail, _, _ = strings.Cut(detail, "\ngoroutine ")
		if cells := cellsAtFault(d, detail); !strings.Contains(detail, cells) {
			detail += "\n" + cells
		}
		out = append(out, r.diagnostic(graph.Invalid, s, summary, detail))
	}
	return out
}
