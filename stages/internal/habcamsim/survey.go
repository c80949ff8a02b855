package habcamsim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// The survey. A segment averages images of 0.7 m² taken every 50 m.
const (
	transects     = 18
	shortTransect = 0.3 // of the ground's width
	fieldOfView   = 0.7 // m²
	imageSpacing  = 50  // m
	segmentImages = 15
)

// Site is a segment or a cell.
type Site struct{ X, Y, Depth, Density float64 }

// Survey tows a camera along one track and returns its segments of 750 m. Two
// transects in three cross only the middle, so the track favours good ground.
func (p Population) Survey(random *rand.Rand) []Site {
	var segments []Site
	var sum Site // of the current segment's images; its Density counts scallops
	for i, at := range images(track(random)) {
		sum.X += at.X
		sum.Y += at.Y
		if density := p.At(at.X, at.Y); density > 0 {
			sum.Density += distuv.Poisson{Lambda: density * fieldOfView, Src: random}.Rand()
		}
		if (i+1)%segmentImages == 0 {
			x, y := sum.X/segmentImages, sum.Y/segmentImages
			density := sum.Density / (segmentImages * fieldOfView)
			segments = append(segments, Site{X: x, Y: y, Depth: Depth(x, y), Density: density})
			sum = Site{}
		}
	}
	return segments
}

// track is the corners of evenly spaced east-west transects from a random
// start, one long and two short by turns, and of the legs that join them.
func track(random *rand.Rand) []kdtree.Point {
	var corners []kdtree.Point
	offset := random.Float64() // of the first transect, as a share of the spacing
	phase := random.IntN(6)    // where the cycles of lengths and directions start
	for i := range transects {
		half := Width / 2.0
		if (i+phase)%3 != 0 {
			half *= shortTransect
		}
		if (i+phase)%2 == 1 {
			half = -half
		}
		y := (float64(i) + offset) * Length / transects
		corners = append(corners, kdtree.Point{X: Width/2 - half, Y: y}, kdtree.Point{X: Width/2 + half, Y: y})
	}
	return corners
}

// images returns the positions of the images, which are evenly spaced along the track.
func images(corners []kdtree.Point) []kdtree.Point {
	var points []kdtree.Point
	along := imageSpacing / 2.0
	for i, to := range corners[1:] {
		from := corners[i]
		leg := from.Distance(to)
		for ; along < leg; along += imageSpacing {
			points = append(points, kdtree.Point{X: from.X + (to.X-from.X)*along/leg, Y: from.Y + (to.Y-from.Y)*along/leg})
		}
		along -= leg
	}
	return points
}

// Grid is the centres of square cells with the given side in m, which cover
// the ground as nearly as whole cells can.
func Grid(side float64) []Site {
	var cells []Site
	for row := range int(math.Round(Length / side)) {
		for column := range int(math.Round(Width / side)) {
			x, y := (float64(column)+0.5)*side, (float64(row)+0.5)*side
			cells = append(cells, Site{X: x, Y: y, Depth: Depth(x, y)})
		}
	}
	return cells
}
