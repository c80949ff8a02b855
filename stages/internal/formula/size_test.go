package formula

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestRunawayFormulasAreRefused(t *testing.T) {
	if _, err := Parse(strings.Join(strings.Split("abcdefghijklmnopqrstuvwxyz", ""), "*")); err == nil || !strings.Contains(err.Error(), "the limit is 1000") {
		t.Errorf("2²⁶ terms: %v", err)
	}
	var csv strings.Builder
	csv.WriteString("trip,vessel\n")
	for i := range 2000 {
		fmt.Fprintf(&csv, "t%d,v%d\n", i, i%500)
	}
	f, err := Parse("trip * vessel")
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := f.Design(stagetest.CSV(t, csv.String()), nil); err == nil || !strings.Contains(err.Error(), "the limit is 10,000") {
		t.Errorf("a million coefficients: %v", err)
	}
}
