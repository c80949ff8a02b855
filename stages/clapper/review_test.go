package clapper

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// With a separation of 231 days, an M of 2 gives 1.27 clappers for each live animal.
func TestHighMortality(t *testing.T) {
	stagetest.Warns[Result](t, Kind, args(t, "2000,100,126"), "")
	stagetest.Warns[Result](t, Kind, args(t, "2000,100,127"), "data.high-mortality[2000]", "the same unit")
}
