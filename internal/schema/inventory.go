package schema

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// inventory lists what the arguments of one call contain, at any depth. Each item has
// a path such as survey.trawl.index, without brackets so that it can be a finding's subject.
type inventory struct {
	tables   []givenTable
	numbers  []givenNumbers
	texts    []string
	lastYear bool // the stage's own argument last_year is set
}

// givenNumbers is an argument that is a number or a list of numbers.
type givenNumbers struct {
	path   string
	field  *Field
	values []float64
}

// givenTable is a table argument. Either rows or watcher is set.
type givenTable struct {
	path    string
	field   *Field
	rows    reflect.Value // a slice of row structs
	watcher *watcher      // of a *pipeline.Table

	siblings siblings // of a *pipeline.Table
}

// column is a column that the kind has read, or nil.
func (g givenTable) column(name string) *pipeline.Column {
	if g.watcher != nil {
		return g.watcher.column(name)
	}
	for _, f := range Fields(g.rows.Type().Elem()) {
		if f.Name == name {
			return new(f.writeColumn(g.rows))
		}
	}
	return nil
}

// names lists the table's columns.
func (g givenTable) names() (names []string) {
	if g.watcher != nil {
		return g.watcher.table.Names()
	}
	for _, f := range Fields(g.rows.Type().Elem()) {
		names = append(names, f.Name)
	}
	return names
}

// add lists what is in v, the value of the field f. It returns a copy of v in which each
// *pipeline.Table is watched. v is not changed, since the caller may use it again.
func (in *inventory) add(v reflect.Value, f *Field, path string) reflect.Value {
	t := v.Type()
	switch {
	case t.Kind() != reflect.Struct && v.IsZero(): // there is nothing in it
	case t == TableType:
		table, _ := reflect.TypeAssert[*pipeline.Table](v)
		w := newWatcher(table)
		in.tables = append(in.tables, givenTable{path: path, field: f, watcher: w})
		return reflect.ValueOf(w.table.Watched(w))
	case IsRows(t):
		in.tables = append(in.tables, givenTable{path: path, field: f, rows: v})
	case IsObject(t):
		return in.addObject(v, path)
	case t.Kind() == reflect.Pointer:
		copied := reflect.New(t.Elem())
		copied.Elem().Set(in.add(v.Elem(), f, path))
		return copied
	case t == reflect.TypeFor[[]float64]():
		values, _ := reflect.TypeAssert[[]float64](v)
		in.numbers = append(in.numbers, givenNumbers{path, f, values})
	case t.Kind() == reflect.Slice:
		copied := reflect.MakeSlice(t, v.Len(), v.Len())
		for i := range v.Len() {
			copied.Index(i).Set(in.add(v.Index(i), f, path+"."+itemName(v.Index(i), i)))
		}
		return copied
	case t.Kind() == reflect.Map:
		return in.addMap(v, f, path)
	case t.Kind() == reflect.String:
		in.texts = append(in.texts, v.String())
	case v.CanFloat():
		in.numbers = append(in.numbers, givenNumbers{path, f, []float64{v.Float()}})
	case path == "last_year":
		in.lastYear = true
	}
	return v
}

func (in *inventory) addObject(v reflect.Value, path string) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	fields := Fields(v.Type())
	for i := range fields {
		for f := &fields[i]; f != nil; f = f.OtherForm {
			field := copied.FieldByIndex(f.Index)
			field.Set(in.add(field, f, words.Join(".", path, f.PreferredName())))
			if f.Type == TableType && !field.IsNil() { // a default cannot be told from a given value here
				in.tables[len(in.tables)-1].siblings = siblingsIn(v, func(string) bool { return true })
			}
		}
	}
	return copied
}

func (in *inventory) addMap(v reflect.Value, f *Field, path string) reflect.Value {
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	copied := reflect.MakeMap(v.Type())
	for _, key := range keys {
		copied.SetMapIndex(key, in.add(v.MapIndex(key), f, path+"."+key.String()))
	}
	return copied
}

// itemName is the label of a block, or else the item's index in its list.
func itemName(item reflect.Value, index int) string {
	item = reflect.Indirect(item)
	if item.IsValid() && IsObject(item.Type()) && item.Type() != TableType.Elem() {
		if f := LabelField(item.Type()); f != nil {
			return item.FieldByIndex(f.Index).String()
		}
	}
	return strconv.Itoa(index)
}
