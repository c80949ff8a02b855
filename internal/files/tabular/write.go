package tabular

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// CSV writes a table with every digit, and nulls as empty cells. If it is for a
// spreadsheet, text that would be taken for a formula gets an apostrophe in front.
func CSV(t *pipeline.Table, forSpreadsheet bool) []byte {
	guard := func(text string) string {
		if forSpreadsheet && looksLikeFormula(text) {
			return "'" + text
		}
		return text
	}
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	columns := t.Columns()
	record := t.Names()
	for i := range record {
		record[i] = guard(record[i])
	}
	_ = w.Write(record) // writing to a buffer cannot fail
	for row := range t.Len() {
		for i := range columns {
			record[i] = columns[i].Text(row)
			if columns[i].Type() == pipeline.Text {
				record[i] = guard(record[i])
			}
		}
		if len(record) == 1 && record[0] == "" {
			record[0] = "NA" // readers skip a blank line
		}
		_ = w.Write(record)
	}
	w.Flush()
	return b.Bytes()
}

// HasFormulaLikeText reports whether [CSV] would change any text for a spreadsheet.
func HasFormulaLikeText(t *pipeline.Table) bool {
	for _, c := range t.Columns() {
		for row := 0; c.Type() == pipeline.Text && row < c.Len(); row++ {
			if looksLikeFormula(c.Text(row)) {
				return true
			}
		}
	}
	return slices.ContainsFunc(t.Names(), looksLikeFormula)
}

// negativeNumber matches a label such as -9, which a spreadsheet reads as a number and not as a formula.
var negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)

func looksLikeFormula(text string) bool {
	trimmed := strings.TrimLeft(text, " \n")
	return trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) && !negativeNumber.MatchString(text)
}
