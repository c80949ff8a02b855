package tabular

import (
	"maps"
	"slices"
	"strings"
)

// A line that starts with # is usually a comment, but a label may start with # too. The
// words of a comment follow the # after a space, whereas a label such as #12 is attached to it.

// hasAttachedHash reports whether a line that starts with # goes on like a label.
func hasAttachedHash(rec record) bool { return isAttachedHash(rec.cells[0]) }

func isAttachedHash(cell string) bool {
	return len(cell) > 1 && cell[1] != ' ' && cell[1] != '\t' && cell[1] != '#'
}

// fitsAsRow reports whether a line below the header that starts with # is read as data.
func (f *filler) fitsAsRow(rec record) bool {
	if rec.width() == 1 || len(rec.cells) != len(f.header.cells) {
		return false
	}
	if hasAttachedHash(rec) {
		return true
	}
	// With white space as the delimiter, any comment of the right length has a word for each column.
	return f.delimiter != whitespace && !f.hasWordForNumber(rec)
}

// hasWordForNumber reports whether a line has text in a column in which the first row of data has a number.
func (f *filler) hasWordForNumber(rec record) bool {
	if f.model == nil {
		f.model = new(f.next(f.header).clone())
	}
	for j, cell := range rec.cells {
		isWord := cell != "" && !isNumeral(cell) && !isNumberNull(cell)
		if isWord && isNumeral(f.model.cell(j)) {
			return true
		}
	}
	return false
}

// mayBeData reports whether a comment may be a row of data that does not fit.
func (f *filler) mayBeData(comment record) bool {
	return hasAttachedHash(comment) && (comment.count(isNumeral) > 0 || f.header.width() == 1)
}

// fillText is fill for delimited text. Where spaces or tabs separate the cells, a row may end in a comment, as in
// ADMB's files. But a cell may start with # too, so such comments are cut off only if the rows do not fit with them.
func (r *reader) fillText(all records, delimiter byte, rows int) (*grid, error) {
	if delimiter != whitespace && delimiter != '\t' {
		return r.fill(all, delimiter, rows)
	}
	whole := r.trial()
	g, err := whole.fill(all, delimiter, rows)
	if err == nil {
		r.adopt(whole)
		return g, nil
	}
	for _, attached := range []bool{false, true} {
		if attached && r.ShortRows { // a row that lost its cells from a label such as #12 on would still fit
			break
		}
		cutter := commentCutter{attached: attached, lines: map[int]bool{}}
		trial := r.trial()
		g, trialErr := trial.fill(cutter.cut(all), delimiter, rows)
		// A header that was cut at a name such as "tow #" looks like R's header for rows with names.
		if trialErr == nil && (len(g.columns) == 0 || g.columns[0].header != "") {
			r.adopt(trial)
			r.notef("", "comments after the cells were skipped: %s", lineList(slices.Sorted(maps.Keys(cutter.lines))))
			return g, nil
		}
	}
	return nil, err
}

// trial returns a reader of the same file whose remarks are kept apart.
func (r *reader) trial() *reader {
	apart := *r.reading
	apart.notes, apart.warnings = remarks{}, remarks{}
	return &reader{reading: &apart, name: r.name}
}

// adopt takes over the remarks of a trial.
func (r *reader) adopt(trial *reader) {
	for _, note := range trial.notes.list {
		r.notes.add(r.name, note.Finding)
	}
	for _, warning := range trial.warnings.list {
		r.warnings.add(r.name, warning.Finding)
	}
}

// commentCutter removes the comments at the ends of rows.
type commentCutter struct {
	attached bool         // a cell such as #revised starts a comment too, except in a header
	lines    map[int]bool // that had one
}

func (c commentCutter) cut(all records) records {
	return func(yield func(record, error) bool) {
		for rec, err := range all {
			if j := c.start(rec); j > 0 && err == nil {
				c.lines[rec.line] = true
				rec = rec.cut(0, j)
			}
			if !yield(rec, err) {
				return
			}
		}
	}
}

// start is the index of the cell that starts a row's comment, or 0 if there is none.
func (c commentCutter) start(rec record) int {
	if rec.comment {
		return 0
	}
	for j, cell := range rec.cells {
		if !strings.HasPrefix(cell, "#") || kindAt(rec.kinds, j) != bare {
			continue
		}
		if !isAttachedHash(cell) || c.attached && !isNumberNull(cell) && !rec.cut(0, j).isNames() {
			return j
		}
	}
	return 0
}
