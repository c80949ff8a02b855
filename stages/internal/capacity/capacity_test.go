package capacity

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestLimitsAreInclusive(t *testing.T) {
	if Count("n", 1000, 1000, "bins") != nil || Count("n", 1001, 1000, "bins") == nil {
		t.Error("Count is off by one")
	}
	if Product("n", 8, "", Of(1<<14, "runs"), Of(1<<14, "years")) != nil || Product("n", 8, "", Of(1<<14+1, "runs"), Of(1<<14, "years")) == nil {
		t.Error("Product does not end at 2 GiB")
	}
}

func TestAProductDoesNotOverflow(t *testing.T) {
	huge := Of(math.MaxInt32, "runs")
	stagetest.WantError(t, Product("n", 8, "Use fewer.", huge, huge, huge, huge), "limit.too-large", "2,147,483,647 runs × ")
}
