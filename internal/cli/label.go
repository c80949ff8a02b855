package cli

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

type labelFlags struct {
	run                  *string
	remove, lock, unlock bool
}

func (a *app) labelCommand() *cobra.Command {
	var f labelFlags
	cmd := &cobra.Command{
		Use: "label [NAME [RUN]]", Short: "List the labels; or add, move, remove or lock one",
		Example: `  pecten label 2013
  pecten label final --run 2013 --lock
  pecten label draft --remove`,
		Args: cobra.MaximumNArgs(2), ValidArgsFunction: a.completeRuns,
	}
	f.run = a.runFlag(cmd)
	cmd.Flags().BoolVar(&f.remove, "remove", false, "remove the label")
	cmd.Flags().BoolVar(&f.lock, "lock", false, "keep the label from being moved or removed")
	cmd.Flags().BoolVar(&f.unlock, "unlock", false, "let it be moved or removed again")
	cmd.MarkFlagsMutuallyExclusive("lock", "unlock")
	cmd.MarkFlagsMutuallyExclusive("lock", "remove")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 2 && *f.run == "" {
			*f.run, args = args[1], args[:1]
		}
		c, err := a.openCatalog()
		switch {
		case err != nil:
			return err
		case len(args) == 0 && *f.run == "" && !f.remove && !f.lock && !f.unlock:
			return a.printLabels(c, "")
		case len(args) != 1 || strings.TrimSpace(args[0]) == "" || (f.remove && *f.run != ""):
			return graph.Invalidf("Wrong usage", "Give the label's name, and at most one run; --remove takes none.\nSee `%s --help`.", cmd.CommandPath())
		}
		return a.label(c, args[0], &f)
	}
	return cmd
}

func (a *app) label(c *store.Catalog, name string, f *labelFlags) error {
	if err := store.CheckLabel(name); err != nil {
		return err
	}
	if ids, _ := c.RunIDs(); len(ids) == 0 { // make no catalog where there is none
		_, err := c.FindRun("")
		return err
	}
	release, err := c.Use(a.ctx)
	if err != nil {
		return err
	}
	defer release()
	var said string
	var moved graph.Diagnostics
	err = c.EditLabels(a.ctx, func(labels store.Labels) error {
		was := labels[name]
		if was.Run == "" && (f.remove || f.unlock) {
			return labels.Unknown(name)
		}
		if f.unlock {
			labels[name] = store.Label{Run: was.Run}
		}
		if f.remove {
			err := labels.CheckUnlocked(name)
			labels[name], said = store.Label{}, fmt.Sprintf("Removed the label %q from run %s.\n", name, was.Run)
			return err
		}
		ref := *f.run
		if f.lock || f.unlock { // these leave a label where it is
			ref = cmp.Or(ref, was.Run)
		}
		r, err := c.FindRun(ref)
		if err == nil {
			moved, err = labels.Give(name, r)
		}
		if err != nil {
			return err
		}
		labels[name] = store.Label{Run: r.ID, Locked: f.lock || labels[name].Locked}
		said = fmt.Sprintf("The label %q is %s run %s.\n", name, map[bool]string{false: "on", true: "locked to"}[labels[name].Locked], r.ID)
		return nil
	})
	if err != nil {
		return err
	}
	a.caution(moved)
	return a.printLabels(c, said)
}

type labelLine struct {
	Name string `json:"label"`
	store.Label
}

// printLabels prints them all, unless there is a change to tell of in words.
func (a *app) printLabels(c *store.Catalog, said string) error {
	labels, err := c.Labels()
	if err != nil {
		return err
	}
	var table strings.Builder
	lines, w := []labelLine{}, tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "LABEL\tRUN\tLOCKED")
	for _, name := range labels.Names() {
		lines = append(lines, labelLine{name, labels[name]})
		fmt.Fprintf(w, "%s\t%s\t%s\n", words.Printable(name), labels[name].Run, map[bool]string{false: "no", true: "yes"}[labels[name].Locked])
	}
	_ = w.Flush()
	return printEither(a, map[string][]labelLine{"labels": lines}, func() string { return cmp.Or(said, table.String()) })
}
