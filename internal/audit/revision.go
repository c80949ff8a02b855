package audit

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The halves of an input's change, as --order names them after its address.
const (
	revisedRows = "revised"
	newRows     = "new"
)

// splitInput splits an input's change into two halves: what became of the rows that
// it had, and the rows that it gained. It returns one change if only one half exists,
// or if the two cannot be separated.
func splitInput(address string, from, to *graph.Input) []*change {
	a, b := from.Table, to.Table
	m := matchRows(a, b)
	kept := slices.DeleteFunc(upTo(b.Len()), func(row int) bool { return m.earlierRow[row] < 0 })
	revisions := describeRevisions(a, b, m, kept)
	revision := &change{address: address, half: revisedRows, text: address + ": " + words.List(revisions, maxListed)}
	addition := &change{address: address, half: newRows, text: address + ": " + words.Count(len(m.added), "new row")}
	sharesNoColumn := len(m.after) == 0
	switch {
	case sharesNoColumn, revisions == nil && len(m.added) == 0:
		return []*change{{address: address, text: address + " changed"}}
	case revisions == nil:
		return []*change{addition}
	case len(m.added) == 0:
		return []*change{revision}
	}
	extended, err := withNewRows(a, b, m)
	hasOtherUnit := slices.ContainsFunc(m.alteredColumns(), func(c ColumnChange) bool { return c.Property == "unit" })
	if err != nil || hasOtherUnit { // new rows cannot share a table with old ones
		return []*change{{address: address, text: revision.text + ", and " + words.Count(len(m.added), "new row")}}
	}
	withTable := func(t *pipeline.Table) *graph.Input {
		in := *to
		in.Table = t
		return &in
	}
	revision.other = addition
	revision.alone = withTable(b.Take(kept))
	addition.other = revision
	addition.alone = withTable(extended)
	return []*change{revision, addition}
}

// describeRevisions says what became of the rows of a. kept lists the rows of b that are not new.
func describeRevisions(a, b *pipeline.Table, m *matching, kept []int) (revisions []string) {
	if n := len(m.revised); n > 0 {
		revisions = append(revisions, words.Count(n, "row")+" revised")
	}
	if n := len(m.removed); n > 0 {
		revisions = append(revisions, words.Count(n, "row")+" removed")
	}
	if shared := len(m.after); shared != len(a.Names()) || shared != len(b.Names()) {
		revisions = append(revisions, "columns revised")
	}
	for _, c := range m.alteredColumns() {
		revisions = append(revisions, c.String())
	}
	byEarlierRow := func(i, j int) int { return m.earlierRow[i] - m.earlierRow[j] }
	if revisions == nil && !slices.IsSortedFunc(kept, byEarlierRow) {
		revisions = append(revisions, "order of rows revised")
	}
	return revisions
}

// withNewRows returns table a with the new rows of b. Each is put after the row that it follows in b.
func withNewRows(a, b *pipeline.Table, m *matching) (*pipeline.Table, error) {
	// Give the rows of b the columns of a, with nulls where b lacks a column.
	columns := a.Columns()
	for k, c := range columns {
		if later := b.Column(c.Name); later != nil {
			columns[k] = *later
		} else {
			columns[k] = c.Take(slices.Repeat([]int{-1}, b.Len()))
		}
	}
	later, err := pipeline.NewTable(columns...)
	if err != nil {
		return nil, err
	}
	both, err := tableop.Concat([]*pipeline.Table{a, later})
	if err != nil {
		return nil, err
	}
	following := map[int][]int{} // the new rows after each row of a; -1 stands for the start
	last := -1
	for row, earlier := range m.earlierRow {
		if earlier >= 0 {
			last = earlier
		} else {
			following[last] = append(following[last], a.Len()+row)
		}
	}
	order := following[-1]
	for row := range a.Len() {
		order = append(order, row)
		order = append(order, following[row]...)
	}
	return both.Take(order), nil
}
