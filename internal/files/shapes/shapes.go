// Package shapes reads polygons from GeoJSON files and ESRI shapefiles as
// tables: a row for each feature, with its attributes, its outline as well-known
// text in the column geometry, and its coordinate system in the column crs.
package shapes

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

// Handles reports whether a file's name is that of a polygon file.
func Handles(name string) bool {
	return IsShapefile(name) || strings.EqualFold(filepath.Ext(name), ".geojson")
}

// IsShapefile reports whether a file's name is that of a shapefile.
func IsShapefile(name string) bool { return strings.EqualFold(filepath.Ext(name), ".shp") }

// IsGeoJSON recognises GeoJSON by its text, for a file with another name such as strata.json.
func IsGeoJSON(text []byte) bool {
	isObject := bytes.HasPrefix(bytes.TrimSpace(text), []byte("{"))
	return isObject && bytes.Contains(text, []byte(`"FeatureCollection"`))
}

// Layer is a file's features.
type Layer struct {
	Columns []pipeline.Column // under the file's own names, then geometry and crs
	Deleted int               // how many records the file marks as deleted
}

// Read reads the named file, and a shapefile's companions, through open, which
// gives [fs.ErrNotExist] for one that is absent. labels decodes a shapefile's text.
func Read(name string, labels *files.Labels, open func(name string) ([]byte, error)) (*Layer, error) {
	data, err := open(name)
	if err != nil {
		return nil, err
	}
	var l *features
	if IsShapefile(name) {
		l, err = readShapefile(name, data, labels, open)
	} else {
		l, err = readGeoJSON(data)
	}
	var layer *Layer
	if err == nil {
		layer, err = l.layer()
	}
	if err != nil {
		return nil, unreadable.Invalidf("", "In %s, %v.\nCheck the layer in a GIS program, and export it again.", name, err)
	}
	return layer, nil
}

// features are what either format contains.
type features struct {
	attributes []pipeline.Column
	outlines   []orb.MultiPolygon
	crs        string // empty if unknown
	deleted    int
}

func (l *features) layer() (*Layer, error) {
	n := len(l.outlines)
	if n == 0 {
		return nil, errors.New("there are no features")
	}
	geometries := make([]orb.Geometry, n)
	for i, outline := range l.outlines {
		if err := check(outline); err != nil {
			return nil, fmt.Errorf("feature %d %w", i+1, err)
		}
		geometries[i] = outline
	}
	return &Layer{Deleted: l.deleted, Columns: append(l.attributes, Columns(geometries, l.crs, nil)...)}, nil
}

// Parse reads a cell of the column geometry. An error completes the words "the feature".
func Parse(text string) (orb.MultiPolygon, error) {
	g, err := wkt.Unmarshal(text)
	if err != nil {
		return nil, fmt.Errorf("is not well-known text (%w)", err)
	}
	outline, err := polygons(g)
	if err != nil {
		return nil, err
	}
	return outline, check(outline)
}

func polygons(g orb.Geometry) (orb.MultiPolygon, error) {
	switch g := g.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{g}, nil
	case orb.MultiPolygon:
		return g, nil
	case nil:
		return nil, errNoOutline
	}
	return nil, fmt.Errorf("is a %s, but a polygon is needed", g.GeoJSONType())
}

var errNoOutline = errors.New("has no outline")

// farthest is more than any coordinate on Earth, in metres or feet.
const farthest = 1e9

func check(outline orb.MultiPolygon) error {
	if len(outline) == 0 {
		return errNoOutline
	}
	for _, polygon := range outline {
		if len(polygon) == 0 {
			return errNoOutline
		}
		for _, ring := range polygon {
			for _, p := range ring {
				onEarth := math.Abs(p[0]) < farthest && math.Abs(p[1]) < farthest // false for NaN
				if !onEarth {
					return fmt.Errorf("has the impossible point %v", p)
				}
			}
			if len(ring) < 4 || !ring.Closed() {
				return errors.New("has a ring that is not closed: it needs four points or more, the last equal to the first")
			}
		}
	}
	return nil
}
