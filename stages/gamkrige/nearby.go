package gamkrige

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// measured is some segments that have sizes, indexed by position.
type measured struct {
	segments []*segment
	search   *kdtree.Search
}

func newMeasured(segments []*segment) *measured {
	return &measured{segments, kdtree.New(points(sitesOf(segments))).NewSearch()}
}

// sizesNear pools the nearest segment and those less than a cell's reach
// further, so that every segment serves at least the cell that it lies in.
func (m *measured) sizesNear(p kdtree.Point, reach float64, sizes []float64) {
	clear(sizes)
	nearest := m.segments[m.search.Nearest(p, 1)[0]]
	for _, i := range m.search.Within(p, nearest.Distance(p)+reach) {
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
	members, strata, anywhere := map[string][]*segment{}, map[string]*measured{}, newMeasured(all)
	for _, s := range all {
		members[a.grid.strata[s.cell]] = append(members[a.grid.strata[s.cell]], s)
	}
	for name, segments := range members {
		strata[name] = newMeasured(segments)
	}
	var lent float64
	for i, cell := range r.cells {
		millions := r.areas[i] * cells[cell].Density
		if millions <= 0 {
			continue
		}
		source := strata[a.grid.strata[cell]]
		if source == nil {
			source, lent = anywhere, lent+millions
		}
		source.sizesNear(r.sites[i].Point, reach(a.grid.areas[cell]), near)
		floats.AddScaled(numbers, millions/floats.Sum(near), near)
	}
	if lent > 0 {
		a.env.Warnf("%s: strata with %.1f%% of the abundance have no measured scallops, so they take the sizes nearest to them.", r.label(), 100*lent/floats.Sum(numbers))
	}
	return numbers
}
