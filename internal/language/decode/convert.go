package decode

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// converter turns one HCL value into a Go value, and checks its units and limits. In
// its methods, f has the tags, name is the value's name in messages, and target is set.
type converter struct {
	files      *recorder.Recorder
	starts     recorder.Starts
	checkModel func(kind string) error // may be nil
	forStage   bool                    // see [Decoder.ForStage]
	pending    bool                    // something in the value waits for a stage
	remarks    pipeline.Remarks        // the warnings and notes about the value
}

// maxItemErrors is how many items of a list or a map have their errors reported.
const maxItemErrors = 5

// rawType is the type of a field that takes any value as it is, with its marks.
var rawType = reflect.TypeFor[*cty.Value]()

// tableWithUnitsType is the type of a field that takes a table with the units that its columns do not state.
var tableWithUnitsType = reflect.TypeFor[*value.Table]()

// isWholeTable reports whether a field takes a table as it is, and not as rows.
func isWholeTable(t reflect.Type) bool { return t == schema.TableType || t == tableWithUnitsType }

// Argument converts the argument at position i, from 0, of a function call.
func Argument[T any](v cty.Value, i int) (T, error) {
	var out T
	err := (&converter{}).convert(v, &schema.Field{}, fmt.Sprintf("Argument %d", i+1), reflect.ValueOf(&out).Elem())
	return out, err
}

// field sets a struct's field. A null leaves an optional one as it is.
func (c *converter) field(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	if v.IsKnown() && v.IsNull() && f.Optional && f.Type != rawType {
		return nil
	}
	err := c.convert(v, f, name, target)
	if err == nil && c.forStage {
		value.CheckUnit(&c.remarks, name, v, unit.Measure{Unit: f.Unit})
	}
	return value.AtCell(err, v)
}

// formFor is the field that takes v, if the argument may be a list or a single value.
func formFor(f *schema.Field, marked cty.Value) *schema.Field {
	v, _ := marked.Unmark()
	if f.OtherForm == nil || !v.IsKnown() || v.IsNull() {
		return f
	}
	return f.FormFor(value.IsList(v))
}

// convert chooses the conversion by the type of the target.
func (c *converter) convert(marked cty.Value, f *schema.Field, name string, target reflect.Value) error {
	v, marks := marked.Unmark()
	switch t := target.Type(); {
	case t == rawType:
		c.pending = c.pending || !marked.IsWhollyKnown()
		target.Set(reflect.ValueOf(&marked))
	case !v.IsKnown():
		c.pending = true
	case v.IsNull() && t.Kind() == reflect.Pointer && !isWholeTable(t): // it stays nil
	case v.IsNull():
		return value.WrongType(name, "given", v)
	case isWholeTable(t) || schema.IsRows(t):
		return c.table(v, name, target)
	case t == schema.ModelType:
		return c.model(v, f, name, target)
	case t == schema.FileType:
		return c.file(v, name, target)
	case t == schema.ProgramType:
		return c.program(v, name, target)
	case t.Kind() == reflect.Pointer:
		target.Set(reflect.New(t.Elem()))
		return c.convert(marked, f, name, target.Elem())
	case t.Kind() == reflect.Struct:
		return c.object(v, name, target)
	case t.Kind() == reflect.Slice:
		return c.list(v, f, name, target)
	case t.Kind() == reflect.Map:
		return c.mapping(v, f, name, target)
	default:
		return scalar(v, marks, f, name, target)
	}
	return nil
}

// model sets a model. Of a model whose stage has not run, it checks only the kind.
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
		return finding.WrongModel.Invalidf("", "This is a %s model, but a %s model is needed.", kind, f.Model)
	}
	if c.checkModel != nil {
		return c.checkModel(kind)
	}
	return nil
}

// scalar sets a text, a truth value or a number.
func scalar(v cty.Value, marks cty.ValueMarks, f *schema.Field, name string, target reflect.Value) error {
	switch target.Kind() {
	case reflect.String:
		text, err := convert.Convert(v, cty.String)
		if err != nil {
			return value.WrongType(name, "text", v)
		}
		target.SetString(text.AsString())
	case reflect.Bool:
		truth, err := convert.Convert(v, cty.Bool)
		if err != nil {
			return value.WrongType(name, "true or false", v)
		}
		target.SetBool(truth.True())
	default:
		if err := setNumber(v, marks, f, name, target); err != nil {
			return err
		}
	}
	if violation := f.Violation(target); violation != "" {
		return finding.OutOfRange.Invalidf("", "%s is %s.%s", name, violation, words.Suggest(target.String(), f.OneOf))
	}
	return nil
}

func setNumber(v cty.Value, marks cty.ValueMarks, f *schema.Field, name string, target reflect.Value) error {
	converted, err := convert.Convert(v, cty.Number)
	if err != nil {
		return value.WrongType(name, "a number", v)
	}
	x := value.Float(converted)
	if other := value.ConflictingUnit(x, marks, f.Unit); other != "" {
		return finding.WrongUnit.Invalidf("", "%s must be in %s, but is given a value in %s.\nConvert it with convert(x, %[3]q, %[2]q).", name, f.Unit, other)
	}
	if target.CanFloat() {
		target.SetFloat(x)
		return nil
	}
	target.SetInt(int64(x))
	if x != math.Trunc(x) || math.Abs(x) > 1<<53 { // above that, a float64 skips whole numbers
		return value.WrongType(name, "a whole number", v)
	}
	return nil
}

func (c *converter) list(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	if !value.IsList(v) {
		return value.WrongType(name, "a list", v)
	}
	target.Set(reflect.MakeSlice(target.Type(), v.LengthInt(), v.LengthInt()))
	var errs []error
	for i, item := range v.AsValueSlice() {
		err := c.convert(item, f, fmt.Sprintf("%s[%d]", name, i), target.Index(i))
		errs = addItemError(errs, value.AtCell(err, item))
	}
	return errors.Join(errs...)
}

func (c *converter) mapping(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	if !value.IsObject(v) {
		return value.WrongType(name, "a map, { key = value }", v)
	}
	t := target.Type()
	target.Set(reflect.MakeMap(t))
	var errs []error
	for key, item := range v.Elements() {
		element := reflect.New(t.Elem()).Elem()
		err := c.convert(item, f, fmt.Sprintf("%s[%q]", name, key.AsString()), element)
		errs = addItemError(errs, value.AtCell(err, item))
		target.SetMapIndex(reflect.ValueOf(key.AsString()).Convert(t.Key()), element)
	}
	return errors.Join(errs...)
}

func addItemError(errs []error, err error) []error {
	if err == nil || len(errs) >= maxItemErrors {
		return errs
	}
	return append(errs, err)
}

// object sets a struct from an object, or from a table of one row.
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
		return schema.NotOneRow.Invalidf("", "%s takes a table of one row, but this has %d.\nSelect one with where.", name, t.Len())
	case t != nil:
		given = value.Row(t, 0).AsValueMap()
		schema.ReportColumns(&c.remarks, name, t.Table, fields)
	case value.IsObject(v):
		given = v.AsValueMap()
		errs = unknownKeys(given, fields, name)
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
			errs = append(errs, finding.MissingArgument.Invalidf("", "%s needs %q.\n%s", name, key, f.Doc))
		}
	}
	return errors.Join(errs...)
}

// unknownKeys returns an error for each key of an object that is not a field.
func unknownKeys(object map[string]cty.Value, fields []schema.Field, name string) (errs []error) {
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if !schema.HasField(fields, key) {
			names := preferredNames(fields)
			errs = append(errs, finding.UnknownArgument.Invalidf("", "%s takes no key %q.%s\nIt takes %s.", name, key, words.Suggest(key, names), words.List(names, 30)))
		}
	}
	return errs
}

// table sets a table or a slice of rows, from a table or from a list of objects.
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
		if v.LengthInt() == 0 && !isWholeTable(target.Type()) {
			target.Set(reflect.MakeSlice(target.Type(), 0, 0))
			return nil
		}
		var marks cty.ValueMarks
		var err error
		if t, marks, err = value.TableOfObjects(v); err != nil {
			return err
		}
		_, warnings := value.TakeWarnings(cty.True.WithMarks(marks))
		for _, warning := range warnings {
			c.remarks.Report(warning)
		}
		if err := checkWrittenColumns(t, name, target.Type()); err != nil {
			return err
		}
	}
	c.pending = c.pending || t.Pending
	if target.Type() == tableWithUnitsType {
		target.Set(reflect.ValueOf(t))
		return nil
	}
	if target.Type() == schema.TableType {
		given := t.Table
		if c.forStage {
			given = t.WithInferredUnits()
			t.CheckAllRowUnits(&c.remarks)
		}
		target.Set(reflect.ValueOf(given))
		return nil
	}
	if err := schema.ReadRows(t.Table, target); err != nil {
		return err
	}
	fields := schema.Fields(target.Type().Elem())
	schema.ReportColumns(&c.remarks, name, t.Table, fields)
	t.CheckInferredUnits(&c.remarks, name, fields)
	return nil
}

// checkWrittenColumns refuses a column that a stage would ignore, in a table that is
// written out in HCL. There it is a misspelling, whereas a file may have other columns.
func checkWrittenColumns(t *value.Table, name string, rows reflect.Type) error {
	if isWholeTable(rows) {
		return nil
	}
	fields := schema.Fields(rows.Elem())
	for _, column := range t.Names() {
		if !schema.HasField(fields, column) {
			names := preferredNames(fields)
			return finding.UnknownArgument.Invalidf("", "%s takes no column %q.%s\nCorrect or remove it. The columns that it takes are %s.", name, column, words.Suggest(column, names), words.List(names, 30))
		}
	}
	return nil
}
