package tabular_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

const clean = "year,stratum,port,date,landings,cv\n" +
	"1997,06010,Sète,1997-03-04,3082.5,0.41\n" +
	"1998,06020,Digby,1998-11-25,1234567,\n"

func read(data string, opt tabular.Options) (*pipeline.Table, error) {
	t, _, err := tabular.Read([]tabular.File{{Name: "x.csv", Data: []byte(data)}}, opt)
	return t, err
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return b.String()
}

func zipped(namesAndTexts ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(namesAndTexts); i += 2 {
		must(must(w.Create(namesAndTexts[i])).Write([]byte(namesAndTexts[i+1])))
	}
	must(0, w.Close())
	return b.String()
}

// titledBook has a title, a padded number, real dates, a percentage and a second sheet.
func titledBook(secondSheet bool) string {
	f := excelize.NewFile()
	set := func(cell string, format string, write func() error) {
		must(0, write())
		must(0, f.SetCellStyle("Sheet1", cell, cell, must(f.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
	}
	must(0, f.SetCellStr("Sheet1", "A1", "Landings by port"))
	must(0, f.SetSheetRow("Sheet1", "A3", &[]string{"Year", "Stratum", "Port", "Date", "Landings", "CV"}))
	for i, row := range []struct {
		port     string
		date     time.Time
		landings float64
	}{{"Sète ", time.Date(1997, 3, 4, 0, 0, 0, 0, time.UTC), 3082.5}, {"Digby", time.Date(1998, 11, 25, 0, 0, 0, 0, time.UTC), 1234567}} {
		at := func(column string) string { return fmt.Sprint(column, 4+i) }
		must(0, f.SetCellInt("Sheet1", at("A"), int64(1997+i)))
		set(at("B"), "00000", func() error { return f.SetCellInt("Sheet1", at("B"), int64(6010+10*i)) })
		must(0, f.SetCellStr("Sheet1", at("C"), row.port))
		set(at("D"), "m/d/yy", func() error { return f.SetCellValue("Sheet1", at("D"), row.date) })
		set(at("E"), "#,##0", func() error { return f.SetCellFloat("Sheet1", at("E"), row.landings, -1, 64) })
	}
	set("F4", "0%", func() error { return f.SetCellFloat("Sheet1", "F4", 0.41, -1, 64) })
	must(f.NewSheet("Notes"))
	if secondSheet {
		must(0, f.SetCellStr("Notes", "A1", "Provisional"))
	}
	return must(f.WriteToBuffer()).String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	want := must(read(clean, tabular.Options{}))
	if got := string(tabular.CSV(want, false)); got != clean {
		t.Fatalf("the clean file reads as\n%s", got)
	}
	for name, data := range map[string]string{
		"byte-order mark":    "\uFEFF" + clean,
		"UTF-16":             must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t", "\n", "\r\n"))),
		"UTF-16 big, bare":   must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252":       must(charmap.Windows1252.NewEncoder().String(clean)),
		"decomposed accents": swap("è", "e\u0300"),
		"CR":                 swap("\n", "\r"),
		"no last line end":   strings.TrimSpace(clean),
		"decimal commas":     swap(",", ";", ".", ","),
		"grouping points":    swap("3082.5", "3.082,5", "1234567", "1.234.567", ",", ";", ".", ","),
		"sep line":           "sep=|\n" + swap(",", "|"),
		"title":              "Table 4. Landings, by port\n\n" + clean,
		"padded title":       "Landings,,,,,\n,,,,,\n" + clean,
		"comments":           "# made in 2014, \"by the survey\n#\n" + swap("1998,", "# provisional\n1998,"),
		"blank rows":         swap("\n", "\n\n,,,,,\n"),
		"trailing columns":   swap("\n", ",,\n"),
		"header case":        swap("year,", " YEAR ,", "landings", "Landings"),
		"spaces and quotes":  swap(",Digby,", `, "Digby" ,`, "1997,", "1997\u00a0,"),
		"R write.csv":        swap("year,", `"","year",`, "\n1997", "\n\"1\",1997", "\n1998", "\n\"2\",1998", ",\n", ",NA\n"),
		"R write.table":      swap("\n1997", "\n\"1\" 1997", "\n1998", "\n\"2\" 1998", ",\n", " NA\n", ",", " "),
		"aligned":            swap(",\n", "\tNA\n", ",", "   "),
		"ADMB header":        "# " + swap(",\n", " NA\n", ",", " "),
		"thousands":          swap("3082.5", `"3,082.5"`, "1234567", "1 234 567"),
		"percentages":        swap("0.41", "41%"),
		"years as floats":    swap("1997,", "1997.0,", "1998,", "1998.0,"),
		"Fortran":            swap("3082.5", "0.30825D+04"),
		"guarded zeros":      swap("06010", `="06010"`),
		"US dates":           swap("1997-03-04", "3/4/1997", "1998-11-25", "11/25/1998 0:00"),
		"European dates":     swap("1997-03-04", "04/03/1997", "1998-11-25", "25/11/1998"),
		"named months":       swap("1997-03-04", "4-Mar-97", "1998-11-25", `"November 25, 1998"`),
		"gzip":               gzipped(swap(",", "\t")),
		"zip":                zipped("__MACOSX/._x.csv", "junk", "data/x.csv.gz", gzipped(clean)),
		"xlsx":               titledBook(false),
		"Arrow":              string(must(want.Arrow())),
	} {
		if got, err := read(data, tabular.Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got.Hash() != want.Hash() {
			t.Errorf("%s reads as\n%s", name, tabular.CSV(got, false))
		}
	}
}

// Each error names its place and a setting, and the setting resolves it.
func TestErrorsNameTheSetting(t *testing.T) {
	for _, c := range []struct {
		data, message string
		setting       tabular.Options
		want          string
	}{
		{"a,b\n1,\"1,234\"\n", `input.decimal-mark: .*x.csv line 2, column "b" is "1,234", which could.*decimal = `, tabular.Options{Decimal: "."}, "a,b\n1,1234\n"},
		{"a;b\n1;1,234\n", `line 2, column "b".*decimal = `, tabular.Options{Decimal: ","}, "a,b\n1,1.234\n"},
		{"a;b\n1;1.234\n", `line 2, column "b".*decimal = `, tabular.Options{Decimal: ","}, "a,b\n1,1234\n"},
		{"a,b\n1,03/04/2013\n", `input.date-order: .*line 2, column "b".*date_order`, tabular.Options{DateOrder: "dmy"}, "a,b\n1,2013-04-03\n"},
		{"a,b\n1,5\n\n2,<1\n", `table.bad-value: .*line 4, column "b" is "<1".*replace`, tabular.Options{Replace: map[string]string{"<1": "0.5"}}, "a,b\n1,5\n2,0.5\n"},
		{"a,b\n1991,5\n1992*,6\n", `line 3, column "a" is "1992\*".*types`, tabular.Options{Types: map[string]string{"a": "text"}}, "a,b\n1991,5\n1992*,6\n"},
		{"a,b\n1,5\n2,-\n3,-9.0\n", `line 3, column "b".*missing`, tabular.Options{Missing: everywhere("-", "-9")}, "a,b\n1,5\n2,\n3,\n"},
		{"a,b\n1,5%\n2,6\n", `input.percent-scale: .*line 2, column "b".*percent = `, tabular.Options{Percent: "points"}, "a,b\n1,5\n2,6\n"},
		{"a,b,c\n1,2,3\n4,5,6\n7,8\n", `input.row-width: .*line 4 has 2 cells.*short_rows`, tabular.Options{ShortRows: true}, "a,b,c\n1,2,3\n4,5,6\n7,8,\n"},
		{"a,b\n1,2\n3,4\nSource: NEFSC\n", `line 4 has 1 cell.*last_line`, tabular.Options{LastLine: 3}, "a,b\n1,2\n3,4\n"},
		{"n,N\n1,2\n", `argument.repeated-name: .*"n" and "N".*columns = `, tabular.Options{Columns: map[string]string{"N": "all"}}, "n,all\n1,2\n"},
		{"30,35\n1,2\n", `input.no-header: .*only numbers.*header_line`, tabular.Options{HeaderLine: 1}, "30,35\n1,2\n"},
		{titledBook(true), `input.which-table: .*Sheet1 and Notes.*sheet`, tabular.Options{Sheet: "sheet1"}, clean},
		{zipped("a.csv", "x\n1\n", "b.csv", "x\n2\n"), `input.which-table: .*a.csv and b.csv.*member`, tabular.Options{Member: "*.csv", FileColumn: "file"}, "x,file\n1,a.csv\n2,b.csv\n"},
	} {
		if got, said := outcome(options{}, tabular.File{Name: "x.csv", Data: []byte(c.data)}); got != "" || !regexp.MustCompile("(?s)"+c.message).MatchString(said) {
			t.Errorf("got %q, want %s", said, c.message)
		}
		if got, err := read(c.data, c.setting); err != nil || string(tabular.CSV(got, false)) != c.want {
			t.Errorf("with %+v: %v, want %q", c.setting, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for message, data := range map[string]string{
		"input.empty: .*it is empty":                              "\n\n",
		"input.open-quote: .*line 3 has a quoted cell":            "a,b\n1,2\n3,\"4\n5,6\n",
		"line 2 has 4 cells":                                      "year,region,t\n2012,MA,5,966\n2013,MA,6,001\n",
		`is "1,5", but line 2 has`:                                "a;b\n1;2.5\n2;1,5\n",
		"but line 2 has \"25/11/1998":                             "a,b\n1,25/11/1998\n2,11/26/1998\n",
		"not on the calendar":                                     "a,b\n1,2013-02-30\n",
		"too large for a number":                                  "a,b\n1,1e999\n",
		"more than 10000 columns":                                 strings.Repeat("a,", 10_001) + "\n" + strings.Repeat("1,", 10_001),
		"input.damaged: .*gzip data is damaged":                   gzipped(clean)[:40],
		"input.unsupported-format: .*old or a password-protected": "\xd0\xcf\x11\xe0\xa1\xb1",
		"limit.too-large: .*more than 1 GiB after decomp":         claimsTwoGiB(),
	} {
		if got, said := outcome(options{}, tabular.File{Name: "x.csv", Data: []byte(data)}); got != "" || !regexp.MustCompile(message).MatchString(said) {
			t.Errorf("got %q, want %q", said, message)
		}
	}
}

func claimsTwoGiB() string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	must(w.CreateRaw(&zip.FileHeader{Name: "x.csv", Method: zip.Deflate, UncompressedSize64: 2 << 30}))
	must(0, w.Close())
	return b.String()
}

func TestIdentifiersKeepTheirText(t *testing.T) {
	const data = "stratum,trip,area\n6460c,12345678901234567,NA\n6060,12345678901234568,SA\n"
	got := must(read(data, tabular.Options{Types: map[string]string{"area": "text"}}))
	if text := string(tabular.CSV(got, false)); text != data || got.Column("trip").Place(1).String() != "x.csv line 3" {
		t.Errorf("read as\n%s", text)
	}
}

func TestRowThatStartsWithAHashIsKept(t *testing.T) {
	const data = "tow,vessel,n\nA,Sharp,1\n#2,\"Albatross, IV\",5\nB,Sharp,2\n"
	if got := string(tabular.CSV(must(read(data, tabular.Options{})), false)); got != data {
		t.Errorf("read as\n%s", got)
	}
}

func TestPolygonsInWindows1252(t *testing.T) {
	const text = `{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"Port": "Sète"},
		"geometry": {"type": "Polygon", "coordinates": [[[3, 43], [4, 43], [4, 44], [3, 43]]]}}]}`
	got, remarks, err := tabular.Read([]tabular.File{{Name: "x.geojson", Data: must(charmap.Windows1252.NewEncoder().Bytes([]byte(text)))}}, tabular.Options{})
	if err != nil || got.Column("port").Text(0) != "Sète" || len(remarks.Warnings) != 1 {
		t.Errorf("%v, %v", remarks, err)
	}
}

func TestCSVForSpreadsheets(t *testing.T) {
	got := tabular.CSV(must(read("label,x\n=1+1,-2.5\n@SUM(A1),3\n-,4\n-9,6\n-9+1,7\nplain,5\n", tabular.Options{})), true)
	if want := "label,x\n'=1+1,-2.5\n'@SUM(A1),3\n'-,4\n-9,6\n'-9+1,7\nplain,5\n"; string(got) != want {
		t.Errorf("got\n%s", got)
	}
}

// Whatever is read can be stored, and is then the same table.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\na;b\n1,5;\"x\"\"y\"\n", "# a b\n1 2\n", "t\n\n,a\n1,3/4/2013 1:00 PM\n2,25/4/13\n", gzipped(clean), zipped("x", clean)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		first, err := read(data, tabular.Options{})
		if err != nil {
			return
		}
		if again, err := pipeline.ReadArrow(must(first.Arrow()), 1<<30); err != nil || again.Hash() != first.Hash() {
			t.Errorf("the table does not survive storing: %v", err)
		}
	})
}
