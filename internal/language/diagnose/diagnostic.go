// Package diagnose makes the language's errors and warnings. It gives each one
// its place and its line of source, and improves the messages of the HCL library.
package diagnose

import (
	"bytes"
	"errors"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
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

// Warning gives a finding its place.
func (r Reporter) Warning(s Site, f pipeline.Finding) graph.Diagnostic {
	return r.At(s, graph.WarningOf(f))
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
