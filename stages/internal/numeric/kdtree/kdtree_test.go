package kdtree_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// A coarse lattice gives many ties and repeated points. The check is a scan of every point.
func TestSearchesMatchAScan(t *testing.T) {
	point := rapid.Custom(func(t *rapid.T) kdtree.Point {
		return kdtree.Point{X: float64(rapid.IntRange(0, 30).Draw(t, "x")), Y: float64(rapid.IntRange(0, 12).Draw(t, "y"))}
	})
	stagetest.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 200).Draw(t, "n")
		points := rapid.SliceOfN(point, n, n).Draw(t, "points")
		search := kdtree.New(points).NewSearch()
		for _, p := range rapid.SliceOfN(point, 1, 5).Draw(t, "targets") {
			k, radius := rapid.IntRange(1, 40).Draw(t, "k"), float64(rapid.IntRange(0, 10).Draw(t, "radius"))
			var within []int
			var all, nearest []float64
			for id, q := range points {
				all = append(all, p.Squared(q))
				if all[id] <= radius*radius {
					within = append(within, id)
				}
			}
			if got := slices.Sorted(slices.Values(search.Within(p, radius))); !slices.Equal(got, within) || search.Any(p, radius) != (len(within) > 0) {
				t.Fatalf("within %g of %v: got %v, want %v", radius, p, got, within)
			}
			for _, id := range search.Nearest(p, k) {
				nearest = append(nearest, all[id])
			}
			slices.Sort(all)
			slices.Sort(nearest)
			if !slices.Equal(nearest, all[:min(k, n)]) {
				t.Fatalf("nearest %d to %v: got the squared distances %v of %v", k, p, nearest, all)
			}
		}
	})
}

func TestPatchesCoverEveryPointOnce(t *testing.T) {
	for _, c := range []struct{ points, count, want int }{{1000, 5, 8}, {100, 128, 100}, {3, 0, 1}} {
		patches, next := kdtree.New(make([]kdtree.Point, c.points)).Patches(c.count), 0
		for _, p := range patches {
			if p.From != next {
				t.Errorf("%v: a patch starts at %d after one that ends at %d", c, p.From, next)
			}
			next = p.To
		}
		if next != c.points || len(patches) != c.want {
			t.Errorf("%v: %d patches end at %d", c, len(patches), next)
		}
	}
}
