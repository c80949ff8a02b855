package casa

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// body is what a scallop in each bin measures and weighs.
type body struct {
	heights      []float64   // mm
	counted      []float64   // 1 from minimum_size up, else 0
	stockWeights [][]float64 // g, by year
	spawning     *stock.Spawning
	exploitable  []float64          // 1 in the bins under the exploitation index
	plusGroup    []*PlusGroupWeight // by year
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
	if a.Spawning != nil {
		m.layOutSpawning(a.Spawning)
	}
}

func (m *model) layOutSpawning(a *Spawning) {
	if (a.Fecundity == nil) != (a.FecundityExponent == nil) {
		m.invalid("spawning", "Fecundity is incomplete", "Give both fecundity and fecundity_exponent, or neither.")
	}
	m.spawning = &stock.Spawning{Date: a.Date}
	for _, height := range m.heights {
		m.spawning.Maturity = append(m.spawning.Maturity, 1/(1+math.Exp(-a.Slope*(height-a.L50))))
		if a.Fecundity != nil {
			m.spawning.Fecundity = append(m.spawning.Fecundity, *a.Fecundity*math.Pow(height, or(a.FecundityExponent, 0)))
		}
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
	a := &m.args
	inStock := m.weightsAtHeight("weight", a.Weight)
	m.plusGroup = byYear(m, "plus_group_weights", a.PlusGroupWeights, func(r *PlusGroupWeight) (int, pipeline.Place) { return r.Year, r.Place })
	if missing := missingYears(m, m.plusGroup); a.PlusGroupWeights != nil && missing != nil {
		m.invalid("plus_group_weights", "Years are missing", "There is no plus-group weight for %s. Give one for every year.", words.Years(missing))
	}
	for _, row := range m.plusGroup {
		surveyed := slices.Clone(inStock)
		if row != nil {
			surveyed[m.bins()-1] = row.Stock
		}
		m.stockWeights = append(m.stockWeights, surveyed)
	}
}

func (m *model) layOutCatchWeights(f *fleet) {
	last := m.bins() - 1
	inCatch := m.atHeights(m.args.Weight)
	if f.Weight != nil {
		inCatch = m.weightsAtHeight(f.path+".weight", *f.Weight)
	}
	anomalies := listedYears(m, f.path, "anomalies", f.Anomalies, f.AssumeZero.Anomalies, func(r *Anomaly) (int, pipeline.Place) { return r.Year, r.Place })
	for y, row := range m.plusGroup {
		caught := slices.Clone(inCatch)
		if row != nil {
			caught[last] = row.Stock * inCatch[last] / m.args.Weight.At(m.heights[last])
			if f.name == fisheryName {
				caught[last] = or(row.Fishery, caught[last])
			}
		}
		for i := range caught {
			caught[i] *= 1 + or(anomalies[y], Anomaly{}).Anomaly
		}
		f.weights = append(f.weights, caught)
	}
}

func (m *model) atHeights(w stock.Weight) []float64 {
	weights := make([]float64, m.bins())
	for i, height := range m.heights {
		weights[i] = w.At(height)
	}
	return weights
}

func (m *model) weightsAtHeight(argument string, w stock.Weight) []float64 {
	if w.NeedsDepth() {
		m.invalid(argument, "Weight depends on depth", "The model knows no depth. Give a relation fitted to height alone.")
	}
	weights := m.atHeights(w)
	if doubt := population.OddWeight(w, m.heights[m.bins()-1]); doubt != "" {
		m.warn("%s: %s", argument, doubt)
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
