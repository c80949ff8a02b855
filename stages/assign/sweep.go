package assign

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// point is a tow or a grid cell, and the piece in which it was found.
type point struct {
	x, y        float64
	in          piece
	overlapping []string // the labels of the polygons that contain it, if they overlap
}

// areas are the measured areas, in m2.
type areas struct {
	pieces  map[piece]float64
	overlap float64 // the area in several strata, or in several closures
}

// sweep cuts the chart into east-west strips at every vertex. In a strip the
// edges bound trapezoids, each within one piece, so one pass from south to north
// both measures the pieces and locates the points.
func (c *chart) sweep(ctx context.Context, points []point) (*areas, error) {
	var levels []float64
	for _, e := range c.edges {
		levels = append(levels, e.south[1], e.north[1])
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	slices.SortStableFunc(c.edges, func(a, b edge) int { return cmp.Compare(a.south[1], b.south[1]) })
	waiting := make([]*point, len(points))
	for i := range points {
		waiting[i] = &points[i]
	}
	slices.SortFunc(waiting, func(a, b *point) int { return cmp.Compare(a.y, b.y) })

	s := strip{chart: c, areas: &areas{pieces: map[piece]float64{}}}
	coming := c.edges // those that start further north
	for i := 1; i < len(levels) && ctx.Err() == nil; i++ {
		south, north := levels[i-1], levels[i]
		s.active = slices.DeleteFunc(s.active, func(e *edge) bool { return e.north[1] <= south })
		for ; len(coming) > 0 && coming[0].south[1] == south; coming = coming[1:] {
			s.active = append(s.active, &coming[0])
		}
		s.measure(south, north)
		for ; len(waiting) > 0 && waiting[0].y < north; waiting = waiting[1:] {
			if waiting[0].y >= south {
				s.locate(waiting[0])
			}
		}
	}
	return s.areas, ctx.Err()
}

// strip is the sweep's state between two neighbouring vertices.
type strip struct {
	*chart
	*areas
	active []*edge // those that span the strip
	in     inside  // scratch space
}

// locate counts a point on a boundary with the ground to its east or north, so
// that it is in exactly one of two neighbours.
func (s *strip) locate(p *point) {
	s.in = s.in[:0]
	for _, e := range s.active {
		if e.at(p.y) <= p.x {
			s.in = s.in.cross(e)
		}
	}
	var overlap bool
	p.in, overlap = s.piece(s.in)
	if overlap {
		p.overlapping = s.labelsOf(s.in)
	}
}

// measure adds the strip's trapezoids to their pieces, after cutting it again
// wherever two edges cross. The two-point Gauss rule integrates width × scale.
func (s *strip) measure(south, north float64) {
	middle, half := (south+north)/2, (north-south)/2
	slices.SortFunc(s.active, func(a, b *edge) int { return cmp.Compare(a.at(middle), b.at(middle)) })
	if y, ok := s.crossing(south, north); ok {
		s.measure(south, y)
		s.measure(y, north)
		return
	}
	low, high := middle-half/math.Sqrt(3), middle+half/math.Sqrt(3)
	lowScale, highScale := half*s.scale(low), half*s.scale(high)
	s.in = s.in[:0]
	for i := 1; i < len(s.active); i++ {
		west, east := s.active[i-1], s.active[i]
		s.in = s.in.cross(west)
		if p, overlap := s.piece(s.in); p.stratum != none {
			m2 := s.width(west, east, low)*lowScale + s.width(west, east, high)*highScale
			s.pieces[p] += m2
			if overlap {
				s.overlap += m2
			}
		}
	}
}

// crossing finds a y at which two of the sorted edges cross, beyond rounding.
// If any two edges cross, then so do two that are neighbours at the strip's middle.
func (s *strip) crossing(south, north float64) (y float64, ok bool) {
	for i := 1; i < len(s.active); i++ {
		west, east := s.active[i-1], s.active[i]
		southGap := east.at(south) - west.at(south)
		northGap := east.at(north) - west.at(north)
		rounding := 1e-12 * (math.Abs(west.south[0]) + math.Abs(west.north[0]))
		if southGap*northGap < 0 && min(math.Abs(southGap), math.Abs(northGap)) > rounding {
			y = south + (north-south)*southGap/(southGap-northGap)
			if y > south && y < north {
				return y, true
			}
		}
	}
	return 0, false
}
