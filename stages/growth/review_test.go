package growth

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestCurveInOtherUnits(t *testing.T) {
	for want, c := range map[string]Curve{"data.suspect-unit[linf]: linf is 1400 mm": {Linf: 1400, K: 0.4}, "data.suspect-unit[k]: With a k of 40": {Linf: 140, K: 40}, "": {Linf: 140, K: 0.4}} {
		a := schema.Defaults[Args]()
		a.Bins, a.Curve = stock.Bins{Edges: []float64{40, 80, 120}, Plus: true}, &c
		stagetest.Warns[Result](t, Kind, a, want)
	}
}

func TestMinIncrementsNeedsIncrements(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Bins, a.Curve, a.MinIncrements = bins, &georgesBank, 5
	stagetest.Warns[Result](t, Kind, a, "argument.unused[min_increments]")
}
