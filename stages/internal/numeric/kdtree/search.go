package kdtree

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Search is one goroutine's scratch space for a tree. What a method returns is
// valid until the next call.
type Search struct {
	tree      *Tree
	runs      []Run
	ids       []int
	squares   []float64 // the squared distance to each of ids
	reordered []float64 // a copy of squares, which KthSmallest reorders

	// The last call of Nearest looked at this point and found its neighbours within this
	// reach. They give a first guess at the next radius, and never change an answer.
	last  Point
	reach float64
}

// NewSearch prepares to search the tree.
func (t *Tree) NewSearch() *Search { return &Search{tree: t} }

// Around returns runs that contain every point within the radius of p, and some
// beyond it. Only points from the position from on are considered, so that a
// loop over the tree's own points can meet each pair once.
func (s *Search) Around(p Point, radius float64, from int) []Run {
	s.runs = s.runs[:0]
	s.collect(0, Run{0, len(s.tree.Points)}, p, radius*radius, from)
	return s.runs
}

// collect adds the runs of a node that may have points within the squared distance limit.
func (s *Search) collect(node int, r Run, p Point, limit float64, from int) {
	if r.To <= from {
		return
	}
	b := &s.tree.boxes[node]
	nearX, farX := gaps(b.low.X, b.high.X, p.X)
	nearY, farY := gaps(b.low.Y, b.high.Y, p.Y)
	switch last := len(s.runs) - 1; {
	case nearX*nearX+nearY*nearY > limit: // the whole box is too far
	case r.Len() > leafSize && farX*farX+farY*farY > limit: // part of the box is too far
		first, second := r.halves()
		s.collect(2*node+1, first, p, limit, from)
		s.collect(2*node+2, second, p, limit, from)
	case last >= 0 && s.runs[last].To == r.From: // the run continues the last one
		s.runs[last].To = r.To
	default:
		s.runs = append(s.runs, Run{max(r.From, from), r.To})
	}
}

// gaps is the least and the greatest distance from x to an interval.
func gaps(low, high, x float64) (near, far float64) {
	switch below, above := x-low, high-x; {
	case below < 0:
		return -below, above
	case above < 0:
		return -above, below
	case below > above:
		return 0, below
	default:
		return 0, above
	}
}

// Within returns the IDs of the points within the radius of p, in the tree's order.
func (s *Search) Within(p Point, radius float64) []int {
	ids, squares := s.ids[:0], s.squares[:0]
	for _, r := range s.Around(p, radius, 0) {
		for i := r.From; i < r.To; i++ {
			if d := p.Squared(s.tree.Points[i]); d <= radius*radius {
				ids = append(ids, s.tree.IDs[i])
				squares = append(squares, d)
			}
		}
	}
	s.ids, s.squares = ids, squares
	return ids
}

// Any reports whether a point lies within the radius of p.
func (s *Search) Any(p Point, radius float64) bool {
	for _, r := range s.Around(p, radius, 0) {
		if slices.ContainsFunc(s.tree.Points[r.From:r.To], func(q Point) bool { return p.Squared(q) <= radius*radius }) {
			return true
		}
	}
	return false
}

// Nearest returns the IDs of the k points nearest to p, or of all if there are
// no more, in the tree's order. That order also decides ties. It is quickest
// when p is near the last p.
func (s *Search) Nearest(p Point, k int) []int {
	if k >= len(s.tree.Points) {
		s.ids = append(s.ids[:0], s.tree.IDs...)
		return s.ids
	}
	root := s.tree.boxes[0]
	least := math.Max(root.low.Distance(root.high)/float64(len(s.tree.Points)), 1e-9)
	radius := min(s.reach+p.Distance(s.last), 1.5*s.reach) + least
	for len(s.Within(p, radius)) < k {
		radius *= 1.5
	}

	s.reordered = append(s.reordered[:0], s.squares...)
	limit := stats.KthSmallest(s.reordered, k)
	ties := k // how many of the points at exactly that limit are wanted
	for _, d := range s.reordered[:k] {
		if d < limit {
			ties--
		}
	}
	nearest := s.ids[:0]
	for i, d := range s.squares {
		if d == limit {
			ties--
		}
		if d < limit || (d == limit && ties >= 0) {
			nearest = append(nearest, s.ids[i])
		}
	}
	s.last = p
	s.reach = math.Sqrt(limit)
	return nearest
}
