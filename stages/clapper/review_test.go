package clapper

import (
	"strings"
	"testing"
)

func TestCountsInDifferentUnits(t *testing.T) {
	if _, warnings, err := try(t, "2000,0.4,30"); err != nil || !strings.Contains(warnings, "in one unit") {
		t.Errorf("got %q and %v", warnings, err)
	}
}
