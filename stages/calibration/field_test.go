package calibration

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

// The references are glmmTMB's, with the same offset. The first three are the
// intercept, its standard error and the SD of ~ 1 + (1 | Station). The rest are
// the log factor at 110 mm, its standard error and the log-likelihood of
// ~ ns(Length) + (1 | Station) + (0 + z | Station), on the same four knots.
func TestFieldPairedDredges(t *testing.T) {
	references := map[string][]float64{
		"FV1 vs FV2": {-0.706134, 0.215460, 0.873241, -0.644997, 0.199851, -1435.4604},
		"FV3 vs RVQ": {-0.722350, 0.224182, 1.248667, -0.159060, 0.231586, -2091.7667},
	}
	pairings := map[string][]Count{}
	for _, r := range stagetest.Rows[struct {
		Size           float64 `col:"length"`
		Station        string  `col:"station"`
		Test           float64 `col:"test"`
		Control        float64 `col:"control"`
		TestArea       float64 `col:"areatest"`
		ControlArea    float64 `col:"areacont"`
		TestRaising    float64 `col:"samp_test"`
		ControlRaising float64 `col:"samp_cont"`
		Pairing        string  `col:"comp2"`
	}](t, stagetest.File(t, stagetest.Shared(t, "field/paired-dredges/pairs.csv"))) {
		pairings[r.Pairing] = append(pairings[r.Pairing], Count{
			Haul: &r.Station, Size: &r.Size, Test: r.Test, Control: r.Control, TestArea: &r.TestArea, ControlArea: &r.ControlArea,
			TestFraction: new(1 / r.TestRaising), ControlFraction: new(1 / r.ControlRaising),
		})
	}
	if len(pairings) != 9 {
		t.Fatalf("%d pairings", len(pairings))
	}
	for name := range references {
		if pairings[name] == nil {
			t.Fatalf("the data have no pairing %q", name)
		}
	}
	for name, counts := range pairings {
		a := schema.Defaults[Args]()
		a.Counts = counts
		r, _, err := stagetest.Try[Result](t, Kind, a)
		if err != nil || len(r.BySize) == 0 || slices.ContainsFunc(r.Curves, func(c Curve) bool { return !c.Usable }) {
			t.Fatalf("%s: %v, %+v", name, err, r.Curves)
		}
		if references[name] == nil {
			continue
		}
		a.Knots = new(4)
		r = stagetest.Run[Result](t, Kind, a)
		o, s := r.Overall[0], r.BySize[slices.IndexFunc(r.BySize, func(s Size) bool { return s.Height == 110 })]
		got := []float64{math.Log(o.Factor), o.LogSE, *o.HaulSD, math.Log(s.Factor), math.Sqrt(math.Log1p(s.CV * s.CV)), r.Curves[3].LogLikelihood}
		for i, want := range references[name] {
			if math.Abs(got[i]-want) > 5e-5 {
				t.Errorf("%s: value %d is %v, want %v", name, i, got[i], want)
			}
		}
	}
}
