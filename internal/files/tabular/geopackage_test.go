package tabular_test

import (
	"compress/gzip"
	"database/sql"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/files/tabular"
)

// layers is the GeoPackage that testdata/layers.R writes.
func layers() []byte {
	return must(io.ReadAll(must(gzip.NewReader(strings.NewReader(fixture("layers.gpkg.gz"))))))
}

// editLayers runs SQL on a copy of layers, and leaves that open.
func editLayers(t *testing.T, statements string) (db *sql.DB, path string) {
	path = filepath.Join(t.TempDir(), "x.gpkg")
	must(0, os.WriteFile(path, layers(), 0o600))
	db = must(sql.Open("sqlite", path+"?_pragma=synchronous(0)"))
	t.Cleanup(func() { must(0, db.Close()) })
	must(db.Exec(statements))
	return db, path
}

func editedLayers(t *testing.T, statements string) string {
	db, path := editLayers(t, statements)
	must(0, db.Close())
	return string(must(os.ReadFile(path)))
}

const (
	onlyT   = `DELETE FROM gpkg_contents; INSERT INTO gpkg_contents (table_name, data_type) VALUES ('t', 'attributes');`
	endless = `WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT max(n) FROM r`
)

func TestGeoPackageFeatures(t *testing.T) {
	const triangle = "fid,n,geometry,crs\n1,1,\"MULTIPOLYGON(((0 0,1 0,1 1,0 0)))\",EPSG:4326\n"
	const onlyCodes = `UPDATE gpkg_spatial_ref_sys SET definition = 'undefined';`
	data := editedLayers(t, onlyCodes+`INSERT INTO stations (n) VALUES (3)`)
	withGeometry := func(header string, body []byte) string {
		return editedLayers(t, fmt.Sprintf("%s UPDATE z SET geom = x'%s%x'", onlyCodes, header, body))
	}
	bigEndian := wkb.MustMarshal(orb.Polygon{{{0, 0}, {1, 0}, {1, 1}, {0, 0}}}, binary.BigEndian)
	z := options{Table: "z"}
	check(t, []reading{
		{
			name: "holes, parts and an empty polygon", data: data, options: options{Table: "strata"},
			want: "fid,stratum,geometry,crs\n" +
				"1,010,\"MULTIPOLYGON(((0 0,4 0,4 4,0 4,0 0),(1 1,1 2,2 2,1 1)))\",EPSG:32620\n" +
				"2,Sète,\"MULTIPOLYGON(((5 0,6 0,6 1,5 0)),((7 0,8 0,8 1,7 0)))\",EPSG:32620\n" +
				"3,empty,,EPSG:32620\n",
		},
		{name: "Z", data: data, options: z, want: triangle},
		{name: "M", data: data, options: options{Table: "m"}, want: triangle},
		{name: "Z and M", data: data, options: options{Table: "zm"}, want: triangle},
		{name: "big-endian", data: withGeometry("47500000000010e6", bigEndian), options: z, want: triangle},
		{
			name: "points", data: data, options: options{Table: "stations"},
			want: "fid,n,geometry,crs,lon,lat\n1,1,POINT(-66.5 44),EPSG:4326,-66.5,44\n2,2,,EPSG:4326,,\n3,3,,EPSG:4326,,\n",
		},
		{name: "several layers", data: data, code: "input.which-table", said: "strata, z, m.*Set table", advice: &z, then: triangle},
		{name: "curves", data: data, options: options{Table: "curved"}, code: "geopackage.geometry-type", said: "row 1 .* CurvePolygon.*CONVERT_TO_LINEAR"},
		{name: "a line", data: data, options: options{Table: "track"}, code: "geopackage.geometry-type", said: "LineString"},
		{name: "another system", data: withGeometry("4750000000007f6c", bigEndian), options: z, code: "geopackage.unreadable", said: "32620, but its layer is in 4326"},
		{name: "a short ring", data: withGeometry("47500000000010e6", bigEndian[:50]), options: z, code: "geopackage.unreadable", said: "row 1"},
	})
	for layer, code := range map[string]string{"strata": "EPSG:32620", "z": "EPSG:4326"} {
		got := must(shapes.ParseSystem(must(read(string(layers()), options{Table: layer})).Column("crs").Text(0)))
		want := must(shapes.ParseSystem(code))
		if got.Units != want.Units || got.Plane != want.Plane {
			t.Errorf("%s is in %v, want %v", layer, got, want)
		}
	}
}

func TestGeoPackageAttributes(t *testing.T) {
	table := func(statements string) string { return editedLayers(t, onlyT+statements) }
	check(t, []reading{
		{name: "types", data: string(layers()), options: options{Table: "tows"}, want: "fid,n,kg,valid,day,start\n1,5,0.1,true,2013-04-25,2013-04-25T14:30:00Z\n2,,,,,\n"},
		{name: "a long integer", data: table(`CREATE TABLE t (id INTEGER); INSERT INTO t VALUES (9007199254740993), (1)`), want: "id\n9007199254740993\n1\n"},
		{name: "mixed types", data: table(`CREATE TABLE t (n REAL, b BOOLEAN); INSERT INTO t VALUES (0.5, 1), ('few', 2)`), want: "n,b\n0.5,1\nfew,2\n"},
		{name: "a quote in a name", data: table(`CREATE TABLE t ("a""b"); INSERT INTO t VALUES (1)`), want: "a_b\n1\n"},
		{name: "no rows", data: table(`CREATE TABLE t (n)`), want: "n\n"},
		{
			name: "a BLOB", data: table(`CREATE TABLE t (n, Photo BLOB); INSERT INTO t VALUES (1, x'00')`),
			want: "n\n1\n", code: "geopackage.column-left-out[photo]", said: "binary",
		},
		{name: "rasters", data: editedLayers(t, `UPDATE gpkg_contents SET data_type = 'tiles'`), code: "geopackage.no-layer", said: "rasters"},
		{name: "a missing table", data: table(""), code: "geopackage.unreadable", said: `"t" is missing`},
	})
}

func TestGeoPackageRunsNoSQL(t *testing.T) {
	const code = "geopackage.computed-layer"
	check(t, []reading{
		{name: "a view", data: editedLayers(t, onlyT+`CREATE VIEW T AS `+endless), code: code, said: "view"},
		{name: "a view of the contents", data: editedLayers(t, `DROP TABLE gpkg_contents; CREATE VIEW gpkg_contents AS `+endless), code: code, said: "gpkg_contents"},
		{name: "a virtual table", data: editedLayers(t, onlyT+`CREATE VIRTUAL TABLE t USING rtree(id, a, b)`), code: code, said: "virtual"},
		{name: "a computed column", data: editedLayers(t, onlyT+`CREATE TABLE t (n, big AS (zeroblob(n)))`), code: code, said: `"big"`},
		{
			name: "a view that is listed as a table", code: "geopackage.unreadable", said: "malformed",
			data: editedLayers(t, onlyT+`CREATE VIEW t AS `+endless+`; PRAGMA writable_schema = 1; UPDATE sqlite_schema SET name = 'u' WHERE name = 't'`),
		},
		{name: "a view beside the layer", data: editedLayers(t, onlyT+`CREATE TABLE t (n); CREATE VIEW v AS `+endless), want: "n\n"},
	})
}

func TestGeoPackageThatIsOpen(t *testing.T) {
	const table = onlyT + `CREATE TABLE t (n); INSERT INTO t VALUES (1);`
	for _, c := range []struct {
		statements string
		isClosed   bool
		want, said string
	}{
		{statements: `PRAGMA journal_mode = WAL; UPDATE t SET n = 2`, said: "geopackage.unsaved-changes"},
		{statements: `PRAGMA journal_mode = WAL; UPDATE t SET n = 2`, isClosed: true, want: "n\n2\n", said: "geopackage.wal-mode"},
		{statements: `BEGIN; UPDATE t SET n = 2`, said: "geopackage.unsaved-changes"},
		{statements: `PRAGMA journal_mode = PERSIST; UPDATE t SET n = 2`, want: "n\n2\n"},
	} {
		db, path := editLayers(t, table+c.statements)
		if c.isClosed {
			must(0, db.Close())
		}
		got, said := outcome(options{}, tabular.File{Name: path, Data: must(os.ReadFile(path)), Open: os.ReadFile})
		code, _, _ := strings.Cut(said, ": ")
		if got != c.want || code != c.said {
			t.Errorf("%s: got %q and %q, want %q and %q", c.statements, got, said, c.want, c.said)
		}
	}
}

func TestGeoPackageCutShort(t *testing.T) {
	data := layers()
	for size := len(data) - 1; size > 70; size -= 455 {
		for _, cut := range [][]byte{data[:size], data[:max(size/4096*4096, 70)]} {
			_, said := outcome(options{Table: "strata"}, tabular.File{Name: "x", Data: cut})
			if !strings.HasPrefix(said, "geopackage.unreadable") {
				t.Fatalf("%d of %d bytes: said %q", len(cut), len(data), said)
			}
		}
	}
}

// The fuzzer overwrites a part of the file, since a whole database is too large for it to mutate well.
func FuzzGeoPackage(f *testing.F) {
	sound := layers()
	for end := 4096; end <= len(sound); end += 4096 {
		f.Add(uint(end-40), []byte{0xff})
		f.Add(uint(end-4093), []byte{0, 1})
	}
	f.Fuzz(func(t *testing.T, at uint, patch []byte) {
		data := append([]byte{}, sound...)
		copy(data[at%uint(len(data)):], patch)
		for _, layer := range []string{"strata", "zm", "stations", "tows"} {
			_, said := outcome(options{Table: layer}, tabular.File{Name: "x", Data: data})
			if strings.HasPrefix(said, ": ") {
				t.Errorf("no code: %s", said)
			}
		}
	})
}
