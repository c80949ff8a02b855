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
	var unvisited, shrunk, leaking []int
	worst, ownTows, outsideTows := 0.0, 0, 0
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
		rows, ownTows, outsideTows = append(rows, row), ownTows+row.Tows, outsideTows+row.OutsideTows
	}
	env.Notef("Tows: %d in the strata estimated, %d in other strata, %d outside the strata.", ownTows, len(s.tows)-ownTows-outsideTows, outsideTows)
	if len(unvisited) > 0 {
		env.Warnf("There is no estimate for %s: no tow lies in the strata estimated.", words.List(unvisited, len(unvisited)))
	}
	if len(shrunk) > 0 {
		env.Warnf("Some stratum has no station in %s. With station_area it then has no area, so the estimate leaves it out.", words.List(shrunk, len(shrunk)))
	}
	if len(leaking) > 0 {
		whose, advice := "the catch", ""
		if !s.parted {
			whose = "the whole survey's catch"
			advice = fmt.Sprintf(" They may belong to another part of the stock: to tell, give the tows a column %s.", words.List(slices.Sorted(maps.Keys(s.Within)), 10))
		}
		env.Warnf("Tows outside the strata, which are left out, hold over %.0f%% of %s (up to %.0f%%) in %s. Check that the strata cover the stock.%s",
			100*s.OutsideWarning, whose, 100*worst, words.List(leaking, len(leaking)), advice)
	}
	return rows
}

func (s *survey) yearCoverage(when int, tows []*tow) Coverage {
	row := Coverage{Year: when, Unsampled: len(s.strata)}
	var caught, outside float64
	for _, t := range tows {
		if !t.elsewhere && !math.IsNaN(t.caught) && (t.outside || t.stratum != nil || !s.parted) {
			caught += t.caught
		}
		switch {
		case t.outside && !t.elsewhere:
			row.OutsideTows++
			if !math.IsNaN(t.caught) {
				outside += t.caught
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
