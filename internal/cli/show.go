package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

func (a *app) showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "show [ADDRESS]", Short: "Print a run's table (such as stage.whole.years), local, output or file; or list its tables",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: a.completeAddresses,
	}
	ref := a.runFlag(cmd)
	format := cmd.Flags().String("format", "table", "table, csv, json or arrow")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := oneOf("format", *format, "table", "csv", "json", "arrow"); err != nil {
			return err
		}
		a.json = a.json || *format == "json"
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		return a.show(c, r, r.Qualify(strings.Join(args, "")), *format)
	}
	return cmd
}

// show prints what an address names: an output, a file, a table or a value that it
// computes. For an address that covers tables, or for none, it lists the tables.
func (a *app) show(c *store.Catalog, r *store.Record, address, format string) error {
	if o := r.Output(address); o != nil {
		if o.Rows == nil {
			return a.showValue(o)
		}
		address = "output." + o.Name
	}
	if file := cmp.Or(r.Snapshot.Sources[address], r.Snapshot.Files[address]); file != "" {
		return a.showFile(c, file)
	}
	tables := r.Tables()
	if stored, ok := tables[address]; ok {
		t, err := c.GetTable(stored)
		if err != nil {
			return err
		}
		return a.showTable(t, r.Flags()[graph.Owner(address)], format)
	}
	if address == "" {
		return a.listTables(tables)
	}
	maps.DeleteFunc(tables, func(name string, _ store.Table) bool { return !graph.Within(name, address) })
	switch {
	case len(tables) > 0:
		return a.listTables(tables)
	case needsComputing(address):
		return a.showComputed(c, r, address, format)
	}
	return r.Unknown(address)
}

func (a *app) showFile(c *store.Catalog, file store.Object) error {
	data, err := c.Get(file)
	if err != nil {
		return err
	}
	_, err = a.dataOut().Write(data)
	return err
}

func (a *app) showComputed(c *store.Catalog, r *store.Record, expression, format string) error {
	o, err := audit.Inspect(c, r, a.Kinds, expression)
	if err != nil {
		return err
	}
	if o.Table == nil {
		return a.showValue(o)
	}
	return a.showTable(o.Table, o.Flags, format)
}

func (a *app) showValue(o *graph.Output) error {
	return printEither(a, store.Summarise(o), func() string { return o.String() + "\n" })
}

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

func (a *app) listTables(tables map[string]store.Table) error {
	if a.json {
		return printJSON(a, map[string]map[string]store.Table{"tables": tables})
	}
	w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	for _, address := range slices.Sorted(maps.Keys(tables)) {
		fmt.Fprintf(w, "%s\t%s\t%s\n", address, words.Count(tables[address].Rows, "row"), tables[address].Hash.Short())
	}
	return w.Flush()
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
