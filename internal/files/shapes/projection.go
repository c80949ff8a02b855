package shapes

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// The formulas are those of Snyder (1987), Map Projections: A Working Manual.
// A conformal projection with the scale k along a line multiplies areas by k².

const (
	grs80   = 6378137          // the semi-major axis of the GRS 80 ellipsoid, in metres
	grs80E2 = 0.00669438002290 // its eccentricity squared
	radian  = math.Pi / 180    // radians per degree
)

// projection is a method and its parameters: the false origin x and y, the scale
// k, and in degrees lon, lat, the standard parallels lat1 and lat2, azimuth and skew.
type projection struct {
	method string
	a, e2  float64 // the ellipsoid's semi-major axis, and its eccentricity squared
	given  map[string]float64
}

// is reports whether the method's name contains all the given parts.
func (p *projection) is(parts ...string) bool {
	for _, part := range parts {
		if !strings.Contains(p.method, part) {
			return false
		}
	}
	return true
}

// system describes the projection. Those that keep areas need no ground function.
func (p *projection) system() (System, error) {
	var family string
	var ground func(x, y float64) float64 // true area per map area, with x and y from the false origin
	switch {
	case p.is("sinusoidal") && p.e2 == 0, p.is("mollweide"):
		family, ground = p.method, p.onSphere
	case p.is("albers"):
		family = "albers"
	case p.is("equal", "area"), p.is("sinusoidal"):
		family = strings.ReplaceAll(p.method, " ", "_")
	case p.is("transverse", "mercator") && !p.is("zoned"), p.is("gauss", "kruger"):
		family, ground = "transverse", p.transverse
	case p.is("lambert", "conformal", "conic") && !p.is("west"):
		family, ground = "conic", p.conic()
	case p.is("oblique", "mercator") && !p.is("two") && !p.is("space"):
		family, ground = "oblique", p.oblique
	case p.is("oblique", "stereographic"), p.is("double", "stereographic"):
		family, ground = "stereographic", p.stereographic
	case p.is("cassini"):
		family, ground = "cassini", p.equidistant
	case p.is("polyconic"):
		family, ground = "polyconic", p.equidistant
	default:
		return System{}, fmt.Errorf("uses the projection %s, which is not known to keep areas", p.method)
	}
	s := System{Units: Metres}
	g := p.given
	if len(g) == 0 {
		s.Vague = ground != nil
		return s, nil
	}
	lat1 := cmp.Or(g["lat1"], g["lat"])
	lat2 := cmp.Or(g["lat2"], lat1)
	s.Plane = fmt.Sprintf("%s %.0f %.6f %.4f", family, []float64{g["x"], g["y"]}, p.k0(), []float64{g["lon"], g["lat"], min(lat1, lat2), max(lat1, lat2)})
	if ground != nil {
		x0, y0 := g["x"], g["y"]
		s.Ground = func(x, y float64) float64 { return ground(x-x0, y-y0) }
	}
	return s, nil
}

// k0 is the scale at the origin.
func (p *projection) k0() float64 { return cmp.Or(p.given["k"], 1) }

// radius is √(MN), that of the sphere which fits the ellipsoid at y north of the origin.
func (p *projection) radius(y float64) float64 {
	sin := math.Sin(p.given["lat"]*radian + y/p.a)
	return p.a * math.Sqrt(1-p.e2) / (1 - p.e2*sin*sin)
}

// areaRatio is the ratio of true area to map area, 1/k². It is NaN beyond the limit,
// which is the distance at which the formula for k errs by a part in 10⁴.
func areaRatio(distance, limit, k float64) float64 {
	if math.Abs(distance) > limit {
		return math.NaN()
	}
	return 1 / (k * k)
}

// transverse: k = k₀ cosh(x / (k₀ R)).
func (p *projection) transverse(x, y float64) float64 {
	return areaRatio(x, 2e6, p.k0()*math.Cosh(x/(p.k0()*p.radius(y/p.k0()))))
}

// oblique is the same in the distance from the central line, which the grid shows at the angle skew from north.
func (p *projection) oblique(x, y float64) float64 {
	sin, cos := math.Sincos(cmp.Or(p.given["skew"], p.given["azimuth"]) * radian)
	v := x*cos - y*sin
	return areaRatio(v, 1e6, p.k0()*math.Cosh(v/(p.k0()*p.radius(0))))
}

// stereographic: k = k₀ (1 + (ρ / (2 k₀ R))²), at the distance ρ from the origin.
func (p *projection) stereographic(x, y float64) float64 {
	rho := math.Hypot(x, y)
	return areaRatio(rho, 1.5e6, p.k0()*(1+math.Pow(rho/(2*p.k0()*p.radius(0)), 2)))
}

// equidistant serves Cassini's projection and, near its central meridian, the polyconic: both stretch meridians alone, by 1 / cos(x/R).
func (p *projection) equidistant(x, y float64) float64 {
	return areaRatio(x, 6e5, 1/math.Sqrt(math.Cos(x/p.radius(y))))
}

// conic is Lambert's conformal one: ρ = a F tⁿ and k = ρ n / (a m) (equations 15-7 to 15-11).
func (p *projection) conic() func(x, y float64) float64 {
	e := math.Sqrt(p.e2)
	flattened := func(lat float64) float64 { return math.Pow((1-e*math.Sin(lat))/(1+e*math.Sin(lat)), e/2) }
	m := func(lat float64) float64 { return math.Cos(lat) / math.Sqrt(1-p.e2*math.Pow(math.Sin(lat), 2)) }
	t := func(lat float64) float64 { return math.Tan(math.Pi/4-lat/2) / flattened(lat) }
	lat1 := cmp.Or(p.given["lat1"], p.given["lat"]) * radian
	n := math.Sin(lat1)
	if lat2, two := p.given["lat2"]; two && lat2*radian != lat1 {
		n = math.Log(m(lat1)/m(lat2*radian)) / math.Log(t(lat1)/t(lat2*radian))
	}
	aF := p.a * p.k0() * m(lat1) / (n * math.Pow(t(lat1), n))
	rho0 := aF * math.Pow(t(p.given["lat"]*radian), n)
	return func(x, y float64) float64 {
		rho := math.Copysign(math.Hypot(x, rho0-y), n)
		tHere := math.Pow(rho/aF, 1/n)
		lat := lat1   // solve t(lat) = tHere by iteration
		for range 5 { // each step gains two digits
			lat = math.Pi/2 - 2*math.Atan(tHere*flattened(lat))
		}
		return math.Pow(p.a*m(lat)/(rho*n), 2)
	}
}

// onSphere serves two projections that keep areas on a sphere, which has the ellipsoid's latitudes: the ratio is MN / R².
func (p *projection) onSphere(_, y float64) float64 {
	sin := math.Sin(y / p.a)
	if p.is("mollweide") {
		theta := math.Asin(y / (math.Sqrt2 * p.a))
		sin = (2*theta + math.Sin(2*theta)) / math.Pi
	}
	ratio := grs80 / (1 - grs80E2*sin*sin) / p.a
	return ratio * ratio * (1 - grs80E2)
}
