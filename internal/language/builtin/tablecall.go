package builtin

import (
	"fmt"
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// tableCall is one call of a table function. Reading an argument collects its
// marks, which the result carries, and the first error.
type tableCall struct {
	args    []cty.Value
	marks   cty.ValueMarks
	tables  []*value.Table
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
			return cty.DynamicPseudoType, limit.CheckArgumentCount(len(args), least, most)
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

func (c *tableCall) table(i int) *value.Table {
	v := c.outer(i)
	t := value.AsTable(v)
	if t == nil && v.IsKnown() {
		c.fail(value.WrongType(fmt.Sprintf("Argument %d", i+1), "a table", v))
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
	out, err := decode.Argument[T](c.plain(i), i)
	c.fail(err)
	return out
}

func (c *tableCall) filter(i int) tableop.Filter {
	if i >= len(c.args) {
		return tableop.Filter{}
	}
	v := c.plain(i)
	if c.unknown {
		return nil
	}
	filter, err := value.Filter(v)
	c.fail(err)
	return filter
}

func (c *tableCall) pending() bool {
	return slices.ContainsFunc(c.tables, func(t *value.Table) bool { return t.Pending })
}

// derive is for a function from tables to a table. While one is pending, f
// sees only their columns, and so the result's columns are known.
func (c *tableCall) derive(mixes bool, f func(tables []*pipeline.Table) (*pipeline.Table, error)) func() (cty.Value, error) {
	return func() (cty.Value, error) {
		out := &value.Table{Mixed: mixes, Pending: c.pending()}
		tables := make([]*pipeline.Table, len(c.tables))
		for i, t := range c.tables {
			if tables[i] = t.Table; out.Pending {
				tables[i] = t.Take(nil)
			}
			out.Sources, out.Mixed = append(out.Sources, t.Sources...), out.Mixed || t.Mixed
		}
		out.Sources = value.Distinct(out.Sources)
		var err error
		out.Table, err = f(tables)
		return out.Value(), err
	}
}

// oneRow is the row that a filter picks, or -1 if the table is pending.
func oneRow(t *value.Table, filter tableop.Filter) (int, error) {
	if t.Pending {
		_, err := tableop.Match(t.Table, filter, true)
		return -1, err
	}
	name := "The table"
	if len(t.Sources) > 0 {
		name += " from " + words.List(t.Sources, 3)
	}
	return tableop.One(t.Table, name, filter)
}
