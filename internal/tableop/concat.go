package tableop

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Concat stacks tables that have the same columns, in any order. It ignores a table without columns.
func Concat(tables []*pipeline.Table) (*pipeline.Table, error) {
	tables = slices.DeleteFunc(slices.Clone(tables), func(t *pipeline.Table) bool { return len(t.Names()) == 0 })
	if len(tables) == 0 {
		return pipeline.NewTable()
	}
	names := tables[0].Names()
	rows := 0
	for i, t := range tables {
		lacks := func(name string) bool { return t.Column(name) == nil }
		if len(t.Names()) != len(names) || slices.ContainsFunc(names, lacks) {
			return nil, finding.MissingColumn.Invalidf("", "The tables have different columns. The first has %s, but table %d has %s.\nUse select or rename to give them the same columns.",
				words.List(names, 20), i+1, words.List(t.Names(), 20))
		}
		rows += t.Len()
	}
	if err := checkSize(rows, len(names)); err != nil {
		return nil, err
	}
	columns := make([]pipeline.Column, len(names))
	for j, name := range names {
		parts := make([]*pipeline.Column, len(tables))
		for i, t := range tables {
			parts[i] = t.Column(name)
		}
		stacked, err := stack(parts)
		if err != nil {
			return nil, err
		}
		columns[j] = stacked
	}
	return assemble(columns)
}

// stack joins columns end to end. The result has the name of the first, and the label aliases of all.
func stack(parts []*pipeline.Column) (pipeline.Column, error) {
	sharedUnit, err := stackedUnit(parts)
	if err != nil {
		return pipeline.Column{}, err
	}
	var null []bool
	starts := make([]int, len(parts)) // the row of the result at which each part starts
	aliases := map[string]string{}
	for i, c := range parts {
		starts[i] = len(null)
		for row := range c.Len() {
			null = append(null, c.IsNull(row))
		}
		maps.Copy(aliases, c.Aliases())
	}

	var out pipeline.Column
	switch name, n := parts[0].Name, len(null); stackedType(parts) {
	case pipeline.Text:
		out = pipeline.TextColumn(name, stackedCells(parts, n, (*pipeline.Column).Text), null)
	case pipeline.Bool:
		isTrue := func(c *pipeline.Column, row int) bool { return c.Number(row) != 0 }
		out = pipeline.BoolColumn(name, stackedCells(parts, n, isTrue), null)
	default:
		out = pipeline.NumberColumn(name, stackedCells(parts, n, (*pipeline.Column).Number), null)
	}
	origins := func(row int) []pipeline.Cell {
		i := sort.SearchInts(starts, row+1) - 1 // the last part that starts at or before the row
		return parts[i].Origins(row - starts[i])
	}
	return out.WithAliases(aliases).Described(sharedUnit, parts[0].Doc).Traced(origins), nil
}

// stackedUnit is the unit of the parts that have one. They must agree.
func stackedUnit(parts []*pipeline.Column) (shared string, err error) {
	for _, c := range parts {
		if c.Unit == "" {
			continue
		}
		if shared != "" && !unit.Same(c.Unit, shared) {
			return "", finding.WrongUnit.Invalidf("", "Column %q is in %s in one table and in %s in another.\nConvert one of them with mutate and convert first.", parts[0].Name, shared, c.Unit)
		}
		shared = c.Unit
	}
	return shared, nil
}

// stackedType is the type of the parts, or text if their types differ. A part with only nulls fits any type.
func stackedType(parts []*pipeline.Column) pipeline.Type {
	var typ pipeline.Type
	for _, c := range parts {
		if firstValue(c) == NoRow {
			continue
		}
		if typ != "" && typ != c.Type() {
			return pipeline.Text
		}
		typ = c.Type()
	}
	return cmp.Or(typ, parts[0].Type())
}

// firstValue is the first row of a column that is not null, or [NoRow].
func firstValue(c *pipeline.Column) int {
	for row := range c.Len() {
		if !c.IsNull(row) {
			return row
		}
	}
	return NoRow
}

// stackedCells lists the n cells of all the parts, with the zero T for a null.
func stackedCells[T any](parts []*pipeline.Column, n int, get func(*pipeline.Column, int) T) []T {
	out := make([]T, n)
	at := 0
	for _, c := range parts {
		for row := range c.Len() {
			if !c.IsNull(row) {
				out[at] = get(c, row)
			}
			at++
		}
	}
	return out
}
