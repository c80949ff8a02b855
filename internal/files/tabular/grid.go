package tabular

import (
	"bytes"
	"iter"
	"path"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// grid is a file's cells under their headers, before they have types.
type grid struct {
	columns   []rawColumn
	lines     []int32 // of each row in the file
	delimiter byte    // 0 in a workbook or an Arrow file, whose numbers have a decimal point
}

type rawColumn struct {
	header string
	name   string
	cells  []string
	typed  *pipeline.Column // in place of cells, if the file gives types
}

// record is one row of a file, with its cells trimmed.
type record struct {
	line    int
	cells   []string
	comment bool // starts with #
}

// width leaves out trailing empty cells.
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

// records yields the rows that are not blank. It may be ranged over more than
// once, and may reuse a row's slice of cells.
type records = iter.Seq2[record, error]

func (r *reader) grid(f File) (*grid, error) {
	switch {
	case bytes.HasPrefix(f.Data, zipMagic):
		return r.workbook(f.Data)
	case r.Sheet != "":
		return nil, pipeline.Invalidf("sheet", "Not a workbook", "%s is not an xlsx file, so it has no sheets.", r.name)
	case bytes.HasPrefix(f.Data, oldExcelMagic):
		return nil, r.unreadable("it is an old or a password-protected Excel file; save it as xlsx without a password, or as CSV")
	case bytes.HasPrefix(f.Data, arrowFileMagic), bytes.HasPrefix(f.Data, arrowStreamMagic):
		t, err := pipeline.ReadArrow(f.Data, MaxBytes)
		if err != nil {
			return nil, r.unreadable("%v", err)
		}
		return r.typedGrid(t)
	case shapes.Handles(f.Name):
		if !strings.EqualFold(path.Ext(f.Name), ".shp") {
			var err error
			if f.Data, err = r.decode(f.Data); err != nil {
				return nil, err
			}
		}
		t, err := shapes.Read(f.Name, func(name string) ([]byte, error) {
			if name == f.Name {
				return f.Data, nil
			}
			return f.Open(name)
		})
		if err != nil {
			return nil, err
		}
		return r.typedGrid(t)
	}
	return r.delimited(f.Data)
}

func (r *reader) typedGrid(t *pipeline.Table) (*grid, error) {
	g := &grid{lines: make([]int32, t.Len())}
	for i := range g.lines {
		g.lines[i] = int32(i + 1)
	}
	for _, c := range t.Columns() {
		g.columns = append(g.columns, rawColumn{header: c.Name, typed: &c})
	}
	return g, r.checkSize(len(g.columns), t.Len())
}

func (r *reader) checkSize(columns, rows int) error {
	if columns > MaxColumns || columns*rows > MaxCells {
		return pipeline.Invalidf("", "Table is too large", "%s has more than %d columns or %d million cells, which are the limits.", r.name, MaxColumns, MaxCells/1_000_000)
	}
	return nil
}

// fill finds the header and puts the rows below it into columns. rows is a guess at their number.
func (r *reader) fill(all records, delimiter byte, rows int) (*grid, error) {
	header, err := r.findHeader(all, delimiter)
	if err != nil {
		return nil, err
	}
	g := &grid{delimiter: delimiter, lines: make([]int32, 0, rows)}
	if err := r.checkSize(len(header.cells), rows); err != nil {
		return nil, err
	}
	for _, cell := range header.cells {
		g.columns = append(g.columns, rawColumn{header: cell, cells: make([]string, 0, rows)})
	}
	var skipped []int
	for rec, err := range all {
		switch {
		case r.LastLine > 0 && rec.line > r.LastLine:
			r.notef("nothing after line %d was read", r.LastLine)
			return g, nil
		case err != nil:
			return nil, err
		case rec.line == header.line:
		case rec.line < header.line, rec.comment && (rec.width() == 1 || len(rec.cells) != len(header.cells)):
			skipped = append(skipped, rec.line)
		default:
			if err := r.addRow(g, header, rec); err != nil {
				return nil, err
			}
		}
	}
	if skipped != nil {
		r.notef("skipped as titles or comments: line %s", words.List(skipped, 10))
	}
	return g, nil
}

func (r *reader) addRow(g *grid, header, rec record) error {
	wrong := func(n int, remedy string) error {
		return pipeline.Invalidf("", "Row does not fit the header", "%s line %d has %s, but the header on line %d has %d: %s\n%s",
			r.name, rec.line, words.Count(n, "cell"), header.line, header.width(), excerpt(strings.Join(rec.cells, " | ")), remedy)
	}
	switch {
	case rec.width() > len(g.columns), rec.width() > header.width() && g.delimiter != 0:
		return wrong(rec.width(), "Quote a cell that holds the delimiter, name every column, or set delimiter or header_line.")
	case len(rec.cells) < header.width() && g.delimiter != 0 && !r.ShortRows:
		return wrong(len(rec.cells), "If its last cells are empty, set short_rows = true. If it is a footnote, set last_line.")
	}
	for j := range g.columns {
		cell := ""
		if j < len(rec.cells) {
			cell = rec.cells[j]
		}
		g.columns[j].cells = append(g.columns[j].cells, cell)
	}
	g.lines = append(g.lines, int32(rec.line))
	return r.checkSize(len(g.columns), len(g.lines))
}

func excerpt(text string) string {
	if runes := []rune(text); len(runes) > 70 {
		return words.Printable(string(runes[:70])) + "…"
	}
	return words.Printable(text)
}
