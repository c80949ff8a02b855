package growth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
)

var (
	bins        = stock.Bins{Edges: floats.Span(make([]float64, 25), 20, 140), Plus: true}
	georgesBank = Curve{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11}
)

// The reference is the paper's own method: grow shells with random parameters
// and count. 0.007 is over four standard errors of any share.
func TestMatrixAgainstSimulatedShells(t *testing.T) {
	const shells = 100_000
	for _, c := range []Curve{
		georgesBank,
		{Linf: 120, K: 0.55, LinfSD: 20, KSD: 0.25, Correlation: -0.6},
		{Linf: 140, K: 0.4, KSD: 0.1},
		{Linf: 140, K: 0.4},
	} {
		for _, years := range []float64{0.1, 1} {
			matrix := Model{Bins: bins, Curve: &c}.Matrix(years)
			for _, from := range []int{0, 12, 22} {
				random := pipeline.Stream(1, from)
				want := make([]float64, bins.Len())
				for range shells {
					x, y := stats.NormalPair(random, c.Correlation)
					h := bins.Edges[from] + 5*random.Float64()
					h += max(0, c.Linf+x*c.LinfSD-h) * (1 - math.Exp(-max(0, c.K+y*c.KSD)*years))
					want[min(24, int(h-20)/5)] += 1.0 / shells
				}
				if d := floats.Distance(matrix[from], want, math.Inf(1)); d > 0.007 {
					t.Errorf("%v, %g years, bin %d: off by %.4f", c, years, from, d)
				}
			}
		}
	}
}

// Far below L∞ the mean growth is (L∞ − H)(1 − exp(−Kt + σ²t²/2)).
func TestMeanGrowthAgainstClosedForm(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Bins, a.Curve, a.Fraction = bins, &georgesBank, 0.5
	for _, size := range stagetest.Run[Result](t, Kind, a).Sizes[:10] {
		want := (144 - size.Height) * (1 - math.Exp(-0.44*0.5+0.11*0.11*0.25/2))
		if math.Abs(size.Growth-want) > 0.005 {
			t.Errorf("from %g mm: %.4f, want %.4f", size.Height, size.Growth, want)
		}
	}
}

func TestNoTimeIsNoGrowth(t *testing.T) {
	for from, shares := range (Model{Bins: bins, Curve: &georgesBank}).Matrix(0) {
		if shares[from] != 1 || floats.Sum(shares) != 1 {
			t.Errorf("bin %d: %v", from, shares)
		}
	}
}

func incrementArgs(t *testing.T) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Bins, a.MinIncrements = stock.Bins{Edges: []float64{20, 30, 40}, Plus: true}, 1
	a.Increments = stagetest.Rows[Increment](t, stagetest.CSV(t, "start,end\n20,25\n22,30\n25,37\n29,69\n30,40\n12,32\n"))
	return a
}

func TestIncrementsAreCounted(t *testing.T) {
	result, remarks, err := stagetest.Try[Result](t, Kind, incrementArgs(t))
	if err != nil {
		t.Fatal(err)
	}
	if want := []Transition{{20, 20, 0.25}, {20, 30, 0.5}, {20, 40, 0.25}, {30, 40, 1}, {40, 40, 1}}; !slices.Equal(result.Matrix, want) {
		t.Errorf("got %v, want %v", result.Matrix, want)
	}
	if len(remarks.Warnings) != 1 {
		t.Errorf("warnings: %q", remarks.Warnings)
	}
	stagetest.WantWarning(t, remarks, "table.unused-rows[small increments]", "leaves out 1 increment")
	m, err := Open(result.Model)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := m.Matrix(0.5)[0], []float64{0.5, 0.25, 0.25}; !slices.Equal(got, want) {
		t.Errorf("half a year: got %v, want %v", got, want)
	}
}

func TestThinBinsFollowTheCurve(t *testing.T) {
	a := incrementArgs(t)
	a.MinIncrements, a.Curve = 2, &Curve{Linf: 35, K: 0.3}
	result := stagetest.Warns[Result](t, Kind, a, "growth.sparse-bins", "30 mm (1)")
	if !slices.Contains(result.Matrix, Transition{30, 30, 1}) {
		t.Errorf("got %v", result.Matrix)
	}
}

// A given matrix comes back as it is, and half a year gives half of its mean growth.
func TestGivenMatrix(t *testing.T) {
	a := schema.Defaults[Args]()
	a.Bins, a.Curve = bins, &georgesBank
	want := stagetest.Run[Result](t, Kind, a)
	a.Curve, a.Matrix = nil, want.Matrix
	same := func(x, y Transition) bool {
		return x.From == y.From && x.To == y.To && math.Abs(x.Share-y.Share) < 1e-15
	}
	if got := stagetest.Run[Result](t, Kind, a).Matrix; !slices.EqualFunc(got, want.Matrix, same) {
		t.Errorf("got %v, want %v", got, want.Matrix)
	}
	a.Fraction = 0.5
	for i, size := range stagetest.Run[Result](t, Kind, a).Sizes {
		if math.Abs(size.Growth-want.Sizes[i].Growth/2) > 1e-10 {
			t.Errorf("from %g mm: %v, against %v in a year", size.Height, size.Growth, want.Sizes[i].Growth)
		}
	}
}

func TestImplausibleSpreadIsPointedOut(t *testing.T) {
	for want, curve := range map[string]Curve{
		"49% of shells do not grow": {Linf: 144, K: 0.44, LinfSD: 0.11, KSD: 13.9},
		"23% of shells do not grow": {Linf: 144, K: 0.44, LinfSD: 13.9 * 13.9, KSD: 0.11 * 0.11},
	} {
		a := schema.Defaults[Args]()
		a.Bins, a.Curve = bins, &curve
		stagetest.Warns[Result](t, Kind, a, "growth.large-sd", want)
	}
}

func TestMessages(t *testing.T) {
	given := func(cells ...Transition) func(*Args) { return func(a *Args) { a.Increments, a.Matrix = nil, cells } }
	for _, c := range []struct {
		code, text string
		change     func(*Args)
	}{
		{"table.inconsistent", "start at 20 mm (0.9) and 30 mm (0)", given(Transition{20, 30, 0.9})},
		{"data.wrong-bins", "the bins start at 20, 30 and 40", given(Transition{20, 25, 1})},
		{"data.impossible", "from and to are not swapped", given(Transition{30, 20, 1})},
		{"table.repeated-row", "from 20 to 30 mm is given twice", given(Transition{20, 30, 0.5}, Transition{20, 30, 0.5})},
		{"data.too-few", "Fewer than 2 increments start in the bins at 30 mm (1)", func(a *Args) { a.MinIncrements = 2 }},
		{"argument.missing", "Set curve, increments or both", func(a *Args) { a.Increments = nil }},
		{"argument.conflict", "set matrix alone", func(a *Args) { a.Matrix = []Transition{{20, 30, 1}} }},
		{"data.impossible", "linf is 14.4 mm", func(a *Args) { a.Curve = &Curve{Linf: 14.4, K: 0.4} }},
		{"data.impossible", "line 3 the height shrinks from 22 to 8 mm", func(a *Args) { a.Increments[1].End = 8 }},
		{"data.wrong-bins", "out of order", func(a *Args) { a.Bins.Edges[1] = 50 }},
	} {
		a := incrementArgs(t)
		c.change(&a)
		stagetest.Refuses(t, Kind, a, c.code, c.text)
	}
}

func BenchmarkMatrix(b *testing.B) {
	for b.Loop() {
		Model{Bins: bins, Curve: &georgesBank}.Matrix(1)
	}
}
