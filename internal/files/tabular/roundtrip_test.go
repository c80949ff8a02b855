package tabular_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

// A random table has these columns. A cell is nil, or an int, string, float64, time.Time or bool.
var header = []any{"row", "label", "x", "day", "shot", "ok"}

const missingCode = -999.9

func randomRows(t *rapid.T) (rows [][]any) {
	awkward := rapid.SampledFrom([]string{"37E5", "7.10", "007", "1e5", "+5", "2.0", "12345678901234567", "6460c"})
	labels := rapid.OneOf(awkward, rapid.SampledFrom([]string{"7.1", "12", "Sète", "a, \"b\"", "#3", "x;y"}))
	for i := range rapid.IntRange(1, 8).Draw(t, "rows") {
		day := time.Unix(86400*rapid.Int64Range(-20_000, 30_000).Draw(t, "day"), 0).UTC()
		row := []any{
			i + 1, labels.Draw(t, "label"), rapid.OneOf(rapid.Map(rapid.Int64Range(0, 1e14), func(n int64) float64 { return float64(n) / 1e6 }), rapid.SampledFrom([]float64{1.234, 0.1, 999, missingCode})).Draw(t, "x"),
			day, day.Add(time.Duration(rapid.IntRange(1, 86399).Draw(t, "second")) * time.Second), rapid.Bool().Draw(t, "ok"),
		}
		for j := 1; j < len(row) && i > 0; j++ {
			if rapid.IntRange(0, 4).Draw(t, "null") == 0 {
				row[j] = nil
			}
		}
		rows = append(rows, row)
	}
	rows[0][1] = awkward.Draw(t, "first") // labels that all read as numbers and back are numbers
	return rows
}

// want is the table that every format must give.
func want(rows [][]any) *pipeline.Table {
	var columns []pipeline.Column
	for j, name := range header {
		numbers := make([]float64, len(rows))
		texts := make([]string, len(rows))
		truths := make([]bool, len(rows))
		null := make([]bool, len(rows))
		for i, row := range rows {
			null[i] = row[j] == nil || row[j] == missingCode
			switch v := row[j].(type) {
			case int:
				numbers[i] = float64(v)
			case float64:
				numbers[i] = v
			case string:
				texts[i] = v
			case bool:
				truths[i] = v
			case time.Time:
				texts[i] = v.Format(map[any]string{"day": time.DateOnly, "shot": "2006-01-02T15:04:05"}[name])
			}
		}
		switch name := fmt.Sprint(name); name {
		case "row", "x":
			columns = append(columns, pipeline.NumberColumn(name, numbers, null))
		case "ok":
			columns = append(columns, pipeline.BoolColumn(name, truths, null))
		default:
			columns = append(columns, pipeline.TextColumn(name, texts, null))
		}
	}
	return must(pipeline.NewTable(columns...))
}

// text writes as R does, with labels in quotes.
func text(rows [][]any, delimiter, decimal, null, date string) string {
	var b strings.Builder
	for _, row := range append([][]any{header}, rows...) {
		var cells []string
		for j, v := range row {
			cell := strings.ToUpper(fmt.Sprint(v))
			switch v := v.(type) {
			case nil:
				cell = null
			case string:
				cell = `"` + strings.ReplaceAll(v, `"`, `""`) + `"`
			case float64:
				cell = strings.Replace(pipeline.FormatNumber(v), ".", decimal, 1)
			case time.Time:
				cell = `"` + v.Format(date+map[int]string{4: " 15:04:05"}[j]) + `"`
			}
			cells = append(cells, cell)
		}
		b.WriteString(strings.Join(cells, delimiter) + "\r\n")
	}
	return b.String()
}

func asBook(rows [][]any) string {
	all := [][]any{header}
	for _, row := range rows {
		row = slices.Clone(row)
		for j, v := range row {
			if day, ok := v.(time.Time); ok {
				row[j] = formatted{25569 + float64(day.Unix())/86400, "dd mmm yy"}
			}
		}
		all = append(all, row)
	}
	return book("C2", nil, all...)
}

func asArrow(rows [][]any) string {
	types := []arrow.DataType{
		arrow.PrimitiveTypes.Int32, &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String},
		arrow.PrimitiveTypes.Float64, arrow.FixedWidthTypes.Date32, &arrow.TimestampType{Unit: arrow.Microsecond}, arrow.FixedWidthTypes.Boolean,
	}
	var fields []arrow.Field
	var arrays []arrow.Array
	for j, typ := range types {
		b := array.NewBuilder(memory.DefaultAllocator, typ)
		for _, row := range rows {
			switch v := row[j].(type) {
			case nil:
				b.AppendNull()
			case time.Time:
				must(0, b.AppendValueFromString(v.Format(map[int]string{3: time.DateOnly, 4: time.DateTime}[j])))
			default:
				must(0, b.AppendValueFromString(fmt.Sprint(v)))
			}
		}
		fields = append(fields, arrow.Field{Name: fmt.Sprint(header[j]), Type: typ, Nullable: true})
		arrays = append(arrays, b.NewArray())
	}
	var out strings.Builder
	schema := arrow.NewSchema(fields, nil)
	w := ipc.NewWriter(&out, ipc.WithSchema(schema), ipc.WithLZ4())
	must(0, errors.Join(w.Write(array.NewRecord(schema, arrays, int64(len(rows)))), w.Close()))
	return out.String()
}

// asR serialises a data frame. Times without a zone are the package chron's.
func asR(rows [][]any) string {
	b := []byte("X\n")
	ints := func(xs ...int) {
		for _, x := range xs {
			b = binary.BigEndian.AppendUint32(b, uint32(x))
		}
	}
	char := func(v any) {
		if text, ok := v.(string); ok {
			ints(9, len(text))
			b = append(b, text...)
		} else {
			ints(9, -1)
		}
	}
	attribute := func(name string, texts ...any) {
		ints(0x402, 1)
		char(name)
		if texts != nil {
			ints(16, len(texts))
		}
		for _, text := range texts {
			char(text)
		}
	}
	ints(2, 0, 0, 0x313, len(header))
	for j, typ := range []int{13, 16, 14, 0x30e, 0x30e, 10} {
		ints(typ, len(rows))
		for _, row := range rows {
			x := math.NaN()
			switch v := row[j].(type) {
			case time.Time:
				x = float64(v.Unix()) / 86400
			case float64:
				x = v
			}
			switch typ {
			case 16:
				char(row[j])
			case 13:
				ints(row[j].(int))
			case 10:
				ints(map[any]int{true: 1, false: 0, nil: math.MinInt32}[row[j]])
			default:
				b = binary.BigEndian.AppendUint64(b, math.Float64bits(x))
			}
		}
		if typ == 0x30e {
			attribute("class", map[int]string{3: "Date", 4: "dates"}[j])
			ints(254)
		}
	}
	attribute("names", header...)
	attribute("class", "data.frame")
	attribute("row.names")
	ints(13, 2, math.MinInt32, -len(rows), 254)
	return string(b)
}

func asGeoJSON(rows [][]any) string {
	var features []string
	table := want(rows)
	for i, row := range rows {
		properties := map[string]any{}
		for j, v := range row {
			if _, ok := v.(time.Time); ok {
				v = table.Columns()[j].Text(i)
			}
			properties[fmt.Sprint(header[j])] = v
		}
		features = append(features, fmt.Sprintf(`{"properties": %s, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[1,0],[1,1],[0,0]]]}}`, must(json.Marshal(properties))))
	}
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + "]}"
}

func TestEveryFormatGivesTheSameTable(t *testing.T) {
	stagetest.Property(t, func(t *rapid.T) {
		rows := randomRows(t)
		csv, expected := text(rows, ",", ".", "NA", time.DateOnly), want(rows)
		for name, data := range map[string]string{
			"csv": csv, "gzip": gzipped(csv), "zip": zipped("x", csv), "tabs": text(rows, "\t", ".", "", "2 Jan 2006"), "spaces": text(rows, "  ", ".", "NA", "2006/01/02"),
			"commas": text(rows, ";", ",", "", "02.01.2006"), "xlsx": asBook(rows), "arrow": asArrow(rows), "rds": asR(rows), "x.geojson": asGeoJSON(rows),
		} {
			opt := options{Missing: everywhere("-999.90")}
			if name == "commas" {
				opt = options{Missing: everywhere("-999,90"), Decimal: ","}
			}
			read, remarks, err := tabular.Read([]tabular.File{{Name: name, Data: []byte(data)}}, opt)
			if err != nil || remarks.Warnings != nil {
				t.Fatalf("%s: %v %v", name, err, remarks.Warnings)
			}
			var columns []pipeline.Column
			for _, name := range expected.Names() {
				columns = append(columns, *read.Column(name))
			}
			if got := must(pipeline.NewTable(columns...)); got.Hash() != expected.Hash() {
				t.Fatalf("%s gives\n%swant\n%s", name, tabular.CSV(got, false), tabular.CSV(expected, false))
			}
		}
	})
}
