package tabular

import (
	"bytes"
	"encoding/csv"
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

func looksLikeFormula(text string) bool {
	trimmed := strings.TrimLeft(text, " \n")
	return trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0]))
}
