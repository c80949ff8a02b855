package graph

import (
	"cmp"
	"errors"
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

// Diagnostic is a finding with its place.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Summary  string   `json:"summary"`
	Detail   string   `json:"detail,omitempty"`
	Range    Range    `json:"at,omitzero"`
	Context  string   `json:"context,omitempty"` // stage "survey" "dredge" (GB-open)
	Snippet  string   `json:"snippet,omitempty"` // the line of source
	Code     string   `json:"code,omitempty"`    // empty in a run that an earlier release recorded

	// Only a warning has these.
	Subject  string `json:"subject,omitempty"`
	Address  string `json:"address,omitempty"`  // of the stage instance or the input that it is about
	Flag     bool   `json:"flag,omitempty"`     // every number downstream carries it
	Accepted string `json:"accepted,omitempty"` // the user's reason
}

// WarningOf is a finding as a diagnostic that has no place in the source.
func WarningOf(f pipeline.Finding) Diagnostic {
	return Diagnostic{
		Severity: Warning, Summary: finding.Summary(f.Code), Detail: f.Text,
		Code: f.Code, Subject: f.Subject, Flag: f.Flag, Accepted: f.Accepted,
	}
}

// ErrorOf is a problem as a diagnostic that has no place in the source.
func ErrorOf(p *pipeline.Problem) Diagnostic {
	if p.Invalid {
		return Diagnostic{Severity: Invalid, Summary: p.Summary, Detail: p.Detail, Code: cmp.Or(p.Code, finding.StageInvalid.Code())}
	}
	return Diagnostic{Severity: Failure, Summary: p.Summary, Detail: p.Detail, Code: cmp.Or(p.Code, finding.StageFailed.Code())}
}

// ErrorsOf turns the error of a command into diagnostics. An error without a code
// comes from the system, and its text becomes the summary.
func ErrorsOf(err error) Diagnostics {
	diags, isReady := errors.AsType[Diagnostics](err)
	if isReady {
		return diags
	}
	for _, p := range pipeline.Problems(err) {
		if p.Code == "" && !p.Invalid {
			p = &pipeline.Problem{Code: finding.SystemFailed.Code(), Summary: p.Detail}
		}
		diags = append(diags, ErrorOf(p))
	}
	return diags
}

// Key is the code with the subject, as accept takes it.
func (d Diagnostic) Key() string { return finding.Key(d.Code, d.Subject) }

// Finding is a warning without its place.
func (d Diagnostic) Finding() pipeline.Finding {
	return pipeline.Finding{Code: d.Code, Subject: d.Subject, Text: d.Detail, Flag: d.Flag, Accepted: d.Accepted}
}

// IsFromStage reports whether a stage gave the warning while it ran. The summary then starts with the stage's place.
func (d Diagnostic) IsFromStage() bool { return d.Address != "" && d.Context == "" }

func (d Diagnostic) String() string {
	var b strings.Builder
	heading := "Error"
	if d.Severity == Warning {
		heading = "Warning"
	}
	fmt.Fprintf(&b, "%s: %s%s\n", heading, d.Summary, words.Enclose(" [", d.Key(), "]"))
	if d.Range.File != "" && !d.IsFromStage() {
		fmt.Fprintf(&b, "  on %s line %d", d.Range.File, d.Range.Line)
		if d.Context != "" {
			b.WriteString(", in " + d.Context)
		}
		fmt.Fprintf(&b, ":\n  %4d: %s\n", d.Range.Line, d.Snippet)
	}
	if d.Detail != "" {
		b.WriteString(d.Detail + "\n")
	}
	if d.Flag {
		b.WriteString("This is a flag: every number that depends on it is marked.\n")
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

// Where returns the diagnostics that pass a test.
func (ds Diagnostics) Where(test func(Diagnostic) bool) (passed Diagnostics) {
	for _, d := range ds {
		if test(d) {
			passed = append(passed, d)
		}
	}
	return passed
}

// Warnings leaves out the errors.
func (ds Diagnostics) Warnings() Diagnostics {
	return ds.Where(func(d Diagnostic) bool { return d.Severity == Warning })
}

// Errors leaves out the warnings.
func (ds Diagnostics) Errors() Diagnostics {
	return ds.Where(func(d Diagnostic) bool { return d.Severity != Warning })
}

// About names the stage instance or the input that the warnings are about. It changes ds.
func (ds Diagnostics) About(address string) Diagnostics {
	for i := range ds {
		if ds[i].Severity == Warning {
			ds[i].Address = address
		}
	}
	return ds
}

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
// Diagnostics that differ only in their Context and Address count as the same.
func (ds Diagnostics) Distinct() Diagnostics {
	seen := map[Diagnostic]bool{}
	return ds.Where(func(d Diagnostic) bool {
		d.Context = ""
		d.Address = ""
		isNew := !seen[d]
		seen[d] = true
		return isNew
	})
}

func (ds Diagnostics) Error() string {
	texts := make([]string, len(ds))
	for i, d := range ds {
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n")
}
