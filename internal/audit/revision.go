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

// splitInput parts an input's change into what became of the rows that it had,
// and the rows that it gained.
func splitInput(address string, from, to *graph.Input) []*change {
	a, b := from.Table, to.Table
	m := matchRows(a, b)
	var what []string
	if n := len(m.revised); n > 0 {
		what = append(what, words.Count(n, "row")+" revised")
	}
	if n := len(m.removed); n > 0 {
		what = append(what, words.Count(n, "row")+" removed")
	}
	if len(m.after) != len(a.Names()) || len(m.after) != len(b.Names()) {
		what = append(what, "columns revised")
	}
	kept := slices.DeleteFunc(upTo(b.Len()), func(row int) bool { return m.was[row] < 0 })
	if what == nil && !slices.IsSortedFunc(kept, func(i, j int) int { return m.was[i] - m.was[j] }) {
		what = append(what, "order of rows revised")
	}
	revision := &change{address: address, half: revisedRows, text: address + ": " + words.List(what, 3)}
	addition := &change{address: address, half: newRows, text: address + ": " + words.Count(len(m.added), "new row")}
	switch {
	case len(m.after) == 0, what == nil && len(m.added) == 0:
		return []*change{{address: address, text: address + " changed"}}
	case what == nil:
		return []*change{addition}
	case len(m.added) == 0:
		return []*change{revision}
	}
	extended, err := withNewRows(a, b, m)
	if err != nil { // the units differ, so new rows cannot stand beside old ones
		return []*change{{address: address, text: revision.text + ", and " + words.Count(len(m.added), "new row")}}
	}
	with := func(t *pipeline.Table) *graph.Input {
		in := *to
		in.Table = t
		return &in
	}
	revision.other, revision.alone = addition, with(b.Take(kept))
	addition.other, addition.alone = revision, with(extended)
	return []*change{revision, addition}
}

// withNewRows is the earlier table with each new row after the row that it follows in the later one.
func withNewRows(a, b *pipeline.Table, m *matching) (*pipeline.Table, error) {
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
	following, last := map[int][]int{}, -1
	for row, was := range m.was {
		if was >= 0 {
			last = was
		} else {
			following[last] = append(following[last], a.Len()+row)
		}
	}
	order := following[-1]
	for row := range a.Len() {
		order = append(append(order, row), following[row]...)
	}
	return both.Take(order), nil
}
