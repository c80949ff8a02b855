package tabular_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/xuri/excelize/v2"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

// formatted is a number with its format code.
type formatted struct {
	x    float64
	code string
}

// book writes rows from a corner such as B3 on. A string that starts with = is a formula.
func book(corner string, edit func(*excelize.File), rows ...[]any) string {
	f := excelize.NewFile()
	left, top, _ := excelize.CellNameToCoordinates(corner)
	for i, row := range rows {
		for j, v := range row {
			at := must(excelize.CoordinatesToCellName(left+j, top+i))
			if n, ok := v.(formatted); ok {
				must(0, f.SetCellStyle("Sheet1", at, at, must(f.NewStyle(&excelize.Style{CustomNumFmt: &n.code}))))
				v = n.x
			}
			must(0, f.SetCellValue("Sheet1", at, v))
		}
	}
	if edit != nil {
		edit(f)
	}
	return must(f.WriteToBuffer()).String()
}

func TestWorkbooks(t *testing.T) {
	column := func(header string, cells ...any) string {
		rows := [][]any{{"i", header}}
		for i, cell := range cells {
			rows = append(rows, []any{i, cell})
		}
		return book("A1", nil, rows...)
	}
	in1904 := func(f *excelize.File) {
		must(0, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	}
	merge := func(f *excelize.File) { must(0, f.MergeCell("Sheet1", "A2", "A3")) }
	check(t, []reading{
		{name: "date formats", data: fixture("date-formats.xlsx"), want: "year,month,ymd,md,sas,marked,lat\n" + strings.Repeat("2013-04-25,", 5) + "1234,413050\n"},
		{name: "formulas", data: fixture("formula-no-value.xlsx"), want: "year,a,tot\n2012,2,\n2013,3,\n", code: "workbook.uncalculated-formula", said: `never calculated.*C2 \(tot\) and C3`},
		{name: "a cell beside", data: fixture("cells-beside-table.xlsx"), want: "year,catch\n2001,10\n2002,20\n2003,15\n", code: "workbook.cells-beside-table", said: `E3.*range = "A1:B"`, advice: &options{Range: "A1:B"}},
		{name: "far from the corner", data: book("F4", nil, []any{"a", "b"}, []any{1, "x"}, []any{2, "y"}), want: "a,b\n1,x\n2,y\n", advice: &options{Range: "F4:G6"}},
		{name: "text cells", data: column("s", "37E5", "7.10", 7.1), want: "i,s\n0,37E5\n1,7.10\n2,7.1\n"},
		{name: "numbers as text", data: column("n", "12", 1.234, "1,5", "NA"), want: "i,n\n0,12\n1,1.234\n2,1.5\n3,\n"},
		{name: "stored numbers and a decimal comma", data: column("n", 1.234, "<1", 99.9), options: options{Decimal: ",", Replace: byColumn{"<1": "0,5"}, Missing: everywhere("99,9")}, want: "i,n\n0,1.234\n1,0.5\n2,\n"},
		{name: "every digit", data: book("A1", func(f *excelize.File) { must(0, f.SetCellDefault("Sheet1", "A2", "0.30000000000000004")) }, []any{"x"}), want: "x\n0.30000000000000004\n"},
		{name: "times", data: column("t", formatted{0.5 + 1.0/48, "h:mm AM/PM"}, formatted{0.25, "mm:ss.0"}), want: "i,t\n0,12:30:00\n1,06:00:00\n"},
		{name: "times as numbers", data: column("t", formatted{0.25, "hh:mm"}), options: options{Types: byColumn{"t": "number"}}, want: "i,t\n0,0.25\n"},
		{name: "dates with times", data: column("t", formatted{41389.75, `[$-409]d\-mmm;@`}, formatted{59, "mmm"}), want: "i,t\n0,2013-04-25T18:00:00\n1,1900-02-28\n"},
		{name: "no dates", data: column("n", formatted{5, `[Red]0.0 \d`}, formatted{6, "0.00E+00"}, formatted{7, `General" days"`}), want: "i,n\n0,5\n1,6\n2,7\n"},
		{name: "1904", data: book("A1", in1904, []any{"d"}, []any{formatted{39927, "yyyy"}}), want: "d\n2013-04-25\n"},
		{name: "hours", data: column("soak", formatted{1.5, "[h]:mm"}), want: "i,soak\n0,1.5\n", code: "workbook.time-in-days[soak]", said: "in days", advice: &options{Types: byColumn{"soak": "number"}}},
		{name: "per cent", data: column("CV (%)", formatted{0.07, "0%"}), want: "i,cv\n0,0.07\n", code: "workbook.percent-scale[cv]", said: "percent = ", advice: &options{Percent: "points"}, then: "i,cv\n0,7\n"},
		{name: "merged cells", data: book("A1", merge, []any{"y", "n"}, []any{2012, 1}, []any{nil, 2}), want: "y,n\n2012,1\n,2\n", code: "workbook.merged-cells", said: "merged.*A2:A3"},
		{name: "a footnote", data: book("A1", nil, []any{"p", "n"}, []any{"MA", 1}, []any{"Source: made up"}), want: "p,n\nMA,1\nSource: made up,\n", code: "input.footnote-row", said: "footnote", advice: &options{LastLine: 2}, then: "p,n\nMA,1\n"},
		{name: "a setting for text", data: column("n", 1), options: options{Delimiter: ";"}, want: "i,n\n0,1\n", code: "argument.unused[delimiter]", said: "no use for delimiter"},
		{name: "names", data: book("A1", nil, []any{1, 2, 3}), options: options{Names: []string{"a", "b"}}, code: "input.wrong-names", said: "names has 2.*range", advice: &options{Names: []string{"a", "b"}, Range: "A:B"}, then: "a,b\n1,2\n"},
	})
}

// arrowColumn is a stream with the one column x, from its values in JSON.
func arrowColumn(typ arrow.DataType, values string) string {
	a, _, err := array.FromJSON(memory.DefaultAllocator, typ, strings.NewReader(values), array.WithUseNumber())
	must(0, err)
	var b strings.Builder
	schema := arrow.NewSchema([]arrow.Field{{Name: "x", Type: typ, Nullable: true}}, nil)
	w := ipc.NewWriter(&b, ipc.WithSchema(schema))
	must(0, errors.Join(w.Write(array.NewRecord(schema, []arrow.Array{a}, int64(a.Len()))), w.Close()))
	return b.String()
}

func TestArrow(t *testing.T) {
	check(t, []reading{
		{name: "decimals", data: fixture("arrow-decimal.arrow"), want: "s,n\nshort,1.5\na string longer than twelve bytes,\n,3\n"},
		{name: "a null in a dictionary", data: fixture("arrow-dictionary-null.arrow"), want: "region,n\nMA,1\n,2\nGB,3\n"},
		{name: "Polars's LZ4", data: fixture("arrow-polars-lz4.arrow"), want: "s,n\nshort,1.5\na string longer than twelve bytes,\n,3\n"},
		{name: "a code in single precision", data: arrowColumn(arrow.PrimitiveTypes.Float32, "[0.1, -99.9]"), options: options{Missing: everywhere("-99.9")}, want: "x\n0.1\nNA\n"},
		{name: "numbers and a decimal comma", data: arrowColumn(arrow.PrimitiveTypes.Float64, "[1.234, 9]"), options: options{Decimal: ",", Missing: everywhere("9")}, want: "x\n1.234\nNA\n"},
		{name: "an infinity", data: arrowColumn(arrow.PrimitiveTypes.Float64, `[1, "+Inf"]`), code: "table.bad-value", said: `line 2.*missing = \["Inf"\]`, advice: &options{Missing: everywhere("Inf")}, then: "x\n1\nNA\n"},
		{name: "long identifiers", data: arrowColumn(arrow.PrimitiveTypes.Int64, "[12345678901234567, 2]"), want: "x\n12345678901234567\n2\n"},
		{name: "no zone", data: arrowColumn(&arrow.TimestampType{Unit: arrow.Second}, "[1366900200, 1366848000]"), want: "x\n2013-04-25T14:30:00\n2013-04-25\n"},
		{name: "a zone", data: arrowColumn(&arrow.TimestampType{Unit: arrow.Millisecond, TimeZone: "America/Halifax"}, "[1366900200500]"), want: "x\n2013-04-25T11:30:00.5-03:00\n"},
		{name: "a time", data: arrowColumn(arrow.FixedWidthTypes.Time32s, "[52200]"), want: "x\n14:30:00\n"},
		{name: "a duration", data: arrowColumn(arrow.FixedWidthTypes.Duration_ms, "[1500]"), want: "x\n1.5\n"},
		{name: "a range", data: fixture("arrow-decimal.arrow"), options: options{Range: "A1:A2"}, code: "argument.conflict", said: "takes no range"},
	})
}

// The values are those of testdata/make.R.
func TestRFiles(t *testing.T) {
	const tows = "tow,n,count,valid,stratum,port,id,sorted,day,shot,soak\n" +
		"1,2.5,1,true,37E5,Sète,7.1,1,2013-04-25,2013-12-31T23:30:00-04:00,30\n" +
		"2,,,,,NA,1e+05,2,,,45\n" +
		"3,,-3,false,007,,,3.5,1950-01-01,2013-07-01T00:00:00-03:00,\n"
	workspace := fixture("workspace.RData")
	readings := []reading{
		{name: "a small one", data: fixture("tows.rds"), want: "year,n\n2020,3\n2021,4\n"},
		{name: "a workspace", data: workspace, code: "input.which-table", said: `survey\$sizes, odd and tows.\sSet table`, advice: &options{Table: "tows"}, then: tows},
		{name: "a matrix in a list", data: workspace, options: options{Table: "survey$sizes"}, want: "column_1,y2012,y2013\n40,5,7\n45,3,8\n"},
		{name: "an infinity", data: workspace, options: options{Table: "odd"}, code: "table.bad-value", said: `line 2, column "x" is "Inf"`},
		{name: "lists, and no zone", data: workspace, options: options{Table: "odd", Missing: everywhere("Inf")}, code: "r.column-left-out[nested]", said: `r.no-time-zone\[when\].*no known zone`,
			want: "column_1,x,when\nnorth,1,1970-01-01T00:00:00Z\nsouth,,1970-01-01T23:59:59.5Z\n"},
		{name: "a long sequence", data: fixture("huge.rds"), code: "limit.too-large", said: "more than 10000 columns or 200 million cells"},
		{name: "cut short", data: fixture("plain.rds")[:300], code: "r.unreadable", said: "damaged or cut short"},
		{name: "ASCII", data: fixture("ascii.rds"), code: "r.unreadable", said: "ascii = TRUE"},
		{name: "SQLite", data: "SQLite format 3\x00", code: "input.unsupported-format", said: "an SQLite database.*Export"},
		{name: "an error page", data: "<!DOCTYPE html>\n<p>404", code: "input.unsupported-format", said: "a web page"},
	}
	for _, name := range []string{"gzip", "bzip2", "xz", "plain", "version2", "native"} {
		readings = append(readings, reading{name: name, data: fixture(name + ".rds"), want: tows})
	}
	check(t, readings)
}

func TestStockSynthesis(t *testing.T) {
	report := fixture("Report.sso")
	edited := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(report) }
	const derived = "label,quantity,year,value,sd\nSSB_Virgin,SSB_Virgin,,5000,300\nSSB_2001,SSB,2001,1250.5,110.25\nBratio_2001,Bratio,2001,0.2501,0.02\n"
	quantities := options{Table: "derived_quantities"}
	readings := []reading{
		{name: "no table", data: report, code: "input.which-table", said: "derived_quantities, time_series.*Set table", advice: &quantities, then: derived},
		{name: "from Windows", data: "\ufeff" + edited("\n", " \r\n"), options: quantities, want: derived},
		{name: "version 3.24", data: edited("V3.30.21.00", "V3.24f", "ES report:6\nB", "ES\nB", "Label Value  Std", "LABEL Value  Std"), options: quantities, want: derived},
		{name: "version 3.30.16", data: edited("\nDERIVED", "\n DERIVED", "\nTIME_S", "\n TIME_S"), options: quantities, want: derived},
		{name: "version 3.04", data: edited("#V3.30.21.00", "SS-V3.04b", "ES report:6\nB", "ES\nB"), options: quantities, want: derived},
		{name: "without its first line", file: "Report.sso", data: edited("#V3.", "", " ", "\t"), options: quantities, want: derived},
		{name: "no quantities", data: edited("\nDERIVED", "\nOTHER"), options: quantities, code: "stock-synthesis.unreadable", said: "no section DERIVED_QUANTITIES"},
		{name: "no rows", data: edited("CumNorm\n", "CumNorm\n\n"), options: quantities, code: "stock-synthesis.unreadable", said: "no rows under the header on line 30"},
		{name: "no Hessian", data: edited(" 300\n", " 0\n", " 110.25", " 0", " 0.02 -37.5 0", " 0"), options: quantities, code: "stock-synthesis.no-sd", said: "every SD is 0",
			want: strings.NewReplacer(",300\n", ",\n", "110.25", "", "0.02\n", "\n").Replace(derived)},
		{name: "nan", data: edited("110.25", "-nan(ind)"), options: quantities, want: strings.Replace(derived, "110.25", "", 1), code: "stock-synthesis.not-finite", said: "nan or inf.*line 32"},
		{name: "not converged", data: edited("Level: 2e-05", "Level: 35.2"), options: quantities, want: derived, code: "stock-synthesis.large-gradient", said: "gradient on line 3 is 35.2"},
		{name: "cut short", data: report[:strings.Index(report, "0.25\nBratio")], options: quantities, code: "stock-synthesis.unreadable", said: "ends inside"},
		{name: "a cell is missing", data: edited("80  _", "80"), options: options{Table: "time_series"}, code: "stock-synthesis.unreadable", said: "line 38 has 8 cells"},
		{name: "a section is missing", data: edited("\nINDEX_2", "\nOTHER"), options: options{Table: "index_fits"}, code: "stock-synthesis.unreadable", said: "no section INDEX_2"},
	}
	for table, want := range map[string]string{
		"time_series":         "area,year,era,seas,spawnbio,recruit_0,dead_b_1,obs_cat_1,f_1\n1,2001,TIME,1,1250.5,700,90,90,0.125\n1,2002,FORE,1,1300,710,80,,0.1\n",
		"likelihood":          "component,value,lambda\nTOTAL,30.5,\nSurvey,-4.5,\nLaplace_obj_fun(info_only),29,\n",
		"likelihood_by_fleet": "component,fleet,value\nSurv_lambda,1,0\nSurv_lambda,2,1\nSurv_like,1,0\nSurv_like,2,-4.5\n",
		"index_fits":          "fleet,fleet_name,year,obs,exp,se,like_log_s,suprper,use\n2,007,2001,15,14.5,0.3,-1.2,,1\n",
		"run":                 "version,gradient,log_det_hessian,active_parameters\n3.30.21.00,0.00002,12.5,2\n",
		"parameters": "num,label,value,active_cnt,phase,min,max,init,used,status,sd,gradient,pr_type,prior,pr_sd,pr_like\n1,NatM,0.2,,-3,0.05,0.4,0.2,0.2,,,,No_prior,,,\n" +
			"2,SR_BH_steep,0.75,1,4,0.2,1,0.7,0.7,OK,0.125,0.00002,Normal,0.7,0.1,0.125\n3,Main_RecrDev_2001,-0.25,2,2,-5,5,0,0,act,0.3,1e-06,dev,,,\n",
	} {
		readings = append(readings, reading{name: table, data: report, options: options{Table: table}, want: want})
	}
	check(t, readings)
}

func TestShapefileCodePages(t *testing.T) {
	for _, c := range []struct {
		name, cpg, encoding string
		driver              byte
		want, said          string
	}{
		{"enc_ldid850", "", "", 2, "é", ""}, {"enc_CP850", "CP850", "", 0, "é", ""}, {"enc_CP850", "OEM 850\r\n", "", 0x57, "é", ""},
		{"enc_CP850", "", "", 0, "‚", "Set encoding"}, {"enc_CP850", "UTF-8", "", 0, "‚", "Set encoding"}, {"enc_CP850", "1252", "ibm850", 0, "é", ""},
	} {
		dbf := []byte(fixture(c.name + ".dbf"))
		dbf[29] = c.driver
		got, said := outcome(options{Encoding: c.encoding}, tabular.File{Name: "a.shp", Data: []byte(fixture(c.name + ".shp")), Open: func(name string) ([]byte, error) {
			return map[string][]byte{"a.dbf": dbf, "a.cpg": []byte(c.cpg)}[name], nil
		}})
		if !strings.Contains(got, "Baie Sainte-Marie "+c.want) || !strings.Contains(said, c.said) || (said == "") != (c.said == "") {
			t.Errorf("%+v: got %.60s, said %q", c, got, said)
		}
	}
}

// No setting and no file makes a reader panic.
func FuzzSettings(f *testing.F) {
	for _, name := range []string{"Report.sso", "date-formats.xlsx", "plain.rds"} {
		f.Add(fixture(name), "parameters", "", uint8(0))
	}
	f.Add("t\nT,a,b\nHH,1,\"2\"\nT,c\nHL,-9\n", "HL", "A1:C", uint8(6))
	f.Add("#,a,\n1,.,NA\n\n,2\n", "", "B2:", uint8(129))
	f.Fuzz(func(_ *testing.T, data, table, cells string, bits uint8) {
		opt := options{Table: table, Range: cells, HeaderLine: int(bits & 3), LastLine: int(bits >> 2 & 7), ShortRows: bits&32 != 0}
		if bits&64 != 0 {
			opt.Names = []string{"a", "b"}
		}
		if bits&128 != 0 {
			opt.Missing, opt.Replace = everywhere("-9"), byColumn{"1": "x", "": "0"}
		}
		outcome(opt, tabular.File{Name: "x", Data: []byte(data)})
	})
}
