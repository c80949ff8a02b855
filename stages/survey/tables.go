package survey

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
)

const (
	million    = 1e6
	kgPerTonne = 1000
)

func (s *survey) index(draws replicates) []Index {
	var rows []Index
	for _, y := range s.kept {
		perTow := s.estimate(y, y.areaShare())
		whole := s.estimate(y, s.expansion)
		row := Index{
			Index:     stock.Index{Year: y.year, Abundance: stats.FiniteOrNil(whole.total[number] / million), AbundanceCV: whole.cv(number, s.EfficiencyCV)},
			NPerTow:   perTow.total[number],
			NVariance: perTow.variance[number],
			NCV:       perTow.cv(number, 0),
			Density:   perTow.total[number] / (s.standardArea * m2PerNm2),
		}
		row.PositiveTows, row.Tows = y.positiveTows(number)
		low, high := s.limits(whole, draws[y], number)
		row.AbundanceLow, row.AbundanceHigh = low/million, high/million
		if s.hasWeights {
			row.Biomass = stats.FiniteOrNil(whole.total[kg] / kgPerTonne)
			row.BiomassCV = whole.cv(kg, s.EfficiencyCV)
			low, high := s.limits(whole, draws[y], kg)
			row.BiomassLow, row.BiomassHigh = stats.FiniteOrNil(low/kgPerTonne), stats.FiniteOrNil(high/kgPerTonne)
			row.KgPerTow = stats.FiniteOrNil(perTow.total[kg])
			row.KgCV = perTow.cv(kg, 0)
			row.KgPerKm2 = stats.FiniteOrNil(perTow.total[kg] / (s.standardArea * km2PerNm2))
			row.MeanWeight = stats.FiniteOrNil(whole.total[kg] / kgPerTonne / (whole.total[number] / million))
		}
		rows = append(rows, row)
	}
	return rows
}

// limits are percentiles of the replicates of quantity j or, without any, lognormal.
func (s *survey) limits(e estimate, draws []catch, j int) (low, high float64) {
	if e.total[j] == 0 || math.IsNaN(e.total[j]) {
		return e.total[j], e.total[j]
	}
	if len(draws) == 0 {
		return stats.LognormalInterval(e.total[j], *e.cv(j, s.EfficiencyCV), s.Confidence)
	}
	x := make([]float64, len(draws))
	for r, d := range draws {
		x[r] = d[j]
	}
	slices.Sort(x)
	tail := (1 - s.Confidence) / 2
	return stats.Quantile(x, tail), stats.Quantile(x, 1-tail)
}

func (s *survey) sizes() []Size {
	var rows []Size
	for _, y := range s.kept {
		e := s.estimate(y, s.expansion)
		for k, c := range s.classes {
			row := Size{Size: stock.Size{Year: y.year, Bin: c.Bin, Number: e.total[firstClass+k] / million}, CV: e.cv(firstClass+k, 0)}
			row.PositiveTows, _ = y.positiveTows(firstClass + k)
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *survey) replicateSizes(draws replicates) []Replicate {
	var rows []Replicate
	for r := range s.Bootstrap {
		for _, y := range s.kept {
			for k, n := range draws[y][r][firstClass:] {
				rows = append(rows, Replicate{Replicate: r + 1, Year: y.year, Bin: s.classes[k].Bin, Number: n / million})
			}
		}
	}
	return rows
}

func (s *survey) byStratum() []Stratum {
	var rows []Stratum
	for _, y := range s.kept {
		for _, c := range y.cells {
			alone := &year{cells: []*cell{c}}
			row := Stratum{Year: y.year, Stratum: c.label, Area: c.area, Tows: len(c.own), Source: c.source, CollapsedWith: c.partner}
			row.PositiveTows, _ = alone.positiveTows(number)
			mean := c.mean
			e := s.estimate(alone, s.expansion)
			if c.empty() {
				mean, e = s.predictedCatch(y, c)
			} else {
				row.SD = stats.FiniteOrNil(math.Sqrt(c.variance[number]))
			}
			row.Mean = mean[number]
			row.Abundance = s.expansion(c) * mean[number] / million
			row.AbundanceCV = e.cv(number, s.EfficiencyCV)
			if s.hasWeights {
				row.KgPerTow = stats.FiniteOrNil(mean[kg])
				row.Biomass = stats.FiniteOrNil(s.expansion(c) * mean[kg] / kgPerTonne)
				row.BiomassCV = e.cv(kg, s.EfficiencyCV)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// predictedCatch returns the mean catch per tow of a cell without tows, and an estimate
// for its CV. That combines the errors of the strata with tows and of the prediction.
func (s *survey) predictedCatch(y *year, c *cell) (catch, estimate) {
	withTows := slices.DeleteFunc(slices.Clone(y.cells), (*cell).empty)
	e := s.estimate(&year{cells: withTows}, s.expansion)
	scale := 0.0
	if c.predicted > 0 {
		scale = c.predicted / e.sampled
	}
	for j, x := range e.total {
		e.total[j] = scale * x
		e.variance[j] = square(scale) * (e.variance[j] + square(x*c.predictedCV))
	}
	e.total[s.primary] = c.predicted
	return e.total, e
}
