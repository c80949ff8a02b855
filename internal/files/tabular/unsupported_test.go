package tabular_test

import (
	"strings"
	"testing"
)

func TestOtherFormatsAreNotReadAsText(t *testing.T) {
	const (
		signature = "#V3.30.13-safe;_made_up;_Stock_Synthesis\n"
		summary   = signature + "#_LIKELIHOOD\nLabel logL\nTOTAL 30.5\nPARAMETERS_used 2\n"
		ages      = "Catch at age\n1 2\n2001 2002\n1 2\n1\n5 6\n7 8\n"
		polygon   = `{"type": "FeatureCollection", "features": [{"geometry": {"type": "Polygon", "coordinates": [[[0,0],[1,0],[1,1],[0,0]]]}}]}`
	)
	check(t, []reading{
		{name: "JSON", data: "[\n{\"year\": 2012, \"n\": 5},\n{\"year\": 2013, \"n\": 6}\n]", code: "input.unsupported-format", said: "JSON"},
		{name: "JSON's arrays", data: "[[1,2],\n[3,4]]", code: "input.unsupported-format", said: "JSON"},
		{name: "a server's error", data: "<?xml version=\"1.0\"?>\n<Error>denied</Error>\n", options: options{HeaderLine: 1}, code: "input.unsupported-format", said: "XML"},
		{name: "dput", data: "structure(list(n = 1:2), class = \"data.frame\", row.names = c(NA,\n-2L))\n", code: "input.unsupported-format", said: "R code"},
		{name: "a projection", data: `GEOGCS["x",UNIT["Degree",0.017]]`, code: "input.unsupported-format", said: "the .shp file"},
		{name: "SAM's configuration", data: "# made up\n$minAge\n1\n$maxAge\n6\n", code: "input.unsupported-format", said: "sam_config"},
		{name: "Lowestoft's surveys", data: "Surveys\n101\nQ1\n2001 2002\n1 1 0 0.25\n1 2\n1 5 6\n1 7 8\n", code: "input.unsupported-format", said: "Lowestoft"},
		{
			name: "Lowestoft's ages", data: ages, code: "input.unsupported-format", said: `format = "lowestoft"`,
			advice: &options{Range: "A6:", Names: []string{"a1", "a2"}}, then: "a1,a2\n5,6\n7,8\n",
		},
		{name: "SQLite", file: "x.gpkg", data: "SQLite format 3\x00" + strings.Repeat("\x00", 496), code: "input.unsupported-format", said: "not a GeoPackage"},
		{name: "GeoJSON by its content", file: "x.json", data: polygon, want: "geometry,crs\n\"MULTIPOLYGON(((0 0,1 0,1 1,0 0)))\",OGC:CRS84\n"},
		{name: "GeoJSON cut short", file: "x.json", data: polygon[:60], code: "shapes.unreadable", said: "damaged"},

		{name: "a failed download", file: "x.rds", data: "404: Not Found\n", code: "input.damaged", said: "not a real .rds file"},
		{name: "a misnamed table", file: "x.xlsx", data: "y,n\n1,2\n", want: "y,n\n1,2\n", code: "input.wrong-extension", said: "rename"},

		{
			name: "Stock Synthesis's summary", data: summary, options: options{Table: "total"}, code: "stock-synthesis.not-a-report", said: "set range",
			advice: &options{Range: "A3:B4"}, then: "label,logl\nTOTAL,30.5\n",
		},
		{name: "its warnings", data: signature + "N warnings: 1\n", code: "stock-synthesis.not-a-report", said: "no section"},
		{name: "its output by name", file: "a.sso", data: "a b\nrun 1\n", options: options{Table: "run"}, code: "stock-synthesis.not-a-report", said: "no section"},
		{name: "its correlations", data: signature + "active-i active-j corr\n1 2 0.5\n", want: "active_i,active_j,corr\n1,2,0.5\n"},

		{name: "headers in brackets", data: "[year],<10,10-20>\n2012,1,2\n", options: options{HeaderLine: 1, Names: []string{"y", "a", "b"}}, want: "y,a,b\n2012,1,2\n"},
		{name: "a version in a comment", data: "#V3.30 gave these\ny,n\n1,2\n", want: "y,n\n1,2\n"},
	})
}
