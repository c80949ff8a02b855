package gamkrige

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

type segmentKey struct {
	year int
	name string
}

// readSizes divides each segment's density among the bins, in proportion to its
// measured scallops. One more entry at the end is for the heights outside the bins.
func (a *analysis) readSizes() (map[segmentKey][]float64, error) {
	switch {
	case a.Bins == nil && len(a.Heights) > 0:
		return nil, finding.MissingArgument.Invalidf("heights", "The heights need size bins.\nSet bins, such as { edges = range(40, 185, 5) }.")
	case a.Bins == nil:
		return nil, nil
	}
	rows := map[segmentKey]Segment{}
	for _, row := range a.Segments {
		key := segmentKey{int(math.Floor(row.Year)), row.Segment}
		if row.Segment == "" {
			return nil, finding.BadCell.Invalidf("segments", "%v has no segment name, which size compositions need.\nGive the segments a column segment, with the names that heights uses.", row.Place)
		}
		if first, seen := rows[key]; seen {
			return nil, finding.RepeatedRow.Invalidf("segments", "%v and %v are both segment %q of %d.\nRemove one, or give them different names.", first.Place, row.Place, row.Segment, key.year)
		}
		rows[key] = row
	}

	sizes := map[segmentKey][]float64{}
	for _, h := range a.Heights {
		key := segmentKey{h.Year, h.Segment}
		switch row, found := rows[key]; {
		case !found:
			return nil, finding.MissingRow.Invalidf("heights", "%v is of segment %q in %d, which is not among the segments.\nFilter both tables alike.", h.Place, h.Segment, h.Year)
		case h.Number == 0:
			continue
		case row.Density == 0:
			return nil, finding.InconsistentRows.Invalidf("heights", "%v is a scallop in segment %q, but %v has a density of zero.\nCorrect one of them.", h.Place, h.Segment, row.Place)
		case sizes[key] == nil:
			sizes[key] = make([]float64, a.Bins.Len()+1)
		}
		bin := population.BinOf(*a.Bins, h.Height)
		if bin < 0 {
			bin = a.Bins.Len()
		}
		sizes[key][bin] += h.Number
	}
	for key, numbers := range sizes {
		floats.Scale(rows[key].Density/floats.Sum(numbers), numbers)
	}
	return sizes, nil
}

// addHeights is the advice for an area that takes its sizes from elsewhere.
const addHeights = "Add heights from that area, or merge it with a similar one."

// expandSizes scales each subregion's composition to its abundance.
func (a *analysis) expandSizes(s *survey, parts []*part, t *tally, cells []Prediction) {
	if a.Bins == nil {
		return
	}
	bins := a.Bins.Len()
	compositions := make([][]float64, len(parts))
	everywhere := make([]float64, bins+1)
	for i, r := range parts {
		if a.SizeWeights == "strata" {
			compositions[i] = a.stratifiedSizes(r)
		} else {
			compositions[i] = a.krigedSizes(r, cells)
		}
		floats.Add(everywhere, compositions[i])
	}
	if floats.Sum(everywhere) == 0 && *t.whole().Abundance > 0 {
		codes.NoEstimate.About(fmt.Sprint("sizes ", s.year)).Warnf(a.env, "%d has no measured scallops on the grid, and so no size composition.\nIf you need one, add rows to heights.", s.year)
		return
	}

	total := make([]float64, bins+1)
	for i, r := range parts {
		millions := t.subregions[abundance][r.subregion].total
		numbers := compositions[i]
		if floats.Sum(numbers) == 0 && millions > 0 {
			borrowedSizes.About(r.label()).Warnf(a.env, "%s has no measured scallops, so it takes the size composition of the other subregions.\n%s", r.label(), addHeights)
			copy(numbers, everywhere)
		}
		scale := valueOr(stats.FiniteOrNil(millions/floats.Sum(numbers)), 0) // 0 for a subregion without scallops
		floats.Scale(scale, numbers)
		floats.Add(total, numbers)
		for bin, number := range numbers[:bins] {
			a.out.SubregionSizes = append(a.out.SubregionSizes, SubregionSize{r.Subregion, stock.Size{Year: s.year, Bin: a.Bins.Bin(bin), Number: number}})
		}
	}
	for bin, number := range total[:bins] {
		a.out.Sizes = append(a.out.Sizes, stock.Size{Year: s.year, Bin: a.Bins.Bin(bin), Number: number})
	}
	if total[bins] > 0 {
		sizesOutsideBins.InYear(s.year).Warnf(a.env, "%d: %.1f%% of the abundance has heights outside the bins. It is in the index but not in the sizes.\nWiden the bins.",
			s.year, 100*total[bins]/floats.Sum(total))
	}
}

// stratifiedSizes is Σ stratum area × density at size (appendix B6, section
// 5.7). In a stratum, segments without measurements take the others' sizes.
func (a *analysis) stratifiedSizes(r *part) []float64 {
	areas, members := map[string]float64{}, map[string][]*segment{}
	for i, cell := range r.cells {
		areas[a.grid.strata[cell]] += r.areas[i]
	}
	for _, s := range r.inside {
		members[a.grid.strata[s.cell]] = append(members[a.grid.strata[s.cell]], s)
	}
	numbers := make([]float64, a.Bins.Len()+1)
	unknownArea := 0.0 // km² in strata that may have scallops, but have none measured
	for _, stratum := range slices.Sorted(maps.Keys(areas)) {
		var seen, counted float64 // the m² of bottom in the images, and the scallops on it
		measured := make([]float64, len(numbers))
		for _, s := range members[stratum] {
			seen += s.area
			counted += s.area * s.density[abundance]
			if s.sizes != nil {
				floats.AddScaled(measured, s.area, s.sizes)
			}
		}
		if sum := floats.Sum(measured); sum > 0 {
			floats.AddScaled(numbers, areas[stratum]*counted/seen/sum, measured)
		} else if seen == 0 || counted > 0 {
			unknownArea += areas[stratum]
		}
	}
	if unknownArea > 0 && floats.Sum(numbers) > 0 {
		borrowedSizes.About(r.label()).Warnf(a.env, "%s: strata with %.1f%% of the area have no measured scallops, so they take the sizes of the rest.\n%s",
			r.label(), 100*unknownArea/r.area, addHeights)
	}
	return numbers
}
