package casa

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/stock"
)

// binsTo are bins from 20 mm to a plus group at top.
func binsTo(top, width float64) stock.Bins {
	bins := stock.Bins{Plus: true}
	for edge := 20.0; edge <= top; edge += width {
		bins.Edges = append(bins.Edges, edge)
	}
	return bins
}

func growthFrom(tb testing.TB, from int, bins stock.Bins, curve growth.Curve) GrowthPeriod {
	model, err := growth.Model{Bins: bins, Curve: &curve}.Encode()
	if err != nil {
		tb.Fatal(err)
	}
	return GrowthPeriod{From: from, Model: model, LikelihoodWeight: 1}
}

func logistic(l50, slope float64) Selectivity {
	return Selectivity{Form: "logistic", L50: &l50, Slope: &slope}
}

func newSurvey(name string) Survey {
	s := schema.Defaults[Survey]()
	s.Name = name
	return s
}

func build(tb testing.TB, a Args) *model {
	tb.Helper()
	m, err := newModel(tb.Context(), a)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g ± %.2g", what, got, want, tolerance)
	}
}

// fitAndCheck tests the gradient against central differences, at a point near
// the start where no term is at its minimum, and then runs the stage.
func fitAndCheck(t *testing.T, a Args) Result {
	t.Helper()
	m := build(t, a)
	x := m.starts()
	for i, p := range m.parameters {
		x[i] += 0.03 * cmp.Or(p.Scale, 1) * (1.1 + math.Sin(float64(i)))
	}
	checkGradient(t, m, x)
	r := stagetest.Run[Result](t, Kind, a)
	if len(r.Years) != m.years() {
		t.Fatalf("got %d years, want %d", len(r.Years), m.years())
	}
	return r
}

// ifElse is a if the condition is true, and otherwise b.
func ifElse[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

func checkGradient(t *testing.T, m *model, x []float64) {
	t.Helper()
	gradtest.Check(t, m.newEvaluator().Objective, x)
}

// yearsFrom lists the world's years from one on.
func yearsFrom(first int) (years []int) {
	for year := first; year < firstYear+worldYears; year++ {
		years = append(years, year)
	}
	return years
}

// drawSizes replaces each year's numbers by a multinomial sample of n. The rows are
// whole years, each with the given number of bins.
func drawSizes(rows []stock.Size, bins, n int, random *rand.Rand) {
	for year := range slices.Chunk(rows, bins) {
		weights := make([]float64, bins)
		for i := range year {
			weights[i] = year[i].Number
			year[i].Number = 0
		}
		sizes := distuv.NewCategorical(weights, random)
		for range n {
			year[int(sizes.Rand())].Number++
		}
	}
}

// splitLandings gives each year's landings as two rows.
func splitLandings(f *Fishery) {
	var rows []Landing
	for _, whole := range f.Landings {
		north, south := whole, whole
		north.Part, north.Landings = "north", 0.3*whole.Landings
		south.Part, south.Landings = "south", 0.7*whole.Landings
		rows = append(rows, north, south)
	}
	f.Landings = rows
}
