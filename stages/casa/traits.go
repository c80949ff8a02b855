package casa

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// traits are the height, weight and maturity of an animal in each size bin.
type traits struct {
	heights      []float64          // mm
	counted      []float64          // 1 from min_size up, and otherwise 0
	exploitable  []float64          // 1 in the bins that the exploitation index counts, and otherwise 0
	stockWeights [][]float64        // g, by year and bin
	plusGroup    []*PlusGroupWeight // by year; nil where none is given
	spawning     *stock.Spawning    // nil without a spawning block
}

func (m *model) layOutTraits() {
	a, last := &m.args, m.bins()-1
	for i := range m.bins() {
		m.heights = append(m.heights, a.Bins.Middle(i))
	}
	m.heights[last] = or(a.PlusGroupHeight, m.heights[last])
	if m.heights[last] < a.Bins.Edges[last] {
		m.invalid(finding.OutOfRange, "plus_group_height", "The plus group starts at %g mm, so its mean height cannot be %g mm.\nCheck that plus_group_height is in mm.", a.Bins.Edges[last], m.heights[last])
	}
	m.counted = m.above("minimum_size", a.MinimumSize)
	m.layOutWeights()
	if a.Spawning != nil {
		m.layOutSpawning(a.Spawning)
	}
}

func (m *model) layOutSpawning(a *Spawning) {
	if (a.Fecundity == nil) != (a.FecundityExponent == nil) {
		m.invalid(finding.MissingArgument, "spawning", "The relation of fecundity to size is incomplete.\nGive both fecundity and fecundity_exponent, or neither.")
	}
	m.spawning = &stock.Spawning{Date: a.Date}
	for _, height := range m.heights {
		m.spawning.Maturity = append(m.spawning.Maturity, 1/(1+math.Exp(-a.Slope*(height-a.L50))))
		if a.Fecundity != nil {
			m.spawning.Fecundity = append(m.spawning.Fecundity, *a.Fecundity*math.Pow(height, or(a.FecundityExponent, 0)))
		}
	}
}

// above is 1 in the bins from a size up, and 0 below. The size must not split a bin.
func (m *model) above(argument string, size float64) []float64 {
	if edges := m.args.Bins.Edges; size > edges[0] && !slices.Contains(edges, size) {
		m.invalid(codes.WrongBins, argument, "%g mm is not among the edges of the bins, which run from %g to %g mm.\nChoose an edge.", size, edges[0], edges[len(edges)-1])
	}
	return population.ShareAbove(m.args.Bins, size)
}

// layOutWeights sets the stock's weights in each year.
func (m *model) layOutWeights() {
	a := &m.args
	inStock := m.checkedWeights("weight", a.Weight)
	m.plusGroup = byYear(m, "plus_group_weights", a.PlusGroupWeights, func(r *PlusGroupWeight) (int, pipeline.Place) { return r.Year, r.Place })
	missing := missingYears(m, m.plusGroup)
	if a.PlusGroupWeights != nil && missing != nil {
		m.invalid(finding.MissingRow, "plus_group_weights", "There is no plus-group weight for %s.\nGive one for every year.", words.Years(missing))
	}
	for _, row := range m.plusGroup {
		weights := slices.Clone(inStock)
		if row != nil {
			weights[m.bins()-1] = row.Stock
		}
		m.stockWeights = append(m.stockWeights, weights)
	}
}

// layOutCatchWeights sets the weights in a fleet's landings in each year, with the year's anomaly.
func (m *model) layOutCatchWeights(f *fleet) {
	last := m.bins() - 1
	inCatch := m.atHeights(m.args.Weight)
	if f.Weight != nil {
		inCatch = m.checkedWeights(f.path+".weight", *f.Weight)
	}
	anomalies := listedYears(m, f.path, "anomalies", f.Anomalies, f.AssumeZero.Anomalies, func(r *Anomaly) (int, pipeline.Place) { return r.Year, r.Place })
	for y, row := range m.plusGroup {
		caught := slices.Clone(inCatch)
		if row != nil {
			// By default the plus group keeps its ratio of catch weight to stock weight.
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

// atHeights is a relation's weight in each bin.
func (m *model) atHeights(w stock.Weight) []float64 {
	weights := make([]float64, m.bins())
	for i, height := range m.heights {
		weights[i] = w.At(height)
	}
	return weights
}

// checkedWeights is atHeights for a relation that the user gave, which it checks.
func (m *model) checkedWeights(argument string, w stock.Weight) []float64 {
	if w.NeedsDepth() {
		m.invalid(finding.ConflictingArguments, argument, "The weight relation depends on depth, but the model knows no depth.\nGive a relation fitted to height alone.")
	}
	weights := m.atHeights(w)
	if warning := population.OddWeight(w, m.heights[m.bins()-1]); warning != "" {
		codes.SuspectUnit.About(argument).Warnf(&m.remarks, "%s: %s", argument, warning)
	}
	// No animal is denser than a cube of lead, which weighs 0.011 g per mm³.
	height, weight := m.heights[m.bins()-1], weights[m.bins()-1]
	if !(weight > 0 && weight < 0.011*height*height*height) {
		m.invalid(codes.Impossible, argument, "The relation gives %.3g g at %g mm.\nCheck the intercept's sign, and that heights are in mm and weights in g.", weight, height)
	}
	return weights
}

// perBin checks that a list has a value for each bin.
func (m *model) perBin(argument string, values []float64) bool {
	if len(values) != m.bins() {
		m.invalid(codes.WrongBins, argument, "The list has %d values, but there are %d size bins.\nGive one value for each bin.", len(values), m.bins())
	}
	return len(values) == m.bins()
}
