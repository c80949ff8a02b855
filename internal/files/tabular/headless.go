package tabular

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// checkNames refuses or doubts a first row that looks like data.
func (r *reader) checkNames(rows []record) error {
	header := rows[0]
	numerals, marked := header.count(isNumeral), len(rows) > 1 && marksNames(header, rows[1])
	if numerals == header.count(isFilled) && !marked && (header.cells[0] != "" || !isScale(header)) && r.window().top == 0 {
		return pipeline.Invalidf("", "No header", "%s line %d holds only numbers, where the columns' names should be. If the file has no header, set names to a name for each of its %d columns. If those numbers are the names, set header_line = %[2]d.",
			r.name, header.line, header.width())
	}
	if len(rows) < 2 || marked || numerals+header.count(isDate) == 0 {
		return nil
	}
	recurs := false
	for j, cell := range header.cells {
		if below := rows[1].cell(j); cell != "" && below != "" && !isNumberNull(cell) && !isNumberNull(below) && isValue(cell) != isValue(below) {
			return nil
		}
		recurs = recurs || cell != "" && !isValue(cell) && inColumn(rows, j)
	}
	if recurs || !isScale(header) {
		r.warnf("", "line %d was taken as the header, but looks like data: %v\nIf the file has no header, set names. Otherwise set header_line = %[1]d.", header.line, header)
	}
	return nil
}

// checkHeadless refuses names for a file that starts with names of its own.
func (r *reader) checkHeadless(rows []record) error {
	for j, cell := range rows[0].cells {
		_, replaced := r.Replace[cell]
		if len(rows) < 2 || !rows[0].isNames() || j >= len(r.Names) || cell == "" || replaced || isNumberNull(cell) || len(rows[0].cells) != len(rows[1].cells) {
			continue
		}
		name := pipeline.ColumnName(r.Names[j])
		if typ, _ := setting(r.Types, name); typ != "text" && !slices.Contains(r.codes(name), cell) && (isNumeral(rows[1].cell(j)) && !code.MatchString(cell) || pipeline.ColumnName(cell) == name) {
			return pipeline.Invalidf("names", "File has a header", "%s line %d looks like a header: %v\nSet header_line = %[2]d to put names in its place. If it is data, give its labels the type text in types.", r.name, rows[0].line, rows[0])
		}
	}
	return nil
}

func isValue(cell string) bool { return isNumeral(cell) || isDate(cell) }

// inColumn reports whether the first row's cell stands again below it.
func inColumn(rows []record, j int) bool {
	return slices.ContainsFunc(rows[1:], func(rec record) bool { return rec.cell(j) == rows[0].cell(j) })
}

// marksNames holds if the file marks a number of the first row as text, and not the one below it.
func marksNames(header, next record) bool {
	for j, cell := range header.cells {
		above, below := kindAt(header.kinds, j), kindAt(next.kinds, j)
		if isNumeral(cell) && isNumeral(next.cell(j)) && !strings.Contains(cell, ",") && (above == quoted && below == bare || above == label && below.isStoredNumber()) {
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

func yearsAcross(rec record) bool {
	xs := numbersIn(rec)
	return len(xs) > 0 && !slices.ContainsFunc(xs, func(x float64) bool { return x < 1800 || x > 2200 || x != math.Trunc(x) })
}

// isScale holds for years, ages or sizes across the top of a table, after its labels.
func isScale(rec record) bool {
	xs := numbersIn(rec)
	if isNumeral(rec.cells[0]) || len(xs) == 0 {
		return false
	}
	for i := 1; i < len(xs); i++ {
		if xs[i] <= xs[i-1] && !yearsAcross(rec) {
			return false
		}
	}
	return yearsAcross(rec) || len(xs) > 3 || len(xs) == 3 && xs[2]-xs[1] == xs[1]-xs[0]
}
