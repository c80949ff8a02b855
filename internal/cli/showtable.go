package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

func (a *app) showTable(t *pipeline.Table, flags graph.Flags, format string) (err error) {
	for _, flag := range flags {
		fmt.Fprintf(a.Stderr, "Warning: this table depends on %s: %s\n", flag.From, flag)
	}
	var data []byte
	out := a.dataOut()
	switch file, isFile := schema.TableFile(t); {
	case a.json:
		data = tableJSON(t)
		out = a.Stdout
	case isFile:
		data = file.Data
	case format == "csv":
		data = tabular.CSV(t, true)
		if tabular.HasFormulaLikeText(t) {
			a.report(graph.Diagnostics{graph.WarningOf(apostropheAdded.Finding(
				"Text that starts with =, +, - or @ has an apostrophe in front, so that a spreadsheet does not run it.\nFor the text as it is, use --format arrow or --json."))})
		}
	case format == "arrow":
		data, err = t.Arrow()
	default:
		data = tableText(t)
	}
	if err == nil {
		_, err = out.Write(data)
	}
	return err
}

// listedTable is a table in the JSON list.
type listedTable struct {
	store.Table
	Opaque bool `json:"opaque,omitempty"` // it stores a file or a model
}

func (a *app) listTables(c *store.Catalog, tables map[string]store.Table) error {
	if a.json {
		listed := map[string]listedTable{}
		for address, stored := range tables {
			listed[address] = listedTable{stored, isOpaque(c, stored)}
		}
		return printCautioned(a, map[string]map[string]listedTable{"tables": listed})
	}
	w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	for _, address := range slices.Sorted(maps.Keys(tables)) {
		fmt.Fprintf(w, "%s\t%s\t%s\n", address, words.Count(tables[address].Rows, "row"), tables[address].Hash.Short())
	}
	return w.Flush()
}

// isOpaque reports whether a table stores a file or a model. Such a table has one row.
func isOpaque(c *store.Catalog, stored store.Table) bool {
	if stored.Rows != 1 {
		return false
	}
	t, err := c.GetTable(stored) // showing a damaged table reports the error
	return err == nil && isFileOrModel(t)
}

// tableText rounds to six digits, and puts the units under the names.
func tableText(t *pipeline.Table) []byte {
	var b bytes.Buffer
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	columns := t.Columns()
	line := func(cell func(c *pipeline.Column) string) {
		for i := range columns {
			fmt.Fprint(w, words.Printable(cell(&columns[i])), "\t")
		}
		fmt.Fprintln(w)
	}
	line(func(c *pipeline.Column) string { return c.Name })
	if slices.ContainsFunc(columns, func(c pipeline.Column) bool { return c.Unit != "" }) {
		line(func(c *pipeline.Column) string { return words.Enclose("(", c.Unit, ")") })
	}
	for row := range t.Len() {
		line(func(c *pipeline.Column) string {
			switch {
			case c.IsNull(row):
				return "null"
			case c.Type() == pipeline.Number:
				return words.Digits(c.Number(row), 6)
			}
			return c.Text(row)
		})
	}
	_ = w.Flush()
	return b.Bytes()
}

// tableJSON is a list of objects, with the keys in the columns' order.
func tableJSON(t *pipeline.Table) []byte {
	columns := t.Columns()
	b := []byte("[")
	quote := func(text string) []byte {
		quoted, _ := json.Marshal(text)
		return quoted
	}
	for row := range t.Len() {
		if row > 0 {
			b = append(b, ',')
		}
		b = append(b, "\n  {"...)
		for i := range columns {
			c := &columns[i]
			if i > 0 {
				b = append(b, ", "...)
			}
			b = append(b, quote(c.Name)...)
			b = append(b, ": "...)
			switch {
			case c.IsNull(row):
				b = append(b, "null"...)
			case c.Type() == pipeline.Text:
				b = append(b, quote(c.Text(row))...)
			default:
				b = append(b, c.Text(row)...)
			}
		}
		b = append(b, '}')
	}
	return append(b, "\n]\n"...)
}
