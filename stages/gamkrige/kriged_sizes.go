package gamkrige

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// measuredSegments is some segments that have sizes, indexed by position.
type measuredSegments struct {
	segments []*segment
	search   *kdtree.Search
}

func newMeasuredSegments(segments []*segment) *measuredSegments {
	return &measuredSegments{segments, kdtree.New(points(sitesOf(segments))).NewSearch()}
}

// sizesNear sets sizes to the pooled numbers at size in the nearest segment and in those up
// to margin further away. With half a cell's diagonal as the margin, every segment
// contributes at least to the cell in which it lies.
func (m *measuredSegments) sizesNear(p kdtree.Point, margin float64, sizes []float64) {
	clear(sizes)
	nearest := m.segments[m.search.Nearest(p, 1)[0]]
	for _, i := range m.search.Within(p, nearest.Distance(p)+margin) {
		floats.AddScaled(sizes, m.segments[i].area, m.segments[i].sizes)
	}
}

// krigedSizes is Σ cells kriged number × the shares at size measured nearby, in
// the cell's own stratum if that has any. Cells below zero count for nothing.
func (a *analysis) krigedSizes(r *part, cells []Prediction) []float64 {
	numbers, near := make([]float64, a.Bins.Len()+1), make([]float64, a.Bins.Len()+1)
	all := slices.DeleteFunc(slices.Clone(r.inside), func(s *segment) bool { return s.sizes == nil })
	if len(all) == 0 {
		return numbers
	}
	members := map[string][]*segment{}
	for _, s := range all {
		members[a.grid.strata[s.cell]] = append(members[a.grid.strata[s.cell]], s)
	}
	strata := map[string]*measuredSegments{}
	for name, segments := range members {
		strata[name] = newMeasuredSegments(segments)
	}
	anywhere := newMeasuredSegments(all)
	var borrowed float64 // the millions that take their sizes from another stratum
	for i, cell := range r.cells {
		millions := r.areas[i] * cells[cell].Density
		if millions <= 0 {
			continue
		}
		source := strata[a.grid.strata[cell]]
		if source == nil {
			source = anywhere
			borrowed += millions
		}
		source.sizesNear(r.sites[i].Point, halfDiagonal(a.grid.areas[cell]), near)
		floats.AddScaled(numbers, millions/floats.Sum(near), near)
	}
	if borrowed > 0 {
		borrowedSizes.About(r.label()).Warnf(a.env, "%s: strata with %.1f%% of the abundance have no measured scallops, so they take the sizes nearest to them.\n%s",
			r.label(), 100*borrowed/floats.Sum(numbers), addHeights)
	}
	return numbers
}
