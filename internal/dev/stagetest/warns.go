package stagetest

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Warns is Run for a stage that must warn or flag. One finding must contain all
// of want: its code, and parts of its text. If want is empty or "", there must be none.
func Warns[R, A any](tb testing.TB, kind *pipeline.Kind, args A, want ...string) R {
	tb.Helper()
	result, remarks, err := Try[R](tb, kind, args)
	if err != nil {
		tb.Fatal(err)
	}
	WantWarning(tb, remarks, want...)
	return result
}

// WantWarning is the check that [Warns] makes.
func WantWarning(tb testing.TB, remarks pipeline.Remarks, want ...string) {
	tb.Helper()
	var said []string
	for _, f := range finding.In(remarks) {
		if f.Accepted == "" {
			said = append(said, finding.Key(f.Code, f.Subject)+": "+f.Text)
		}
	}
	wantsNone := strings.Join(want, "") == ""
	if wantsNone && said != nil || !wantsNone && !oneContains(said, want) {
		tb.Errorf("want a warning with %q, got %q", want, said)
	}
}

// Refuses is Try for a stage that must fail. One of its problems must contain all
// of want: its code, and parts of its summary and detail.
func Refuses[A any](tb testing.TB, kind *pipeline.Kind, args A, want ...string) {
	tb.Helper()
	_, _, err := Try[struct{}](tb, kind, args)
	WantError(tb, err, want...)
}

// WantError is the check that [Refuses] makes.
func WantError(tb testing.TB, err error, want ...string) {
	tb.Helper()
	var said []string
	for _, p := range pipeline.Problems(err) {
		said = append(said, p.Code+": "+p.Error())
	}
	if !oneContains(said, want) {
		tb.Errorf("want an error with %q, got %q", want, said)
	}
}

// oneContains reports whether one of the messages contains all the parts.
func oneContains(messages, parts []string) bool {
	for _, message := range messages {
		containsAll := true
		for _, part := range parts {
			containsAll = containsAll && strings.Contains(message, part)
		}
		if containsAll {
			return true
		}
	}
	return false
}

// UnusedColumns returns the warnings about a table's columns when it is decoded into rows, the type of a slice of row structs.
func UnusedColumns(t *pipeline.Table, rows reflect.Type) []string {
	var remarks pipeline.Remarks
	schema.ReportColumns(&remarks, "the table", t, schema.Fields(rows.Elem()))
	return remarks.Warnings
}
