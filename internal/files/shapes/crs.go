package shapes

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The units that coordinates may have.
const (
	Degrees = "degrees" // of longitude and latitude
	Metres  = "metres"  // on a projection that nearly keeps areas
)

var (
	geographic = regexp.MustCompile(`^(geogcs|geogcrs|geodcrs)\[|crs84$|epsg:+(4326|4269|4267|4617|4258)$`)
	utm        = regexp.MustCompile(`epsg:+(32[67][0-5]\d|32[67]60|26[79][01]\d|2672[0-2]|2692[0-3]|258[23]\d)$`)
	mercator   = regexp.MustCompile(`(projection|method)\["(mercator|popular)|epsg:+(3857|3395)$`)
	projection = regexp.MustCompile(`(?:projection|method)\["([^"]*)"`)
	keepsArea  = regexp.MustCompile(`mercator|gauss|lambert|albers|equal.area|(oblique|double).stereographic|sinusoidal|mollweide|polyconic|cassini`)
	lengthUnit = regexp.MustCompile(`unit\["([^"]*)", *([0-9.]+)`)
)

// Units tells Degrees from Metres in a cell of the column crs: well-known text,
// a common EPSG code, or one of those two words. An error completes the words
// "the coordinate system".
func Units(crs string) (string, error) {
	text := strings.ToLower(crs)
	switch {
	case text == Degrees || geographic.MatchString(text):
		return Degrees, nil
	case text == Metres || utm.MatchString(text):
		return Metres, nil
	case text == "":
		return "", errors.New("is not given (a shapefile has it in its .prj file)")
	case mercator.MatchString(text):
		return "", errors.New("is Mercator's, which inflates areas")
	}
	units := lengthUnit.FindAllStringSubmatch(text, -1)
	if !strings.HasPrefix(text, "proj") || units == nil {
		return "", fmt.Errorf("%.60q is not one that Pecten knows", crs)
	}
	if name := projection.FindStringSubmatch(text); name != nil && !keepsArea.MatchString(name[1]) {
		return "", fmt.Errorf("uses the projection %s, which is not known to keep areas", name[1])
	}
	last := units[len(units)-1]
	if metres, err := strconv.ParseFloat(last[2], 64); err != nil || metres != 1 {
		return "", fmt.Errorf("is in %s, not metres", last[1])
	}
	return Metres, nil
}
