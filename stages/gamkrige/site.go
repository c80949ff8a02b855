package gamkrige

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// site is where a segment or a cell lies.
type site struct {
	kdtree.Point
	depth float64
}

func (s site) compare(o site) int { return cmp.Or(cmp.Compare(s.X, o.X), cmp.Compare(s.Y, o.Y)) }

func points(sites []site) []kdtree.Point {
	list := make([]kdtree.Point, len(sites))
	for i, s := range sites {
		list[i] = s.Point
	}
	return list
}

// interval is a range of depths.
type interval struct{ low, high float64 }

var anyDepth = interval{0, math.Inf(1)}

func depthRange(sites []site) interval {
	byDepth := func(a, b site) int { return cmp.Compare(a.depth, b.depth) }
	return interval{slices.MinFunc(sites, byDepth).depth, slices.MaxFunc(sites, byDepth).depth}
}

// clamp returns the nearest depth within the interval.
func (i interval) clamp(depth float64) float64 { return max(i.low, min(depth, i.high)) }

// positions are the covariates of a site, as multiples of its x and y. The
// diagonals serve where the shelf runs at an angle, so that x or y would repeat the depth.
var positions = []struct {
	name string
	x, y float64
}{{"x", 1, 0}, {"y", 0, 1}, {"x_plus_y", 1, 1}, {"x_plus_half_y", 1, 0.5}, {"half_x_plus_y", 0.5, 1}}

func covariateNames() []string {
	names := []string{"depth"}
	for _, p := range positions {
		names = append(names, p.name)
	}
	return names
}

// covariates returns the sites as data for a GAM, with depths clamped to the limits.
func covariates(sites []site, limits interval) gam.Data {
	depths := make([]float64, len(sites))
	for i, s := range sites {
		depths[i] = limits.clamp(s.depth)
	}
	data := gam.Data{Rows: len(sites), Variables: map[string]gam.Variable{"depth": {Scale: "vertical", Values: depths}}}
	for _, p := range positions {
		values := make([]float64, len(sites))
		for i, s := range sites {
			values[i] = p.x*s.X + p.y*s.Y
		}
		data.Variables[p.name] = gam.Variable{Scale: "horizontal", Values: values}
	}
	return data
}

// pick returns the items at some indices.
func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}
