package audit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

// A chain of 25 blocks, each with its own variable and input, still fits, and leaves none out.
func TestBriefFitsAScreen(t *testing.T) {
	files, wanted := map[string]string{"t.csv": "year,catch\n1,1\n2,2\n"}, []string{"did not converge", "1 of 2 rows (year = 1)"}
	factor := "1"
	for i := range 25 {
		files["main.hcl"] += fmt.Sprintf(`
variable "v%[1]d" { default = 1 }
input "t%[1]d" {
  path   = "t.csv"
  source = "Report %[1]d."
}
stage "toy_scale" "s%[1]d" {
  for_each = ["a", "b"]
  table    = where(input.t%[1]d, { year = 1 })
  factor   = var.v%[1]d * %[2]s
  fault    = %[1]d == 0 ? "flag" : "warn"
}`, i, factor)
		factor = fmt.Sprintf(`sum([for s in stage.s%d : cell(s.years, "catch")])`, i)
		wanted = append(wanted, fmt.Sprintf("var.v%d = 1", i), fmt.Sprintf("input.t%d: Report %[1]d.", i), fmt.Sprintf("s%d × 2", i))
	}
	files["main.hcl"] += "\noutput \"o\" { value = " + factor + " }"
	r := mustRun(t, newReplayer(t), files)
	text := NewTracer(r, func(string) *pipeline.Table { return nil }).Output(r.Output("o"), 0).Brief()
	if n := strings.Count(text, "\n"); n > screenLines+leastDetail {
		t.Errorf("%d lines:\n%s", n, text)
	}
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}
