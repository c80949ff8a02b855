package examples_test

import (
	"strings"
	"testing"
)

func TestPublishedAssessmentsFailNoCheck(t *testing.T) {
	for example, outputs := range map[string][]string{"fundy-2002": {"biomass", "csa_q", "klamz_biomass"}, "surfclam-2013": {"klamz_depletion"}} {
		var targets []string
		for _, output := range outputs {
			targets = append(targets, "--target", output)
		}
		r := run(t, example, targets...)
		if len(r.Outputs) < len(outputs) || len(r.Stages) == 0 {
			t.Errorf("%s gave %v", example, r.Outputs)
		}
		for _, d := range r.Diagnostics {
			if strings.Contains(d.Detail, "The review fails") {
				t.Errorf("%s: %s", example, d.Detail)
			}
		}
	}
}
