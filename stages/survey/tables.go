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
		perTow, whole := s.estimate(y, y.areaShare()), s.estimate(y, s.expansion)
		row := Index{
			Index:   stock.Index{Year: y.year, Abundance: known(whole.total[number] / million), AbundanceCV: whole.cv(number, s.EfficiencyCV)},
			NPerTow: perTow.total[number], NVariance: perTow.variance[number], NCV: perTow.cv(number, 0),
			Density: perTow.total[number] / (s.standard * m2PerNm2),
		}
		row.PositiveTows, row.Tows = y.positiveTows(number)
		low, high := s.limits(whole, draws[y], number)
		row.AbundanceLow, row.AbundanceHigh = low/million, high/million
		if s.weighing {
			row.Biomass, row.BiomassCV = known(whole.total[kg]/kgPerTonne), whole.cv(kg, s.EfficiencyCV)
			low, high := s.limits(whole, draws[y], kg)
			row.BiomassLow, row.BiomassHigh = known(low/kgPerTonne), known(high/kgPerTonne)
			row.KgPerTow, row.KgCV = known(perTow.total[kg]), perTow.cv(kg, 0)
			row.KgPerKm2 = known(perTow.total[kg] / (s.standard * km2PerNm2))
			row.MeanWeight = known(whole.total[kg] / kgPerTonne / (whole.total[number] / million))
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
			mean, e := c.mean, s.estimate(alone, s.expansion)
			if c.empty() {
				mean, e = s.predictedCatch(y, c)
			} else {
				row.SD = known(math.Sqrt(c.variance[number]))
			}
			row.Mean, row.Abundance, row.AbundanceCV = mean[number], s.expansion(c)*mean[number]/million, e.cv(number, s.EfficiencyCV)
			if s.weighing {
				row.KgPerTow, row.Biomass, row.BiomassCV = known(mean[kg]), known(s.expansion(c)*mean[kg]/kgPerTonne), e.cv(kg, s.EfficiencyCV)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// predictedCatch is the mean of a cell without tows. Its CV is that of the
// strata with tows, and of the prediction.
func (s *survey) predictedCatch(y *year, c *cell) (catch, estimate) {
	e := s.estimate(&year{cells: slices.DeleteFunc(slices.Clone(y.cells), (*cell).empty)}, s.expansion)
	scale := 0.0
	if c.predicted > 0 {
		scale = c.predicted / e.sampled
	}
	for j, x := range e.total {
		e.total[j], e.variance[j] = scale*x, square(scale)*(e.variance[j]+square(x*c.predictedCV))
	}
	e.total[s.lead] = c.predicted
	return e.total, e
}
