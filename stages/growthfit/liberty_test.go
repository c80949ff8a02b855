package growthfit

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

// Simulated shells are measured again after 0.3 to 1 year, three times each.
func TestTimeAtLibertyIsUsed(t *testing.T) {
	random, a := pipeline.Stream(1, 0), schema.Defaults[Args]()
	for i := range 150 {
		limit := 140 + 10*random.NormFloat64()
		rate := 0.45 + 0.07*random.NormFloat64()
		height := 30 + 40*random.Float64()
		for range 3 {
			years := 0.3 + 0.7*random.Float64()
			end := limit - (limit-height)*math.Exp(-rate*years) + 0.5*random.NormFloat64()
			a.Increments = append(a.Increments, Increment{Shell: fmt.Sprint(i), Start: height, End: end, Years: &years})
			height = end
		}
	}
	c := stagetest.Warns[Result](t, Kind, a, "").Curve[0]
	if math.Abs(c.K-0.45) > 3**c.KSE || math.Abs(c.Linf-140) > 3**c.LinfSE || *c.KSE > 0.02 {
		t.Errorf("k is %v ± %v, and linf %v ± %v", c.K, *c.KSE, c.Linf, *c.LinfSE)
	}
	shells, err := group(a.Increments[:12])
	if err != nil {
		t.Fatal(err)
	}
	gradtest.Check(t, objective(shells), []float64{linf: 140, k: 0.45, kSD: 0.1, linfWithK: -5, linfAlone: 12, logResidual: math.Log(2)})
	a.Increments[4].Years = nil
	stagetest.Refuses(t, Kind, a, "table.bad-value", "Write 1 for a yearly ring")
}
