package tabular

import (
	"slices"
	"strconv"
	"strings"
)

// countTitles is how many of the first rows are above the header. A row that looks like data is never among them.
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
		filled := rows[n].count(isFilled)
		onlyNumbers := rows[n].count(isNumeral) == filled
		if onlyNumbers && filled > 2 && 2*filled > width {
			return n
		}
	}
	if n == 0 {
		return 0
	}
	// The last title may be a header that leaves most of its columns unnamed.
	title, below := rows[n-1], rows[n]
	fitsBelow := title.line+1 == below.line && len(title.cells) == len(below.cells)
	if fitsBelow && title.isNames() && isNumeral(below.cells[0]) {
		return n - 1
	}
	return n
}

// isDataBelow reports whether rec is a row of numbers under its header. It is false for a
// few settings above a wide table, such as "Year, 2013". width is that of most rows.
func isDataBelow(above, rec record, width int) bool {
	endsInBlanks := len(above.cells) == len(rec.cells) && above.width() > rec.width()
	fits := above.width() == rec.width() || endsInBlanks
	if above.count(isFilled) <= 1 || !fits {
		return false
	}
	numerals := rec.count(isNumeral)
	if numerals == 1 {
		return 2*rec.count(isFilled) > width || isNumeral(rec.cells[0])
	}
	return numerals > 1
}

// isTitle reports whether the first of at least two rows is a title above the header. width is that of most rows.
func isTitle(rows []record, width int) bool {
	this := rows[0]
	filled := this.count(isFilled)
	if filled == 1 && width > 1 {
		return this.cell(0) != "" || width > 2 // otherwise it is R's header for row names and one column
	}
	if 2*filled < width {
		return true
	}
	// A fuller row is a title only if a better header follows within five rows: one with
	// no numbers that has another width, or that follows a gap although the data have none.
	last := rows[len(rows)-1]
	dataHaveNumbers := last.count(isNumeral) > 0
	dataHaveNoGaps := last.line == rows[len(rows)-2].line+1
	for _, next := range rows[1:min(len(rows)-1, 6)] {
		isHeader := dataHaveNumbers && next.count(isNumeral) == 0 && next.count(isFilled) >= width
		followsGap := next.line > this.line+1 && dataHaveNoGaps
		if isHeader && (this.width() != next.width() || followsGap) {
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
		isPhrase := strings.ContainsRune(name, ' ') && !isNumeral(name)
		if rec.width() != len(rows[0].cells)+1 || seen[name] || isPhrase {
			return false
		}
		seen[name] = true
		// An unquoted 1,234 in every row also gives one cell too many. So with commas, the names must be 1, 2, 3 and so on.
		if delimiter == ',' && name != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}
