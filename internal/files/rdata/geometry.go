package rdata

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/words"
)

// The package sf keeps geometries in a list of class sfc. A point is a vector of coordinates, and a ring
// is a matrix with a row for each point. A polygon is a list of rings, of which the first is
// its outline and the others are holes. A multipolygon is a list of polygons.

func isGeometry(o *object) bool { return o.is("sfc") && o.typ == listType }

// addGeometry adds the columns geometry and crs, as a shapefile has them. taken has the names of the table's other columns.
func (f *File) addGeometry(t *Table, name string, o *object, taken []string) {
	if slices.Contains(taken, "geometry") || slices.Contains(taken, "crs") {
		t.leaveOut(name, "the table has another column named geometry or crs")
		return
	}
	geometries := make([]orb.Geometry, t.Rows)
	for i, feature := range o.items {
		g, err := f.geometry(feature)
		if err != nil {
			t.leaveOut(name, fmt.Sprintf("row %d %v", i+1, err))
			return
		}
		geometries[i] = g
	}
	crs := f.coordinateSystem(o.attribute("crs"))
	t.Columns = append(t.Columns, shapes.Columns(geometries, crs, taken)...)
}

// geometry reads a point, or a polygon as a multipolygon. Heights are ignored. An error completes the words "the row".
func (f *File) geometry(o *object) (orb.Geometry, error) {
	switch {
	case o.is("POINT") && o.isNumeric() && o.length >= 2:
		return orb.Point{o.real(f.order, 0), o.real(f.order, 1)}, nil
	case o.is("POLYGON"):
		return f.multiPolygon([]*object{o})
	case o.is("MULTIPOLYGON"):
		return f.multiPolygon(o.items)
	case o.is("GEOMETRYCOLLECTION") && o.length == 0: // which sf uses for a missing geometry
		return orb.MultiPolygon{}, nil
	}
	return nil, fmt.Errorf("is a %s, and only points and polygons are read", words.Printable(o.attribute("class").text(1)))
}

var errRing = errors.New("has a ring that is not a matrix of coordinates")

func (f *File) multiPolygon(polygons []*object) (outline orb.MultiPolygon, err error) {
	for _, rings := range polygons {
		if rings == nil {
			return nil, errRing
		}
		var polygon orb.Polygon
		for _, matrix := range rings.items {
			points, axes, ok := f.dimensions(matrix)
			if !ok || axes < 2 || !matrix.isNumeric() || matrix.sequence != nil {
				return nil, errRing
			}
			ring := make(orb.Ring, points)
			for i := range ring {
				ring[i] = orb.Point{matrix.real(f.order, i), matrix.real(f.order, points+i)}
			}
			polygon = append(polygon, ring)
		}
		if polygon != nil {
			outline = append(outline, polygon)
		}
	}
	return outline, nil
}

var indentation = words.Pattern(`\n\s*`)

// coordinateSystem reads a crs as one line of text. Before version 0.9, sf kept an EPSG code and a PROJ string in place of well-known text.
func (f *File) coordinateSystem(crs *object) string {
	if text := crs.element("wkt").text(0); text != "" {
		return indentation().ReplaceAllString(text, "")
	}
	if code := crs.element("epsg"); code.isNumeric() && code.length == 1 && code.real(f.order, 0) > 0 {
		return fmt.Sprintf("EPSG:%.0f", code.real(f.order, 0))
	}
	return crs.element("proj4string").text(0)
}
