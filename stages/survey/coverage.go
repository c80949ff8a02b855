package survey

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// coverage accounts for every tow, and warns of what the estimates leave out.
func (s *survey) coverage(env *pipeline.Env) []Coverage {
	byYear := map[int][]*tow{}
	for _, t := range s.tows {
		byYear[t.year] = append(byYear[t.year], t)
	}
	var rows []Coverage
	var unvisited, withEmptyStratum, withMuchOutside []int // years
	var largestOutsideShare float64
	var ownTows, outsideTows int
	for _, y := range slices.Sorted(maps.Keys(byYear)) {
		row := s.yearCoverage(y, byYear[y])
		if row.Tows == 0 {
			unvisited = append(unvisited, y)
		} else if s.StationArea != nil && row.Unsampled > 0 {
			withEmptyStratum = append(withEmptyStratum, y)
		}
		if row.OutsideShare != nil && *row.OutsideShare > s.OutsideWarning {
			withMuchOutside = append(withMuchOutside, y)
			largestOutsideShare = max(largestOutsideShare, *row.OutsideShare)
		}
		rows = append(rows, row)
		ownTows += row.Tows
		outsideTows += row.OutsideTows
	}
	env.Notef("Tows: %d in the strata estimated, %d in other strata, %d outside the strata.", ownTows, len(s.tows)-ownTows-outsideTows, outsideTows)
	if len(unvisited) > 0 {
		env.Warnf("There is no estimate for %s: no tow lies in the strata estimated.", words.List(unvisited, len(unvisited)))
	}
	if len(withEmptyStratum) > 0 {
		env.Warnf("Some stratum has no station in %s. With station_area it then has no area, so the estimate leaves it out.", words.List(withEmptyStratum, len(withEmptyStratum)))
	}
	if len(withMuchOutside) > 0 {
		whose := "the catch"
		advice := ""
		if !s.towsNamePart {
			whose = "the whole survey's catch"
			advice = fmt.Sprintf(" They may belong to another part of the stock: to tell, give the tows a column %s.", words.List(slices.Sorted(maps.Keys(s.Within)), 10))
		}
		env.Warnf("Tows outside the strata, which are left out, hold over %.0f%% of %s (up to %.0f%%) in %s. Check that the strata cover the stock.%s",
			100*s.OutsideWarning, whose, 100*largestOutsideShare, words.List(withMuchOutside, len(withMuchOutside)), advice)
	}
	return rows
}

func (s *survey) yearCoverage(when int, tows []*tow) Coverage {
	row := Coverage{Year: when, Unsampled: len(s.strata)}
	var caught, outside float64
	for _, t := range tows {
		inOtherStratum := !t.outside && t.stratum == nil
		inOtherPart := t.inOtherPart || (inOtherStratum && s.towsNamePart)
		if !inOtherPart && !math.IsNaN(t.rawCatch) {
			caught += t.rawCatch
		}
		switch {
		case t.outside && !t.inOtherPart:
			row.OutsideTows++
			if !math.IsNaN(t.rawCatch) {
				outside += t.rawCatch
			}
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
		row.Area = all
		row.Covered = sampled / all
		row.Estimated = slices.Contains(s.kept, y)
		for _, c := range y.cells {
			if len(c.own) > 0 {
				row.Unsampled--
			}
			if len(c.own) == 1 {
				row.SingleTow++
			}
		}
	}
	return row
}
