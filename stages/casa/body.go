package casa

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// body is what a scallop in each bin measures and weighs.
type body struct {
	heights        []float64   // mm
	counted        []float64   // 1 from minimum_size up, else 0
	stockWeights   [][]float64 // g, by year
	fisheryWeights [][]float64 // g, by year, with the anomaly
}

func (m *model) layOutBody() {
	a, last := &m.args, m.bins()-1
	for i := range m.bins() {
		m.heights = append(m.heights, a.Bins.Middle(i))
	}
	if m.heights[last] = or(a.PlusGroupHeight, m.heights[last]); m.heights[last] < a.Bins.Edges[last] {
		m.invalid("plus_group_height", "Height is below the plus group", "The plus group starts at %g mm, so its mean height cannot be %g mm.", a.Bins.Edges[last], m.heights[last])
	}
	m.counted = m.above("minimum_size", a.MinimumSize)
	m.layOutWeights()
	if s := a.Spawning; s != nil && (s.Fecundity == nil) != (s.FecundityExponent == nil) {
		m.invalid("spawning", "Fecundity is incomplete", "Give both fecundity and fecundity_exponent, or neither.")
	}
}

// above marks the bins from a size up. The size must not split a bin.
func (m *model) above(argument string, size float64) []float64 {
	if edges := m.args.Bins.Edges; size > edges[0] && !slices.Contains(edges, size) {
		m.invalid(argument, "Size is not a bin's edge", "%g mm is not among the edges of the bins, which run from %g to %g mm. Choose an edge.", size, edges[0], edges[len(edges)-1])
	}
	return population.ShareAbove(m.args.Bins, size)
}

func (m *model) layOutWeights() {
	a, last := &m.args, m.bins()-1
	inStock := m.weightsAtHeight("weight", a.Weight)
	inCatch := inStock
	if a.Fishery.Weight != nil {
		inCatch = m.weightsAtHeight("fishery.weight", *a.Fishery.Weight)
	}
	plusGroup := byYear(m, "plus_group_weights", a.PlusGroupWeights, func(r *PlusGroupWeight) (int, pipeline.Place) { return r.Year, r.Place })
	if missing := missingYears(m, plusGroup); a.PlusGroupWeights != nil && missing != nil {
		m.invalid("plus_group_weights", "Years are missing", "There is no plus-group weight for %s. Give one for every year.", spans(missing))
	}
	anomalies := listedYears(m, "anomalies", a.Fishery.Anomalies, a.Fishery.AssumeZero.Anomalies, func(r *Anomaly) (int, pipeline.Place) { return r.Year, r.Place })
	for y := range m.years() {
		surveyed, caught := slices.Clone(inStock), slices.Clone(inCatch)
		if row := plusGroup[y]; row != nil {
			surveyed[last], caught[last] = row.Stock, or(row.Fishery, row.Stock*inCatch[last]/inStock[last])
		}
		for i := range caught {
			caught[i] *= 1 + or(anomalies[y], Anomaly{}).Anomaly
		}
		m.stockWeights, m.fisheryWeights = append(m.stockWeights, surveyed), append(m.fisheryWeights, caught)
	}
}

func (m *model) weightsAtHeight(argument string, w stock.Weight) []float64 {
	if w.NeedsDepth() {
		m.invalid(argument, "Weight depends on depth", "The model knows no depth. Give a relation fitted to height alone.")
	}
	weights := make([]float64, m.bins())
	for i, height := range m.heights {
		weights[i] = w.At(height)
	}
	// No animal is denser than a cube of lead, which weighs 0.011 g per mm³.
	if height, weight := m.heights[m.bins()-1], weights[m.bins()-1]; !(weight > 0 && weight < 0.011*height*height*height) {
		m.invalid(argument, "Weight is impossible", "The relation gives %.3g g at %g mm. Check the intercept's sign, and that heights are in mm and weights in g.", weight, height)
	}
	return weights
}

// perBin checks that a list has a value for each bin.
func (m *model) perBin(argument string, values []float64) bool {
	if len(values) != m.bins() {
		m.invalid(argument, "List does not match the bins", "It has %d values, but there are %d size bins. Give one for each.", len(values), m.bins())
	}
	return len(values) == m.bins()
}
