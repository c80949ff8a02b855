// Package kdtree finds the neighbours of a point in the plane without
// measuring the distance to every other point.
//
// Gonum's spatial/kdtree boxes and sorts every neighbour that it returns. At a
// survey's size it takes 10 to 16 times as long, both for the nearest 100 points
// and for those within a radius (BenchmarkAgainstGonum). It also lacks the runs of
// points over which the variogram and the variance loop.
package kdtree

import (
	"cmp"
	"math"
	"slices"
)

// Point is a position in the plane.
type Point struct{ X, Y float64 }

// Squared is the squared distance to another point.
func (p Point) Squared(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return dx*dx + dy*dy
}

// Distance is the distance to another point.
func (p Point) Distance(q Point) float64 { return math.Sqrt(p.Squared(q)) }

// Tree stores points in an order in which each half of the list, each half of
// those halves and so on is a compact patch. Goroutines may share one.
type Tree struct {
	Points []Point // in the tree's order
	IDs    []int   // the position of each in the list that the tree was made from
	boxes  []box   // the bounding box of each node; node n has the halves 2n+1 and 2n+2
}

// Run is the points From ≤ i < To in a tree's order.
type Run struct{ From, To int }

// Len is the number of points.
func (r Run) Len() int { return r.To - r.From }

func (r Run) halves() (Run, Run) {
	middle := r.From + r.Len()/2
	return Run{r.From, middle}, Run{middle, r.To}
}

// leafSize is the number of points that a search scans rather than divides.
const leafSize = 16

type box struct{ low, high Point }

type entry struct {
	Point
	id int
}

// New indexes the points.
func New(points []Point) *Tree {
	entries := make([]entry, len(points))
	for i, p := range points {
		entries[i] = entry{p, i}
	}
	t := &Tree{Points: make([]Point, len(points)), IDs: make([]int, len(points)), boxes: make([]box, 1+4*len(points)/leafSize)}
	t.arrange(0, entries)
	for i, e := range entries {
		t.Points[i], t.IDs[i] = e.Point, e.id
	}
	return t
}

// arrange sorts the entries along the longer side of their bounding box, and then arranges each half.
func (t *Tree) arrange(node int, entries []entry) {
	if len(entries) == 0 {
		return
	}
	b := box{entries[0].Point, entries[0].Point}
	for _, e := range entries[1:] {
		b.low = Point{min(b.low.X, e.X), min(b.low.Y, e.Y)}
		b.high = Point{max(b.high.X, e.X), max(b.high.Y, e.Y)}
	}
	if node < len(t.boxes) {
		t.boxes[node] = b
	}
	if len(entries) <= 2 {
		return
	}
	if b.high.X-b.low.X >= b.high.Y-b.low.Y {
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.X, b.X) })
	} else {
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.Y, b.Y) })
	}
	t.arrange(2*node+1, entries[:len(entries)/2])
	t.arrange(2*node+2, entries[len(entries)/2:])
}

// Patches divides the points into compact runs of nearly equal length. Their
// number is the least power of two that is at least count, less any empty runs.
func (t *Tree) Patches(count int) []Run {
	runs := []Run{{0, len(t.Points)}}
	for len(runs) < count {
		finer := make([]Run, 0, 2*len(runs))
		for _, r := range runs {
			first, second := r.halves()
			finer = append(finer, first, second)
		}
		runs = finer
	}
	return slices.DeleteFunc(runs, func(r Run) bool { return r.Len() == 0 })
}

// InDegrees reports whether every point could be a longitude and a latitude,
// in either order, which no survey in projected metres could.
func InDegrees(points []Point) bool {
	return !slices.ContainsFunc(points, func(p Point) bool { return math.Abs(p.X) > 360 || math.Abs(p.Y) > 360 })
}
