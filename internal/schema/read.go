package schema

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Rows reads a table into structs with col tags. Other columns are not read.
func Rows[T any](t *pipeline.Table) ([]T, error) {
	var rows []T
	err := ReadRows(t, reflect.ValueOf(&rows).Elem())
	return rows, err
}

// Numbers reads a column that has no nulls. unit may be empty.
func Numbers(t *pipeline.Table, name, unit string) ([]float64, error) {
	return values[float64](t, Field{Name: name, Unit: unit})
}

// NullableNumbers reads a column in which a null is nil.
func NullableNumbers(t *pipeline.Table, name, unit string) ([]*float64, error) {
	return values[*float64](t, Field{Name: name, Unit: unit})
}

// Labels reads a column that has no nulls as text.
func Labels(t *pipeline.Table, name string) ([]string, error) {
	return values[string](t, Field{Name: name})
}

// NullableLabels reads a column as text in which a null is nil.
func NullableLabels(t *pipeline.Table, name string) ([]*string, error) {
	return values[*string](t, Field{Name: name})
}

func values[T any](t *pipeline.Table, f Field) ([]T, error) {
	out := make([]T, t.Len())
	f.Type = reflect.TypeFor[T]()
	if err := f.ReadColumn(t, reflect.ValueOf(out).Index); err != nil {
		return nil, err
	}
	return out, nil
}

// ReadRows reads a table into a settable slice of row structs.
func ReadRows(t *pipeline.Table, target reflect.Value) error {
	rows := reflect.MakeSlice(target.Type(), t.Len(), t.Len())
	fields := Fields(target.Type().Elem())
	expect(t, fields)
	errs := []error{misspelt(t, fields)}
	for i := range fields {
		f := &fields[i]
		errs = append(errs, f.ReadColumn(t, func(i int) reflect.Value { return rows.Index(i).FieldByIndex(f.Index) }))
	}
	for _, index := range placeFields(target.Type().Elem()) {
		for i := range t.Len() {
			rows.Index(i).FieldByIndex(index).Set(reflect.ValueOf(t.Place(i)))
		}
	}
	target.Set(rows)
	return errors.Join(errs...)
}

// misspelt refuses a file's unused column whose name is one typing mistake away
// from an absent optional column, since the stage would go on without it.
func misspelt(t *pipeline.Table, fields []Field) error {
	t = t.Watched(nil) // this check is not a use of the columns
	for _, c := range t.Columns() {
		if c.Len() == 0 || HasField(fields, c.Name) {
			continue
		}
		origins := c.Origins(0)
		if len(origins) == 0 || origins[0].File == "" {
			continue
		}
		for _, f := range fields {
			if f.Optional && isMistyped(c.Name, f.Name) && t.Column(f.ColumnIn(t)) == nil {
				return misspeltColumn.Invalidf("", "%s has a column %q, which this stage would ignore. Did you mean %q?\nRename it, or leave it out with select.", origins[0].File, c.Name, f.Name)
			}
		}
	}
	return nil
}

// Find is the named column, or an error that lists the ones there are.
func Find(t *pipeline.Table, name string) (*pipeline.Column, error) {
	if c := t.Column(name); c != nil {
		return c, nil
	}
	table := "The table"
	if t.Len() > 0 && len(t.Names()) > 0 {
		if cells := t.Column(t.Names()[0]).Origins(0); len(cells) > 0 && cells[0].File != "" {
			table += " from " + cells[0].File
		}
	}
	return nil, finding.MissingColumn.Invalidf("", "%s has no column %q.%s\nIts columns are %s.",
		table, name, words.Suggest(name, t.Names()), words.List(t.Names(), 20))
}

// maxFaults is how many bad cells of a column an error lists.
const maxFaults = 5

// ReadColumn reads the field's column into the values that target gives by row.
func (f *Field) ReadColumn(t *pipeline.Table, target func(row int) reflect.Value) error {
	name := f.ColumnIn(t)
	if f.Optional && t.Column(name) == nil {
		if f.Default != "" || f.NaNNull {
			for i := range t.Len() {
				f.setDefault(target(i))
			}
		}
		return nil
	}
	c, err := Find(t, name)
	if err != nil {
		return err
	}
	if err := f.checkUnit(c); err != nil {
		return err
	}
	NeedUnit(t, name, f.Unit)
	if percent := c.Unit == "%" || c.Unit == "percent"; percent && f.isFraction() {
		return finding.WrongUnit.Invalidf("", "Column %q is in percent, but a fraction is needed.\nDivide it by 100.", c.Name)
	}
	var faults []string
	count := 0
	for i := range c.Len() {
		if fault := f.readCell(c, i, target(i)); fault != "" {
			count++
			if count <= maxFaults {
				faults = append(faults, fmt.Sprintf("%v, column %q is %s.", c.Place(i), c.Name, fault))
			}
		}
	}
	if count > maxFaults {
		faults = append(faults, fmt.Sprintf("%d more rows are wrong too.", count-maxFaults))
	}
	if count > 0 {
		return finding.BadCell.Invalidf("", "%s", strings.Join(faults, "\n"))
	}
	if Element(f.Type).Kind() == reflect.String {
		return DistinctLabels(c)
	}
	return nil
}

// readCell sets v from one cell. If it cannot, fault completes the sentence "The cell is ...".
func (f *Field) readCell(c *pipeline.Column, row int, v reflect.Value) (fault string) {
	if c.IsNull(row) {
		switch {
		case v.Kind() == reflect.Pointer: // it stays nil
		case f.NaNNull, f.Default != "":
			f.setDefault(v)
		case f.Optional && v.Kind() == reflect.String: // it stays empty
		default:
			return "empty, but a value is needed"
		}
		return ""
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	switch v.Kind() {
	case reflect.String:
		// Read as numbers, the labels 7.1 and 7.10 would be one.
		if c.Type() == pipeline.Number && c.Number(row) != math.Trunc(c.Number(row)) {
			return fmt.Sprintf("the number %s, but a label is needed; set types = { %s = \"text\" } on its input", c.Text(row), c.Name)
		}
		v.SetString(c.Text(row))
	case reflect.Bool:
		b, err := strconv.ParseBool(c.Text(row))
		if err != nil {
			return fmt.Sprintf("%q, but must be true or false", c.Text(row))
		}
		v.SetBool(b)
	default:
		x, ok := CellNumber(c, row)
		if f.Clock && c.Type() == pipeline.Text {
			x, fault = clockCell(c, row)
			if fault != "" {
				return fault
			}
			ok = true
		}
		switch {
		case !ok:
			return fmt.Sprintf("%q, which is not a number; correct it, or set missing or replace on its input", c.Text(row))
		case v.CanFloat():
			v.SetFloat(x)
		case x != math.Trunc(x) || math.Abs(x) > 1<<53:
			return c.Text(row) + ", but must be a whole number"
		default:
			v.SetInt(int64(x))
		}
	}
	return f.Violation(v)
}

// CellNumber reads a cell as a finite number, and reports whether it is one. The cell must not be null.
func CellNumber(c *pipeline.Column, row int) (float64, bool) {
	if c.Type() == pipeline.Number {
		return c.Number(row), true
	}
	text := c.Text(row)
	x, err := strconv.ParseFloat(text, 64)
	isGoSyntax := strings.ContainsAny(text, "xX_") // such as 0x10 or 1_000
	return x, err == nil && number.IsFinite(x) && !isGoSyntax
}

// DistinctLabels refuses a column with labels that differ only in case or
// surrounding space, which would otherwise be counted as two groups.
func DistinctLabels(c *pipeline.Column) error {
	if c.Type() != pipeline.Text {
		return nil
	}
	seen, first := map[string]bool{}, map[string]int{}
	for i := range c.Len() {
		label := c.Text(i)
		if seen[label] || c.IsNull(i) {
			continue
		}
		seen[label] = true
		if j, ok := first[words.Fold(label)]; ok {
			return NearLabels(c, i, c.Text(j), "at "+c.Place(j).String())
		}
		first[words.Fold(label)] = i
	}
	return nil
}

// NearLabels is the error for a cell that is almost the label found at place.
func NearLabels(c *pipeline.Column, row int, other, place string) error {
	return finding.NearLabels.Invalidf("",
		"%v, column %q is %q, but %q appears %s.\nSpell them alike, or set replace = { %q = %q } on the input.",
		c.Place(row), c.Name, c.Text(row), other, place, c.Text(row), other)
}
