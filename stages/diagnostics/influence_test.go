package diagnostics

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

// leftOut is the last year's biomass by a regression without one year.
func leftOut(year int) float64 {
	var t, y []float64
	for i, observed := range trendIndex {
		if firstYear+i != year {
			t = append(t, float64(i))
			y = append(y, math.Log(observed))
		}
	}
	level, slope := stat.LinearRegression(t, y, nil, false)
	return math.Exp(level + 11*slope)
}

// In a regression one Newton step is exact, leverage and all.
func TestInfluenceAgainstRegression(t *testing.T) {
	a := schema.Defaults[InfluenceArgs]()
	a.Model, a.Refits = publish(t, "trend", newTrend()), 3
	r, remarks := succeeds[InfluenceResult](t, Influence, a)
	for i, row := range r.Observations[:12] {
		want := leftOut(row.Year)/regressed(12, 11) - 1
		near(t, "the screened change", *row.BiomassScreened, want, 1e-5)
		near(t, "the change", *row.BiomassChange, want, 1e-5)
		if row.Rank != i+1 || row.Refitted != (i < 3) || row.FChange != nil || (i > 0 && changeSize(row.BiomassChange) > changeSize(r.Observations[i-1].BiomassChange)) {
			t.Errorf("row %d is %+v", i, row)
		}
	}
	// This model ignores that its sizes are withheld, which must not pass for no influence.
	if last := r.Observations[12]; last.Type != "composition" || last.BiomassChange != nil || last.Note == "" || len(r.Changes) != 12 {
		t.Errorf("got %+v", last)
	}
	says(t, remarks.Notes, "takes its catches as exact")
}

func TestInfluenceOnACombinedStock(t *testing.T) {
	a := schema.Defaults[InfluenceArgs]()
	a.Model = publish(t, "pair", [2]trend{newTrend(), newTrend()})
	r, _ := succeeds[InfluenceResult](t, Influence, a)
	i := slices.IndexFunc(r.Observations, func(o InfluentialObservation) bool { return o.Series == "south: survey" && o.Year == 2012 })
	near(t, "the change in one of two equal units", *r.Observations[i].BiomassChange, (leftOut(2012)/regressed(12, 11)-1)/2, 1e-5)
}

func TestInfluenceOfAnObservationThatIsNeeded(t *testing.T) {
	m := newTrend()
	m.Index = m.Index[:2]
	m.Prior = 1e-6
	a := schema.Defaults[InfluenceArgs]()
	a.Model = publish(t, "trend", m)
	r, _ := succeeds[InfluenceResult](t, Influence, a)
	if row := r.Observations[1]; row.BiomassChange != nil || row.Note != undetermined {
		t.Errorf("a line through one point gives %+v", row)
	}
	a.Model = publish(t, "last_seen", lastSeen{Observed: []float64{1, 2}})
	stagetest.Refuses(t, Influence, a, "diagnostics.unsupported-model", "run it without that row")
}
