package language

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// tableCall is one call of a table function. Reading an argument collects its
// marks, which the result carries, and the first error.
type tableCall struct {
	args    []cty.Value
	marks   cty.ValueMarks
	tables  []*table
	unknown bool // an argument waits for a stage
	err     error
}

var anyArgument = function.Parameter{
	Name: "argument", Type: cty.DynamicPseudoType, AllowMarked: true, AllowNull: true, AllowUnknown: true, AllowDynamicType: true,
}

// tableFunction makes a function whose result is unknown while an argument is.
// read takes the arguments from the call, and returns what to do with them.
func tableFunction(least, most int, read func(*tableCall) func() (cty.Value, error)) function.Function {
	return function.New(&function.Spec{
		VarParam: &anyArgument,
		Type: func(args []cty.Value) (cty.Type, error) {
			return cty.DynamicPseudoType, checkCount(len(args), least, most)
		},
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			c := &tableCall{args: args, marks: cty.ValueMarks{}}
			compute := read(c)
			if c.err != nil || c.unknown {
				return cty.DynamicVal, c.err
			}
			v, err := compute()
			if err != nil {
				return cty.NilVal, err
			}
			return v.WithMarks(c.marks), nil
		},
	})
}

// outer is an argument without its outermost marks.
func (c *tableCall) outer(i int) cty.Value {
	v, marks := c.args[i].Unmark()
	maps.Copy(c.marks, marks)
	c.unknown = c.unknown || !v.IsWhollyKnown()
	return v
}

func (c *tableCall) plain(i int) cty.Value {
	v, marks := c.outer(i).UnmarkDeep()
	maps.Copy(c.marks, marks)
	return v
}

func (c *tableCall) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *tableCall) table(i int) *table {
	v := c.outer(i)
	t := asTable(v)
	if t == nil && v.IsKnown() {
		c.fail(wrongType(fmt.Sprintf("Argument %d", i+1), "a table", v))
	}
	c.tables = append(c.tables, t)
	return t
}

// argument converts an argument, and is the zero T if the call has none there.
func argument[T any](c *tableCall, i int) T {
	if i >= len(c.args) {
		var zero T
		return zero
	}
	out, err := convertArgument[T](c.plain(i), i)
	c.fail(err)
	return out
}

// convertArgument converts the argument at position i, from 0, of a function call.
func convertArgument[T any](v cty.Value, i int) (T, error) {
	var out T
	err := (&converter{}).value(v, &schema.Field{}, fmt.Sprintf("Argument %d", i+1), reflect.ValueOf(&out).Elem())
	return out, err
}

func (c *tableCall) filter(i int) tableop.Filter {
	if i >= len(c.args) {
		return tableop.Filter{}
	}
	v := c.plain(i)
	if c.unknown {
		return nil
	}
	filter, err := toFilter(v)
	c.fail(err)
	return filter
}

// toFilter reads a known object without marks, such as { year = 2013, region = ["MA", "GB"] }.
func toFilter(v cty.Value) (tableop.Filter, error) {
	if !isObject(v) {
		return nil, wrongType("The filter", "an object, { column = value }", v)
	}
	filter := tableop.Filter{}
	for name, wanted := range v.AsValueMap() {
		values, err := filterValues(name, wanted)
		if err != nil {
			return nil, err
		}
		filter[name] = values
	}
	return filter, nil
}

// filterValues reads the value, or the list of values, that a filter wants in one column.
func filterValues(column string, wanted cty.Value) (tableop.Values, error) {
	items := []cty.Value{wanted}
	if isList(wanted) {
		items = wanted.AsValueSlice()
	}
	var values tableop.Values
	for _, item := range items {
		switch {
		case item.IsNull():
			values.Null = true
		case item.Type() == cty.Number:
			values.Numbers = append(values.Numbers, toFloat(item))
		case item.Type() == cty.String:
			values.Texts = append(values.Texts, item.AsString())
		case item.Type() == cty.Bool:
			values.Texts = append(values.Texts, fmt.Sprint(item.True()))
		default:
			return values, wrongType(fmt.Sprintf("The filter on %q", column), "a value or a list of values", item)
		}
	}
	return values, nil
}

func (c *tableCall) pending() bool {
	return slices.ContainsFunc(c.tables, func(t *table) bool { return t.pending })
}

// derive is for a function from tables to a table. While one is pending, f
// sees only their columns, and so the result's columns are known.
func (c *tableCall) derive(mixes bool, f func(tables []*pipeline.Table) (*pipeline.Table, error)) func() (cty.Value, error) {
	return func() (cty.Value, error) {
		out := &table{mixed: mixes, pending: c.pending()}
		tables := make([]*pipeline.Table, len(c.tables))
		for i, t := range c.tables {
			if tables[i] = t.Table; out.pending {
				tables[i] = t.Take(nil)
			}
			out.sources, out.mixed = append(out.sources, t.sources...), out.mixed || t.mixed
		}
		out.sources = distinct(out.sources)
		var err error
		out.Table, err = f(tables)
		return out.value(), err
	}
}

// oneRow is the row that a filter picks, or -1 if the table is pending.
func oneRow(t *table, filter tableop.Filter) (int, error) {
	if t.pending {
		_, err := tableop.Match(t.Table, filter, true)
		return -1, err
	}
	name := "The table"
	if len(t.sources) > 0 {
		name += " from " + words.List(t.sources, 3)
	}
	return tableop.One(t.Table, name, filter)
}
