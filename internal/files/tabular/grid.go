package tabular

import (
	"iter"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// kind is what a file says about a cell.
type kind uint8

const (
	bare          kind = iota // nothing
	quoted                    // in quotes, in a file that may quote everything
	label                     // text, in a file that tells text from numbers
	stored                    // a number, as Go writes it
	storedPercent             // a fraction that a workbook shows in per cent
	storedElapsed             // days that a workbook shows as hours
	storedDate                // a workbook's date, in ISO 8601
	storedClock               // a workbook's time of day
	noValue                   // a formula that was never calculated
)

func (k kind) isStoredNumber() bool { return k >= stored && k <= storedElapsed }

// grid is a file's cells under their headers, before they have types.
type grid struct {
	columns   []rawColumn
	lines     []int32 // of each row in the file
	delimiter byte    // 0 unless the file is delimited text
}

// rawColumn is one column as the file has it.
type rawColumn struct {
	header string // as the file has it
	name   string // as the table will have it
	cells  []string
	kinds  []kind // of the first cells; the rest are bare

	shownUnit string // the unit in a header that names replaced, or in a sheet's number formats

	typed     *pipeline.Column // in place of cells, if the file gives types
	given     string           // the type that the file gives
	zoneless  bool             // it contains instants, but the file does not say in which zone to show them
	namesRows bool             // the file says that it contains the rows' names, and not their numbers
}

func (c *rawColumn) kind(row int) kind { return kindAt(c.kinds, row) }

// kindAt is the i-th of a list of kinds. The list leaves out its trailing bare cells, to save memory.
func kindAt(kinds []kind, i int) kind {
	if i < len(kinds) {
		return kinds[i]
	}
	return bare
}

// withKind extends a list of kinds so that its i-th is k. i must be beyond the list's end.
func withKind(kinds []kind, i int, k kind) []kind {
	if k == bare {
		return kinds
	}
	kinds = append(kinds, make([]kind, i-len(kinds))...)
	return append(kinds, k)
}

// record is one row of a file, with its cells trimmed.
type record struct {
	line    int
	cells   []string
	kinds   []kind // of the first cells
	comment bool   // starts with #
}

// records yields the rows that are not blank. It may be ranged over more than
// once, and may reuse a row's slices.
type records = iter.Seq2[record, error]

func (rec record) clone() record {
	rec.cells = slices.Clone(rec.cells)
	rec.kinds = slices.Clone(rec.kinds)
	return rec
}

// cut keeps the cells from one index up to another.
func (rec record) cut(from, to int) record {
	rec.cells = rec.cells[min(from, len(rec.cells)):min(to, len(rec.cells))]
	rec.kinds = rec.kinds[min(from, len(rec.kinds)):min(to, len(rec.kinds))]
	return rec
}

func (rec record) cell(j int) string {
	if j < len(rec.cells) {
		return rec.cells[j]
	}
	return ""
}

// width is the number of cells up to the last one that is not empty.
func (rec record) width() int {
	n := len(rec.cells)
	for n > 0 && rec.cells[n-1] == "" {
		n--
	}
	return n
}

func (rec record) count(f func(string) bool) (n int) {
	for _, cell := range rec.cells {
		if f(cell) {
			n++
		}
	}
	return n
}

// isNames reports whether a row could be a header: it has several cells, and no number or date.
func (rec record) isNames() bool {
	return !slices.ContainsFunc(rec.cells, isNumeral) && rec.count(isFilled) > 1 && !slices.ContainsFunc(rec.cells, isDate)
}

func (rec record) sameCells(other record) bool {
	return slices.Equal(rec.cells[:rec.width()], other.cells[:other.width()])
}

func (rec record) String() string { return excerpt(strings.Join(rec.cells[:rec.width()], " | ")) }

// typedGrid is the grid of a file that gives its columns' types. Its lines are its row numbers.
func (r *reader) typedGrid(columns []pipeline.Column) (*grid, error) {
	g := &grid{}
	for _, c := range columns {
		g.columns = append(g.columns, rawColumn{header: c.Name, typed: &c, given: string(c.Type())})
	}
	for i := 0; len(columns) > 0 && i < columns[0].Len(); i++ {
		g.lines = append(g.lines, int32(i+1))
	}
	return g, r.checkSize(len(g.columns), len(g.lines))
}

func (r *reader) checkSize(columns, rows int) error {
	if columns > MaxColumns || columns*rows > MaxCells {
		return finding.TooLarge.Invalidf("", "%s has more than %d columns or %d million cells, which are the limits.\nSplit the file, or remove the columns that you do not need.", r.name, MaxColumns, MaxCells/1_000_000)
	}
	return nil
}
