package tabular

import (
	"slices"
	"strconv"
	"strings"
)

// countTitles is how many of the first rows stand above the header. A row that looks like data is never among them.
func countTitles(rows []record, delimiter byte) int {
	// A table need not start in the first column.
	margin := func(rec record) int { return slices.IndexFunc(rec.cells, isFilled) }
	left, _ := commonest(rows, margin)
	rows = slices.Clone(rows)
	for i, rec := range rows {
		rows[i] = rec.cut(min(left, margin(rec)), len(rec.cells))
	}
	width, _ := commonest(rows, record.width)
	n := 0
	for ; n+1 < len(rows) && !hasRowNames(rows[n:], delimiter) && isTitle(rows[n:], width); n++ {
		if n > 0 && isDataBelow(rows[n-1], rows[n], width) {
			return n - 1
		}
		if rows[n].count(isNumeral) == rows[n].count(isFilled) && rows[n].count(isFilled) > 2 && 2*rows[n].count(isFilled) > width {
			return n
		}
	}
	// A header may leave most of its columns unnamed.
	if n > 0 && rows[n-1].isNames() && rows[n-1].line+1 == rows[n].line && len(rows[n-1].cells) == len(rows[n].cells) && isNumeral(rows[n].cells[0]) {
		return n - 1
	}
	return n
}

// isDataBelow holds for a row of numbers under a row of names. A few settings above a wide table, such as "Year, 2013", are none.
func isDataBelow(above, rec record, width int) bool {
	numerals := rec.count(isNumeral)
	return above.count(isFilled) > 1 && (above.width() == rec.width() || len(above.cells) == len(rec.cells) && above.width() > rec.width()) &&
		(numerals > 1 || numerals == 1 && (2*rec.count(isFilled) > width || isNumeral(rec.cells[0])))
}

// isTitle reports whether the first row is a title above the header.
func isTitle(rows []record, width int) bool {
	this := rows[0]
	if filled := this.count(isFilled); filled == 1 && width > 1 {
		return this.cell(0) != "" || width > 2 // else it is R's header of one column
	} else if 2*filled < width {
		return true
	}
	// Otherwise it takes a row of names alone that is wider, or that stands after a gap.
	for _, next := range rows[1:min(len(rows)-1, 6)] {
		if next.count(isNumeral) == 0 && next.count(isFilled) >= width && rows[len(rows)-1].count(isNumeral) > 0 &&
			(this.width() != next.width() || next.line > this.line+1 && rows[len(rows)-1].line == rows[len(rows)-2].line+1) {
			return true
		}
		if next.width() == width {
			break
		}
	}
	return false
}

// hasRowNames recognises R's write.table, whose header is one cell shorter than the rows.
func hasRowNames(rows []record, delimiter byte) bool {
	if len(rows) < 2 || delimiter == 0 || rows[1].count(isNumeral) == 0 {
		return false
	}
	seen := map[string]bool{}
	for i, rec := range rows[1:] {
		name := rec.cells[0]
		if rec.width() != len(rows[0].cells)+1 || seen[name] || !isNumeral(name) && strings.ContainsRune(name, ' ') {
			return false
		}
		// An unquoted 1,234 in every row has the same shape.
		if seen[name] = true; delimiter == ',' && name != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}
