package assign_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/assign"
)

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

// layer labels its polygons A, B, …
func layer(t *testing.T, crs string, polygons ...orb.Polygon) *pipeline.Table {
	text := "name,crs,geometry\n"
	for i, p := range polygons {
		text += fmt.Sprintf("%c,%s,%q\n", 'A'+i, crs, wkt.MarshalString(p))
	}
	return stagetest.CSV(t, text)
}

// twoSquares are 10 km across and side by side, the first with a hole of 1 km2.
func twoSquares(t *testing.T, points string) assign.Args {
	a := schema.Defaults[assign.Args]()
	a.Polygons = layer(t, "metres", append(box(0, 0, 1e4, 1e4), box(1e3, 1e3, 2e3, 2e3)[0]), box(1e4, 0, 2e4, 1e4))
	a.Points = stagetest.CSV(t, "x,y\n"+strings.ReplaceAll(points, " ", "\n"))
	a.Label = "name"
	a.Coordinates = "metres"
	return a
}

func labels(r assign.Result) string {
	var all []string
	for row := range r.Points.Len() {
		all = append(all, r.Points.Column("stratum").Text(row))
	}
	return strings.Join(all, ",")
}

func wantAreas(t *testing.T, r assign.Result, want map[string]float64) {
	t.Helper()
	if len(r.Strata) != len(want) {
		t.Errorf("got the strata %+v, want %v", r.Strata, want)
	}
	for _, h := range r.Strata {
		if !(math.Abs(h.AreaKm2-want[h.Stratum]) <= 1e-9) {
			t.Errorf("%s has %.10g km2, want %v", h.Stratum, h.AreaKm2, want)
		}
	}
}

func TestHolesBoundariesAndOutside(t *testing.T) {
	a := twoSquares(t, "5000,5000 1500,1500 10000,5000 15000,0 15000,-1 30000,5000")
	r := stagetest.Warns[assign.Result](t, assign.Kind, a, "assign.points-outside", "3 points of 6")
	if got := labels(r); got != "A,,B,B,," || len(r.Doubtful) != 3 || r.Doubtful[0].Row != 2 || r.Strata[1].Points != 2 {
		t.Errorf("labels %s, doubtful %+v, strata %+v", got, r.Doubtful, r.Strata)
	}
	wantAreas(t, r, map[string]float64{"A": 99, "B": 100})
}

func TestClosuresSplitStrata(t *testing.T) {
	a := twoSquares(t, "9000,5000 5000,5000 11000,5000 19500,9500")
	diamond := orb.Polygon{{{7e3, 5e3}, {1e4, 2e3}, {13e3, 5e3}, {1e4, 8e3}, {7e3, 5e3}}}
	a.Closures = layer(t, "metres", diamond, box(19e3, 9e3, 3e4, 3e4))
	r := stagetest.Run[assign.Result](t, assign.Kind, a)
	wantAreas(t, r, map[string]float64{"Ac": 9, "Ao": 90, "Bc": 10, "Bo": 90})

	a.ClosureLabel = "name"
	named := stagetest.Run[assign.Result](t, assign.Kind, a)
	wantAreas(t, named, map[string]float64{"A_A": 9, "A_open": 90, "B_A": 9, "B_B": 1, "B_open": 90})
	if got := labels(r) + " " + labels(named); got != "Ac,Ao,Bc,Bc A_A,A_open,B_A,B_B" {
		t.Errorf("labels %s", got)
	}
}

func TestOverlapGoesToTheFirst(t *testing.T) {
	a := twoSquares(t, "9500,500")
	a.Polygons, a.Overlap = layer(t, "metres", box(9e3, 0, 2e4, 1e4), box(0, 0, 1e4, 1e4)), "first"
	r := stagetest.Warns[assign.Result](t, assign.Kind, a, "assign.overlap[area]", "overlap on 10 km2")
	if labels(r) != "A" || *r.Doubtful[0].Labels != "A, B" {
		t.Fatalf("got %+v", r)
	}
	wantAreas(t, r, map[string]float64{"A": 110, "B": 90})
}

// The reference is orb's clipping of a star-shaped polygon to a box.
func TestSplitAreasAgreeWithClipping(t *testing.T) {
	stagetest.Property(t, func(r *rapid.T) {
		var star orb.Ring
		radii := rapid.SliceOfN(rapid.Float64Range(1e3, 9e3), 5, 30).Draw(r, "radii")
		for i, radius := range radii {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(radii)))
			star = append(star, orb.Point{5e5 + radius*cos, 4e6 + radius*sin})
		}
		star = append(star, star[0])
		corner := rapid.Float64Range(100, 8e3)
		closure := box(5e5-corner.Draw(r, "west"), 4e6-corner.Draw(r, "south"), 5e5+corner.Draw(r, "east"), 4e6+corner.Draw(r, "north"))
		a := twoSquares(t, "500000,4000000")
		a.Polygons, a.Closures = layer(t, "metres", orb.Polygon{star}), layer(t, "metres", closure)
		got := map[string]float64{}
		for _, h := range stagetest.Run[assign.Result](t, assign.Kind, a).Strata {
			got[h.Stratum] = h.AreaKm2 * 1e6
		}
		whole, closed := planar.Area(star), planar.Area(clip.Ring(closure.Bound(), star.Clone()))
		if math.Abs(got["Ac"]-closed) > 1 || math.Abs(got["Ao"]-(whole-closed)) > 1 {
			r.Fatalf("got %v, want %g closed of %g", got, closed, whole)
		}
	})
}

// The reference is the closed form for a zone of the ellipsoid.
func TestAreaOnTheEllipsoid(t *testing.T) {
	const radius, flattening = 6378.137, 1 / 298.257222101
	e := math.Sqrt(flattening * (2 - flattening))
	fromEquator := func(latitude float64) float64 {
		s := math.Sin(latitude * math.Pi / 180)
		return radius * radius * (1 - e*e) / 2 * (s/(1-e*e*s*s) + math.Atanh(e*s)/e) * math.Pi / 180
	}
	a := schema.Defaults[assign.Args]()
	a.Polygons, a.Label = layer(t, "OGC:CRS84", box(-70, 40, -69, 42)), "name"
	got, want := stagetest.Run[assign.Result](t, assign.Kind, a).Strata[0].AreaKm2, fromEquator(42)-fromEquator(40)
	if !(math.Abs(got/want-1) <= 1e-9) {
		t.Errorf("got %.12g km2, want %.12g", got, want)
	}
}

func TestErrors(t *testing.T) {
	degrees := func(a *assign.Args) {
		a.Polygons = layer(t, "degrees", box(-70, 40, -69, 42))
		a.Coordinates = "degrees"
		a.X, a.Y = "x", "y"
	}
	for _, c := range []struct {
		code, text, points string
		spoil              func(*assign.Args)
	}{
		{"assign.mixed-coordinates", "look like longitude and latitude", "-69.5,41", func(*assign.Args) {}},
		{"assign.mixed-coordinates", "line 3 is at 500000, 4e+06, which is not a longitude", "-69.5,41 500000,4000000", degrees},
		{"assign.unassigned-points", "without its minus sign", "69.5,41", degrees},
		{"assign.mixed-coordinates", `is in metres, but coordinates = "degrees"`, "1,1", func(a *assign.Args) { a.Coordinates = "degrees" }},
		{"assign.mixed-coordinates", `is in degrees, but coordinates = "metres"`, "500,500", func(a *assign.Args) { a.Closures = layer(t, "degrees", box(0, 0, 1, 1)) }},
		{"assign.mixed-coordinates", "should be in degrees, but runs from", "1,1", func(a *assign.Args) { degrees(a); a.Polygons = layer(t, "OGC:CRS84", box(0, 0, 1e4, 1e4)) }},
		{"assign.bad-polygon", "crosses the date line", "1,1", func(a *assign.Args) { degrees(a); a.Polygons = layer(t, "degrees", box(-179, 50, 179, 51)) }},
		{"assign.unusable-crs", "coordinate system is not given", "500,500", func(a *assign.Args) { a.Polygons = layer(t, "", box(0, 0, 1e4, 1e4)) }},
		{"assign.unassigned-points", "1 point of 2. The first is at test.csv line 3", "500,500 -500,500", func(a *assign.Args) { a.Outside = "error" }},
		{"assign.unassigned-points", "line 2, is in A and B", "500,500", func(a *assign.Args) { a.Polygons = layer(t, "metres", box(0, 0, 1e4, 1e4), box(0, 0, 1e3, 1e3)) }},
		{"argument.repeated-name", `already have a column "x"`, "500,500", func(a *assign.Args) { a.Column = "x" }},
		{"table.bad-value", `column "y" is empty`, "500,", func(*assign.Args) {}},
	} {
		a := twoSquares(t, c.points)
		c.spoil(&a)
		stagetest.Refuses(t, assign.Kind, a, c.code, c.text)
	}
}

func fieldArgs(tb testing.TB) assign.Args {
	a := schema.Defaults[assign.Args]()
	a.Polygons = shapefile(tb, stagetest.Shared(tb, "field/nefsc-strata/Shellfish_Strata.shp"))
	a.Points = stagetest.File(tb, stagetest.Shared(tb, "field/nefsc-dredge/tows.csv"))
	a.Label = "stratum"
	a.Column = "assigned"
	return a
}

// The references are the strata recorded with NEFSC's tows, and the areas of
// those numbered below 6600, which lie well away from the Canadian boundary.
func TestFieldStrata(t *testing.T) {
	r := stagetest.Run[assign.Result](t, assign.Kind, fieldArgs(t))
	recorded, agree := 0, 0
	for row := range r.Points.Len() {
		if want := strings.TrimRight(r.Points.Column("stratum").Text(row), "oc"); want != "" {
			recorded++
			if r.Points.Column("assigned").Text(row) == want {
				agree++
			}
		}
	}
	if agree < 17073 || recorded != 17074 {
		t.Errorf("%d of %d tows agree, want at least 17073 of 17074", agree, recorded)
	}

	want, worst := map[string]float64{}, 0.0
	for _, h := range stagetest.Rows[struct {
		Stratum string  `col:"stratum"`
		Area    float64 `col:"area_nm2"`
	}](t, stagetest.File(t, stagetest.Shared(t, "field/nefsc-dredge/strata.csv"))) {
		want[strings.TrimRight(h.Stratum, "oc")] += h.Area
	}
	for _, h := range r.Strata {
		if area, ok := want[h.Stratum]; ok && h.Stratum < "6600" {
			worst = max(worst, math.Abs(h.AreaNm2/area-1))
		}
	}
	t.Logf("areas differ by at most %.2f%%", 100*worst)
	if worst == 0 || worst > 0.003 {
		t.Error("want 0.3%")
	}
}

func BenchmarkFieldStrata(b *testing.B) {
	a := fieldArgs(b)
	for b.Loop() {
		stagetest.Run[assign.Result](b, assign.Kind, a)
	}
}
