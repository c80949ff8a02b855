package gamkrige

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// bed is segments whose density steps up tenfold between 50 and 70 m.
func bed() []*segment {
	random := pipeline.Stream(1, 0)
	segments := make([]*segment, 600)
	for i := range segments {
		s := &segment{site: site{kdtree.Point{X: 1e4 * random.Float64(), Y: 1e4 * random.Float64()}, 30 + 60*random.Float64()}}
		s.density[abundance] = float64(random.IntN(4))
		if s.depth > 50 && s.depth < 70 {
			s.density[abundance] *= 10
		}
		segments[i] = s
	}
	return segments
}

func TestHurdleGradient(t *testing.T) {
	segments := bed()[:100]
	o := &observations{sites: sitesOf(segments), density: densities(segments, abundance), weights: slices.Repeat([]float64{1}, 100)}
	h, err := fitHurdle(gam.Formula{{Variables: []string{"depth"}, K: 5}}, o)
	if err != nil {
		t.Fatal(err)
	}
	areas := floats.Span(make([]float64, 100), 1, 2)
	gradtest.Check(t, func(x, grad []float64) float64 {
		h[presence].model.Coefficients, h[positive].model.Coefficients = x[:5], x[5:]
		trend := h.at(o.sites)
		g := h.gradient(trend, areas)
		copy(grad, slices.Concat(g[presence], g[positive]))
		return floats.Dot(areas, trend.density)
	}, slices.Concat(h[presence].model.Coefficients, h[positive].model.Coefficients))
}

func TestDepthBreaksFindTheSteps(t *testing.T) {
	for _, change := range []string{"mean", "both"} {
		breaks, err := findDepthBreaks(bed(), abundance, change)
		if err != nil || len(breaks) != 2 || floats.Distance(breaks, []float64{50, 70}, math.Inf(1)) > 2 {
			t.Errorf("%s: got %v (%v), want 50 and 70 within 2 m", change, breaks, err)
		}
	}
}

// The SD triples at 300. That is no change in the mean, and noise alone is no change at all.
func TestChangePointsInVariance(t *testing.T) {
	random := pipeline.Stream(1, 0)
	depths := floats.Span(make([]float64, 500), 0, 499)
	values := make([]float64, 500)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	if breaks := changePoints(depths, values, "both"); len(breaks) != 0 {
		t.Errorf("noise has the breaks %v", breaks)
	}
	floats.Scale(3, values[300:])
	if breaks := changePoints(depths, values, "variance"); len(breaks) != 1 || math.Abs(breaks[0]-300) > 10 {
		t.Errorf("got %v, want 300 within 10", breaks)
	}
}

// Equation 5.17, worked by hand.
func TestSpreadWeights(t *testing.T) {
	a := &analysis{Args: Args{Weights: "spread"}}
	d := &domain{segments: []*segment{{images: 5}, {images: 15, sd: [numQuantities]float64{1}}, {images: 10, sd: [numQuantities]float64{4}}}}
	if got := a.observe(d, abundance).weights; !slices.Equal(got, []float64{0, 0.625, 0.75}) {
		t.Errorf("got %v", got)
	}
}

// A track that runs east down the slope and then north along it is two transects.
func TestTransectsBreakAtTurns(t *testing.T) {
	var cells []Cell
	for i := range 100 {
		x := 1000 * float64(i%10)
		cells = append(cells, Cell{X: x, Y: 1000 * float64(i/10), Depth: 40 + x/1000})
	}
	g, err := newGrid(stagetest.Env(t, 1), cells, new(1.0))
	if err != nil {
		t.Fatal(err)
	}
	var segments []*segment
	for _, p := range [][2]float64{{1000, 1000}, {1700, 1000}, {2400, 1000}, {3200, 1300}, {3200, 2000}, {3200, 2700}} {
		segments = append(segments, &segment{site: site{Point: kdtree.Point{X: p[0], Y: p[1]}}})
	}
	a := &analysis{Args: Args{TransectGap: 2000, TransectLength: 10000}, grid: g}
	if got := a.chain(segments); len(got) != 2 || got[0].length != 1400 || got[1].length != 1400 {
		t.Errorf("got %v", got)
	}
}
