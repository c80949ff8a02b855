package builtin

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/language/limit"
)

// A guard widens the limits of only the functions that package limit names.
func TestLimitKnowsTheLimitedFunctions(t *testing.T) {
	limited := limitedFunctions(nil)
	if len(limited) == 0 {
		t.Fatal("no function has a limit")
	}
	for name := range Functions() {
		if _, want := limited[name]; limit.LimitsFunction(name) != want {
			t.Errorf("LimitsFunction(%q) should be %v", name, want)
		}
	}
}
