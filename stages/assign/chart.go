package assign

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// chart is the strata and the closures, as one set of edges. A zone is all the
// polygons with one label.
type chart struct {
	degrees bool                       // whether the coordinates are longitude and latitude
	ground  func(x, y float64) float64 // the m2 of ground in one m2 of the projection; nil if that is 1
	labels  []string                   // of the zones: the strata in the order listed, then the closures
	strata  int                        // how many zones are strata
	zones   []int                      // the zone of each polygon
	edges   []edge
	bound   orb.Bound
}

// edge is a side of a polygon, from south to north. Two polygons that share a
// side thus compute the same crossings, and leave no gap between them.
type edge struct {
	south, north orb.Point
	polygon      int
}

// at is the x at which the edge crosses a line of constant y.
func (e *edge) at(y float64) float64 {
	return e.south[0] + (y-e.south[1])/(e.north[1]-e.south[1])*(e.north[0]-e.south[0])
}

// add adds a polygon's edges. Those that run exactly east-west cross no line of
// constant y, and are left out.
func (c *chart) add(polygon orb.Polygon, zone int) {
	if len(c.zones) == 0 {
		c.bound = polygon.Bound()
	}
	c.bound = c.bound.Union(polygon.Bound())
	for _, ring := range polygon {
		for i, p := range ring[1:] {
			switch q := ring[i]; {
			case p[1] < q[1]:
				c.edges = append(c.edges, edge{p, q, len(c.zones)})
			case p[1] > q[1]:
				c.edges = append(c.edges, edge{q, p, len(c.zones)})
			}
		}
	}
	c.zones = append(c.zones, zone)
}

// piece is the ground in one stratum and one closure; either zone may be none.
type piece struct{ stratum, closure int }

const none = -1

// closure is the label of a piece's closure, or "open".
func (c *chart) closure(p piece) string {
	if p.closure == none {
		return "open"
	}
	return c.labels[p.closure]
}

// inside is the set of polygons that contain a place. It is found by coming from
// the west: each edge crossed enters a polygon or leaves it.
type inside []int

func (in inside) cross(e *edge) inside {
	if i := slices.Index(in, e.polygon); i >= 0 {
		return slices.Delete(in, i, i+1)
	}
	return append(in, e.polygon)
}

// piece picks the first stratum and the first closure that contain a place, and
// reports whether several strata or several closures overlap there.
func (c *chart) piece(in inside) (p piece, overlap bool) {
	p = piece{none, none}
	for _, polygon := range in {
		zone := c.zones[polygon]
		first := &p.stratum
		if zone >= c.strata {
			first = &p.closure
		}
		if *first != none && *first != zone {
			overlap = true
		}
		if *first == none || zone < *first {
			*first = zone
		}
	}
	return p, overlap
}

func (c *chart) labelsOf(in inside) []string {
	var labels []string
	for _, polygon := range in {
		labels = append(labels, c.labels[c.zones[polygon]])
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// width is the distance between two edges along a line of constant y, weighted
// by the projection's scale of area with the three-point Gauss rule.
func (c *chart) width(west, east *edge, y float64) float64 {
	from, to := west.at(y), east.at(y)
	if c.ground == nil {
		return to - from
	}
	middle := (from + to) / 2
	step := (to - from) / 2 * math.Sqrt(0.6)
	return (to - from) * (5*c.ground(middle-step, y) + 8*c.ground(middle, y) + 5*c.ground(middle+step, y)) / 18
}

// scale is the m2 in a unit square of the coordinates. In degrees it is the
// area element of the GRS 80 ellipsoid, which WGS 84 shares to a part in 10¹⁰:
//
//	a² (1 − e²) cos φ / (1 − e² sin² φ)² × (π/180)²
//
// φ is the latitude, which y gives in degrees. a is the ellipsoid's equatorial
// radius in m, and e is its eccentricity.
func (c *chart) scale(y float64) float64 {
	if !c.degrees {
		return 1
	}
	const a, e2, radian = 6378137, 0.00669438002290, math.Pi / 180
	sin, cos := math.Sincos(y * radian)
	w := 1 - e2*sin*sin
	return a * a * (1 - e2) * radian * radian * cos / (w * w)
}
