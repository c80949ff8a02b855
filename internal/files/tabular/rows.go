package tabular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/workbook"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
)

// filler puts a file's rows into columns, and keeps account of the rows that it leaves out.
type filler struct {
	*reader
	*grid
	all    records
	header record  // its line is 0 if the setting names stands for it
	first  record  // the first row of data
	model  *record // the first row of data that does not start with #; nil until it is needed

	// The lines that were skipped.
	titles   []int
	comments []int
	hashed   []int // comments that may be data whose first label starts with #
	repeats  []int // of the header

	hashedRows  []int    // the lines that start with #, but were read as data
	hashedCells []string // their first cells
	beside      []string // the places of a sheet's cells to the right of the table

	// If the header ends in a delimiter, it has an unnamed last column only if every row has that cell.
	lacksUnnamed bool    // some row does not have it
	fillsUnnamed *record // the first row that has something in it
}

// fill finds the header and puts the rows below it into columns. rows is a guess at their number.
func (r *reader) fill(all records, delimiter byte, rows int) (*grid, error) {
	f := &filler{reader: r, grid: &grid{delimiter: delimiter}, all: r.window().crop(all)}
	var err error
	if r.Table != "" {
		f.header, f.all, err = r.pickRecordType(f.all)
	} else {
		f.header, err = r.findHeader(f.all, delimiter)
	}
	if err == nil {
		err = f.start(rows)
	}
	if err != nil {
		return nil, err
	}
	for rec, err := range f.all {
		if err == nil {
			err = f.take(rec)
		}
		if err != nil {
			return nil, err
		}
	}
	if f.lacksUnnamed && f.fillsUnnamed != nil {
		return nil, f.misfit(*f.fillsUnnamed, f.fillsUnnamed.width())
	}
	f.report()
	return f.grid, nil
}

// start makes the empty columns, with room for the guessed number of rows.
func (f *filler) start(rows int) error {
	var replaced []string
	if f.Names != nil {
		n := len(f.Names)
		fits := n >= f.header.width() && n <= len(f.header.cells)
		if f.header.line > 0 && !fits {
			return wrongNames.Invalidf("names", "names has %d, but line %d of %s has %s.\nGive a name for each column.", n, f.header.line, f.name, words.Count(f.header.width(), "cell"))
		}
		replaced = f.header.cells
		f.header.cells = f.Names
	}
	// The guess may count blank lines, or another table's.
	rows = min(rows, MaxCells/10/max(len(f.header.cells), 1))
	f.grid.lines = make([]int32, 0, rows)
	if err := f.checkSize(len(f.header.cells), 1); err != nil {
		return err
	}
	for _, cell := range f.header.cells {
		f.grid.columns = append(f.grid.columns, rawColumn{header: cell, cells: make([]string, 0, rows)})
	}
	for j := range min(len(replaced), len(f.grid.columns)) {
		f.grid.columns[j].shownUnit = schema.InferredUnit(replaced[j])
	}
	return nil
}

// take adds a row of the file to the columns, unless it is the header, a comment or a title.
func (f *filler) take(rec record) error {
	header := f.header
	if rec.line == header.line {
		return nil
	}
	isAbove := rec.line < header.line
	isComment := rec.comment && (isAbove || !f.fitsAsRow(rec))
	switch {
	case isComment && !isAbove && f.mayBeData(rec):
		f.hashed = append(f.hashed, rec.line)
	case isComment:
		f.comments = append(f.comments, rec.line)
	case isAbove:
		f.titles = append(f.titles, rec.line)
	case rec.cells[0] == header.cells[0] && header.line > 0 && rec.sameCells(header) && rec.isNames():
		f.repeats = append(f.repeats, rec.line)
	default:
		return f.add(rec)
	}
	return nil
}

// add checks that a row of data fits the header, and appends its cells to the columns.
func (f *filler) add(rec record) error {
	g, header := f.grid, f.header
	width := rec.width()
	isText := g.delimiter != 0 // and not a sheet
	switch {
	case !isText && width > len(g.columns) && f.Names == nil:
		rec = f.trimBeside(rec)
		if rec.width() == 0 {
			return nil
		}
	case width > len(g.columns), width > header.width() && len(rec.cells) > len(g.columns):
		return f.misfit(rec, width)
	case isText && len(rec.cells) < header.width() && !f.ShortRows:
		return f.misfit(rec, len(rec.cells))
	case isText && width > header.width() && f.fillsUnnamed == nil:
		f.fillsUnnamed = new(rec.clone())
	case isText && len(rec.cells) < len(g.columns) && !f.ShortRows:
		f.lacksUnnamed = true
	}
	if f.first.line == 0 {
		f.first = rec.clone()
	} else if rec.cells[0] == header.cells[0] && rec.cells[0] != "" && f.startsTable(rec) {
		return f.secondTable(rec)
	}
	for j := range g.columns {
		g.columns[j].cells = append(g.columns[j].cells, rec.cell(j))
	}
	for j, k := range rec.kinds[:min(len(rec.kinds), len(g.columns))] {
		g.columns[j].kinds = withKind(g.columns[j].kinds, len(g.lines), k)
	}
	if rec.comment {
		f.hashedRows = append(f.hashedRows, rec.line)
		f.hashedCells = append(f.hashedCells, rec.cells[0])
	}
	g.lines = append(g.lines, int32(rec.line))
	return f.checkSize(len(g.columns), len(g.lines))
}

// trimBeside leaves out a sheet's cells to the right of the header.
func (f *filler) trimBeside(rec record) record {
	for j := len(f.grid.columns); j < len(rec.cells); j++ {
		if rec.cells[j] != "" {
			f.beside = append(f.beside, workbook.Name(f.window().firstColumn()+j, rec.line))
		}
	}
	return rec.cut(0, len(f.grid.columns))
}

// misfit is the error for a row of n cells that does not fit the header.
func (f *filler) misfit(rec record, n int) error {
	if f.startsTable(rec) && f.next(rec).count(isNumeral) > 0 {
		return f.secondTable(rec)
	}
	if f.header.line == 0 {
		return wrongNames.Invalidf("", "%s line %d has %s, but names has %d: %v\n%s",
			f.name, rec.line, words.Count(n, "cell"), len(f.Names), rec, f.adviceOnWidth(rec, n))
	}
	return wrongRowWidth.Invalidf("", "%s line %d has %s, but the header on line %d has %d: %v\n%s",
		f.name, rec.line, words.Count(n, "cell"), f.header.line, f.header.width(), rec, f.adviceOnWidth(rec, n))
}

// adviceOnWidth says what to do about a row of n cells. It names a setting that leaves out lines only if no row of data would go with them.
func (f *filler) adviceOnWidth(rec record, n int) string {
	isFirst := f.first.line == 0
	isText := 2*rec.count(isNumeral) < rec.count(isFilled)
	isShort := n < f.header.width()
	switch {
	case isFirst && isText && f.header.line == 0:
		start := workbook.Name(f.window().firstColumn(), rec.line+1)
		return fmt.Sprintf("If it is a title, set range = \"%s:\" to start on the next line. If it is data, give a name for each column.", start)
	case isFirst && f.header.line == 0:
		return "Give a name for each column. To read only some columns, set range to those, such as \"A:B\"."
	case isShort && !isFirst && !isNumeral(rec.cells[0]) && !f.hasDataBelow(rec):
		return fmt.Sprintf("If its last cells are empty, set short_rows = true. If it is a footnote, set last_line = %d.", rec.line-1)
	case isShort:
		return "If its last cells are empty, set short_rows = true. Otherwise correct the line, or put # and a space before it if it is a note."
	case isFirst && isText:
		return fmt.Sprintf("If this line is the header, set header_line = %d. Otherwise quote a cell that contains the delimiter, name every column, or set delimiter.", rec.line)
	}
	return "Quote a cell that contains the delimiter, name every column, or set delimiter. If the extra cells are notes, delete them or set range to the table's columns."
}

// hasDataBelow reports whether a later line may be a row: it has a number, or as many cells as the header.
func (f *filler) hasDataBelow(rec record) bool {
	for next, err := range f.all {
		if next.line <= rec.line || next.comment {
			continue
		}
		if err != nil || len(next.cells) == f.header.width() || slices.ContainsFunc(next.cells, isNumeral) {
			return true
		}
	}
	return false
}

// next is the row after rec, or has no cells.
func (f *filler) next(rec record) record {
	for next, err := range f.all {
		if err == nil && next.line > rec.line && !next.comment {
			return next
		}
	}
	return record{}
}

// report makes the notes and warnings about what was left out.
func (f *filler) report() {
	if w := f.window(); w.bottom > 0 {
		f.notef("", "nothing after line %d was read", w.bottom)
	}
	if f.Range != "" {
		f.notef("", "only the range %s was read", f.Range)
	}
	if f.comments != nil {
		f.notef("", "skipped as comments: %s", lineList(f.comments))
	}
	if f.titles != nil && f.HeaderLine > 0 {
		f.notef("", "skipped as titles: %s", lineList(f.titles))
	} else if f.titles != nil {
		skippedTitles.Warnf(f, "skipped as titles: %s. The header was taken from line %d.\nSet header_line = %[2]d to confirm that.", lineList(f.titles), f.header.line)
	}
	if f.hashed != nil {
		commentLikeData.Warnf(f, "skipped as comments: %s.\nIf such a line is data, put its first cell in quotes. If not, put a space after the #.", lineList(f.hashed))
	}
	if f.hashedRows != nil && len(f.hashedRows) < len(f.grid.lines) { // if every row has one, the # is part of a label
		rowLikeComment.Warnf(f, "read as data in spite of the # at the start: %s (%s).\nIf such a line is a comment, delete it. If not, put its first cell in quotes.",
			lineList(f.hashedRows), excerpt(words.List(f.hashedCells, 3)))
	}
	if f.repeats != nil {
		repeatedHeader.Warnf(f, "the header appears again on %s, and was skipped there.\nCheck that no rows appear twice as well.", lineList(f.repeats))
	}
	if f.beside != nil {
		w := f.window()
		topLeft := workbook.Name(w.firstColumn(), f.header.line)
		lastColumn := workbook.ColumnName(w.firstColumn() + len(f.grid.columns) - 1)
		cellsBeside.Warnf(f, "cells beside the table were left out: %s.\nGive such a column a header, or set range = %q to confirm.",
			words.List(f.beside, 5), topLeft+":"+lastColumn)
	}
	f.checkFootnote()
}

// checkFootnote warns of a last row that has only one label, if it follows a gap or looks like
// a sentence. In a sheet such a row is not an error, since it has as many cells as any other.
func (f *filler) checkFootnote() {
	g := f.grid
	last := len(g.lines) - 1
	if last < 1 || f.first.count(isFilled) < 2 {
		return
	}
	filled := slices.DeleteFunc(slices.Clone(g.columns), func(c rawColumn) bool { return c.cells[last] == "" })
	if len(filled) != 1 {
		return
	}
	cell := filled[0].cells[last]
	followsGap := g.lines[last] > g.lines[last-1]+1
	isSentence := strings.Count(cell, " ") > 2 || strings.Contains(cell, ": ")
	if !isNumeral(cell) && (followsGap || isSentence) {
		footnoteRow.Warnf(f, "line %d was read as a row, but contains only %q.\nIf it is a footnote, set last_line to the table's last line.", g.lines[last], excerpt(cell))
	}
}
