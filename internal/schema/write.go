package schema

import (
	"math"
	"reflect"

	"github.com/pecten-engine/pecten/pipeline"
)

// Table writes structs with col tags as a table. A nil pointer is a null.
func Table[T any](rows []T) (*pipeline.Table, error) { return WriteRows(reflect.ValueOf(rows)) }

// WriteRows writes a slice of row structs as a table.
func WriteRows(rows reflect.Value) (*pipeline.Table, error) {
	fields := Fields(rows.Type().Elem())
	columns := make([]pipeline.Column, len(fields))
	for i, f := range fields {
		columns[i] = f.writeColumn(rows).Described(f.Unit, f.Doc)
	}
	return pipeline.NewTable(columns...)
}

func (f *Field) writeColumn(rows reflect.Value) pipeline.Column {
	switch ColumnType(f.Type) {
	case pipeline.Text:
		texts, null := gather(rows, f, reflect.Value.String)
		return pipeline.TextColumn(f.Name, texts, null)
	case pipeline.Bool:
		bools, null := gather(rows, f, reflect.Value.Bool)
		return pipeline.BoolColumn(f.Name, bools, null)
	}
	numbers, null := gather(rows, f, func(v reflect.Value) float64 {
		if v.CanInt() {
			return float64(v.Int())
		}
		return v.Float()
	})
	return pipeline.NumberColumn(f.Name, numbers, null)
}

func gather[T any](rows reflect.Value, f *Field, get func(reflect.Value) T) (cells []T, null []bool) {
	cells = make([]T, rows.Len())
	if f.Type.Kind() == reflect.Pointer || f.NaNNull {
		null = make([]bool, rows.Len())
	}
	for i := range cells {
		if v := reflect.Indirect(rows.Index(i).FieldByIndex(f.Index)); v.IsValid() && (!f.NaNNull || !math.IsNaN(v.Float())) {
			cells[i] = get(v)
		} else {
			null[i] = true
		}
	}
	return cells, null
}

// ColumnType is the type of column that holds a row struct's field.
func ColumnType(t reflect.Type) pipeline.Type {
	switch Element(t).Kind() {
	case reflect.String:
		return pipeline.Text
	case reflect.Bool:
		return pipeline.Bool
	}
	return pipeline.Number
}

// Results turns a kind's Result struct into tables by name. The entries of a
// map are named field.key, and a model or a file is a table of one row.
func Results(result reflect.Value) (map[string]*pipeline.Table, error) {
	tables := map[string]*pipeline.Table{}
	for _, f := range Fields(result.Type()) {
		v := result.FieldByIndex(f.Index)
		var err error
		switch x := v.Interface().(type) {
		case *pipeline.Table:
			tables[f.Name] = x
			if x == nil { // a result that was not set is an empty table
				tables[f.Name], err = pipeline.NewTable()
			}
		case map[string]*pipeline.Table:
			for key, t := range x {
				tables[f.Name+"."+key] = t
			}
		case map[string]pipeline.File:
			for key, file := range x {
				tables[f.Name+"."+key] = FileTable(file)
			}
		case pipeline.Model:
			tables[f.Name] = ModelTable(x)
		default:
			tables[f.Name], err = WriteRows(v)
		}
		if err != nil {
			return nil, unusableResult.Failf("In the result %q, %v.\nCheck the data for extreme values and wrong units.", f.Name, err)
		}
	}
	return tables, nil
}
