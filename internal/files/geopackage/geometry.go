package geopackage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// A geometry is a header and then ISO well-known binary (WKB). The header has "GP", a version, flags,
// the coordinate system's number and an envelope. The WKB decoder of orb does not serve,
// because it knows only two dimensions, and takes a type with Z or M for another type.

const (
	headerSize = 8 // without the envelope

	littleEndianFlag = 1 << 0
	emptyFlag        = 1 << 4
	extendedFlag     = 1 << 5 // the type is not one of the standard

	pointType        = 1
	polygonType      = 3
	multiPolygonType = 6
)

// envelopeSizes are in bytes, by bits 1 to 3 of the flags.
var envelopeSizes = []int{0, 32, 48, 48, 64}

// axesByThousands is the count of a point's coordinates. WKB adds 1000 to a type for Z, 2000 for M and 3000 for both.
var axesByThousands = []int{2, 3, 3, 4}

var errGeometry = errors.New("has a geometry that cannot be decoded")

// otherType is the error for a type of WKB that is not read.
type otherType uint32

var typeNames = map[otherType]string{
	2: "LineString", 4: "MultiPoint", 5: "MultiLineString", 7: "GeometryCollection",
	8: "CircularString", 9: "CompoundCurve", 10: "CurvePolygon", 11: "MultiCurve", 12: "MultiSurface",
}

func (t otherType) Error() string {
	if typeNames[t] == "" {
		return "has an unknown type of geometry"
	}
	return "is a " + typeNames[t]
}

func (t otherType) remedy() string {
	switch typeNames[t] {
	case "CurvePolygon", "MultiSurface":
		return "Convert the curves with `ogr2ogr -nlt CONVERT_TO_LINEAR new.gpkg old.gpkg`."
	case "MultiPoint":
		return "Split it into points with `ogr2ogr -explodecollections -unsetFid -nlt POINT new.gpkg old.gpkg`."
	}
	return "Convert the layer to points or polygons in a GIS program, or export its attributes as CSV."
}

// decodeGeometry gives a point, a multipolygon, or nil for an empty geometry. An error completes the words "the row".
func decodeGeometry(blob []byte, system int64) (orb.Geometry, error) {
	if len(blob) < headerSize || !bytes.HasPrefix(blob, []byte("GP\x00")) {
		return nil, errGeometry
	}
	flags := blob[3]
	envelope := int(flags >> 1 & 0b111)
	switch {
	case flags&extendedFlag != 0:
		return nil, otherType(0)
	case envelope >= len(envelopeSizes):
		return nil, errGeometry
	}
	d := &decoder{rest: blob[4:], order: byteOrder(flags)}
	ownSystem := int64(int32(d.integer()))
	d.take(envelopeSizes[envelope])
	g := d.geometry()
	_, isOther := errors.AsType[otherType](d.err)
	switch {
	case isOther && flags&emptyFlag != 0:
		return nil, nil
	case d.err != nil:
		return nil, d.err
	case len(d.rest) > 0:
		return nil, errGeometry
	case ownSystem != system:
		return nil, fmt.Errorf("is in coordinate system %d, but its layer is in %d", ownSystem, system)
	}
	return g, nil
}

func byteOrder(flags byte) binary.ByteOrder {
	if flags&littleEndianFlag != 0 {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// decoder reads WKB. After an error it reads zeros.
type decoder struct {
	rest  []byte
	order binary.ByteOrder
	axes  int
	err   error
}

func (d *decoder) take(n int) []byte {
	if d.err != nil || n > len(d.rest) {
		d.err = errGeometry
		return make([]byte, n)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) integer() uint32 { return d.order.Uint32(d.take(4)) }

// count reads the length of a list whose items each have at least size bytes.
func (d *decoder) count(size int) int {
	n := int64(d.integer())
	if n > int64(len(d.rest)/size) {
		d.err = errGeometry
		return 0
	}
	return int(n)
}

// start reads the byte order and the type with which each geometry, and each part of one, starts.
func (d *decoder) start() uint32 {
	d.order = byteOrder(d.take(1)[0])
	code := d.integer()
	if code/1000 >= uint32(len(axesByThousands)) {
		return 0
	}
	d.axes = axesByThousands[code/1000]
	return code % 1000
}

func (d *decoder) geometry() orb.Geometry {
	typ := d.start()
	switch {
	case d.err != nil:
		return nil
	case typ == pointType:
		return d.point()
	case typ == polygonType:
		return d.addPolygon(nil)
	case typ != multiPolygonType:
		d.err = otherType(typ)
		return nil
	}
	var outline orb.MultiPolygon
	for range d.count(9) { // an empty polygon has 9 bytes
		if d.start() != polygonType {
			d.err = errGeometry
			return nil
		}
		outline = d.addPolygon(outline)
	}
	return outline
}

// addPolygon reads a polygon, and adds it to an outline unless it is empty.
func (d *decoder) addPolygon(outline orb.MultiPolygon) orb.MultiPolygon {
	polygon := make(orb.Polygon, d.count(4))
	for i := range polygon {
		polygon[i] = make(orb.Ring, d.count(8*d.axes))
		for k := range polygon[i] {
			polygon[i][k] = d.point()
		}
	}
	if len(polygon) == 0 {
		return outline
	}
	return append(outline, polygon)
}

func (d *decoder) point() orb.Point {
	coordinates := d.take(8 * d.axes)
	return orb.Point{math.Float64frombits(d.order.Uint64(coordinates)), math.Float64frombits(d.order.Uint64(coordinates[8:]))}
}
