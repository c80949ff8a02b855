package tabular_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

func rTable(file, table string) *pipeline.Table {
	t, _, err := tabular.Read([]tabular.File{{Name: file, Data: []byte(fixture(file))}}, options{Table: table})
	return must(t, err)
}

// The objects are those of testdata/classes.R, and the values are those that R 4.2.2 prints.
func TestClassesOfR(t *testing.T) {
	readings := []reading{
		{name: "long_ids", want: "i,x\n1,2019030080011231\n2,2019030080011232\n3,1e+15\n4,0.333333333333333\n5,1e-04\n6,NaN\n7,\n8,-Inf\n"},
		{name: "penalised", want: "i,x\n1,100000\n2,0.0000001\n"},
		{name: "period", want: "i,x\n1,1800\n2,90315\n3,\n"},
		{name: "months", want: "i,x\n1,2629800\n", code: "r.period-in-months[x]", said: "365.25 days"},
		{name: "duration", want: "i,x\n1,1800\n2,\n"},
		{name: "interval", want: "i,x\n1,86400\n", code: "r.unknown-attribute[x]", said: "the attribute start"},
		{name: "clock", want: "i,x\n1,01:05:15\n"},
		{name: "wide", want: "i,x\n1,9007199254740993\n2,\n"},
		{name: "density", want: "i,x\n1,2\n"},
		{name: "labelled", want: "i,x\n1,1\n2,2\n3,9\n", code: "r.value-labels[x]", said: `1 = "male", 2 = "female", 9 = "unknown"`},
		{name: "spss_text", want: "i,x\n1,a\n2,\n"},
		{name: "calendar", want: "i,x\n1,2013-11-03T01:30:00-03:00\n2,2013-11-03T01:30:00-04:00\n3,\n"},
		{name: "local", want: "i,x\n1,2013-04-25T14:30:00\n"},
		{name: "summary", want: "year,n_mean,n_sd\n2012,2,1.4142135623730951\n2013,5,\n"},
		{name: "packed", want: "i,at_lon,at_lat\n1,-66,44\n"},
		{name: "keyed", want: "i,x\n1,a\n2,b\n"},
		{name: "series", want: "column_1,value\n1990,5\n1991,6\n"},
		{name: "irregular", want: "column_1,n\n2013-04-25,5\n2013-05-01,6\n"},
		{name: "scaled", want: "i,x\n1,-1\n2,0\n3,1\n", code: "r.unknown-attribute[x]", said: "scaled:center"},
		{name: "strange", want: "i,x\n1,1\n2,2\n", code: "r.unknown-attribute[x]", said: "the class logged"},
		{name: "thousands", want: "i,x\n1,5\n", code: "r.unknown-attribute", said: `the table has the attribute units \("thousands"\)`},
		{name: "lists", code: "r.no-table", said: "no column of numbers"},
	}
	for i := range readings {
		readings[i].data = fixture("classes.rda")
		readings[i].options.Table = readings[i].name
	}
	check(t, readings)
	for table, want := range map[string]string{"period": "s", "duration": "s", "difference": "h", "density": "kg/km2"} {
		if got := rTable("classes.rda", table).Column("x").Unit; got != want {
			t.Errorf("%s is in %q, want %q", table, got, want)
		}
	}
}

func TestFittedModelWithAPointer(t *testing.T) {
	check(t, []reading{{name: "old TMB", data: fixture("pointer.rds"), want: "year,t\n2001,10\n2002,20\n"}})
}

// The script sf.txtar checks the areas of polygons with holes and with several parts.
func TestGeometriesOfSF(t *testing.T) {
	const triangle = `"MULTIPOLYGON(((0 0,1 0,1 1,0 0)))"`
	data := fixture("sf.rda")
	check(t, []reading{
		{name: "only a geometry", data: data, options: options{Table: "land"}, want: "geometry,crs\n" + triangle + ",\n,\n"},
		{name: "an old crs", data: data, options: options{Table: "outline"}, want: "geometry,crs\n" + triangle + ",EPSG:4326\n"},
		{name: "a line", data: data, options: options{Table: "track"}, want: "n\n1\n", code: "r.column-left-out[geometry]", said: "row 1 is a LINESTRING"},
	})
	stations := rTable("sf.rda", "stations")
	for column, want := range map[string]string{"geometry": "POINT(-66.5 44)", "lon": "-66.5", "lat": "44"} {
		if got := stations.Column(column).Text(0); got != want {
			t.Errorf("%s is %s, want %s", column, got, want)
		}
	}
	zone := must(shapes.ParseSystem("EPSG:32609"))
	for _, table := range []string{"strata", "shifted"} {
		crs := rTable("sf.rda", table).Column("crs").Text(0)
		system, err := shapes.ParseSystem(crs)
		if err != nil || system.Plane != zone.Plane || strings.Contains(crs, "\n") {
			t.Errorf("%s has the plane %q, want %q: %v", table, system.Plane, zone.Plane, err)
		}
	}
}
