package graph

import (
	"slices"
	"testing"
)

func TestFoldedJoinsTheSubjectsOfOneWarning(t *testing.T) {
	warning := func(address, subject, detail string) Diagnostic {
		return Diagnostic{Severity: Warning, Summary: "Odd", Code: "a.b", Address: address, Subject: subject, Detail: detail}
	}
	got := Diagnostics{
		warning("stage.x", "1999", "One.\nFix it."),
		warning("stage.y", "1999", "Another stage.\nFix it."),
		warning("stage.x", "2000", "Two.\nFix it."),
		warning("stage.x", "2001", "Three.\nFix it."),
		warning("stage.x", "", "No subject."),
		warning("stage.x", "", "No subject either."),
	}.Folded(2).Texts(Warning)
	want := []string{
		"Warning: Odd [a.b]\n[1999] One.\n[2000] Two.\nIt is also found for [2001].\nFix it.\n",
		"Warning: Odd [a.b[1999]]\nAnother stage.\nFix it.\n",
		"Warning: Odd [a.b]\nNo subject.\n",
		"Warning: Odd [a.b]\nNo subject either.\n",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
