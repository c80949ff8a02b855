package finding

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Reasons is the argument accept: the user's reason for each key.
type Reasons map[string]string

// keysOf lists the keys that accept a finding, from the most exact.
func keysOf(f pipeline.Finding) []string {
	keys := []string{Key(f.Code, f.Subject)}
	if f.Alias != "" {
		keys = append(keys, f.Alias)
	}
	return append(keys, f.Code)
}

// For is the reason for accepting a finding. It is empty if the finding is not accepted.
func (r Reasons) For(f pipeline.Finding) string {
	if doc, isDeclared := declared[f.Code]; isDeclared && !doc.CanBeAccepted() {
		return ""
	}
	for _, key := range keysOf(f) {
		if reason, ok := r[key]; ok && reason != "false" {
			return strings.TrimSpace(reason)
		}
	}
	return ""
}

// Check refuses a key that has no reason, or that names an error.
func (r Reasons) Check() error {
	var errs []error
	for _, key := range slices.Sorted(maps.Keys(r)) {
		switch {
		case strings.TrimSpace(r[key]) == "":
			errs = append(errs, WrongAcceptance.Invalidf("accept", "%q is accepted without a reason.\nSay why the results can be used in spite of it.", key))
		case declared[CodeOf(key)].Severity == errorSeverity:
			errs = append(errs, WrongAcceptance.Invalidf("accept", "%s is an error, and only warnings can be accepted.\nRemove the key. `pecten explain %[1]s` says how to fix the error.", CodeOf(key)))
		}
	}
	return errors.Join(errs...)
}

// WithoutWords warns of each reason that is only true, false or a number.
func (r Reasons) WithoutWords() (warnings []pipeline.Finding) {
	for _, key := range slices.Sorted(maps.Keys(r)) {
		reason := r[key]
		if reason == "true" || reason == "false" || !strings.ContainsFunc(reason, unicode.IsLetter) {
			warnings = append(warnings, ReasonWithoutWords.About(key).Finding("The reason for %q is only %q.\nSay in words why the results can be used, or remove the key.", key, reason))
		}
	}
	return warnings
}

// Apply returns the remarks with each accepted finding given its reason, and taken out of
// Warnings and Flags. A finding that already has a reason keeps it.
func (r Reasons) Apply(remarks pipeline.Remarks) pipeline.Remarks {
	if len(r) == 0 {
		return remarks
	}
	applied := pipeline.Remarks{Notes: remarks.Notes, Scores: slices.Clone(remarks.Scores)}
	for _, f := range In(remarks) {
		if reason := r.For(f); f.Accepted == "" && reason != "" {
			f.Accepted = reason
			acceptScores(applied.Scores, f)
		}
		applied.Report(f)
	}
	return applied
}

// acceptScores gives the verdict accepted to the lines of the scorecard that state an accepted finding.
func acceptScores(scores []pipeline.Score, f pipeline.Finding) {
	found, _, _ := strings.Cut(f.Text, "\n")
	for i, s := range scores {
		isOpen := s.Verdict == pipeline.Doubt || s.Verdict == pipeline.Fail
		if isOpen && s.Text != "" && strings.Contains(found, s.Text) {
			scores[i].Verdict = pipeline.Accepted
			scores[i].Text += " Reason: " + f.Accepted
		}
	}
}

// Matches reports whether a key names one of the findings.
func Matches(key string, findings []pipeline.Finding) bool {
	return slices.ContainsFunc(findings, func(f pipeline.Finding) bool { return slices.Contains(keysOf(f), key) })
}

// Unused is the warning for a key that names none of a block's findings.
func Unused(key string, findings []pipeline.Finding) pipeline.Finding {
	var open, similar []string
	for _, f := range findings {
		if f.Accepted == "" {
			open = append(open, Key(f.Code, f.Subject))
			similar = append(similar, keysOf(f)...)
		}
	}
	warning := UnusedAcceptance.About(key)
	if open == nil {
		return warning.Finding("accept has %q, but the block has no such finding.\nMove the key to the block that has the finding, or remove it. Otherwise it will hide a later finding.", key)
	}
	return warning.Finding("accept has %q, but the block has no such finding.%s\nCorrect or remove the key. The findings that are not accepted are %s.",
		key, words.Suggest(key, similar), words.List(slices.Compact(slices.Sorted(slices.Values(open))), 8))
}
