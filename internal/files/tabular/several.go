package tabular

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// An input may read several files, through a pattern or from an archive. They become one table.

// shareLabels makes a column that is text in one file text in all, so that 7.10
// and 36E5 stay as typed in a year whose labels all look like numbers.
func shareLabels(readers []*reader) {
	isText := map[string]bool{} // by column
	for _, r := range readers {
		for _, c := range r.columns {
			if c.typ == "text" && c.filled > 0 {
				isText[c.name] = true
			}
		}
	}
	for _, r := range readers {
		for _, c := range r.columns {
			if isText[c.name] && c.typ == "number" && c.firstOther == 0 && r.hasPlainNumerals(c) {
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
		if !in.Union && !slices.Equal(sortedNames(r.table), sortedNames(first.table)) {
			return nil, differentColumns.Invalidf("", "%s has %s, but %s has %s.\nSet union = true to fill a missing column with nulls. With columns you can then give two headers the same name.",
				first.name, words.List(first.table.Names(), 20), r.name, words.List(r.table.Names(), 20))
		}
		for _, c := range r.table.Columns() {
			if !seen[c.Name] {
				seen[c.Name] = true
				all = append(all, c)
			}
		}
	}
	in.checkCopies(readers)
	tables := make([]*pipeline.Table, len(readers))
	rows := 0
	for i, r := range readers {
		rows += r.table.Len()
		// The limit on cells is for one file. It applies to all the rows only if
		// columns of nulls are added, since no file's size limits those.
		limitedRows := 0
		if len(all) > len(r.table.Names()) {
			limitedRows = rows
		}
		if err := r.checkSize(len(all), limitedRows); err != nil {
			return nil, err
		}
		wide, err := r.widen(all)
		if err != nil {
			return nil, err
		}
		tables[i] = wide
	}
	return tableop.Concat(tables)
}

func sortedNames(t *pipeline.Table) []string { return slices.Sorted(slices.Values(t.Names())) }

// widen gives the file's table all the columns, with nulls in those that it lacks.
func (r *reader) widen(all []pipeline.Column) (*pipeline.Table, error) {
	own := map[string]pipeline.Column{}
	for _, c := range r.table.Columns() {
		own[c.Name] = c
	}
	columns := make([]pipeline.Column, len(all))
	for j, like := range all {
		if c, ok := own[like.Name]; ok {
			columns[j] = c
			continue
		}
		nulls := like.Take(slices.Repeat([]int{-1}, r.table.Len())) // row -1 is a null
		columns[j] = nulls.Traced(func(row int) []pipeline.Cell {
			return []pipeline.Cell{{Column: like.Name, Row: row + 1, File: r.name, Line: int(r.lines[row])}}
		})
		r.notef(like.Name, "it has no column %q, which is null in its rows", like.Name)
	}
	return pipeline.NewTable(columns...)
}

// checkCopies warns of two files with the same table, whatever their formats.
func (in *reading) checkCopies(readers []*reader) {
	withRows := map[int]int{} // how many files have each number of rows; only those that share one are hashed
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
			sameRows.About(r.name).Warnf(r, "it has the same rows as %s, and both were read.\nIf it is a copy, remove it or narrow the pattern.", original)
		} else {
			first[data.Hash()] = r.name
		}
	}
}
