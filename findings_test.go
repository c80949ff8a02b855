package pecten_test

import (
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/finding"
)

var codeForm = regexp.MustCompile(`^[a-z][a-z0-9-]*\.[a-z][a-z0-9-]*`)

func TestEveryCodeHasAnExplanation(t *testing.T) {
	isSentence := func(text string) bool { return len(strings.Fields(text)) >= 3 && strings.HasSuffix(text, ".") }
	for _, d := range finding.Docs() {
		if codeForm.FindString(d.Code) != d.Code {
			t.Errorf("%q is not of the form topic.what-was-found", d.Code)
		}
		if d.Summary == "" || len(d.Summary) > 70 || strings.HasSuffix(d.Summary, ".") {
			t.Errorf("%s: the summary %q is not a short heading", d.Code, d.Summary)
		}
		if !isSentence(d.Meaning) || !isSentence(d.Remedy) {
			t.Errorf("%s does not say, in sentences, what it means and what to do", d.Code)
		}
		out, status := call(t, "explain", d.Code)
		if status != 0 || !strings.Contains(squeeze(out), squeeze(d.Meaning)) || !strings.Contains(squeeze(out), squeeze(d.Remedy)) {
			t.Errorf("pecten explain %s prints\n%s", d.Code, out)
		}
	}
}

// A test expects a code in a string that starts with it, or in a script's line that must match.
// That test fails unless the code is raised.
func TestEveryCodeIsExpectedByATest(t *testing.T) {
	expected := map[string]bool{}
	for _, source := range files(t, "_test.go") {
		for _, text := range stringLiterals(source) {
			expected[codeForm.FindString(strings.TrimLeft(text, "\"`["))] = true
		}
	}
	mustMatch := regexp.MustCompile(`(?m)^(?:\[!?\w+\] )?(?:stderr|stdout) .*`)
	word := regexp.MustCompile(`[a-z0-9-]+\.[a-z0-9-]+`)
	for _, script := range files(t, ".txtar") {
		for _, line := range mustMatch.FindAllString(script, -1) {
			for _, code := range word.FindAllString(strings.ReplaceAll(line, `\.`, "."), -1) {
				expected[code] = true
			}
		}
	}
	codes := finding.Codes()
	for _, code := range codes {
		if !expected[code] {
			t.Errorf("no test expects %s", code)
		}
	}
	t.Logf("%d codes", len(codes))
}

func stringLiterals(source string) (literals []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	for {
		switch _, kind, text := s.Scan(); kind {
		case token.EOF:
			return literals
		case token.STRING:
			literals = append(literals, text)
		}
	}
}
