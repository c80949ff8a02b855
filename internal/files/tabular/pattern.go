package tabular

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// shareLabels makes a column that is text in one file text in all, so that 7.10
// and 36E5 stay as typed in a year whose labels all look like numbers.
func shareLabels(readers []*reader) {
	labels := map[string]bool{}
	for _, r := range readers {
		for _, c := range r.columns {
			labels[c.name] = labels[c.name] || c.typ == "text" && c.filled > 0
		}
	}
	for _, r := range readers {
		for _, c := range r.columns {
			if labels[c.name] && c.typ == "number" && c.firstOther == 0 && !c.dressed && (c.firstWith[pointOrGroup] == 0 || c.delimiter != ';' && r.Decimal != ",") && len(c.nulls) == 0 {
				c.typ = "text"
			}
		}
	}
}

// stack puts the files' tables one below the other.
func (in *reading) stack(readers []*reader) (*pipeline.Table, error) {
	first := readers[0]
	if len(readers) == 1 {
		return first.table, nil
	}
	var all []pipeline.Column // the first of each name
	seen := map[string]bool{}
	for _, r := range readers {
		if !in.Union && !slices.Equal(slices.Sorted(slices.Values(r.table.Names())), slices.Sorted(slices.Values(first.table.Names()))) {
			return nil, pipeline.Invalidf("", "Files have different columns", "%s has %s, but %s has %s.\nSet union = true to read a column that a file lacks as null there; columns can then give two headers one name.",
				first.name, words.List(first.table.Names(), 20), r.name, words.List(r.table.Names(), 20))
		}
		for _, c := range r.table.Columns() {
			if !seen[c.Name] {
				seen[c.Name], all = true, append(all, c)
			}
		}
	}
	in.checkCopies(readers)
	tables, rows := make([]*pipeline.Table, len(readers)), 0
	for i, r := range readers {
		rows += r.table.Len()
		err := r.checkSize(len(all), 0)
		if err == nil && len(all) > len(r.table.Names()) {
			err = r.checkSize(len(all), rows) // nulls take memory that no file does
		}
		if err == nil {
			tables[i], err = r.widen(all)
		}
		if err != nil {
			return nil, err
		}
	}
	return tableop.Concat(tables)
}

// widen gives the file's table all the columns, with nulls in those that it lacks.
func (r *reader) widen(all []pipeline.Column) (*pipeline.Table, error) {
	own := map[string]pipeline.Column{}
	for _, c := range r.table.Columns() {
		own[c.Name] = c
	}
	columns := make([]pipeline.Column, len(all))
	for j, like := range all {
		var ok bool
		if columns[j], ok = own[like.Name]; !ok {
			columns[j] = like.Take(slices.Repeat([]int{-1}, r.table.Len())).Traced(func(row int) []pipeline.Cell {
				return []pipeline.Cell{{Column: like.Name, Row: row + 1, File: r.name, Line: int(r.lines[row])}}
			})
			r.notef(like.Name, "it has no column %q, which is null in its rows", like.Name)
		}
	}
	return pipeline.NewTable(columns...)
}

// checkCopies finds two files with the same table, whatever their formats.
func (in *reading) checkCopies(readers []*reader) {
	withRows := map[int]int{}
	for _, r := range readers {
		withRows[r.table.Len()]++
	}
	first := map[pipeline.Hash]string{}
	for _, r := range readers {
		if r.table.Len() == 0 || withRows[r.table.Len()] == 1 {
			continue
		}
		data, _ := pipeline.NewTable(slices.DeleteFunc(r.table.Columns(), func(c pipeline.Column) bool { return c.Name == in.FileColumn })...)
		if original, ok := first[data.Hash()]; ok {
			r.warnf(original, "it holds the same rows as %s, and both were read. If it is a copy, remove it or narrow the pattern.", original)
		} else {
			first[data.Hash()] = r.name
		}
	}
}
