package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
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
			Index:   stock.Index{Year: y.year, Abundance: new(whole.total[number] / million), AbundanceCV: whole.cv(number, s.EfficiencyCV)},
			NPerTow: perTow.total[number], NVariance: perTow.variance[number], NCV: perTow.cv(number, 0),
			Density: perTow.total[number] / (s.sampledArea() * m2PerNm2),
		}
		row.PositiveTows, row.Tows = y.positiveTows(number)
		low, high := s.limits(whole, draws[y], number)
		row.AbundanceLow, row.AbundanceHigh = low/million, high/million
		if s.weighing {
			row.Biomass, row.BiomassCV = new(whole.total[kg]/kgPerTonne), whole.cv(kg, s.EfficiencyCV)
			low, high := s.limits(whole, draws[y], kg)
			row.BiomassLow, row.BiomassHigh = new(low/kgPerTonne), new(high/kgPerTonne)
			row.KgPerTow, row.KgCV = &perTow.total[kg], perTow.cv(kg, 0)
			row.MeanWeight = stats.Ratio(*row.Biomass, *row.Abundance)
		}
		rows = append(rows, row)
	}
	return rows
}

// limits are percentiles of the replicates of quantity j or, without any, lognormal.
func (s *survey) limits(e estimate, draws []catch, j int) (low, high float64) {
	if e.total[j] == 0 {
		return 0, 0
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
		e := s.estimate(y, s.expansion)
		for _, c := range y.cells {
			row := Stratum{Year: y.year, Stratum: c.label, Area: c.area, Tows: len(c.own), Mean: c.predicted, Source: c.source}
			kgPerTow := 0.0
			if !c.empty() {
				row.Mean, row.SD, kgPerTow = c.mean[number], new(math.Sqrt(c.variance[number])), c.mean[kg]
			} else if c.predicted > 0 {
				kgPerTow = c.predicted * e.total[kg] / e.total[number]
			}
			row.Abundance = s.expansion(c) * row.Mean / million
			if s.weighing {
				row.Biomass = new(s.expansion(c) * kgPerTow / kgPerTonne)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// coverage accounts for every tow, and warns of what the estimates leave out.
func (s *survey) coverage(env *pipeline.Env) []Coverage {
	byYear := map[int][]*tow{}
	for _, t := range s.tows {
		byYear[t.year] = append(byYear[t.year], t)
	}
	var rows []Coverage
	var unvisited, shrunk, leaking []int
	worst, outsideTows := 0.0, 0
	for _, y := range slices.Sorted(maps.Keys(byYear)) {
		row := s.yearCoverage(y, byYear[y])
		if row.Tows == 0 {
			unvisited = append(unvisited, y)
		} else if s.StationArea != nil && row.Unsampled > 0 {
			shrunk = append(shrunk, y)
		}
		if row.OutsideShare != nil && *row.OutsideShare > s.OutsideWarning {
			leaking, worst = append(leaking, y), max(worst, *row.OutsideShare)
		}
		rows, outsideTows = append(rows, row), outsideTows+row.OutsideTows
	}
	env.Notef("Tows: %d in the strata estimated, %d in other strata, %d outside the strata.", len(s.used), len(s.tows)-len(s.used)-outsideTows, outsideTows)
	if len(unvisited) > 0 {
		env.Warnf("There is no estimate for %s: no tow lies in the strata estimated.", words.List(unvisited, len(unvisited)))
	}
	if len(shrunk) > 0 {
		env.Warnf("Some stratum has no station in %s. With station_area it then has no area, so the estimate leaves it out.", words.List(shrunk, len(shrunk)))
	}
	if len(leaking) > 0 {
		env.Warnf("Tows outside the strata, which are left out, hold over %.0f%% of the catch (up to %.0f%%) in %s. Check that the strata cover the stock.",
			100*s.OutsideWarning, 100*worst, words.List(leaking, 10))
	}
	return rows
}

func (s *survey) yearCoverage(when int, tows []*tow) Coverage {
	row := Coverage{Year: when, Unsampled: len(s.strata)}
	var caught, outside float64
	for _, t := range tows {
		caught += t.caught
		switch {
		case t.outside:
			row.OutsideTows++
			outside += t.caught
		case t.stratum == nil:
			row.OtherTows++
		default:
			row.Tows++
		}
	}
	row.OutsideShare = stats.Ratio(outside, caught)
	for _, h := range s.strata {
		row.Area += h.area
	}
	if i := slices.IndexFunc(s.years, func(y *year) bool { return y.year == when }); i >= 0 {
		y := s.years[i]
		all, sampled := y.area()
		row.Area, row.Covered, row.Estimated = all, sampled/all, slices.Contains(s.kept, y)
		for _, c := range y.cells {
			row.Unsampled -= min(len(c.own), 1)
			if len(c.own) == 1 {
				row.SingleTow++
			}
		}
	}
	return row
}
