package tabular

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// sampleRows is how many rows are looked at to find the delimiter and the header.
const sampleRows = 200

// sample copies the first rows, up to any error. Comments do not count.
func sample(all records) (rows, comments []record, err error) {
	for rec, err := range all {
		if err != nil {
			return rows, comments, err
		}
		if rec.cells = slices.Clone(rec.cells); !rec.comment {
			rows = append(rows, rec)
		} else if rows == nil {
			comments = []record{rec} // only the last above the rows can be a header
		}
		if len(rows) == sampleRows {
			break
		}
	}
	return rows, comments, nil
}

// commonest is the size that most rows have, the larger if two tie, and how many have it.
func commonest(rows []record, size func(record) int) (mode, count int) {
	counts := map[int]int{}
	for _, rec := range rows {
		n := size(rec)
		if counts[n]++; counts[n] > count || (counts[n] == count && n > mode) {
			mode, count = n, counts[n]
		}
	}
	return mode, count
}

// findHeader returns the row of names. It has an empty one in front if the rows
// start with R's row names.
func (r *reader) findHeader(all records, delimiter byte) (record, error) {
	if r.HeaderLine > 0 {
		for rec, err := range all {
			if err != nil || rec.line == r.HeaderLine {
				rec.cells = slices.Clone(rec.cells)
				return uncommented(rec), err
			}
		}
		return record{}, pipeline.Invalidf("header_line", "No header there", "%s has nothing on line %d.", r.name, r.HeaderLine)
	}
	rows, comments, err := sample(all)
	if len(rows) == 0 && err != nil {
		return record{}, err
	} else if len(rows) == 0 {
		return record{}, r.unreadable("it is empty")
	}
	width, _ := commonest(rows, record.width)
	if len(comments) > 0 && rows[0].count(isNumeral) > 0 {
		if header := uncommented(comments[0]); header.width() == width && header.count(isNumeral) == 0 {
			return header, nil
		}
	}
	for len(rows) > 1 && !hasRowNames(rows, delimiter) && isTitle(rows, width) {
		rows = rows[1:]
	}
	header := rows[0]
	if header.count(isNumeral) == header.count(isFilled) {
		return record{}, pipeline.Invalidf("", "No header", "%s line %d holds only numbers, where the columns' names should be. Add a line of names, or set header_line or delimiter.", r.name, header.line)
	}
	if hasRowNames(rows, delimiter) {
		header.cells = append([]string{""}, header.cells...)
	}
	return header, nil
}

func uncommented(rec record) record {
	if rec.comment && rec.cells[0] == "#" {
		rec.cells = rec.cells[1:]
	}
	return rec
}

// isTitle reports whether the first row is a title above the header.
func isTitle(rows []record, width int) bool {
	this := rows[0]
	if filled := this.count(isFilled); filled == 1 && width > 1 {
		return this.cells[0] != "" || width > 2 // else it is R's header of one column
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
