package survey

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// coverage accounts for every tow, and warns of what the estimates leave out.
func (s *survey) coverage(env *pipeline.Env) []Coverage {
	var rows []Coverage
	var ownTows, outsideTows int
	for _, tows := range splitByYear(s.tows) {
		row := s.yearCoverage(tows[0].year, tows)
		s.reviewCoverage(env, row)
		rows = append(rows, row)
		ownTows += row.Tows
		outsideTows += row.OutsideTows
	}
	env.Notef("Tows: %d in the strata estimated, %d in other strata, %d outside the strata.", ownTows, len(s.tows)-ownTows-outsideTows, outsideTows)
	return rows
}

// reviewCoverage warns of the strata and the catch that a year's estimate leaves out.
func (s *survey) reviewCoverage(env *pipeline.Env, c Coverage) {
	if c.Tows == 0 {
		codes.NoEstimate.InYear(c.Year).Warnf(env, "There is no estimate for %d, because none of its tows lies in the strata estimated.\n"+
			"Check the strata of the tows, or leave the year out with filter.", c.Year)
	} else if s.StationArea != nil && c.Unsampled > 0 {
		omittedStratum.InYear(c.Year).Warnf(env, "A stratum has no station in %d. With station_area it then has no area, so the estimate leaves it out.\n"+
			"Check that no stations are missing. To fill such strata, give them areas in place of station_area.", c.Year)
	}
	if c.OutsideShare == nil || *c.OutsideShare <= s.OutsideWarning {
		return
	}
	whose := "the catch"
	advice := ""
	if !s.towsNamePart {
		whose = "the whole survey's catch"
		advice = fmt.Sprintf(" If those tows may belong to another part of the stock, give the tows a column %s.", words.List(slices.Sorted(maps.Keys(s.Within)), 10))
	}
	catchOutside.InYear(c.Year).Warnf(env, "Tows outside the strata, which are left out, have %.0f%% of %s in %d.\nCheck that the strata cover the stock.%s",
		100**c.OutsideShare, whose, c.Year, advice)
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
