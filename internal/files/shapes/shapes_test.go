package shapes

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

type folder map[string][]byte

func (f folder) open(name string) ([]byte, error) {
	if data, ok := f[name]; ok {
		return data, nil
	}
	return nil, fs.ErrNotExist
}

func read(name string, open func(string) ([]byte, error)) (*pipeline.Table, error) {
	layer, err := Read(name, &files.Labels{}, open)
	if err != nil {
		return nil, err
	}
	for j := range layer.Columns {
		layer.Columns[j].Name = pipeline.ColumnName(layer.Columns[j].Name)
	}
	return pipeline.NewTable(layer.Columns...)
}

func clockwise(low, high float64) orb.Ring {
	return orb.Ring{{low, low}, {low, high}, {high, high}, {high, low}, {low, low}}
}

func anticlockwise(low, high float64) orb.Ring {
	ring := clockwise(low, high)
	ring.Reverse()
	return ring
}

func shp(features ...[]orb.Ring) []byte {
	little, big := binary.LittleEndian, binary.BigEndian
	file := make([]byte, shpHeaderSize)
	for i, rings := range features {
		record, points := make([]byte, 44), []byte{}
		for _, ring := range rings {
			record = little.AppendUint32(record, uint32(len(points)/16))
			for _, p := range ring {
				points = little.AppendUint64(little.AppendUint64(points, math.Float64bits(p[0])), math.Float64bits(p[1]))
			}
		}
		little.PutUint32(record, polygonShape)
		little.PutUint32(record[36:], uint32(len(rings)))
		little.PutUint32(record[40:], uint32(len(points)/16))
		record = append(record, points...)
		file = append(big.AppendUint32(big.AppendUint32(file, uint32(i+1)), uint32(len(record)/2)), record...)
	}
	big.PutUint32(file, shpMagic)
	big.PutUint32(file[24:], uint32(len(file)/2))
	return file
}

// attributes is a table of a number of 4 characters and a text of 5.
func attributes(records ...string) []byte {
	file := make([]byte, 97)
	file[4] = byte(len(records))
	file[8] = 97    // the header's size
	file[10] = 10   // a record's size
	file[96] = 0x0d // the header's end
	copy(file[32:], "STRATUM\x00\x00\x00\x00N\x00\x00\x00\x00\x04")
	copy(file[64:], "Name\x00\x00\x00\x00\x00\x00\x00C\x00\x00\x00\x00\x05")
	return append(file, strings.Join(records, "")...)
}

func sample() folder {
	return folder{
		"a.shp": shp([]orb.Ring{anticlockwise(1, 2), clockwise(5, 6), clockwise(0, 3)}, []orb.Ring{clockwise(7, 8)}, []orb.Ring{anticlockwise(8, 9)}),
		"a.DBF": attributes("   10Gasp\xe9", "*  20gone ", " ****     "),
	}
}

const collection = `{"type": "FeatureCollection", "features": [
 {"type": "Feature", "properties": {"Stratum ID": 10, "name": "007", "serial": 12345678901234567891},
  "geometry": {"type": "Polygon", "coordinates": [[[0,0,5],[1,0,5],[1,1.25,5],[0,0,5]]]}},
 {"type": "Feature", "properties": {"name": 8}, "geometry": {"type": "MultiPolygon", "coordinates": [[[[2,2],[3,2],[3,3],[2,2]]]]}}]}`

func wantCells(t *testing.T, table *pipeline.Table, want map[string][2]string) {
	t.Helper()
	for name, cells := range want {
		if c := table.Column(name); c == nil || c.Len() != 2 || c.Text(0) != cells[0] || c.Text(1) != cells[1] {
			t.Errorf("column %s is %+v, want %q", name, c, cells)
		}
	}
}

func TestShapefile(t *testing.T) {
	table, err := read("a.shp", sample().open)
	if err != nil {
		t.Fatal(err)
	}
	wantCells(t, table, map[string][2]string{
		"stratum": {"10", ""}, "name": {"Gaspé", ""}, "crs": {"", ""},
		"geometry": {
			"MULTIPOLYGON(((5 5,5 6,6 6,6 5,5 5)),((0 0,0 3,3 3,3 0,0 0),(1 1,2 1,2 2,1 2,1 1)))",
			"MULTIPOLYGON(((8 8,9 8,9 9,8 9,8 8)))",
		},
	})
}

func TestGeoJSON(t *testing.T) {
	table, err := read("a.geojson", folder{"a.geojson": []byte(collection)}.open)
	if err != nil {
		t.Fatal(err)
	}
	wantCells(t, table, map[string][2]string{
		"stratum_id": {"10", ""}, "name": {"007", "8"}, "serial": {"12345678901234567891", ""}, "crs": {"OGC:CRS84", "OGC:CRS84"},
		"geometry": {"MULTIPOLYGON(((0 0,1 0,1 1.25,0 0)))", "MULTIPOLYGON(((2 2,3 2,3 3,2 2)))"},
	})
}

func TestErrors(t *testing.T) {
	good := sample()
	edited := func(old, replacement string) folder {
		return folder{"a.geojson": []byte(strings.Replace(collection, old, replacement, 1))}
	}
	for want, f := range map[string]folder{
		"keep the .dbf file":                        {"a.shp": good["a.shp"]},
		"the header promises":                       {"a.shp": good["a.shp"][:200], "a.dbf": good["a.DBF"]},
		"the .dbf file is damaged":                  {"a.shp": good["a.shp"], "a.dbf": good["a.DBF"][:100]},
		"3 shapes, but the .dbf file has 1 records": {"a.shp": good["a.shp"], "a.dbf": attributes("   10north")},
		"feature 1 has the impossible point":        {"a.shp": shp([]orb.Ring{clockwise(0, math.NaN())}), "a.dbf": attributes("   10north")},
		`unknown encoding "runes"`:                  {"a.shp": good["a.shp"], "a.dbf": good["a.DBF"], "a.cpg": []byte("runes\n")},
		"feature 2 has a ring that is not closed":   edited("[3,3],[2,2]", "[3,3],[2,3]"),
		"feature 2 is a LineString":                 edited(`"MultiPolygon", "coordinates": [[[[2,2],[3,2],[3,3],[2,2]]]]`, `"LineString", "coordinates": [[2,2],[3,3]]`),
		"the GeoJSON is damaged":                    edited("}]}", ""),
		`two columns are named "crs"`:               edited("serial", "CRS"),
	} {
		name := "a.shp"
		if f[name] == nil {
			name = "a.geojson"
		}
		if _, err := read(name, f.open); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestUnits(t *testing.T) {
	const projected = `PROJCS["x",GEOGCS["y",UNIT["Degree",0.0174532925199433]],PROJECTION[`
	for crs, want := range map[string]string{
		`GEOGCS["GCS_North_American_1983"]`: Degrees, "urn:ogc:def:crs:OGC:1.3:CRS84": Degrees, "urn:ogc:def:crs:EPSG::32618": Metres,
		projected + `"Transverse_Mercator"],UNIT["Meter",1.0]]`:       Metres,
		projected + `"Transverse_Mercator"],UNIT["Foot_US",0.3048]]`:  "is in foot_us, not metres",
		projected + `"Mercator_Auxiliary_Sphere"],UNIT["Meter",1.0]]`: "is Mercator's, which inflates areas",
		projected + `"Plate_Carree"],UNIT["Meter",1.0]]`:              "uses the projection plate_carree, which is not known to keep areas",
		projected + `"Albers"],UNIT["Meter",1.0]]`:                    Metres,
		"EPSG:26920": Metres, // NAD83, UTM zone 20: the Bay of Fundy
		"EPSG:2249":  `"EPSG:2249" is not one that Pecten knows`,
	} {
		system, err := ParseSystem(crs)
		got := system.Units
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", crs, got, want)
		}
	}
}

// Any bytes give an error, or a table whose outlines can be parsed again.
func FuzzRead(f *testing.F) {
	f.Add(sample()["a.shp"], sample()["a.DBF"])
	f.Add([]byte(collection), []byte{})
	f.Add([]byte(`{"type":"Feature","geometry":{"type":"GeometryCollection","geometries":[null]}}`), []byte{})
	f.Add([]byte("POLYGON((0 0,1 0,1 1,0 0))"), []byte{})
	f.Fuzz(func(t *testing.T, data, dbf []byte) {
		if outline, err := Parse(string(data)); err == nil && len(outline) == 0 {
			t.Error("an empty outline was accepted")
		}
		name := "a.shp"
		if bytes.HasPrefix(data, []byte("{")) {
			name = "a.geojson"
		}
		table, err := read(name, folder{name: data, "a.dbf": dbf}.open)
		if err != nil {
			return
		}
		for row := range table.Len() {
			if _, err := Parse(table.Column("geometry").Text(row)); err != nil {
				t.Errorf("feature %d %v", row+1, err)
			}
		}
	})
}
