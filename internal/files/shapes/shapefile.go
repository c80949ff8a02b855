package shapes

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pecten-engine/pecten/internal/files"
)

// The layout is that of ESRI's Shapefile Technical Description (1998).
const (
	shpMagic      = 9994
	shpHeaderSize = 100
	nullShape     = 0
	polygonShape  = 5
	polygonZShape = 15
	polygonMShape = 25
)

func readShapefile(name string, shp []byte, labels *files.Labels, open func(string) ([]byte, error)) (*features, error) {
	companion := func(ext string) ([]byte, error) {
		stem := strings.TrimSuffix(name, filepath.Ext(name))
		data, err := open(stem + ext)
		if errors.Is(err, fs.ErrNotExist) {
			data, err = open(stem + strings.ToUpper(ext))
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return data, err
	}
	dbf, dbfErr := companion(".dbf")
	prj, prjErr := companion(".prj")
	cpg, cpgErr := companion(".cpg")
	if err := errors.Join(dbfErr, prjErr, cpgErr); err != nil {
		return nil, err
	}
	if dbf == nil {
		return nil, errors.New("the attributes are missing: keep the .dbf file of the same name beside it")
	}

	outlines, err := readOutlines(shp)
	if err != nil {
		return nil, err
	}
	attributes, err := readDBF(dbf, strings.Trim(string(cpg), "\ufeff\x00 \r\n"), labels)
	if err != nil {
		return nil, err
	}
	if len(attributes.records) != len(outlines) {
		return nil, fmt.Errorf("there are %d shapes, but the .dbf file has %d records", len(outlines), len(attributes.records))
	}
	l := &features{crs: strings.ToValidUTF8(strings.Trim(string(prj), "\ufeff\x00 \r\n"), "?")}
	for i, outline := range outlines {
		if !deleted(attributes.records[i]) {
			l.outlines = append(l.outlines, outline)
		}
	}
	l.deleted = len(outlines) - len(l.outlines)
	l.attributes, err = attributes.columns()
	return l, err
}

func readOutlines(shp []byte) ([]orb.MultiPolygon, error) {
	if len(shp) < shpHeaderSize || binary.BigEndian.Uint32(shp) != shpMagic {
		return nil, errors.New("the header is not a shapefile's")
	}
	size := 2 * int64(binary.BigEndian.Uint32(shp[24:]))
	if size < shpHeaderSize || size > int64(len(shp)) {
		return nil, fmt.Errorf("the header promises %d bytes, but there are %d", size, len(shp))
	}
	var outlines []orb.MultiPolygon
	for rest := shp[shpHeaderSize:size]; len(rest) > 0; {
		if len(rest) < 8 || 8+2*int64(binary.BigEndian.Uint32(rest[4:])) > int64(len(rest)) {
			return nil, fmt.Errorf("feature %d %w", len(outlines)+1, errDamaged)
		}
		end := 8 + 2*int(binary.BigEndian.Uint32(rest[4:]))
		rings, err := readRings(rest[8:end])
		if err != nil {
			return nil, fmt.Errorf("feature %d %w", len(outlines)+1, err)
		}
		outlines, rest = append(outlines, nest(rings)), rest[end:]
	}
	return outlines, nil
}

var errDamaged = errors.New("is damaged or cut short")

// readRings reads one record: its type, a box, the counts of rings and points,
// where each ring starts, and the points. Heights and measures follow, unread.
func readRings(record []byte) ([]orb.Ring, error) {
	integer := func(at int64) int64 { return int64(binary.LittleEndian.Uint32(record[at:])) }
	double := func(at int64) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(record[at:])) }
	if len(record) < 4 {
		return nil, errDamaged
	}
	switch shape := integer(0); shape {
	case nullShape:
		return nil, nil
	case polygonShape, polygonZShape, polygonMShape:
	default:
		return nil, fmt.Errorf("has shape type %d, but a polygon is needed", shape)
	}
	const starts = 44
	if len(record) < starts {
		return nil, errDamaged
	}
	count, points := integer(36), integer(40)
	first := starts + 4*count
	if first+16*points > int64(len(record)) {
		return nil, errDamaged
	}
	rings, next := make([]orb.Ring, count), int64(0)
	for i := range count {
		end := points
		if i+1 < count {
			end = integer(starts + 4*(i+1))
		}
		if integer(starts+4*i) != next || end <= next || end > points {
			return nil, errDamaged
		}
		for ; next < end; next++ {
			rings[i] = append(rings[i], orb.Point{double(first + 16*next), double(first + 16*next + 8)})
		}
	}
	return rings, nil
}

// nest gives each hole, which runs anticlockwise, to the smallest clockwise ring
// around it. One with none around it was wound the wrong way, and is an outline.
func nest(rings []orb.Ring) orb.MultiPolygon {
	var outline orb.MultiPolygon
	var holes []orb.Ring
	for _, ring := range rings {
		if ring.Orientation() == orb.CCW {
			holes = append(holes, ring)
		} else {
			outline = append(outline, orb.Polygon{ring})
		}
	}
	for _, hole := range holes {
		owner, least := -1, math.Inf(1)
		for i, polygon := range outline {
			if area := math.Abs(planar.Area(polygon[0])); area < least && surrounds(polygon[0], hole) {
				owner, least = i, area
			}
		}
		if owner < 0 {
			outline = append(outline, orb.Polygon{hole})
		} else {
			outline[owner] = append(outline[owner], hole)
		}
	}
	return outline
}

func surrounds(outer, inner orb.Ring) bool {
	for _, p := range inner {
		if !planar.RingContains(outer, p) {
			return false
		}
	}
	return true
}
