package tabular_test

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

type (
	options  = tabular.Options
	byColumn = map[string]string
)

func everywhere(codes ...string) tabular.Missing { return tabular.Missing{tabular.OtherColumns: codes} }

func fixture(name string) string { return string(must(os.ReadFile("testdata/" + name))) }

// reading is a file with what it must give: a table as CSV, or none, and the warnings or the error.
type reading struct {
	name, data string
	options    options
	want       string
	file       string   // its name, if that matters
	code       string   // of the first warning or the error, with any subject
	said       string   // a pattern of the warnings or the error; empty for silence
	advice     *options // what that says to set, after which all is quiet
	then       string   // the table with the advice, if it is another
}

// outcome gives the table, and the error or the warnings. Each of those starts with its code and subject.
func outcome(opt options, files ...tabular.File) (table, said string) {
	t, remarks, err := tabular.Read(files, opt)
	var messages []string
	if err != nil {
		for _, p := range pipeline.Problems(err) {
			messages = append(messages, p.Code+": "+p.Detail)
		}
		return "", strings.Join(messages, "\n")
	}
	for _, f := range remarks.Findings {
		messages = append(messages, finding.Key(f.Code, f.Subject)+": "+f.Text)
	}
	return string(tabular.CSV(t, false)), strings.Join(messages, "\n")
}

func check(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		file := tabular.File{Name: cmp.Or(c.file, "x"), Data: []byte(c.data)}
		got, said := outcome(c.options, file)
		if got != c.want || (said == "") != (c.said == "") || !regexp.MustCompile("(?s)"+c.said).MatchString(said) {
			t.Errorf("%s: got\n%swant\n%ssaid %q, want %q", c.name, got, c.want, said, c.said)
		}
		if code, _, _ := strings.Cut(said, ": "); code != c.code {
			t.Errorf("%s: the code is %q, want %q", c.name, code, c.code)
		}
		if c.advice == nil {
			continue
		}
		if got, said := outcome(*c.advice, file); got != cmp.Or(c.then, c.want) || said != "" {
			t.Errorf("%s, following the advice: got\n%ssaid %q", c.name, got, said)
		}
	}
}

func TestNulls(t *testing.T) {
	const hauls = "depth,lon\n40,-9.000\n-9,-8.5\n"
	check(t, []reading{
		{name: "a dot among codes", data: "code,n\n1,4\n.,5\n", want: "code,n\n1,4\n.,5\n", code: "input.dot-as-code[code]", said: `"\." as a code.*missing = \{ code = \["\."\] \}`,
			advice: &options{Missing: tabular.Missing{"code": {"."}}}, then: "code,n\n1,4\n,5\n"},
		{name: "SAS's dot", data: "y,n\n1,4\n2,.\n", want: "y,n\n1,4\n2,\n", code: "input.guessed-null[n]", said: `null in 1 cell, from line 3.\sSet missing = \["\."\]`, advice: &options{Missing: everywhere(".")}},
		{name: "words for null", data: "y,n\n1,NULL\n2,#N/A\n3,5\n", want: "y,n\n1,\n2,\n3,5\n", code: "input.guessed-null[n]", said: `"NULL" or "#N/A"`, advice: &options{Missing: everywhere("NULL", "#N/A")}},
		{name: "NA and NaN", data: "y,n,port\n1,NA,Digby\n2,NaN,NA\n", want: "y,n,port\n1,,Digby\n2,,\n"},
		{name: "NA among codes", data: "area,n\nNA,1\nSA,2\n", want: "area,n\n,1\nSA,2\n", code: "input.guessed-null[area]", said: `types = \{ area = "text" \}`,
			advice: &options{Types: byColumn{"area": "text"}}, then: "area,n\nNA,1\nSA,2\n"},
		{name: "R's two NAs", data: "\"area\",\"n\"\n\"NA\",1\nNA,2\n\"SA\",3\n", want: "area,n\nNA,1\n,2\nSA,3\n"},
		{name: "a code with a decimal comma", data: "y;c\n1;12,5\n2;99,9\n3;999\n4;99,90\n", options: options{Decimal: ",", Missing: everywhere("99,9")}, want: "y,c\n1,12.5\n2,\n3,999\n4,\n"},
		{name: "a code with a point, for commas", data: "y;c\n1;12,5\n2;99,9\n3;999\n", options: options{Missing: everywhere("99.9")}, want: "y,c\n1,12.5\n2,\n3,999\n"},
		{name: "a grouped code", data: "y;c\n1;1,5\n2;9999\n3;9,999\n", options: options{Missing: everywhere("9.999")}, want: "y,c\n1,1.5\n2,\n3,9.999\n"},
		{name: "a code that is a longitude", data: hauls, options: options{Missing: everywhere("-9")}, want: "depth,lon\n40,-9\n,-8.5\n", code: "input.code-among-values[lon -9]", said: `kept.*"\*" = \["-9"\], lon = \[\]`,
			advice: &options{Missing: tabular.Missing{"*": {"-9"}, "lon": {}}}},
		{name: "a code among like values", data: "y,h\n1,95\n2,99\n", options: options{Missing: everywhere("99")}, want: "y,h\n1,95\n2,\n", code: "input.code-among-values[h 99]", said: "close to other values",
			advice: &options{Missing: tabular.Missing{"H": {"99"}}}},
		{name: "a code among labels", data: "s,n\n6460c,1\n-9.0,2\n", options: options{Missing: everywhere("-9")}, want: "s,n\n6460c,1\n,2\n"},
		{name: "a code outnumbers labels", data: "y,door\n1,-9\n2,T\n", code: "table.bad-value", said: `Every number.*missing = \["-9"\]`, advice: &options{Missing: everywhere("-9")}, then: "y,door\n1,\n2,T\n"},
		{name: "a code for no column", data: hauls, options: options{Missing: tabular.Missing{"long": {"-9"}}}, code: "argument.no-match", said: `no column "long". Did you mean "lon"`},
	})
}

func TestLabelsStayAsTyped(t *testing.T) {
	check(t, []reading{
		{name: "quoted rectangles", data: "s,n\n\"36E5\",1\n\"37E6\",2\n", want: "s,n\n36E5,1\n37E6,2\n"},
		{name: "bare rectangles", data: "s,n\n36E5,1\n37E6,2\n-9,3\n", want: "s,n\n36E5,1\n37E6,2\n-9,3\n"},
		{name: "a rectangle among numbers", data: "y,n\n1,25E3\n2,7\n3,8\n", want: "y,n\n1,25000\n2,7\n3,8\n", code: "input.label-as-number[n]", said: "exponent", advice: &options{Types: byColumn{"n": "number"}}},
		{name: "exponents", data: "a,b\n1e5,1E+05\n2.5E3,1e-2\n", want: "a,b\n100000,100000\n2500,0.01\n"},
		{name: "quoted divisions", data: "s,n\n\"7.1\",1\n\"7.10\",2\n", want: "s,n\n7.1,1\n7.10,2\n"},
		{name: "all is quoted", data: "\"s\",\"n\"\n\"1E5\",\"2.50\"\n", want: "s,n\n1E5,2.5\n"},
		{name: "quotes around commas", data: "y,n\n1,\"1,234.50\"\n2,\"7.50\"\n", want: "y,n\n1,1234.5\n2,7.5\n"},
		{name: "a guarded label", data: "s,t\n=\"7.10\",a\n", want: "s,t\n7.10,a\n"},
		{name: "short years", data: "t,n\n25/04/97,1\n", want: "t,n\n1997-04-25,1\n", code: "input.two-digit-years[t]", said: "1969 to 2068", advice: &options{DateOrder: "dmy"}},
		{name: "thousands", data: "n;y\n5;1\n" + strings.Repeat("1,234;1\n", 10), want: "n,y\n5,1\n" + strings.Repeat("1234,1\n", 10), code: "input.guessed-thousands[n]", said: "thousands", advice: &options{Decimal: "."}},
		{name: "not Unicode", data: "port,n\nS\xe8te,1\n", want: "port,n\nSète,1\n", code: "input.guessed-encoding", said: "Windows-1252", advice: &options{Encoding: "latin1"}},
		{name: "zones", data: "t,n\n2003-08-31T00:00:00Z,1\n2003-08-31 10:00+0100,2\n2003-08-31 10:00:00+00,3\n", want: "t,n\n2003-08-31T00:00:00Z,1\n2003-08-31T10:00:00+01:00,2\n2003-08-31T10:00:00Z,3\n"},
	})
}

func TestHeadersAndTitles(t *testing.T) {
	const appended = "year,tow,n\n2019,1,100\n2019,2,140\nyear,tow,n,kg\n2020,1,10,1\n2020,2,14,2\n2020,3,12,1\n2020,4,9,1\n"
	names := []string{"year", "area", "n"}
	check(t, []reading{
		{name: "a title", data: "Landings\n\na,b\n1,2\n", want: "a,b\n1,2\n", code: "input.titles-skipped", said: "titles: line 1.*header_line = 3", advice: &options{HeaderLine: 3}},
		{name: "settings above", data: "Survey,Dredge\nYear,2013\n\na,b,c,d,e\n1,2,3,4,5\n2,2,3,4,5\n3,2,3,4,5\n", want: "a,b,c,d,e\n1,2,3,4,5\n2,2,3,4,5\n3,2,3,4,5\n", code: "input.titles-skipped", said: "lines 1 and 2", advice: &options{HeaderLine: 4}},
		{name: "a second table", data: appended, code: "input.several-tables", said: "second table starts at line 4.*last_line = 3", advice: &options{LastLine: 3}, then: "year,tow,n\n2019,1,100\n2019,2,140\n"},
		{name: "a much wider second table", data: "y,n\n1,5\n" + "a,b,c,d,e\n" + strings.Repeat("1,2,3,4,5\n", 3), code: "input.several-tables", said: "header_line = 3", advice: &options{HeaderLine: 3, LastLine: 4}, then: "a,b,c,d,e\n1,2,3,4,5\n"},
		{name: "columns in another order", data: "y,a,b\n1,2,3\ny,b,a\n2,4,5\n", code: "input.several-tables", said: "second table starts at line 3"},
		{name: "the header again", data: "a,b\n1,2\na,b\n3,4\n", want: "a,b\n1,2\n3,4\n", code: "input.repeated-header", said: "appears again.*line 3"},
		{name: "a table far from the margin", data: ",,,a,b\n,,,1,x\n,,,2,y\n", want: "a,b\n1,x\n2,y\n"},
		{name: "a column named #", data: "#,s,c\n1,A,2\n2,B,3\n", want: "column_1,s,c\n1,A,2\n2,B,3\n", advice: &options{HeaderLine: 1}},
		{name: "a comment above years", data: "# Landings, t, by year\nport,2012,2013\nMA,5,6\n", want: "port,2012,2013\nMA,5,6\n"},
		{name: "labels with #", data: "tag\nA\n#12\n", want: "tag\nA\n", code: "input.comment-like-data", said: "comments: line 3.*quotes"},
		{name: "an unnamed last column", data: "tow,h,\n1,90,\n2,95,1\n", options: options{Columns: byColumn{"column_3": "note"}}, want: "tow,h,note\n1,90,\n2,95,1\n"},
		{name: "a comma in a number, and one after the header", data: "tow,h,\n1,90\n2,1,200\n", code: "input.row-width", said: "line 3 has 3 cells"},
		{name: "no header", data: "2015.4,1,0\n2015.4,2,5\n", code: "input.no-header", said: "set names to a name for each of its 3 columns", advice: &options{Names: names}, then: "year,area,n\n2015.4,1,0\n2015.4,2,5\n"},
		{name: "spaces and tabs", data: "# year ssb\n2012 1500\n2013\t1200\n", want: "column_1,2012_1500\n2013,1200\n", code: "input.header-like-data", said: "numbers with spaces.*set delimiter",
			advice: &options{Delimiter: " "}, then: "year,ssb\n2012,1500\n2013,1200\n"},
		{name: "no header, with labels", data: "2012,MA,5\n2013,GB,6\n", want: "2012,ma,5\n2013,GB,6\n", code: "input.header-like-data", said: "looks like data.*set names", advice: &options{Names: names}, then: "year,area,n\n2012,MA,5\n2013,GB,6\n"},
		{name: "names and a header", data: "Yr,A,N\n2012,MA,5\n", options: options{Names: names}, code: "input.wrong-names", said: "header_line = 1", advice: &options{Names: names, HeaderLine: 1}, then: "year,area,n\n2012,MA,5\n"},
		{name: "names and a title", data: "Tows of \"2012\n2012,MA,5\n", options: options{Names: names}, code: "input.wrong-names", said: `names has 3.*"A2:"`, advice: &options{Names: names, Range: "A2:"}, then: "year,area,n\n2012,MA,5\n"},
		{name: "names and no rows", data: "\n", options: options{Names: names}, want: "year,area,n\n", code: "input.no-rows", said: "no rows"},
		{name: "too few names", data: "1,2,3,4\n", options: options{Names: names}, code: "input.wrong-names", said: "4 cells, but names has 3"},
		{name: "one header twice", data: "a,a\n1,2\n", code: "argument.repeated-name", said: "header_line, and names", advice: &options{HeaderLine: 1, Names: names[:2]}, then: "year,area\n1,2\n"},
		{name: "a matrix's sizes", data: "\"\",\"y2012\",\"y2013\"\n\"40\",5,7\n\"45\",3,8\n", want: "column_1,y2012,y2013\n40,5,7\n45,3,8\n",
			advice: &options{Columns: byColumn{"": "lower"}}, then: "lower,y2012,y2013\n40,5,7\n45,3,8\n"},
		{name: "a matrix's ages", data: "\"\",\"2012\",\"2013\"\n\"1\",5,7\n\"2\",3,8\n", want: "column_1,2012,2013\n1,5,7\n2,3,8\n"},
		{name: "row numbers", data: ",a,b\n0,5,7\n1,3,8\n", want: "a,b\n5,7\n3,8\n"},
		{name: "row numbers of a subset", data: ",a,b\n3,5,7\n9,3,8\n", want: "a,b\n5,7\n3,8\n", code: "input.row-numbers-dropped", said: `columns = \{ "" = `, advice: &options{Columns: byColumn{"": "row"}}, then: "row,a,b\n3,5,7\n9,3,8\n"},
		{name: "a total", data: "port,t\nMA,5\nGB,6\nTotal,11\n", want: "port,t\nMA,5\nGB,6\nTotal,11\n", code: "input.total-row", said: "sum of those above.*last_line = 3", advice: &options{LastLine: 3}, then: "port,t\nMA,5\nGB,6\n"},
		{name: "a range", data: "x,x,x\nx,a,b\nx,1,2\nx,3,4\n", options: options{Range: "$b$2:C3"}, want: "a,b\n1,2\n"},
		{name: "a range backwards", data: "a\n1\n", options: options{Range: "C3:A1"}, code: "argument.out-of-range", said: "top left"},
	})
}

func TestStackedTables(t *testing.T) {
	const hh, hl = "Type,Haul,Minutes,Depth\nHH,1,30,40\nHH,2,28,44\n", "Type,Haul,Length\nHL,1,22\nHL,2,31\n"
	const lengths = "type,haul,length\nHL,1,22\nHL,2,31\n"
	check(t, []reading{
		{name: "not chosen", data: hh + hl, code: "input.several-tables", said: `second table starts at line 4.*HH and HL.*table = "HH"`, advice: &options{Table: "HH"}, then: "type,haul,minutes,depth\nHH,1,30,40\nHH,2,28,44\n"},
		{name: "the second", data: hh + hl, options: options{Table: "hl"}, want: lengths},
		{name: "two downloads joined", data: hh + hl + hh + hl, options: options{Table: "HL"}, want: lengths + "HL,1,22\nHL,2,31\n"},
		{name: "two layouts", data: hl + hh + "Type,Length,Haul\nHL,22,1\n", options: options{Table: "HL"}, code: "input.several-tables", said: "two headers, on lines 1 and 7"},
		{name: "headers on top", data: "Type,Haul,Length\nType,Haul,Minutes,Depth\nHH,1,30,40\nHL,1,22\nHH,2,28,44\nHL,2,31\n", options: options{Table: "HL"}, want: lengths},
		{name: "no headers", data: "HH,1,30,40\nHL,1,22\nHL,2,31\n", options: options{Table: "HL"}, code: "input.no-header", said: "Set names", advice: &options{Table: "HL", Names: []string{"type", "haul", "length"}}, then: lengths},
		{name: "a misspelt type", data: hh + hl + "H1,3,40\n", options: options{Table: "HL"}, want: lengths, code: "input.other-record-type", said: "left out line 7"},
		{name: "no such type", data: hh + hl, options: options{Table: "CA"}, code: "input.which-table", said: "start with HH and HL"},
	})
}

func TestPatterns(t *testing.T) {
	years := func(texts ...string) (files []tabular.File) {
		for i, text := range texts {
			files = append(files, tabular.File{Name: fmt.Sprintf("tows/%d.csv", 2012+i), Data: []byte(text)})
		}
		return files
	}
	for _, c := range []struct {
		files      []tabular.File
		options    options
		want, said string
	}{
		{years("s,n\n7.10,1\n", "s,n\n7a,2\n"), options{FileColumn: "file"}, "s,n,file\n7.10,1,2012.csv\n7a,2,2013.csv\n", "^$"},
		{years("stratum\n7.1\n", "stratum\n7.10\n"), options{}, "stratum\n7.1\n7.1\n", "7.1 on line 2 of tows/2012.csv and 7.10 on line 2"},
		{years("a,n\n1,2\n", "n,kg\n3,4\n"), options{}, "", "input.different-columns: .*\nSet union = true"},
		{years("a,No\n1,2\n", "n,kg\n3,4\n"), options{Union: true, Columns: byColumn{"No": "n"}, Units: byColumn{"kg": "kg"}}, "a,n,kg\n1,2,\n,3,4\n", "^$"},
		{years("a\n1\n", "b\n3\n"), options{Union: true, Columns: byColumn{"c": "n"}}, "", `No file has a column "c"`},
		{years("a,n\n1,2\n", gzipped("a;n\r\n1;2.0\r\n")), options{FileColumn: "f"}, "a,n,f\n1,2,2012.csv\n1,2,2013.csv\n", `input.same-rows\[tows/2013.csv\]: tows/2013.csv: it has the same rows as tows/2012.csv`},
		{years("T\na,n\n1,2\n", "T\na,n\n3,4\n"), options{}, "a,n\n1,2\n3,4\n", `^[^\n]*titles[^\n]*Likewise in tows/2013.csv\.\)\nSet header_line[^\n]*$`},
		{years("a,Depth (m)\n1,2\n", "a,Depth (fm)\n3,4\n"), options{Columns: byColumn{"depth_m": "d", "depth_fm": "d"}, Union: true}, "", "in m in one table and in fm"},
	} {
		if got, said := outcome(c.options, c.files...); got != c.want || !regexp.MustCompile(c.said).MatchString(said) {
			t.Errorf("got\n%swant\n%ssaid %q, want %q", got, c.want, said, c.said)
		}
	}
}
