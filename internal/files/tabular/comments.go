package tabular

// A line that starts with # is usually a comment, but a label may start with # too. The
// words of a comment follow the # after a space, whereas a label such as #12 is attached to it.

// hasAttachedHash reports whether a line that starts with # goes on like a label.
func hasAttachedHash(rec record) bool {
	first := rec.cells[0]
	return len(first) > 1 && first[1] != ' ' && first[1] != '\t' && first[1] != '#'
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
