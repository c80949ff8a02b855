package cli

import (
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

type whyFlags struct {
	column             string
	where              []string
	row, depth         int
	all, prov, reverse bool
}

func (a *app) whyCommand() *cobra.Command {
	var f whyFlags
	cmd := &cobra.Command{
		Use: "why NAME", Short: "Show where a number came from, or what depends on a variable or an input",
		Example: `  pecten why biomass
  pecten why stage.whole.years --column f --where year=2005
  pecten why "stage.fit[MA].years" --column f --row 3
  pecten why var.m_ma`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: a.completeAddresses,
	}
	ref, flags := a.runFlag(cmd), cmd.Flags()
	flags.StringVar(&f.column, "column", "", "the cell's column")
	flags.StringArrayVar(&f.where, "where", nil, "pick the cell's row: column=value")
	flags.IntVar(&f.row, "row", 0, "pick the cell's row by its number, from 1")
	flags.IntVar(&f.depth, "depth", 0, "follow at most this many stages (default all)")
	flags.BoolVar(&f.all, "all", false, "give the whole tree: every argument, cell and hash")
	flags.BoolVar(&f.prov, "prov", false, "print W3C PROV-JSON")
	flags.BoolVar(&f.reverse, "reverse", false, "list what depends on NAME; implied for a variable or an input")
	cmd.MarkFlagsMutuallyExclusive("row", "where")
	cmd.MarkFlagsMutuallyExclusive("prov", "reverse")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		return a.why(c, r, args[0], &f)
	}
	return cmd
}

func (a *app) why(c *store.Catalog, r *store.Record, name string, f *whyFlags) error {
	name = r.Qualify(name)
	if subject := subjectOf(r, name, f.reverse); subject != "" && f.column == "" && !f.prov {
		dependents := audit.FindDependents(r, subject)
		return printEither(a, dependents, dependents.Text)
	}
	if f.reverse {
		return finding.UnknownAddress.Invalidf("", "--reverse takes a variable, an input or a stage of run %s, and %s is none.", r.ID, name)
	}
	trace, err := a.traceOf(c, r, name, f)
	if err != nil {
		return err
	}
	if f.prov {
		return printJSON(a, trace.Prov())
	}
	if a.json {
		trace.ListCaveats()
	}
	if f.all {
		return printEither(a, trace, trace.Tree)
	}
	return printEither(a, trace, trace.Brief)
}

// subjectOf returns the address of the variable or input that a name means, or "".
// With reverse the name may also mean a stage. Without it, the name of an output
// means that output, even if a variable has the same name.
func subjectOf(r *store.Record, name string, reverse bool) string {
	if !reverse && r.Output(name) != nil {
		return ""
	}
	var addresses []string
	for _, v := range r.Variables {
		addresses = append(addresses, "var."+v.Name)
	}
	for _, in := range r.Inputs {
		addresses = append(addresses, in.Address)
	}
	if reverse {
		for _, s := range r.Stages {
			addresses = append(addresses, s.Address, graph.Block(s.Address))
		}
	}
	// A name that starts with a module may cover several addresses, such as an input in every instance.
	mayCoverSeveral := strings.HasPrefix(name, "module.") && (reverse || graph.Root(name) == "input")
	for _, address := range addresses {
		if address == name || graph.Short(address) == name {
			return address
		}
		if mayCoverSeveral && graph.Within(address, name) {
			return name
		}
	}
	return ""
}

// traceOf traces what a name means: an output, a computed value, whole tables or one cell.
func (a *app) traceOf(c *store.Catalog, r *store.Record, name string, f *whyFlags) (*audit.Trace, error) {
	stored := r.Tables()
	loaded := map[string]*pipeline.Table{}
	tracer := audit.NewTracer(r, func(address string) *pipeline.Table {
		if _, tried := loaded[address]; !tried {
			loaded[address], _ = c.GetTable(stored[address]) // the record alone still explains a value
		}
		return loaded[address]
	})
	if o := r.Output(name); o != nil && (o.Rows == nil || f.column == "") {
		return tracer.Output(o, f.depth), nil
	}
	query, err := f.query(name)
	if err != nil {
		return nil, err
	}
	if query.Column == "" && (len(query.Filter) > 0 || f.row > 0) {
		return nil, finding.WrongUsage.Invalidf("", "Name the cell's column with --column.")
	}
	query.Table = r.Qualify(query.Table)
	if needsComputing(query.Table) || r.Output(query.Table) != nil {
		return a.traceComputed(c, tracer, query, f)
	}
	if query.Column != "" {
		return a.traceCell(c, tracer, query, f)
	}
	tables := slices.DeleteFunc(slices.Sorted(maps.Keys(stored)), func(address string) bool {
		return !graph.Within(address, query.Table)
	})
	if len(tables) == 0 {
		return nil, r.Unknown(query.Table)
	}
	return tracer.Value(query.Table, "", graph.Origins{Tables: tables}, f.depth), nil
}

// traceCell traces one cell of a stored table.
func (a *app) traceCell(c *store.Catalog, tracer *audit.Tracer, query tableop.CellQuery, f *whyFlags) (*audit.Trace, error) {
	r := tracer.Record
	stored, ok := r.Tables()[query.Table]
	if !ok {
		return nil, r.Unknown(query.Table)
	}
	t, err := c.GetTable(stored)
	if err != nil {
		return nil, err
	}
	column, row, err := f.pick(a.withLabelAliases(t, r, query.Table), query)
	if err != nil {
		return nil, err
	}
	return tracer.Cell(query.Table, column, row, f.depth), nil
}

// withLabelAliases returns a stored result with the aliases that its kind declares for its labels.
func (a *app) withLabelAliases(t *pipeline.Table, r *store.Record, address string) *pipeline.Table {
	for _, stage := range r.Stages {
		result, isOfStage := strings.CutPrefix(address, stage.Address+".")
		kind := slices.IndexFunc(a.Kinds, func(k *pipeline.Kind) bool { return k.Name == stage.Kind })
		if isOfStage && kind >= 0 {
			return schema.WithLabelAliases(t, a.Kinds[kind], result)
		}
	}
	return t
}

// pick finds the cell's column and its row, from 0. --row chooses the row, or else the query's filter does.
func (f *whyFlags) pick(t *pipeline.Table, query tableop.CellQuery) (*pipeline.Column, int, error) {
	column, err := schema.Find(t, query.Column)
	if err != nil {
		return nil, 0, err
	}
	if f.row == 0 {
		row, err := tableop.One(t, query.Table, query.Filter)
		return column, row, err
	}
	if f.row < 1 || f.row > t.Len() {
		return nil, 0, finding.NoSuchRow.Invalidf("", "%s has rows 1 to %d.", query.Table, t.Len())
	}
	return column, f.row - 1, nil
}

// query parses a call of cell(), or else combines a table's name with --column and --where.
func (f *whyFlags) query(name string) (tableop.CellQuery, error) {
	if strings.HasPrefix(name, "cell(") {
		return language.ParseCell(name)
	}
	query := tableop.CellQuery{Table: graph.Canonical(name), Column: f.column, Filter: tableop.Filter{}}
	for _, condition := range f.where {
		column, value, ok := strings.Cut(condition, "=")
		if !ok {
			return query, finding.WrongUsage.Invalidf("", "--where needs column=value, but got %q.", condition)
		}
		query.Filter[column] = tableop.Values{Texts: []string{value}}
	}
	return query, nil
}
