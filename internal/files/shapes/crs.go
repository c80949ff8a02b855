package shapes

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// The units that coordinates may have.
const (
	Degrees = "degrees" // of longitude and latitude
	Metres  = "metres"  // on a projection
)

// System is a coordinate system.
type System struct {
	Units string
	// Ground is the true area of a unit of area on the map; NaN where that is not known. It is nil if areas are kept.
	Ground func(x, y float64) float64
	Plane  string // equal for projections that differ at most in their datum; empty if unknown
	Vague  bool   // the projection distorts areas, but its parameters are not given
}

var (
	geographic = words.Pattern(`^(geogcs|geogcrs|geodcrs)\[|^\+proj=longlat |crs84$|epsg:+(4326|4269|4267|4617|4258)$`)
	utm        = words.Pattern(`epsg:+(32[67][0-5]\d|32[67]60|26[79][01]\d|2672[0-2]|2692[0-3]|258[23]\d)$`)
	equalArea  = words.Pattern(`epsg:+(3338|3005|3035|3310|5070|6931|6932|6933)$`)
	mercator   = words.Pattern(`(projection|method)\["(mercator|popular)|epsg:+(3857|3395)$`)
	method     = words.Pattern(`(?:projection|method) *\[ *"([^"]*)"`)
	unit       = words.Pattern(`unit *\[ *"([^"]*)", *([0-9.]+)`)
	parameter  = words.Pattern(`parameter *\[ *"([^"]*)", *([-+0-9.e]+)(?:, *lengthunit\["[^"]*", *([0-9.]+))?`)
	ellipsoid  = words.Pattern(`(?:spheroid|ellipsoid) *\[ *"[^"]*", *([0-9.]+), *([0-9.]+)`)
	otherAngle = words.Pattern(`unit *\[ *"(grad|gon|radian)`)
)

// ParseSystem reads a cell of the column crs: well-known text, a common EPSG
// code, or Degrees or Metres. An error completes the words "the coordinate system".
func ParseSystem(crs string) (System, error) {
	text := strings.ToLower(crs)
	// A bound system is a system together with a shift to another datum, which does not change areas.
	if source, isBound := strings.CutPrefix(text, "boundcrs[sourcecrs["); isBound {
		text, _, _ = strings.Cut(source, "targetcrs[")
	}
	switch {
	case otherAngle().MatchString(text):
		return System{}, errors.New("has angles that are not in degrees")
	case text == Degrees || geographic().MatchString(text):
		return System{Units: Degrees}, nil
	case text == Metres, equalArea().MatchString(text):
		return System{Units: Metres}, nil
	case utm().MatchString(text):
		code := utm().FindStringSubmatch(text)[1]
		isSouth := code[:3] == "327"
		return utmZone(number(code[3:]), isSouth).system()
	case text == "":
		return System{}, errors.New("is not given (a shapefile has it in its .prj file)")
	case mercator().MatchString(text):
		return System{}, errors.New("is Mercator's, which inflates areas")
	}
	units := unit().FindAllStringSubmatch(text, -1)
	name := method().FindStringSubmatch(text)
	if !strings.HasPrefix(text, "proj") || units == nil || name == nil {
		return System{}, fmt.Errorf("%.60q is not one that Pecten knows", crs)
	}
	if last := units[len(units)-1]; number(last[2]) != 1 {
		return System{}, fmt.Errorf("is in %s, not metres", last[1])
	}
	return parseProjection(name[1], text).system()
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// utmZone is the projection of UTM zone n.
func utmZone(n float64, south bool) *projection {
	p := &projection{method: "transverse_mercator", a: grs80, e2: grs80E2, given: map[string]float64{"x": 500_000, "k": 0.9996, "lon": 6*n - 183}}
	if south {
		p.given["y"] = 10_000_000
	}
	return p
}

// parameterNames maps a word in ESRI's, OGC's or EPSG's name for a parameter to its key
// in [projection.given]. The first word that a name contains counts.
var parameterNames = []struct{ word, key string }{
	{"easting", "x"}, {"northing", "y"}, {"scale", "k"}, {"azimuth", "azimuth"}, {"rectified", "skew"}, {"rotation", "skew"},
	{"parallel_1", "lat1"}, {"1st", "lat1"}, {"parallel_2", "lat2"}, {"2nd", "lat2"}, {"latitude", "lat"}, {"longitude", "lon"}, {"meridian", "lon"},
}

// parseProjection reads the ellipsoid and the parameters from well-known text in lower case.
func parseProjection(name, text string) *projection {
	p := &projection{method: name, a: grs80, e2: grs80E2, given: map[string]float64{}}
	if m := ellipsoid().FindStringSubmatch(text); m != nil {
		p.a = number(m[1])
		p.e2 = 0 // a sphere
		if inverseFlattening := number(m[2]); inverseFlattening > 0 {
			f := 1 / inverseFlattening
			p.e2 = f * (2 - f)
		}
	}
	for _, m := range parameter().FindAllStringSubmatch(text, -1) {
		value := number(m[2])
		if metresPerUnit := m[3]; metresPerUnit != "" {
			value *= number(metresPerUnit)
		}
		for _, known := range parameterNames {
			if strings.Contains(m[1], known.word) {
				p.given[known.key] = value
				break
			}
		}
	}
	return p
}
