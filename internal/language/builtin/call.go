package builtin

import (
	"fmt"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// A definition is a function in two steps. It reads the arguments of a call, and
// returns the computation of the result. The computation runs only if all the
// arguments that were read are valid and known, so the first step needs no error checks.
type definition func(*call) computation

type computation func() (cty.Value, error)

// call is one call of a function. Its methods read arguments, and collect what they find.
type call struct {
	args    []cty.Value
	marks   cty.ValueMarks // of the arguments; the result carries them
	tables  []*value.Table // the arguments that were read as tables, in order
	unknown bool           // an argument waits for a stage
	err     error          // the first error
}

var anyArgument = function.Parameter{
	Name: "argument", Type: cty.DynamicPseudoType, AllowMarked: true, AllowNull: true, AllowUnknown: true, AllowDynamicType: true,
}

// define makes a function that takes from least to most arguments of any type.
func define(least, most int, read definition) function.Function {
	return function.New(&function.Spec{
		VarParam: &anyArgument,
		Type: func(args []cty.Value) (cty.Type, error) {
			return cty.DynamicPseudoType, limit.CheckArgumentCount(len(args), least, most)
		},
		Impl: read.run,
	})
}

func (read definition) run(args []cty.Value, _ cty.Type) (cty.Value, error) {
	c := &call{args: args, marks: cty.ValueMarks{}}
	compute := read(c)
	if c.err != nil || c.unknown {
		return cty.DynamicVal, c.err
	}
	v, err := compute()
	if err != nil {
		return cty.NilVal, err
	}
	return v.WithMarks(c.marks), nil
}

// fail records an error, which may be nil, unless there is one already.
func (c *call) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// warnings is where the call's warnings go. The guard around the call reports them.
func (c *call) warnings() finding.Sink { return value.WarningMarks(c.marks) }

// partlyKnown reads an argument without its outer marks. Items inside it may be unknown.
func (c *call) partlyKnown(i int) cty.Value {
	v, marks := c.args[i].Unmark()
	value.CopyOrigins(c.marks, marks)
	c.unknown = c.unknown || !v.IsKnown()
	return v
}

// unmarked reads an argument without its outer marks.
func (c *call) unmarked(i int) cty.Value {
	v := c.partlyKnown(i)
	c.unknown = c.unknown || !v.IsWhollyKnown()
	return v
}

// plainValue reads an argument without any marks.
func (c *call) plainValue(i int) cty.Value {
	v, marks := c.unmarked(i).UnmarkDeep()
	value.CopyOrigins(c.marks, marks)
	return v
}

// table reads an argument that must be a table. It returns nil if that is unknown or is not one.
func (c *call) table(i int) *value.Table {
	v := c.unmarked(i)
	t := value.AsTable(v)
	if t == nil && v.IsKnown() {
		c.fail(value.WrongType(fmt.Sprintf("Argument %d", i+1), "a table", v))
	}
	c.tables = append(c.tables, t)
	return t
}

// argument reads an argument as a Go value. It returns the zero T if the call has no argument there.
func argument[T any](c *call, i int) T {
	if i >= len(c.args) {
		var zero T
		return zero
	}
	out, err := decode.Argument[T](c.plainValue(i), i)
	c.fail(err)
	return out
}

// filter reads an optional argument such as { year = 2013 }.
func (c *call) filter(i int) tableop.Filter {
	if i >= len(c.args) {
		return tableop.Filter{}
	}
	v := c.plainValue(i)
	if c.unknown {
		return nil
	}
	filter, err := value.Filter(v)
	c.fail(err)
	if c.err == nil {
		c.checkFilter(filter, c.args[i])
	}
	return filter
}

// checkFilter warns of a filter that may match other rows of the first table than were meant.
func (c *call) checkFilter(filter tableop.Filter, written cty.Value) {
	t := c.tables[0]
	written, _ = written.Unmark()
	for name, wanted := range written.AsValueMap() {
		c.checkComparedUnit(t, name, wanted)
		if column := t.Column(name); column != nil {
			tableop.CheckDecimalLabels(c.warnings(), column, filter[name].Numbers)
		}
	}
}

// hasPendingTable reports whether one of the tables that were read waits for a stage.
func (c *call) hasPendingTable() bool {
	return slices.ContainsFunc(c.tables, func(t *value.Table) bool { return t.Pending })
}

// operation computes a table from the tables that a call has read.
type operation func(tables []*pipeline.Table) (*pipeline.Table, error)

// rowRelation says how the rows of a result relate to the tables that it was made from.
type rowRelation int

const (
	rowsKept  rowRelation = iota // each comes from one row alone
	rowsMixed                    // a cell may depend on other rows or tables; see [value.Table.Mixed]
)

// derive is the computation of a function from tables to a table. While one of them is
// pending, the operation runs on tables without rows, and so finds the columns of the result.
func (c *call) derive(relation rowRelation, op operation) computation {
	return c.deriveWithUnits(relation, c.keepUnits, op)
}

// deriveWithUnits is [call.derive] for a function that makes or renames columns.
func (c *call) deriveWithUnits(relation rowRelation, setUnits unitRule, op operation) computation {
	return func() (cty.Value, error) {
		out := &value.Table{Units: value.ColumnUnits{}, Mixed: relation == rowsMixed, Pending: c.hasPendingTable()}
		tables := make([]*pipeline.Table, len(c.tables))
		var sources []string
		for i, t := range c.tables {
			tables[i] = t.Table
			if out.Pending {
				tables[i] = t.Take(nil)
			}
			sources = append(sources, t.Sources...)
			out.Mixed = out.Mixed || t.Mixed
		}
		out.AddSources(sources)
		var err error
		if out.Table, err = op(tables); err != nil {
			return cty.NilVal, err
		}
		setUnits(out)
		return out.Value(), nil
	}
}
