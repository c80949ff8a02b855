package cli

import (
	"cmp"
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

func (a *app) showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "show [ADDRESS]", Short: "Print a run's table (such as stage.whole.years), local, output, file or figure; or list its tables",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: a.completeAddresses,
	}
	ref := a.runFlag(cmd)
	format := cmd.Flags().String("format", "table", "table, csv, json, arrow, or object for JSON with types, units and flags")
	isFigure := cmd.Flags().Bool("figure", false, "list the figures; with --format object, print the one at ADDRESS")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := oneOf("format", *format, "table", "csv", "json", "arrow", "object"); err != nil {
			return err
		}
		a.json = a.json || *format == "json" || *format == "object"
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		address := strings.Join(args, "")
		if *isFigure {
			return a.showFigures(c, r, address, *format)
		}
		found, err := a.lookUp(c, r, r.Qualify(address))
		if err != nil {
			return err
		}
		if *format == "object" {
			return a.showObject(c, r, found)
		}
		return a.show(c, found, *format)
	}
	return cmd
}

// item is what an address names. It has one of value, table, file and tables.
type item struct {
	address string
	value   *graph.Output
	table   *pipeline.Table
	file    store.Object
	tables  map[string]store.Table // those that the address covers
	flags   graph.Flags            // of a value or a table
}

// lookUp finds what an address names: an output, a file, a table or a value that it
// computes. For an address that covers tables, or for none, it finds those tables.
func (a *app) lookUp(c *store.Catalog, r *store.Record, address string) (item, error) {
	output := r.Output(address)
	if output != nil && output.Rows == nil {
		return item{address: output.Address(), value: output, flags: output.Flags}, nil
	}
	flags := r.Flags()[graph.Owner(address)]
	if output != nil {
		address = "output." + output.Name
		flags = output.Flags
	}
	if file := cmp.Or(r.Snapshot.Sources[address], r.Snapshot.Files[address]); file != "" {
		return item{address: address, file: file}, nil
	}
	tables := r.Tables()
	if stored, ok := tables[address]; ok {
		t, err := c.GetTable(stored)
		return item{address: address, table: t, flags: flags}, err
	}
	if address == "" {
		return item{tables: tables}, nil
	}
	maps.DeleteFunc(tables, func(name string, _ store.Table) bool { return !graph.Within(name, address) })
	switch {
	case len(tables) > 0:
		return item{address: address, tables: tables}, nil
	case needsComputing(address):
		return a.compute(c, r, address)
	}
	return item{}, r.Unknown(address)
}

func (a *app) compute(c *store.Catalog, r *store.Record, expression string) (item, error) {
	o, err := audit.Inspect(c, r, a.Kinds, expression)
	if err != nil {
		return item{}, err
	}
	if o.Table != nil {
		return item{address: expression, table: o.Table, flags: o.Flags}, nil
	}
	return item{address: expression, value: o, flags: o.Flags}, nil
}

func (a *app) show(c *store.Catalog, found item, format string) error {
	switch {
	case found.value != nil:
		return printEither(a, store.Summarise(found.value), func() string { return found.value.String() + "\n" })
	case found.table != nil:
		return a.showTable(found.table, found.flags, format)
	case found.file != "":
		return a.showFile(c, found.file)
	}
	return a.listTables(c, found.tables)
}

func (a *app) showFile(c *store.Catalog, file store.Object) error {
	data, err := c.Get(file)
	if err != nil {
		return err
	}
	_, err = a.dataOut().Write(data)
	return err
}
