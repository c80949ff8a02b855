package language

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// These marks tell of what chose a value without supplying it.
type (
	keyMark    graph.Key
	filterMark graph.Filter
)

// rowMarks are the marks of a value that depends on which rows the table has.
func (t *table) rowMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.sources {
		marks[keyMark{Table: source}] = struct{}{}
	}
	return marks
}

// keyMarks are the marks of a row that a filter picked. A derived table's cells say this themselves.
func (t *table) keyMarks(filter tableop.Filter) cty.ValueMarks {
	marks := cty.ValueMarks{}
	for name := range filter {
		if c := t.Column(name); t.root && c != nil {
			marks[keyMark{t.sources[0], c.Name}] = struct{}{}
		}
	}
	return marks
}

// asKeys turns the cells that a for expression used in its keys and its condition
// into their columns. Those of its collection stay, and so does the only cell of a column.
func asKeys(result, collection cty.Value) cty.Value {
	v, marks := result.Unmark()
	_, own := collection.Unmark()
	kept, first, several := cty.ValueMarks{}, map[keyMark]int{}, map[keyMark]bool{}
	var used []*cellMark
	for mark := range marks {
		cell, isCell := mark.(*cellMark)
		if _, isOwn := own[mark]; !isCell || isOwn {
			kept[mark] = struct{}{}
			continue
		}
		used = append(used, cell)
		for _, c := range cell.cells {
			column := keyMark{c.Table, c.Column}
			first[column] = cmp.Or(first[column], c.Row)
			several[column] = several[column] || first[column] != c.Row
		}
	}
	for _, cell := range used {
		for _, c := range cell.cells {
			if column := (keyMark{c.Table, c.Column}); !several[column] {
				kept[cell] = struct{}{}
			} else if kept[column] = struct{}{}; cell.derived {
				kept[keyMark{Table: c.Table}] = struct{}{}
			}
		}
	}
	return v.WithMarks(kept)
}

// keepArguments is a call that the library would let lose the marks of an
// argument which it passes over: a null, or an empty list before "...".
func (g *guard) keepArguments(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, args := shallowCopy(g.Expression)
	values := make([]cty.Value, len(args))
	var diags hcl.Diagnostics
	for i, arg := range args {
		v, ds := (*arg).Value(ctx)
		values[i], *arg, diags = v, standIn(v, *arg), append(diags, ds...)
	}
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	v, ds := call.Value(ctx)
	return v.WithSameMarks(values...), append(diags, ds...)
}

// took is the mark of a filter that kept some rows of a table.
func took(from *table, kept int, condition string) filterMark {
	return filterMark{From: words.List(from.sources, 3), Condition: condition, Took: kept, Of: from.Len()}
}

// filtered is derive for a function that keeps some rows of its first table.
func (c *tableCall) filtered(mixes bool, condition func() string, f func(tables) (*pipeline.Table, error)) deferred {
	return c.derive(mixes, func(t tables) (*pipeline.Table, error) {
		out, err := f(t)
		if err == nil && !c.pending() && len(c.tables[0].sources) > 0 {
			c.marks[took(c.tables[0], out.Len(), condition())] = struct{}{}
		}
		return out, err
	})
}

// describeFilter reads "region = GB or SNE, year = 2013".
func describeFilter(filter tableop.Filter, keep bool) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		values := slices.Clone(filter[name].Texts)
		for _, x := range filter[name].Numbers[:min(len(filter[name].Numbers), 4)] {
			values = append(values, pipeline.FormatNumber(x))
		}
		if filter[name].Null {
			values = append(values, "null")
		}
		if len(values) > 3 {
			values = append(values[:3], "…")
		} else if len(values) == 0 {
			values = []string{"[]"}
		}
		parts = append(parts, name+" = "+strings.Join(values, " or "))
	}
	if !keep {
		return "not " + strings.Join(parts, ", ")
	}
	return strings.Join(parts, ", ")
}

func describeLimits(name string, low, high float64) string {
	switch from, to := pipeline.FormatNumber(low), pipeline.FormatNumber(high); {
	case math.IsInf(low, 0) && math.IsInf(high, 0):
		return "any " + name
	case math.IsInf(low, 0):
		return name + " up to " + to
	case math.IsInf(high, 0):
		return name + " from " + from
	default:
		return fmt.Sprintf("%s %s to %s", name, from, to)
	}
}

// cause is an unknown value with the marks of what decided that an instance
// exists, or that the modules around it do.
func (in *instance) cause() cty.Value {
	v := cty.DynamicVal
	for ; in != nil; in = in.decl.in.caller {
		if in.of.repeated {
			v = v.WithSameMarks(in.keyValue)
		}
	}
	return v
}
