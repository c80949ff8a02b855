package trackdesign

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/geostat"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// stepScale is the scale of each logistic step in the mean, as a share of the width
// or the length. The report draws its curves and gives no values, so this value is ours.
const stepScale = 0.05

// step rises from 0 to 1 around a share of 0.
func step(share float64) float64 { return 1 / (1 + math.Exp(-share/stepScale)) }

// mean is the density at a point over that at the lower zone's edge: a double
// logistic across the area, and a logistic along it.
func (a *Args) mean(p kdtree.Point) float64 {
	hump := func(x float64) float64 { return step(a.CentreWidth/2-x) * step(a.CentreWidth/2+x) }
	centre := (hump(p.X/a.Width) - hump(0.5)) / (hump(0) - hump(0.5)) // 1 on the midline, and 0 at the edges
	return math.Exp(a.CentreEffect*centre + a.ZoneEffect*step(p.Y/a.Length-a.ZoneBoundary))
}

// lattice spreads points evenly by the golden ratio. No two share a row, so
// they cannot line up with the transects, as a grid's would.
func (a *Args) lattice() []kdtree.Point {
	points := make([]kdtree.Point, a.Points)
	for i := range points {
		_, across := math.Modf((float64(i) + 0.5) * math.Phi)
		points[i] = kdtree.Point{X: (across - 0.5) * a.Width, Y: (float64(i) + 0.5) / float64(a.Points) * a.Length}
	}
	return points
}

// variances are those of ordinary kriging from a track. Where the SD is in
// proportion to the mean, the adjusted ones are these × mean² (equation 2.1).
func (a *Args) variances(env *pipeline.Env, t track, targets []kdtree.Point) (kriging, adjusted []float64, err error) {
	given := a.Variogram
	angle := *cmp.Or(given.Angle, &a.Bearing) - a.Bearing // from the midline
	v := geostat.Variogram{Nugget: given.Nugget, Sill: given.Sill, Range: given.Range, Ratio: given.Ratio, Angle: angle}
	if given.Shape == "exponential" {
		v.Shape = geostat.Exponential
	}
	points := t.samples(a.segment())
	// The kriging variance depends on neither the samples' values nor the targets' areas, so both are zero.
	samples := geostat.NewSamples(points, make([]float64, len(points)))
	surface, err := samples.Krige(env, v, min(a.Neighbours, len(points)), targets, make([]float64, len(targets)))
	if err != nil {
		return nil, nil, err
	}
	adjusted = make([]float64, len(targets))
	for i, p := range targets {
		mean := a.mean(p)
		adjusted[i] = surface.Variances[i] * mean * mean
	}
	return surface.Variances, adjusted, nil
}

// score is the mean adjusted variance over the area.
func (a *Args) score(env *pipeline.Env, t track, area []kdtree.Point) (float64, error) {
	_, adjusted, err := a.variances(env, t, area)
	return stat.Mean(adjusted, nil), err
}
