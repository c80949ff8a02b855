package gamkrige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
)

// depthFormula allows for position, so that the last term shows depth alone.
var depthFormula = gam.Formula{{Variables: []string{"x", "y"}, K: 15}, {Variables: []string{"depth"}, K: 10}}

// findDepthBreaks returns up to two depths at which the partial residuals of
// depth in a quasi-Poisson GAM change (appendix B6, section 5.6).
func findDepthBreaks(segments []*segment, q quantity, change string) ([]float64, error) {
	y := densities(segments, q)
	positives := floats.Count(func(density float64) bool { return density > 0 }, y)
	if positives < 2*depthFormula.Size() || slices.Min(y) == slices.Max(y) {
		return nil, nil
	}
	data := covariates(sitesOf(segments), anyDepth)
	_, design, err := gam.NewBasis(depthFormula, data)
	if err != nil {
		return nil, err
	}
	model, err := gam.Fit(gam.QuasiPoisson, design, y, slices.Repeat([]float64{1}, len(y)), nil)
	if err != nil {
		return nil, err
	}
	const depthTerm = 1
	residuals := model.PartialResiduals(design, y, depthTerm)
	depths := data.Variables["depth"].Values
	order := make([]int, len(y))
	floats.ArgsortStable(depths, order) // this sorts depths too
	return changePoints(depths, pick(residuals, order), change), nil
}

// changePoints cuts values, which are in order of increasing depth, into up to
// three normal samples that differ in mean, variance or both. It returns the
// cuts with the least Schwarz criterion, among about 200 evenly spread places.
// A sample contains at least a tenth of the values, and equal depths stay together.
func changePoints(depths, values []float64, change string) []float64 {
	n := len(values)
	var cuts []int
	shortest := max(n/10, minSegments)
	for i := shortest; i <= n-shortest; i++ {
		farFromLast := len(cuts) == 0 || i-cuts[len(cuts)-1] >= n/200
		if depths[i] > depths[i-1] && farFromLast {
			cuts = append(cuts, i)
		}
	}

	score := newSchwarz(values, change)
	var best []int
	least := score.of(0, n)
	for k, first := range cuts {
		if s := score.of(0, first, n); s < least {
			best, least = []int{first}, s
		}
		for _, second := range cuts[k+1:] {
			if s := score.of(0, first, second, n); s < least && second-first >= shortest {
				best, least = []int{first, second}, s
			}
		}
	}
	var breaks []float64
	for _, cut := range best {
		breaks = append(breaks, (depths[cut-1]+depths[cut])/2)
	}
	return breaks
}

// schwarz computes the Schwarz criterion (BIC) of a set of cuts, from running
// sums of the values' deviations from their mean and of the squared deviations.
type schwarz struct {
	sums, squares []float64
	change        string
}

func newSchwarz(values []float64, change string) schwarz {
	s := schwarz{make([]float64, len(values)+1), make([]float64, len(values)+1), change}
	mean := floats.Sum(values) / float64(len(values))
	for i, x := range values {
		s.sums[i+1] = s.sums[i] + x - mean
		s.squares[i+1] = s.squares[i] + (x-mean)*(x-mean)
	}
	return s
}

// of is −2 ln(likelihood) + parameters × ln n, for the samples between the edges.
func (s schwarz) of(edges ...int) float64 {
	n := float64(len(s.sums) - 1)
	cuts := float64(len(edges) - 2)
	var pooled float64   // the sum of squares, for one variance common to the samples
	var separate float64 // Σ size × ln variance, for a variance in each
	for k, to := range edges[1:] {
		from := edges[k]
		size := float64(to - from)
		sum := s.sums[to] - s.sums[from]
		squares := s.squares[to] - s.squares[from]
		if s.change != "variance" {
			squares -= sum * sum / size
		}
		squares = max(squares, 1e-12*s.squares[len(s.squares)-1])
		pooled += squares
		separate += size * math.Log(squares/size)
	}
	switch s.change {
	case "mean":
		return n*math.Log(pooled/n) + 2*cuts*math.Log(n)
	case "variance":
		return separate + 2*cuts*math.Log(n)
	}
	return separate + 3*cuts*math.Log(n)
}
