// Package geostat estimates variograms and kriges with them. Its conventions
// for ranges and angles are those of R's gstat.
package geostat

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// Shape is how correlation falls with distance.
type Shape int

// The shapes, for a distance h in units of the range.
const (
	Spherical   Shape = iota // 1 − 1.5h + 0.5h³, and zero from h = 1
	Exponential              // e^−h, which is 0.05 at h = 3
)

func (s Shape) correlation(h float64) float64 {
	if s == Exponential {
		return math.Exp(-h)
	}
	return spherical(h)
}

func spherical(h float64) float64 {
	if h >= 1 {
		return 0
	}
	return 1 - h*(1.5-0.5*h*h)
}

// practicalRange is the distance, in ranges, at which little correlation is left.
func (s Shape) practicalRange() float64 {
	if s == Exponential {
		return 3
	}
	return 1
}

// support is the distance, in ranges, beyond which a sum over pairs may stop:
// an exponential has 2e-5 of its integral over the plane left there.
func (s Shape) support() float64 {
	if s == Exponential {
		return 13.5
	}
	return 1
}

// Variogram is half the expected squared difference between two samples a distance h apart:
//
//	γ(h) = Nugget + Sill × (1 − correlation(h/Range))
//
// The nugget is taken as noise in each sample, not as part of the surface.
type Variogram struct {
	Shape  Shape
	Nugget float64
	Sill   float64 // the partial sill
	Range  float64 // in the direction of Angle
	Angle  float64 // degrees clockwise from north
	Ratio  float64 // of the range across Angle to the range along it; 1 is isotropic
}

// At is the semivariance at a distance above zero and a bearing in degrees.
func (v Variogram) At(distance, bearing float64) float64 {
	return v.Nugget + v.Sill*(1-v.Shape.correlation(distance*v.stretch(bearing)/v.Range))
}

// stretch is the factor by which a distance on a bearing counts as longer than one along Angle.
func (v Variogram) stretch(bearing float64) float64 {
	across, along := math.Sincos((bearing - v.Angle) * math.Pi / 180)
	return math.Hypot(along, across/v.Ratio)
}

// isotropic maps points to a plane where the range is 1 in every direction.
func (v Variogram) isotropic(points []kdtree.Point) []kdtree.Point {
	sin, cos := math.Sincos(v.Angle * math.Pi / 180)
	mapped := make([]kdtree.Point, len(points))
	for i, p := range points {
		mapped[i] = kdtree.Point{X: (p.X*cos - p.Y*sin) / (v.Range * v.Ratio), Y: (p.X*sin + p.Y*cos) / v.Range}
	}
	return mapped
}

// covariances sets dst to the surface's covariance between p and each of the
// points, all in the isotropic plane. Kriging spends much of its time here.
func (v *Variogram) covariances(dst []float64, p kdtree.Point, points []kdtree.Point) []float64 {
	dst = dst[:len(points)]
	for i, q := range points {
		dst[i] = p.Distance(q)
	}
	if v.Shape == Exponential {
		for i, h := range dst {
			dst[i] = v.Sill * math.Exp(-h)
		}
		return dst
	}
	for i, h := range dst {
		dst[i] = v.Sill * spherical(h)
	}
	return dst
}
