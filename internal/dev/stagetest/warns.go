package stagetest

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

// Warns is Run for a stage that must warn or flag with the text. If that is
// empty, it must do neither.
func Warns[R, A any](tb testing.TB, kind *pipeline.Kind, args A, text string) R {
	tb.Helper()
	result, remarks, err := Try[R](tb, kind, args)
	if err != nil {
		tb.Fatal(err)
	}
	said := strings.Join(slices.Concat(remarks.Warnings, remarks.Flags), "\n")
	isUnwanted := text == "" && said != ""
	if isUnwanted || !strings.Contains(said, text) {
		tb.Errorf("want the warning %q, got %q", text, said)
	}
	return result
}

// Refuses is Try for a stage that must fail with the text.
func Refuses[A any](tb testing.TB, kind *pipeline.Kind, args A, text string) {
	tb.Helper()
	if _, _, err := Try[struct{}](tb, kind, args); err == nil || !strings.Contains(err.Error(), text) {
		tb.Errorf("want an error with %q, got %v", text, err)
	}
}
