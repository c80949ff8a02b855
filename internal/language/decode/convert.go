package decode

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path"
	"reflect"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// converter turns one HCL value into a Go value, checking units and limits.
type converter struct {
	files    *recorder.Recorder
	starts   []string // of a relative path, in a module
	pending  bool     // something in the value waits for a stage
	warnings []string // about columns that are not used

	checkModel func(kind string) error // the stage's [pipeline.Spec.CheckModel], or nil
}

var rawType = reflect.TypeFor[*cty.Value]()

// field sets a struct's field. A null leaves an optional one as it is.
func (c *converter) field(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	if v.IsKnown() && v.IsNull() && f.Optional && f.Type != rawType {
		return nil
	}
	return value.AtCell(c.value(v, f, name, target), v)
}

// formFor is the field that takes v, if the argument may be a list or a single value.
func formFor(f *schema.Field, marked cty.Value) *schema.Field {
	v, _ := marked.Unmark()
	if f.OtherForm == nil || !v.IsKnown() || v.IsNull() {
		return f
	}
	return f.FormFor(value.IsList(v))
}

func hasField(fields []schema.Field, name string) bool {
	return slices.ContainsFunc(fields, func(f schema.Field) bool { return f.IsCalled(name) })
}

func (c *converter) value(marked cty.Value, f *schema.Field, name string, target reflect.Value) error {
	v, marks := marked.Unmark()
	switch t := target.Type(); {
	case t == rawType:
		c.pending = c.pending || !marked.IsWhollyKnown()
		target.Set(reflect.ValueOf(&marked))
	case !v.IsKnown():
		c.pending = true
	case v.IsNull() && t.Kind() == reflect.Pointer && t != schema.TableType:
	case v.IsNull():
		return value.WrongType(name, "given", v)
	case t == schema.TableType || schema.IsRows(t):
		return c.table(v, name, target)
	case t == schema.ModelType:
		return c.model(v, f, name, target)
	case t == schema.FileType || t == schema.ProgramType:
		return c.file(v, name, target)
	case t.Kind() == reflect.Pointer:
		target.Set(reflect.New(t.Elem()))
		return c.value(marked, f, name, target.Elem())
	case t.Kind() == reflect.Struct:
		return c.object(v, name, target)
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Map:
		return c.collection(v, f, name, target)
	default:
		return scalar(v, marks, f, name, target)
	}
	return nil
}

// model sets a model argument. Of a model that is still to come, it checks only the kind.
func (c *converter) model(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	if v.Type() != value.ModelType {
		return value.WrongType(name, "a stage's model", v)
	}
	kind, isPending := value.PendingModelKind(v)
	if !isPending {
		target.Set(reflect.ValueOf(v.EncapsulatedValue()).Elem())
		return nil
	}
	c.pending = true
	if f.Model != "" && kind != f.Model {
		return pipeline.Invalidf("", "Wrong kind of model", "This is a %s model, but a %s model is needed.", kind, f.Model)
	}
	if c.checkModel != nil {
		return c.checkModel(kind)
	}
	return nil
}

func scalar(v cty.Value, marks cty.ValueMarks, f *schema.Field, name string, target reflect.Value) error {
	want, noun := cty.Number, "a number"
	switch target.Kind() {
	case reflect.String:
		want, noun = cty.String, "text"
	case reflect.Bool:
		want, noun = cty.Bool, "true or false"
	}
	converted, err := convert.Convert(v, want)
	if err != nil {
		return value.WrongType(name, noun, v)
	}
	switch want {
	case cty.String:
		target.SetString(converted.AsString())
	case cty.Bool:
		target.SetBool(converted.True())
	default:
		x := value.Float(converted)
		for mark := range marks {
			if cell, ok := mark.(*value.CellMark); ok && cell.Value == x && x != 0 && cell.Unit != "" && f.Unit != "" && !unit.Same(cell.Unit, f.Unit) {
				return pipeline.Invalidf("", "Wrong unit", "%s must be in %s, but is given a cell in %s.", name, f.Unit, cell.Unit)
			}
		}
		if target.CanFloat() {
			target.SetFloat(x)
		} else if target.SetInt(int64(x)); x != math.Trunc(x) || math.Abs(x) > 1<<53 {
			return value.WrongType(name, "a whole number", v)
		}
	}
	if fault := f.Violation(target); fault != "" {
		return pipeline.Invalidf("", "Value out of range", "%s is %s.%s", name, fault, words.Suggest(target.String(), f.OneOf))
	}
	return nil
}

func (c *converter) collection(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	var errs []error
	if t := target.Type(); t.Kind() == reflect.Slice {
		if !value.IsList(v) {
			return value.WrongType(name, "a list", v)
		}
		target.Set(reflect.MakeSlice(t, v.LengthInt(), v.LengthInt()))
		for i, item := range v.AsValueSlice() {
			errs = append(errs, value.AtCell(c.value(item, f, fmt.Sprintf("%s[%d]", name, i), target.Index(i)), item))
		}
	} else {
		if !value.IsObject(v) {
			return value.WrongType(name, "a map, { key = value }", v)
		}
		target.Set(reflect.MakeMap(t))
		for key, item := range v.Elements() {
			element := reflect.New(t.Elem()).Elem()
			errs = append(errs, value.AtCell(c.value(item, f, fmt.Sprintf("%s[%q]", name, key.AsString()), element), item))
			target.SetMapIndex(reflect.ValueOf(key.AsString()).Convert(t.Key()), element)
		}
	}
	errs = slices.DeleteFunc(errs, func(err error) bool { return err == nil })
	return errors.Join(errs[:min(len(errs), 5)]...)
}

func (c *converter) object(v cty.Value, name string, target reflect.Value) error {
	schema.SetDefaults(target)
	fields := schema.Fields(target.Type())
	var given map[string]cty.Value
	var errs []error
	switch t := value.AsTable(v); {
	case t != nil && t.Pending:
		c.pending = true
		return nil
	case t != nil && t.Len() != 1:
		return pipeline.Invalidf("", "Not one row", "%s takes a table of one row, but this has %d. Pick one with where.", name, t.Len())
	case t != nil:
		given = value.Row(t, 0).AsValueMap()
	case value.IsObject(v):
		given = v.AsValueMap()
		names := make([]string, len(fields))
		for i, f := range fields {
			names[i] = f.PreferredName()
		}
		for _, key := range slices.Sorted(maps.Keys(given)) {
			if !hasField(fields, key) {
				errs = append(errs, pipeline.Invalidf("", "Unknown argument", "%s has no %q.%s It takes %s.", name, key, words.Suggest(key, names), words.List(names, 30)))
			}
		}
	default:
		return value.WrongType(name, "an object, { name = value }", v)
	}
	isGiven := func(name string) bool {
		_, ok := given[name]
		return ok
	}
	for i := range fields {
		f := &fields[i]
		if value.IsObject(v) { // a table may have columns that are not read
			errs = append(errs, f.CheckGivenOnce(isGiven))
		}
		key := f.GivenName(isGiven)
		if item, ok := given[key]; ok {
			f = formFor(f, item)
			errs = append(errs, c.field(item, f, name+"."+key, target.FieldByIndex(f.Index)))
		} else if !f.Optional {
			errs = append(errs, pipeline.Invalidf("", "Missing argument", "%s needs %q. %s", name, key, f.Doc))
		}
	}
	return errors.Join(errs...)
}

func (c *converter) table(v cty.Value, name string, target reflect.Value) error {
	t := value.AsTable(v)
	if t == nil {
		if !value.IsList(v) {
			return value.WrongType(name, "a table", v)
		}
		if !v.IsWhollyKnown() {
			c.pending = true
			return nil
		}
		if v.LengthInt() == 0 && target.Type() != schema.TableType {
			target.Set(reflect.MakeSlice(target.Type(), 0, 0))
			return nil
		}
		var err error
		if t, _, err = value.TableOfObjects(v); err != nil {
			return err
		}
		if err := checkWrittenColumns(t, name, target.Type()); err != nil {
			return err
		}
	}
	c.pending = c.pending || t.Pending
	if target.Type() == schema.TableType {
		target.Set(reflect.ValueOf(t.Table))
		return nil
	}
	c.warnings = append(c.warnings, schema.Overlooked(t.Table, target.Type())...)
	return schema.ReadRows(t.Table, target)
}

// checkWrittenColumns refuses a column that a stage would ignore, in a table
// written out in HCL. There it is a misspelling; a file may hold other columns.
func checkWrittenColumns(t *value.Table, name string, rows reflect.Type) error {
	if rows == schema.TableType {
		return nil
	}
	fields := schema.Fields(rows.Elem())
	var names []string
	for _, f := range fields {
		names = append(names, f.PreferredName())
	}
	for _, column := range t.Names() {
		if !hasField(fields, column) {
			return pipeline.Invalidf("", "Unknown column", "%s has no column %q.%s Its columns are %s.", name, column, words.Suggest(column, names), words.List(names, 30))
		}
	}
	return nil
}

func (c *converter) file(v cty.Value, name string, target reflect.Value) error {
	if t := value.AsTable(v); t != nil && target.Type() == schema.FileType {
		if file, ok := schema.TableFile(t.Table); ok {
			target.Set(reflect.ValueOf(file))
			return nil
		}
	}
	if v.Type() != cty.String {
		return value.WrongType(name, "a path", v)
	}
	located, err := c.locate(v.AsString(), target.Type() == schema.ProgramType)
	if err != nil {
		return err
	}
	if target.Type() == schema.ProgramType {
		program, err := c.files.Program(located)
		if err != nil {
			return pipeline.Invalidf("", "Cannot find the program", "%v. Install it, or give its path.", err)
		}
		target.Set(reflect.ValueOf(program))
		return nil
	}
	data, err := c.files.Read(located)
	if err != nil {
		return pipeline.Invalidf("", "Cannot read the file", "%v.", err)
	}
	target.Set(reflect.ValueOf(pipeline.File{Name: path.Base(v.AsString()), Data: data}))
	return nil
}

// Argument converts the argument at position i, from 0, of a function call.
func Argument[T any](v cty.Value, i int) (T, error) {
	var out T
	err := (&converter{}).value(v, &schema.Field{}, fmt.Sprintf("Argument %d", i+1), reflect.ValueOf(&out).Elem())
	return out, err
}
