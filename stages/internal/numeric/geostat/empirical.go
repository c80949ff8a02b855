package geostat

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// Samples are values at distinct points.
type Samples struct {
	Points []kdtree.Point
	Values []float64
	tree   *kdtree.Tree
}

// NewSamples indexes the samples. There must be at least one.
func NewSamples(points []kdtree.Point, values []float64) *Samples {
	return &Samples{points, values, kdtree.New(points)}
}

// Sectors is the number of directions into which pairs are sorted.
const Sectors = 9

// Bearing is the middle of a sector, in degrees clockwise from north.
func Bearing(sector int) float64 { return float64(sector) * 180 / Sectors }

// Class summarises the pairs of samples in one class of distance or direction.
type Class struct {
	Pairs        float64
	Distance     float64 // mean
	Semivariance float64 // half the mean squared difference
}

// Lag is one class of distance, whole and by direction.
type Lag struct {
	Class
	Sectors [Sectors]Class
}

// add accumulates sums, which average then turns into means.
func (c *Class) add(o Class) {
	c.Pairs += o.Pairs
	c.Distance += o.Distance
	c.Semivariance += o.Semivariance
}

func (c *Class) average() {
	if c.Pairs > 0 {
		c.Distance /= c.Pairs
		c.Semivariance /= c.Pairs
	}
}

// Empirical is Matheron's variogram in lags of the given width up to the
// cutoff. Lags without a pair are left out. Where there are more than about
// maxPairs pairs it uses an even sample of them, so its cost stays bounded.
func (s *Samples) Empirical(env *pipeline.Env, width, cutoff float64) ([]Lag, error) {
	points := s.tree.Points
	values := make([]float64, len(s.Values)) // in the tree's order
	for i, id := range s.tree.IDs {
		values[i] = s.Values[id]
	}
	count := int(math.Ceil(cutoff / width))
	stride := 1 + s.countPairs(cutoff)/maxPairs
	patches := s.tree.Patches(len(points) / patchSize)
	parts := make([][]Lag, len(patches))
	err := env.Each(len(patches), func() func(int) error {
		search := s.tree.NewSearch()
		return func(patch int) error {
			lags := make([]Lag, count)
			for i := patches[patch].From; i < patches[patch].To; i += stride {
				for _, run := range search.Around(points[i], cutoff, i+1) {
					for j := run.From; j < run.To; j++ {
						dx, dy := points[j].X-points[i].X, points[j].Y-points[i].Y
						if h := math.Sqrt(dx*dx + dy*dy); h <= cutoff {
							lag := &lags[int(math.Ceil(h/width))-1]
							difference := values[j] - values[i]
							lag.Sectors[sector(dx, dy)].add(Class{Pairs: 1, Distance: h, Semivariance: difference * difference / 2})
						}
					}
				}
			}
			parts[patch] = lags
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	return mergeLags(parts, count), nil
}

// mergeLags turns the patches' sums into means by lag and sector, and leaves out the lags without a pair.
func mergeLags(parts [][]Lag, count int) []Lag {
	lags := make([]Lag, count)
	for l := range lags {
		lag := &lags[l]
		for k := range Sectors {
			for _, part := range parts {
				lag.Sectors[k].add(part[l].Sectors[k])
			}
			lag.add(lag.Sectors[k])
			lag.Sectors[k].average()
		}
		lag.average()
	}
	return slices.DeleteFunc(lags, func(l Lag) bool { return l.Pairs == 0 })
}

const maxPairs = 10_000_000

// countPairs estimates the pairs within a distance from about a hundred samples.
func (s *Samples) countPairs(distance float64) int {
	search := s.tree.NewSearch()
	step := 1 + len(s.Points)/100
	neighbours := 0
	for i := 0; i < len(s.Points); i += step {
		neighbours += len(search.Within(s.tree.Points[i], distance))
	}
	return neighbours * step / 2
}

// sectorEdges are the tangents of the bearings between the sectors east of north.
var sectorEdges = func() (edges [Sectors / 2]float64) {
	for k := range edges {
		edges[k] = math.Tan((Bearing(k) + Bearing(1)/2) * math.Pi / 180)
	}
	return edges
}()

// sector is the sector of a step or of its reverse.
func sector(dx, dy float64) int {
	east, north := math.Abs(dx), math.Abs(dy)
	k := 0
	for _, edge := range &sectorEdges {
		if east > edge*north {
			k++
		}
	}
	if k > 0 && dx*dy < 0 {
		return Sectors - k
	}
	return k
}
