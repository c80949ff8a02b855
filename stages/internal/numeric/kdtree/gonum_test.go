package kdtree_test

import (
	"testing"

	gonum "gonum.org/v1/gonum/spatial/kdtree"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// BenchmarkAgainstGonum gives the figures in the package comment. The sizes are
// those of a regional camera survey: 3,000 segments and 10,000 cells on 200 by 200 km.
func BenchmarkAgainstGonum(b *testing.B) {
	const neighbours, radius = 100, 20_000
	random := pipeline.Stream(1, 0)
	var segments, cells []kdtree.Point
	var copies gonum.Points
	for range 3000 {
		p := kdtree.Point{X: 2e5 * random.Float64(), Y: 2e5 * random.Float64()}
		segments = append(segments, p)
		copies = append(copies, gonum.Point{p.X, p.Y})
	}
	for i := range 10_000 {
		cells = append(cells, kdtree.Point{X: 2000 * float64(i%100), Y: 2000 * float64(i/100)})
	}
	ours, theirs := kdtree.New(segments).NewSearch(), gonum.New(copies, false)

	// Gonum's heap and query are reused, as ours is.
	heap, query := make(gonum.Heap, 0, neighbours), make(gonum.Point, 2)
	var asked gonum.Comparable = query
	nearest, within := &gonum.NKeeper{Heap: heap}, gonum.NewDistKeeper(0)
	for _, c := range []struct {
		name   string
		search func(kdtree.Point)
	}{
		{"nearest/ours", func(p kdtree.Point) { ours.Nearest(p, neighbours) }},
		{"nearest/gonum", func(p kdtree.Point) {
			query[0], query[1] = p.X, p.Y
			nearest.Heap = append(heap[:0], gonum.ComparableDist{Dist: 1e300})
			theirs.NearestSet(nearest, asked)
		}},
		{"within/ours", func(p kdtree.Point) { ours.Within(p, radius) }},
		{"within/gonum", func(p kdtree.Point) {
			query[0], query[1] = p.X, p.Y
			within.Heap = append(within.Heap[:0], gonum.ComparableDist{Dist: radius * radius})
			theirs.NearestSet(within, asked)
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				for _, p := range cells {
					c.search(p)
				}
			}
		})
	}
}
