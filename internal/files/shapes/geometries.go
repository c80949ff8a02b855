package shapes

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/pecten-engine/pecten/pipeline"
)

// Columns makes the columns geometry and crs from each row's point or multipolygon. One that is nil or empty is a null.
// Points also get columns of their coordinates, unless those names are among the taken ones.
func Columns(geometries []orb.Geometry, crs string, taken []string) []pipeline.Column {
	n := len(geometries)
	texts := make([]string, n)
	null := make([]bool, n)
	var hasPoints, hasPolygons bool
	for i, g := range geometries {
		switch g := g.(type) {
		case orb.Point:
			hasPoints = true
			null[i] = math.IsNaN(g[0]) || math.IsNaN(g[1])
		case orb.MultiPolygon:
			null[i] = len(g) == 0
			hasPolygons = hasPolygons || !null[i]
		default:
			null[i] = true
		}
		if !null[i] {
			texts[i] = wkt.MarshalString(g)
		}
	}
	columns := []pipeline.Column{
		pipeline.TextColumn("geometry", texts, null).Described("", "Outline, as well-known text."),
		pipeline.TextColumn("crs", slices.Repeat([]string{crs}, n), slices.Repeat([]bool{crs == ""}, n)).Described("", "Coordinate system."),
	}
	if hasPoints && !hasPolygons {
		columns = append(columns, coordinates(geometries, null, crs, taken)...)
	}
	return columns
}

// coordinates makes lon and lat, or x and y in metres. It makes nothing if the unit is not known, or a name is taken.
func coordinates(points []orb.Geometry, null []bool, crs string, taken []string) (columns []pipeline.Column) {
	system, err := ParseSystem(crs)
	names := []string{"lon", "lat"}
	unit := ""
	if system.Units == Metres {
		names = []string{"x", "y"}
		unit = "m"
	}
	if err != nil || slices.Contains(taken, names[0]) || slices.Contains(taken, names[1]) {
		return nil
	}
	for axis, name := range names {
		values := make([]float64, len(points))
		for i, p := range points {
			if !null[i] {
				values[i] = p.(orb.Point)[axis]
			}
		}
		columns = append(columns, pipeline.NumberColumn(name, values, slices.Clone(null)).Described(unit, ""))
	}
	return columns
}
