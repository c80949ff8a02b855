// Package finding declares the warnings, flags and errors that a user can meet.
//
// Each is declared once, as a variable in the file findings.go of the package that
// raises it. Those that several packages raise are declared here, or in
// stages/internal/codes if they are about fisheries. A released code never changes.
package finding

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Doc is what `pecten explain` and the manual say about a code.
type Doc struct {
	Code     string   `json:"code"`              // topic.what-was-found
	Severity Severity `json:"severity"`          // set by [NewWarning] or [NewError]
	Summary  string   `json:"summary"`           // the heading of the message: a few words, with no full stop
	Subject  string   `json:"subject,omitempty"` // what a warning's subject is, as in "the year"
	Meaning  string   `json:"meaning"`           // what was found, and why it matters
	Remedy   string   `json:"remedy"`            // what to do
}

// Severity says whether a finding stops the work.
type Severity string

const (
	warningSeverity Severity = "warning"
	errorSeverity   Severity = "error"
)

// Topic is the part of the code before the dot.
func (d Doc) Topic() string {
	topic, _, _ := strings.Cut(d.Code, ".")
	return topic
}

// CanBeAccepted reports whether the finding is a warning that accept can cover.
func (d Doc) CanBeAccepted() bool {
	outsideBlocks := []string{"accept", "catalog", "cli", "replay", "report", "run", "variable"}
	return d.Severity == warningSeverity && !slices.Contains(outsideBlocks, d.Topic())
}

// declared is filled while the packages are initialised, and only read afterwards.
var declared = map[string]Doc{}

func declare(d Doc) {
	if _, isTaken := declared[d.Code]; isTaken {
		panic("the code " + d.Code + " is declared twice")
	}
	declared[d.Code] = d
}

// Codes lists every declared code, in alphabetical order.
func Codes() []string { return slices.Sorted(maps.Keys(declared)) }

// Docs lists every explanation, by topic and then by code.
func Docs() []Doc {
	return slices.SortedFunc(maps.Values(declared), func(a, b Doc) int {
		return cmp.Or(cmp.Compare(a.Topic(), b.Topic()), cmp.Compare(a.Code, b.Code))
	})
}

// Lookup finds the explanation of a code.
func Lookup(code string) (Doc, bool) {
	d, ok := declared[code]
	return d, ok
}

// Summary is the heading for a warning's code. An outside kind may use a code that is not declared.
func Summary(code string) string {
	if d, ok := declared[code]; ok {
		return d.Summary
	}
	return StageWarning.doc.Summary
}

// Key names a finding as accept does: survey.single-tow[1999], or the code alone if there is no subject.
func Key(code, subject string) string {
	if subject == "" {
		return code
	}
	return code + "[" + subject + "]"
}

// CodeOf is the code in a key.
func CodeOf(key string) string {
	code, _, _ := strings.Cut(key, "[")
	return code
}
