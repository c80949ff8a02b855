package formula

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestRunawayFormulasAreRefused(t *testing.T) {
	_, err := Parse(strings.Join(strings.Split("abcdefghijklmnopqrstuvwxyz", ""), "*"))
	stagetest.WantError(t, err, "formula.invalid", "the limit is 1000")
	var csv strings.Builder
	csv.WriteString("trip,vessel\n")
	for i := range 2000 {
		fmt.Fprintf(&csv, "t%d,v%d\n", i, i%500)
	}
	f, err := Parse("trip * vessel")
	if err != nil {
		t.Fatal(err)
	}
	_, _, err = f.Design(stagetest.CSV(t, csv.String()), nil)
	stagetest.WantError(t, err, "limit.too-large", "the limit is 10,000")
}
