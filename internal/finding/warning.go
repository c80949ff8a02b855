package finding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Warning is a finding with which the run goes on. The user can accept it.
type Warning struct {
	doc     *Doc
	subject string
}

// NewWarning declares a warning. Call it only to initialise a package's variable.
func NewWarning(d Doc) Warning {
	d.Severity = warningSeverity
	declare(d)
	return Warning{doc: &d}
}

// Sink receives findings. It is a [*pipeline.Env] in a stage, and a [*pipeline.Remarks] elsewhere.
type Sink interface {
	Report(pipeline.Finding)
}

// Code is the warning's code.
func (w Warning) Code() string { return w.doc.Code }

// About returns the warning with a subject, so that it can be accepted apart from the others of its code.
func (w Warning) About(subject string) Warning {
	w.subject = subject
	return w
}

// InYear returns the warning with a year as its subject.
func (w Warning) InYear(year int) Warning { return w.About(fmt.Sprint(year)) }

// Finding gives the warning its text. The first line says what was found and where, and
// the second what to do. If a block has the warning for several subjects, the second line is shown once.
func (w Warning) Finding(format string, a ...any) pipeline.Finding {
	return pipeline.Finding{Code: w.doc.Code, Subject: w.subject, Text: fmt.Sprintf(format, a...)}
}

// Warnf raises the warning. Call it outside parallel loops, so that the order is fixed.
func (w Warning) Warnf(to Sink, format string, a ...any) {
	to.Report(w.Finding(format, a...))
}

// Flagf raises the warning as a flag, which every number downstream carries too.
func (w Warning) Flagf(to Sink, format string, a ...any) {
	f := w.Finding(format, a...)
	f.Flag = true
	to.Report(f)
}

// Line is a finding on one line. Its key and any reason for accepting it come first, since a long line may be cut.
func Line(f pipeline.Finding) string {
	key := words.Enclose("[", Key(f.Code, f.Subject), "]")
	if f.Accepted == "" {
		return words.Join(" ", key, strings.ReplaceAll(f.Text, "\n", " "))
	}
	found, _, _ := strings.Cut(f.Text, "\n")
	return fmt.Sprintf("Accepted %s. Reason: %s Finding: %s", key, f.Accepted, found)
}

// In lists the findings in some remarks. A catalog from an earlier release has only
// their texts, and those get the general codes.
func In(remarks pipeline.Remarks) []pipeline.Finding {
	all := slices.Clone(remarks.Findings)
	addIfUncoded := func(f pipeline.Finding) {
		if !slices.ContainsFunc(remarks.Findings, func(g pipeline.Finding) bool { return g.Text == f.Text }) {
			all = append(all, f)
		}
	}
	for _, text := range remarks.Flags {
		addIfUncoded(pipeline.Finding{Code: StageFlag.Code(), Text: text, Flag: true})
	}
	for _, text := range remarks.Warnings {
		addIfUncoded(pipeline.Finding{Code: StageWarning.Code(), Text: text})
	}
	return all
}
