package tabular

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// checkNames checks a header that was guessed. It is an error if the row has only
// numbers, and a warning if it looks like the data below it.
func (r *reader) checkNames(rows []record) error {
	header := rows[0]
	if len(rows) > 1 && marksNames(header, rows[1]) {
		return nil
	}
	numerals := header.count(isNumeral)
	onlyNumbers := numerals == header.count(isFilled)
	isMatrixHeader := header.cells[0] == "" && isScale(header)
	if onlyNumbers && !isMatrixHeader && r.window().top == 0 {
		return noHeader.Invalidf("", "%s line %d has only numbers, where the columns' names should be.\nIf the file has no header, set names to a name for each of its %d columns. If those numbers are the names, set header_line = %[2]d.",
			r.name, header.line, header.width())
	}
	if header.count(isSpacedNumbers) > 0 {
		headerLikeData.Warnf(r, "line %d was taken as the header, but looks like numbers with spaces between them: %v\nIf the file mixes spaces and tabs, set delimiter = \" \". Otherwise set header_line = %[1]d.", header.line, header)
		return nil
	}
	if len(rows) < 2 || numerals+header.count(isDate) == 0 {
		return nil
	}
	isPresent := func(cell string) bool { return cell != "" && !isNumberNull(cell) }
	labelRecurs := false
	for j, cell := range header.cells {
		below := rows[1].cell(j)
		if isPresent(cell) && isPresent(below) && isValue(cell) != isValue(below) {
			return nil // the two rows differ in kind, as a header and its data do
		}
		if cell != "" && !isValue(cell) && recursBelow(rows, j) {
			labelRecurs = true
		}
	}
	if labelRecurs || !isScale(header) {
		headerLikeData.Warnf(r, "line %d was taken as the header, but looks like data: %v\nIf the file has no header, set names. Otherwise set header_line = %[1]d.", header.line, header)
	}
	return nil
}

// isSpacedNumbers reports whether a cell is several numbers, as a row is if it was split at the wrong delimiter.
func isSpacedNumbers(cell string) bool {
	fields := strings.Fields(cell)
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(field string) bool { return !isNumeral(field) })
}

// checkHeadless refuses the setting names for a file that starts with a header of its own.
func (r *reader) checkHeadless(rows []record) error {
	first := rows[0]
	if len(rows) < 2 || !first.isNames() || len(first.cells) != len(rows[1].cells) {
		return nil
	}
	for j, cell := range first.cells[:min(len(first.cells), len(r.Names))] {
		name := pipeline.ColumnName(r.Names[j])
		_, replaced := r.Replace[cell]
		isNull := cell == "" || isNumberNull(cell) || slices.Contains(r.codes(name), cell)
		declared, _ := setting(r.Types, name)
		if replaced || isNull || declared == "text" {
			continue
		}
		isWordAboveNumber := isNumeral(rows[1].cell(j)) && !labelCode.MatchString(cell)
		if isWordAboveNumber || pipeline.ColumnName(cell) == name {
			return wrongNames.Invalidf("names", "%s line %d looks like a header: %v\nSet header_line = %[2]d to put names in its place. If it is data, give its labels the type text in types.", r.name, first.line, first)
		}
	}
	return nil
}

func isValue(cell string) bool { return isNumeral(cell) || isDate(cell) }

// recursBelow reports whether the first row's cell j appears again in its column.
func recursBelow(rows []record, j int) bool {
	return slices.ContainsFunc(rows[1:], func(rec record) bool { return rec.cell(j) == rows[0].cell(j) })
}

// marksNames reports whether the file marks a number of the first row as text, but not the number below it.
func marksNames(header, next record) bool {
	for j, cell := range header.cells {
		// A number with a comma may be quoted for that reason alone.
		if !isNumeral(cell) || !isNumeral(next.cell(j)) || strings.Contains(cell, ",") {
			continue
		}
		above, below := kindAt(header.kinds, j), kindAt(next.kinds, j)
		if (above == quoted && below == bare) || (above == label && below.isStoredNumber()) {
			return true
		}
	}
	return false
}

func numbersIn(rec record) (xs []float64) {
	for _, cell := range rec.cells {
		if x, err := strconv.ParseFloat(cell, 64); err == nil && isNumeral(cell) {
			xs = append(xs, x)
		}
	}
	return xs
}

// mayBeYear reports whether a number is a whole one from 1800 to 2200.
func mayBeYear(x float64) bool { return x >= 1800 && x <= 2200 && x == math.Trunc(x) }

// yearsAcross reports whether a row has numbers, and all of them may be years.
func yearsAcross(rec record) bool {
	xs := numbersIn(rec)
	return len(xs) > 0 && !slices.ContainsFunc(xs, func(x float64) bool { return !mayBeYear(x) })
}

// isScale reports whether a row is the header of a wide table: a label, and then
// years, or increasing numbers such as ages or sizes.
func isScale(rec record) bool {
	if isNumeral(rec.cells[0]) {
		return false
	}
	if yearsAcross(rec) {
		return true
	}
	xs := numbersIn(rec)
	for i := 1; i < len(xs); i++ {
		if xs[i] <= xs[i-1] {
			return false
		}
	}
	// Three numbers often increase by chance, so they must also be evenly spaced.
	return len(xs) > 3 || (len(xs) == 3 && xs[2]-xs[1] == xs[1]-xs[0])
}
