// Package geopackage reads the layers of an OGC GeoPackage, which is an SQLite database.
// A layer of features gives the same columns as a shapefile does.
package geopackage

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// These are offsets and values in the header of an SQLite database.
const (
	pageSizeAt      = 16
	writeVersionAt  = 18
	readVersionAt   = 19
	applicationIDAt = 68 // a GeoPackage has GPKG, GP10 or GP11 there

	rollbackMode = 1
	walMode      = 2
)

const exportLayer = "Export the layer to a new GeoPackage, in QGIS or with ogr2ogr."

// Handles reports whether data is a GeoPackage.
func Handles(data []byte) bool {
	applicationID := data[min(len(data), applicationIDAt):]
	return bytes.HasPrefix(data, []byte("SQLite format 3\x00")) && bytes.HasPrefix(applicationID, []byte("GP"))
}

func isInWALMode(data []byte) bool { return data[readVersionAt] == walMode }

// Limits keep a file from taking unlimited time or memory.
type Limits struct {
	OpenTime  time.Duration // to load the schema, which comes before any check. A sound file takes milliseconds
	Bytes     int           // of text and binary data in one table
	CheckSize func(columns, rows int) error
}

// File is an open GeoPackage.
type File struct {
	Layers  []string // the names of its tables of features and of attributes
	Remarks pipeline.Remarks

	name       string
	limits     Limits
	isFeatures []bool   // for each layer
	computed   []string // the names of the views and virtual tables
	pool       *sql.DB
	conn       *sql.Conn
}

// Open lists the layers in data, which [Handles] must have accepted. open reads the files beside it, and may be nil.
func Open(name string, data []byte, open func(name string) ([]byte, error), limits Limits) (*File, error) {
	f := &File{name: name, limits: limits}
	if err := f.checkSaved(open); err != nil {
		return nil, err
	}
	if isInWALMode(data) {
		walFile.Warnf(&f.Remarks, "it is in WAL mode, so if it was copied while it was open, its latest changes may be missing.\nClose the original in every program, and copy it again. If it was closed, accept this warning.")
	}
	if err := f.listLayers(data); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// checkSaved refuses a database that has changes in a write-ahead log or a rollback journal.
func (f *File) checkSaved(open func(name string) ([]byte, error)) error {
	if open == nil {
		return nil
	}
	for _, name := range []string{f.name + "-wal", f.name + "-journal"} {
		journal, err := open(name)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return f.refuse(unsaved, "%s may contain changes to it, and cannot be read: %v.\nClose the GeoPackage in every program that uses it.", path.Base(name), err)
		}
		if len(journal) > 0 && journal[0] != 0 { // SQLite empties a finished journal, or fills its header with zeros
			return f.refuse(unsaved, "some of its data may be in %s, because a program has it open or has crashed.\nClose that program. If the second file remains, open and close the GeoPackage in QGIS.", path.Base(name))
		}
	}
	return nil
}

func (f *File) listLayers(data []byte) error {
	if err := f.connect(data); err != nil {
		return f.damaged(err)
	}
	if err := f.findComputed(); err != nil {
		return err
	}
	contents, err := f.scan("gpkg_contents")
	if err != nil {
		return err
	}
	for i, name := range cells(contents, "table_name") {
		kind := strings.ToLower(text(cell(contents, "data_type", i)))
		if kind == "features" || kind == "attributes" || kind == "aspatial" { // the last is from old versions of GDAL
			f.Layers = append(f.Layers, text(name))
			f.isFeatures = append(f.isFeatures, kind == "features")
		}
	}
	if f.Layers == nil {
		return f.refuse(noLayer, "it has no layer of features or attributes, and Pecten does not read rasters.\nConvert the raster to points or polygons in a GIS program.")
	}
	return nil
}

// Read reads the layer with the index i. labels decodes its text.
func (f *File) Read(i int, labels *files.Labels) ([]pipeline.Column, error) {
	layer := f.Layers[i]
	stored, err := f.scan(layer)
	if err != nil {
		return nil, err
	}
	if !f.isFeatures[i] {
		return f.attributes(stored, labels), nil
	}
	registry, err := f.scan("gpkg_geometry_columns")
	if err != nil {
		return nil, err
	}
	row := slices.IndexFunc(cells(registry, "table_name"), func(name any) bool { return strings.EqualFold(text(name), layer) })
	j := slices.IndexFunc(stored, func(c column) bool { return strings.EqualFold(c.name, text(cell(registry, "column_name", row))) })
	system, hasSystem := cell(registry, "srs_id", row).(int64)
	if j < 0 || !hasSystem {
		return nil, f.damaged(fmt.Errorf("the layer %q has no column of geometries", layer))
	}
	crs, err := f.coordinateSystem(system)
	if err != nil {
		return nil, err
	}
	geometries, err := f.geometries(layer, stored[j], system)
	if err != nil {
		return nil, err
	}
	columns := f.attributes(slices.Delete(stored, j, j+1), labels)
	var taken []string
	for _, c := range columns {
		taken = append(taken, pipeline.ColumnName(c.Name))
	}
	return append(columns, shapes.Columns(geometries, crs, taken)...), nil
}

func (f *File) geometries(layer string, c column, system int64) ([]orb.Geometry, error) {
	geometries := make([]orb.Geometry, len(c.cells))
	for i, value := range c.cells {
		if value == nil {
			continue
		}
		blob, _ := value.([]byte)
		g, err := decodeGeometry(blob, system)
		if other, isOther := errors.AsType[otherType](err); isOther {
			return nil, f.refuse(geometryType, "row %d of %q %v, but only points and polygons with straight sides are read.\n%s", i+1, layer, other, other.remedy())
		}
		if err != nil {
			return nil, f.damaged(fmt.Errorf("row %d of %q %w", i+1, layer, err))
		}
		geometries[i] = g
	}
	return geometries, nil
}

var lineBreak = words.Pattern(`\r?\n\s*`)

// coordinateSystem is one line of well-known text, or else a code such as EPSG:4326. It is empty if the system is undefined.
func (f *File) coordinateSystem(id int64) (string, error) {
	const undefinedCartesian, undefinedGeographic = -1, 0
	if id == undefinedCartesian || id == undefinedGeographic {
		return "", nil
	}
	systems, err := f.scan("gpkg_spatial_ref_sys")
	if err != nil {
		return "", err
	}
	row := slices.Index(cells(systems, "srs_id"), any(id))
	for _, name := range []string{"definition", "definition_12_063"} { // versions 1 and 2 of well-known text
		definition := strings.TrimSpace(text(cell(systems, name, row)))
		if definition != "" && !strings.EqualFold(definition, "undefined") {
			return strings.ToValidUTF8(lineBreak().ReplaceAllString(definition, ""), "?"), nil
		}
	}
	code, hasCode := cell(systems, "organization_coordsys_id", row).(int64)
	if hasCode && strings.EqualFold(text(cell(systems, "organization", row)), "EPSG") {
		return fmt.Sprint("EPSG:", code), nil
	}
	return "", nil
}

// refuse is an error about the file, whose name is put before the text.
func (f *File) refuse(code finding.Error, format string, a ...any) error {
	return code.Invalidf("", "%s: %s", f.name, fmt.Sprintf(format, a...))
}

func (f *File) damaged(err error) error {
	return f.refuse(unreadable, "the GeoPackage is damaged: %s.\nCopy it again, or export the layer again.", words.Printable(err.Error()))
}
