package tableop

import (
	"maps"
	"slices"
	"sort"

	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Concat stacks tables that have the same columns, in any order.
func Concat(tables []*pipeline.Table) (*pipeline.Table, error) {
	tables = slices.DeleteFunc(slices.Clone(tables), func(t *pipeline.Table) bool { return len(t.Names()) == 0 })
	if len(tables) == 0 {
		return pipeline.NewTable()
	}
	names, rows := tables[0].Names(), 0
	for i, t := range tables {
		rows += t.Len()
		if len(t.Names()) != len(names) || slices.ContainsFunc(names, func(name string) bool { return t.Column(name) == nil }) {
			return nil, pipeline.Invalidf("", "Tables have different columns", "The first has %s, but table %d has %s. Use select or rename to make them alike.",
				words.List(names, 20), i+1, words.List(t.Names(), 20))
		}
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
		var err error
		if columns[j], err = stack(parts); err != nil {
			return nil, err
		}
	}
	return assemble(columns)
}

// stack joins columns end to end. If their types differ, the result is text.
func stack(parts []*pipeline.Column) (pipeline.Column, error) {
	name, common, typ := parts[0].Name, "", pipeline.Type("")
	var null []bool
	starts := make([]int, len(parts))
	for i, c := range parts {
		if common != "" && c.Unit != "" && !unit.Same(c.Unit, common) {
			return pipeline.Column{}, pipeline.Invalidf("", "Wrong unit", "Column %q is in %s in one table and in %s in another.", name, common, c.Unit)
		}
		if c.Unit != "" {
			common = c.Unit
		}
		starts[i] = len(null)
		for row := range c.Len() {
			null = append(null, c.IsNull(row))
		}
		switch {
		case !slices.Contains(null[starts[i]:], false): // no cell, so no type
		case typ == "":
			typ = c.Type()
		case typ != c.Type():
			typ = pipeline.Text
		}
	}
	if typ == "" {
		typ = parts[0].Type()
	}

	var out pipeline.Column
	switch typ {
	case pipeline.Text:
		out = pipeline.TextColumn(name, cells(parts, len(null), (*pipeline.Column).Text), null)
	case pipeline.Bool:
		out = pipeline.BoolColumn(name, cells(parts, len(null), func(c *pipeline.Column, row int) bool { return c.Number(row) != 0 }), null)
	default:
		out = pipeline.NumberColumn(name, cells(parts, len(null), (*pipeline.Column).Number), null)
	}
	aliases := map[string]string{}
	for _, c := range parts {
		maps.Copy(aliases, c.Aliases())
	}
	return out.WithAliases(aliases).Described(common, parts[0].Doc).Traced(func(row int) []pipeline.Cell {
		i := sort.SearchInts(starts, row+1) - 1
		return parts[i].Origins(row - starts[i])
	}), nil
}

func cells[T any](parts []*pipeline.Column, n int, get func(*pipeline.Column, int) T) []T {
	out, at := make([]T, n), 0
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
