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
	shpMagic         = 9994
	shpHeaderSize    = 100
	recordHeaderSize = 8 // a record's number and its size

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
	const padding = "\ufeff\x00 \r\n"
	attributes, err := readDBF(dbf, strings.Trim(string(cpg), padding), labels)
	if err != nil {
		return nil, err
	}
	if len(attributes.records) != len(outlines) {
		return nil, fmt.Errorf("there are %d shapes, but the .dbf file has %d records", len(outlines), len(attributes.records))
	}
	l := &features{crs: strings.ToValidUTF8(strings.Trim(string(prj), padding), "?")}
	for i, outline := range outlines {
		if !deleted(attributes.records[i]) {
			l.outlines = append(l.outlines, outline)
		}
	}
	l.deleted = len(outlines) - len(l.outlines)
	l.attributes, err = attributes.columns()
	return l, err
}

// readOutlines reads the records of a .shp file. The file gives its sizes in words of two bytes.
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
		end := int64(recordHeaderSize)
		if len(rest) >= recordHeaderSize {
			end += 2 * int64(binary.BigEndian.Uint32(rest[4:]))
		}
		if end > int64(len(rest)) {
			return nil, fmt.Errorf("feature %d %w", len(outlines)+1, errDamaged)
		}
		rings, err := readRings(rest[recordHeaderSize:end])
		if err != nil {
			return nil, fmt.Errorf("feature %d %w", len(outlines)+1, err)
		}
		outlines = append(outlines, nest(rings))
		rest = rest[end:]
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
	const starts = 44 // the offset of the list of where each ring starts
	if len(record) < starts {
		return nil, errDamaged
	}
	count, points := integer(36), integer(40)
	first := starts + 4*count // the offset of the first point
	if first+16*points > int64(len(record)) {
		return nil, errDamaged
	}
	rings := make([]orb.Ring, count)
	next := int64(0) // the index of the next point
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
		owner, smallest := -1, math.Inf(1)
		for i, polygon := range outline {
			if area := math.Abs(planar.Area(polygon[0])); area < smallest && surrounds(polygon[0], hole) {
				owner, smallest = i, area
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
