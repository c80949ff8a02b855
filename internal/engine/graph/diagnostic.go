package graph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Range is a place in the pipeline's source.
type Range struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

func (r Range) String() string { return fmt.Sprintf("%s:%d", r.File, r.Line) }

// Severity says what a diagnostic does to the exit code.
type Severity string

// The severities, from least to most.
const (
	Warning Severity = "warning"
	Failure Severity = "failure" // a stage or check failed
	Invalid Severity = "invalid" // the pipeline or its input is wrong
)

// Diagnostic is a message with its place.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Summary  string   `json:"summary"`
	Detail   string   `json:"detail,omitempty"`
	Code     string   `json:"code,omitempty"` // empty in a run that an earlier release recorded
	Subject  string   `json:"subject,omitempty"`
	Range    Range    `json:"at,omitzero"`
	Context  string   `json:"context,omitempty"` // stage "survey" "dredge" (GB-open)
	Snippet  string   `json:"snippet,omitempty"` // the line of source
}

// WarningOf is a finding as a diagnostic that has no place in the source.
func WarningOf(f pipeline.Finding) Diagnostic {
	return Diagnostic{Severity: Warning, Summary: finding.Summary(f.Code), Detail: f.Text, Code: f.Code, Subject: f.Subject}
}

func (d Diagnostic) String() string {
	var b strings.Builder
	heading := "Error"
	if d.Severity == Warning {
		heading = "Warning"
	}
	fmt.Fprintf(&b, "%s: %s%s\n", heading, d.Summary, words.Enclose(" [", finding.Key(d.Code, d.Subject), "]"))
	if d.Range.File != "" {
		fmt.Fprintf(&b, "  on %s line %d", d.Range.File, d.Range.Line)
		if d.Context != "" {
			b.WriteString(", in " + d.Context)
		}
		fmt.Fprintf(&b, ":\n  %4d: %s\n", d.Range.Line, d.Snippet)
	}
	if d.Detail != "" {
		b.WriteString(d.Detail + "\n")
	}
	return b.String()
}

// Diagnostics accumulate, so that all errors are reported at once.
type Diagnostics []Diagnostic

// Has reports whether any diagnostic has the severity.
func (ds Diagnostics) Has(s Severity) bool {
	return slices.ContainsFunc(ds, func(d Diagnostic) bool { return d.Severity == s })
}

// HasErrors reports whether any diagnostic is more than a warning.
func (ds Diagnostics) HasErrors() bool { return ds.Has(Failure) || ds.Has(Invalid) }

// Texts are the diagnostics of one severity, as they are printed.
func (ds Diagnostics) Texts(s Severity) (texts []string) {
	for _, d := range ds {
		if d.Severity == s {
			texts = append(texts, d.String())
		}
	}
	return texts
}

// Distinct drops repeats, such as the same mistake in each instance of a stage.
// Diagnostics that differ only in their Context count as the same.
func (ds Diagnostics) Distinct() Diagnostics {
	seen := map[Diagnostic]bool{}
	return slices.DeleteFunc(slices.Clone(ds), func(d Diagnostic) bool {
		d.Context = ""
		repeat := seen[d]
		seen[d] = true
		return repeat
	})
}

func (ds Diagnostics) Error() string {
	texts := make([]string, len(ds))
	for i, d := range ds {
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n")
}

// Invalidf is an error in how Pecten was called, which has no place in the source.
func Invalidf(summary, format string, a ...any) Diagnostics {
	return Diagnostics{{Severity: Invalid, Summary: summary, Detail: fmt.Sprintf(format, a...)}}
}
