package gamkrige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// plainMean is the mean density times the area, which ignores where the track went.
func (r *part) plainMean(q quantity) estimate {
	if len(r.inside) == 0 {
		return unknown()
	}
	return estimate{stat.Mean(densities(r.inside, q), nil) * floats.Sum(r.areas), math.NaN()}
}

// transectMean is the design-based estimate: the mean of the transects in each
// depth stratum, times its area (equations 5.19 and 5.21).
func (a *analysis) transectMean(r *part, q quantity) estimate {
	subject := Subject{r.Where, q.String()}
	breaks := a.DepthBreaks
	if len(breaks) == 0 {
		var err error
		if breaks, err = findDepthBreaks(r.inside, q, a.Change); err != nil {
			poorDepthStrata.About(subject.label()).Warnf(a.env, "%s: the transect mean has one depth stratum, because the GAM for its change points failed: %v.\nSet depth_breaks.", subject.label(), err)
		}
	}
	stratum := func(depth float64) int {
		return floats.Count(func(limit float64) bool { return limit <= depth }, breaks)
	}
	areas, members := make([]float64, len(breaks)+1), make([][]*segment, len(breaks)+1)
	for i, s := range r.sites {
		areas[stratum(s.depth)] += r.areas[i]
	}
	for _, s := range r.inside {
		members[stratum(s.depth)] = append(members[stratum(s.depth)], s)
	}

	var sum estimate
	for k, area := range areas {
		transects := a.chain(members[k])
		density := meanOfTransects(transects, q)
		row := DepthStratum{Subject: subject, Area: area, Transects: len(transects), Density: stats.FiniteOrNil(density.total)}
		if k > 0 {
			row.From = new(breaks[k-1])
		}
		if k < len(breaks) {
			row.To = new(breaks[k])
		}
		a.out.DepthStrata = append(a.out.DepthStrata, row)
		if area > 0 {
			sum.total += area * density.total
			sum.variance += area * area * density.variance
		}
	}
	if math.IsNaN(sum.total) {
		poorDepthStrata.About(subject.label()).Warnf(a.env, "%s: a depth stratum has no segments, so there is no transect mean.\nSet depth_breaks so that every stratum has segments.", subject.label())
	}
	return sum
}

// transect is a connected piece of track.
type transect struct {
	segments []*segment
	length   float64 // m between its two furthest segments
}

// meanOfTransects weights by length and by area seen. Its variance is that
// among transects, which includes the variance within them.
func meanOfTransects(transects []transect, q quantity) estimate {
	if len(transects) == 0 {
		return unknown()
	}
	n := len(transects)
	means := make([]float64, n)
	lengths := make([]float64, n)
	seen := make([]float64, n) // m² of bottom in the images
	for j, t := range transects {
		for _, s := range t.segments {
			means[j] += s.area * s.density[q]
			seen[j] += s.area
		}
		means[j] /= seen[j]
		lengths[j] = t.length
	}
	weights := blend(lengths, seen)
	floats.Scale(1/floats.Sum(weights), weights)
	mean := floats.Dot(weights, means)
	squares := 0.0
	for j, w := range weights {
		squares += w * w * (means[j] - mean) * (means[j] - mean)
	}
	counted := float64(floats.Count(func(w float64) bool { return w > 0 }, weights))
	if counted < 2 {
		return estimate{mean, math.NaN()}
	}
	return estimate{mean, squares * counted / (counted - 1)}
}

// chain joins segments into transects by their positions alone, since a table
// of segments need not be in the track's order. A transect spreads from its
// first segment across short gaps, until it grows too long or turns between
// following and crossing the depth contours.
func (a *analysis) chain(segments []*segment) []transect {
	search := kdtree.New(points(sitesOf(segments))).NewSearch()
	crossing := a.crossesContours(segments, search)
	taken := make([]bool, len(segments))
	var transects []transect
	for first := range segments {
		if taken[first] {
			continue
		}
		taken[first] = true
		t := transect{segments: []*segment{segments[first]}}
		for i := 0; i < len(t.segments); i++ {
			for _, next := range search.Within(t.segments[i].Point, a.TransectGap) {
				if taken[next] || crossing[next] != crossing[first] {
					continue
				}
				if length := t.lengthWith(segments[next]); length <= a.TransectLength {
					taken[next] = true
					t.segments = append(t.segments, segments[next])
					t.length = length
				}
			}
		}
		transects = append(transects, t)
	}
	return transects
}

// lengthWith is the distance between the furthest two segments, if s were added.
func (t *transect) lengthWith(s *segment) float64 {
	length := t.length
	for _, member := range t.segments {
		length = max(length, s.Distance(member.Point))
	}
	return length
}

// crossesContours reports for each segment whether the line to the next one
// is within 45° of the steepest slope among the nearest cells.
func (a *analysis) crossesContours(segments []*segment, track *kdtree.Search) []bool {
	crossing := make([]bool, len(segments))
	cells := a.grid.tree.NewSearch()
	for i, s := range segments {
		pair := track.Nearest(s.Point, 2)
		from, to := segments[slices.Min(pair)], segments[slices.Max(pair)]
		dx, dy := to.X-from.X, to.Y-from.Y
		east, north := slope(pick(a.grid.sites, cells.Nearest(s.Point, 25)))
		downSlope := math.Abs(dx*east + dy*north)
		alongContour := math.Abs(dx*north - dy*east)
		crossing[i] = downSlope >= alongContour
	}
	return crossing
}

// slope is a positive multiple of the gradient of the plane that best fits the depths.
func slope(sites []site) (east, north float64) {
	x, y := make([]float64, len(sites)), make([]float64, len(sites))
	depth := make([]float64, len(sites))
	for i, s := range sites {
		x[i], y[i], depth[i] = s.X, s.Y, s.depth
	}
	xy := stat.Covariance(x, y, nil)
	xDepth := stat.Covariance(x, depth, nil)
	yDepth := stat.Covariance(y, depth, nil)
	return stat.Variance(y, nil)*xDepth - xy*yDepth, stat.Variance(x, nil)*yDepth - xy*xDepth
}
