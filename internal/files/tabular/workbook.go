package tabular

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pecten-engine/pecten/internal/files/workbook"
	"github.com/pecten-engine/pecten/internal/words"
)

func (r *reader) workbook(data []byte) (*grid, error) {
	if err := r.takes("a workbook", "names", "header_line", "last_line", "range", "short_rows", "table"); err != nil {
		return nil, err
	}
	book, err := workbook.Open(data)
	if err != nil {
		return nil, r.damaged("the workbook", err)
	}
	name, err := r.chooseSheet(book)
	if err != nil {
		return nil, err
	}
	sheet, err := book.Read(name, MaxCells)
	if err != nil {
		return nil, r.damaged("the sheet "+strconv.Quote(name), err)
	}
	r.notef(name, "read the sheet %q", name)
	g, err := r.fill(sheetRows(sheet), 0, 0)
	if err == nil && len(g.lines) > 0 {
		r.checkSheet(sheet, g)
	}
	return g, err
}

// chooseSheet returns the sheet that the setting names, or else the only one that is not empty.
func (r *reader) chooseSheet(book *workbook.Book) (string, error) {
	isChosen := func(name string) bool {
		if r.Sheet != "" {
			return words.Fold(name) == words.Fold(r.Sheet)
		}
		return len(book.Sheets) == 1 || !isEmptySheet(book, name)
	}
	chosen := slices.DeleteFunc(slices.Clone(book.Sheets), func(name string) bool { return !isChosen(name) })
	if len(chosen) != 1 {
		return "", whichTable.Invalidf("sheet", "The sheets of %s are %s.\nSet sheet to the one with the table.%s",
			r.name, words.List(book.Sheets, 20), words.Suggest(r.Sheet, book.Sheets))
	}
	return chosen[0], nil
}

// isEmptySheet looks at a sheet's first cells. A damaged sheet does not count as empty.
func isEmptySheet(book *workbook.Book, name string) bool {
	start, err := book.Read(name, sampleRows)
	return err == nil && !slices.ContainsFunc(start.Cells, func(c workbook.Cell) bool { return trim(c.Text) != "" })
}

var sheetKinds = [...]kind{
	workbook.Plain: bare, workbook.Text: label, workbook.Number: stored, workbook.Percent: storedPercent,
	workbook.Elapsed: storedElapsed, workbook.Date: storedDate, workbook.Clock: storedClock, workbook.NoValue: noValue,
}

// sheetRows yields a sheet's cells as rows, with empty cells in the gaps.
func sheetRows(sheet *workbook.Sheet) records {
	for i := range sheet.Cells {
		if c := &sheet.Cells[i]; c.Kind == workbook.Text {
			c.Text = trim(norm.NFC.String(strings.ReplaceAll(c.Text, "\r\n", "\n")))
		}
	}
	return func(yield func(record, error) bool) {
		var rec record
		for cells := sheet.Cells; len(cells) > 0; {
			rec = record{line: int(cells[0].Row), cells: rec.cells[:0], kinds: rec.kinds[:0]}
			for ; len(cells) > 0 && int(cells[0].Row) == rec.line; cells = cells[1:] {
				c := cells[0]
				if c.Text == "" && c.Kind != workbook.NoValue {
					continue
				}
				j := int(c.Column) - 1
				rec.cells = append(rec.cells, make([]string, j-len(rec.cells))...)
				rec.cells = append(rec.cells, c.Text)
				rec.kinds = withKind(rec.kinds, j, sheetKinds[c.Kind])
			}
			rec.comment = rec.width() == 1 && strings.HasPrefix(rec.cells[0], "# ")
			if rec.width() > 0 && !yield(rec, nil) {
				return
			}
		}
	}
}

// checkSheet says where the table differs from what Excel shows.
func (r *reader) checkSheet(sheet *workbook.Sheet, g *grid) {
	w := r.window()
	w.top = int(g.lines[0])
	w.right = w.firstColumn() + len(g.columns) - 1
	var formulas, merged []string
	for _, c := range sheet.Cells {
		if c.Kind == workbook.NoValue && w.contains(int(c.Column), int(c.Row)) {
			header := g.columns[int(c.Column)-w.firstColumn()].header
			formulas = append(formulas, words.Join(" ", workbook.Name(int(c.Column), int(c.Row)), words.Enclose("(", excerpt(header), ")")))
		}
	}
	if formulas != nil {
		uncalculatedFormula.Warnf(r, "formulas that were never calculated were read as null: %s.\nOpen the workbook in a spreadsheet program and save it.", words.List(formulas, 5))
	}
	for _, cells := range sheet.Merged {
		if m, err := parseRange(cells); err == nil && w.contains(m.left, m.top) {
			merged = append(merged, cells)
		}
	}
	if merged != nil {
		mergedCells.Warnf(r, "some cells are merged, so all but the first were read as null: %s.\nUnmerge and fill them.", words.List(merged, 5))
	}
	r.checkSums(sheet, g, w)
	r.findFormatUnits(sheet, g, w)
	hidden := slices.DeleteFunc(sheet.Hidden, func(line int) bool {
		_, read := slices.BinarySearch(g.lines, int32(line))
		return !read
	})
	if len(hidden) > 0 {
		r.notef("", "hidden rows were read like the others: %s", lineList(hidden))
	}
}

// checkSums warns of the rows of a table that have a formula for the sum of other rows.
func (r *reader) checkSums(sheet *workbook.Sheet, g *grid, w window) {
	var rows []int
	for _, i := range sheet.Sums {
		c := sheet.Cells[i]
		if row, isRead := slices.BinarySearch(g.lines, c.Row); isRead && w.contains(int(c.Column), int(c.Row)) {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return
	}
	name := ""
	if j := slices.IndexFunc(g.columns, func(c rawColumn) bool { return c.kind(rows[0]) == label }); j >= 0 {
		name = g.columns[j].cells[rows[0]]
	}
	r.warnOfTotals(slices.Compact(rows), name, g.lines)
}

// checkStrayDate finds a date among labels, which is what a spreadsheet makes of a typed 3-4 or MAR1.
func (r *reader) checkStrayDate(c *column) {
	if row := slices.Index(c.kinds, storedDate); row >= 0 && c.typ == "text" && !c.null[row] {
		dateAmongLabels.About(c.name).Warnf(r, "line %d, column %q has the date %s among labels. The spreadsheet may have made it from a label such as 3-4.\nSet replace = { %[3]q = \"…\" }, or types = { %s = \"text\" } to confirm.",
			c.lines[row], c.name, c.cells[row], key(c.name))
	}
}
