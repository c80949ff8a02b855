package plausible

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestCatchOverStock(t *testing.T) {
	for rate, want := range map[float64]string{
		2:  "",
		3:  "data.catch-over-stock[MA]: The catch of MA is up to 3 times the stock, in 2001",
		11: "data.catch-over-stock[MA]",
	} {
		var catches Catches
		catches.Add(2001, &rate)
		env := stagetest.Env(t, 1)
		catches.Report(env, "MA")
		stagetest.WantWarning(t, env.Remarks(), want)
		if isFlagged := len(env.Remarks().Flags) > 0; isFlagged != (rate > 10) {
			t.Errorf("a catch of %g times the stock gives the flags %q", rate, env.Remarks().Flags)
		}
	}
}
