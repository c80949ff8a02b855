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
		if trimmed := strings.TrimLeft(text, " \n"); forSpreadsheet && trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) {
			return "'" + text
		}
		return text
	}
	var b bytes.Buffer
	w, columns, record := csv.NewWriter(&b), t.Columns(), t.Names()
	for i := range record {
		record[i] = guard(record[i])
	}
	_ = w.Write(record) // a buffer takes everything
	for row := range t.Len() {
		for i := range columns {
			if record[i] = columns[i].Text(row); columns[i].Type() == pipeline.Text {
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
