package assign_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/assign"
)

func shapefile(tb testing.TB, path string) *pipeline.Table {
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	t, _, err := tabular.Read([]tabular.File{{Name: path, Data: data, Open: os.ReadFile}}, tabular.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

func measure(t *testing.T, polygons, closures *pipeline.Table, coordinates string) (km2 float64, err error) {
	a := schema.Defaults[assign.Args]()
	a.Polygons, a.Closures, a.Label, a.Coordinates = polygons, closures, "name", coordinates
	r, _, err := stagetest.Try[assign.Result](t, assign.Kind, a)
	for _, h := range r.Strata {
		km2 += h.AreaKm2
	}
	return km2, err
}

func projected(crs string, polygon orb.Polygon) *pipeline.Table {
	text := func(name, cell string) pipeline.Column { return pipeline.TextColumn(name, []string{cell}, nil) }
	t, _ := pipeline.NewTable(text("name", "A"), text("crs", crs), text("geometry", wkt.MarshalString(polygon)))
	return t
}

// One polygon, in degrees and in two of Canada's Lambert conformal projections, on whose planes it is 7% larger.
func TestLambertConformal(t *testing.T) {
	want, _ := measure(t, shapefile(t, "testdata/e4326.shp"), nil, "degrees")
	for _, name := range []string{"e3347", "e3978"} {
		got, err := measure(t, shapefile(t, "testdata/"+name+".shp"), nil, "metres")
		t.Logf("%s: %.3f km2, against %.3f", name, got, want)
		if err != nil || !(math.Abs(got/want-1) <= 3.1e-5) || math.Round(want) != 4619 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// esri writes a projection on a sphere, for which the maps below are closed forms (Snyder 1987).
func esri(method string, parameters ...any) string {
	text := `PROJCS["p",GEOGCS["g",DATUM["d",SPHEROID["s",6371000.0,0.0]],UNIT["Degree",0.0174532925199433]],PROJECTION["` + method + `"],PARAMETER["False_Easting",300000.0]`
	for i := 0; i < len(parameters); i += 2 {
		text += fmt.Sprintf(",PARAMETER[%q,%v]", parameters[i], parameters[i+1])
	}
	return text + `,UNIT["Meter",1.0]]`
}

// A box of 1° by 1°, mapped point by point, has the area R² Δλ Δsin φ in any projection.
func TestAreasInProjections(t *testing.T) {
	const radius, radian = 6371000, math.Pi / 180
	transverse := func(lon, lat float64) (x, y float64) {
		return 0.9996 * math.Atanh(math.Cos(lat)*math.Sin(lon)), 0.9996 * math.Atan2(math.Tan(lat), math.Cos(lon))
	}
	for crs, project := range map[string]func(lon, lat float64) (x, y float64){
		esri("Transverse_Mercator", "Scale_Factor", 0.9996): transverse,
		esri("Hotine_Oblique_Mercator_Azimuth_Center", "Scale_Factor", 0.9996, "Azimuth", 30): func(lon, lat float64) (x, y float64) {
			v, u := transverse(lon, lat) // any great circle serves as the central line
			sin, cos := math.Sincos(30 * radian)
			return v*cos + u*sin, u*cos - v*sin
		},
		esri("Cassini", "Central_Meridian", 4): func(lon, lat float64) (x, y float64) {
			return math.Asin(math.Cos(lat) * math.Sin(lon-4*radian)), math.Atan2(math.Tan(lat), math.Cos(lon-4*radian))
		},
		esri("Polyconic", "Central_Meridian", 4): func(lon, lat float64) (x, y float64) {
			e := (lon - 4*radian) * math.Sin(lat)
			return math.Sin(e) / math.Tan(lat), lat + (1-math.Cos(e))/math.Tan(lat)
		},
		esri("Double_Stereographic", "Latitude_Of_Origin", -46): func(lon, lat float64) (x, y float64) {
			sin, cos := math.Sincos(-46 * radian)
			k := 2 / (1 + sin*math.Sin(lat) + cos*math.Cos(lat)*math.Cos(lon))
			return k * math.Cos(lat) * math.Sin(lon), k * (cos*math.Sin(lat) - sin*math.Cos(lat)*math.Cos(lon))
		},
		esri("Lambert_Conformal_Conic_1SP", "latitude_of_origin", -30, "scale_factor", 0.999): func(lon, lat float64) (x, y float64) {
			n := math.Sin(-30 * radian)
			rho := func(lat float64) float64 {
				return 0.999 / math.Tan(-30*radian) * math.Pow(math.Tan(math.Pi/4-15*radian)/math.Tan(math.Pi/4+lat/2), n)
			}
			return rho(lat) * math.Sin(n*lon), rho(-30*radian) - rho(lat)*math.Cos(n*lon)
		},
	} {
		var ring orb.Ring
		corners := box(10, -45, 11, -44)[0]
		for i := range 81 {
			from, to := corners[i/20%4], corners[i/20%4+1]
			share := float64(i%20) / 20
			x, y := project((from[0]+share*(to[0]-from[0]))*radian, (from[1]+share*(to[1]-from[1]))*radian)
			ring = append(ring, orb.Point{300_000 + radius*x, radius * y})
		}
		want := radius * radius * radian * (math.Sin(45*radian) - math.Sin(44*radian)) / 1e6
		got, err := measure(t, projected(crs, orb.Polygon{ring}), nil, "metres")
		t.Logf("%.30s: off by %.1e", crs[strings.Index(crs, "PROJECTION"):], got/want-1)
		if err != nil || !(math.Abs(got/want-1) <= 4e-6) {
			t.Errorf("%s: got %.2f km2, want %.2f; %v", crs, got, want, err)
		}
	}
}

func TestUTM(t *testing.T) {
	square := func(crs string, x float64) *pipeline.Table { return projected(crs, box(x, 4.5e6, x+1e4, 4.51e6)) }
	if got, err := measure(t, square("EPSG:32618", 6e5), square("EPSG:26918", 6e5), "metres"); err != nil || math.Abs(got-100) > 1e-9 {
		t.Errorf("inside its zone a square has %v km2; %v", got, err)
	}
	_, err := measure(t, square("EPSG:32618", 6e5), square("EPSG:32619", 6e5), "metres")
	stagetest.WantError(t, err, "assign.mixed-coordinates", "Save both in one projection")
	_, err = measure(t, square("EPSG:32618", 9e6), nil, "metres")
	stagetest.WantError(t, err, "assign.unusable-crs", "too far")
}

func TestClosuresOnAnUnknownProjection(t *testing.T) {
	a := twoSquares(t, "500,500")
	a.Closures = layer(t, "EPSG:3035", box(0, 0, 5e3, 5e3))
	stagetest.Warns[assign.Result](t, assign.Kind, a, "assign.unclear-projection[closures]", "taken to be the same")
}
