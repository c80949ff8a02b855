package cli

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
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
			*f.run = args[1]
			args = args[:1]
		}
		c, err := a.openCatalog()
		if err != nil {
			return err
		}
		hasFlag := *f.run != "" || f.remove || f.lock || f.unlock
		if len(args) == 0 && !hasFlag {
			return a.printLabels(c, "")
		}
		hasOneName := len(args) == 1 && strings.TrimSpace(args[0]) != ""
		if !hasOneName || (f.remove && *f.run != "") {
			return finding.WrongUsage.Invalidf("", "Give the label's name, and at most one run; --remove takes none.\nSee `%s --help`.", cmd.CommandPath())
		}
		return a.label(c, args[0], &f)
	}
	return cmd
}

func (a *app) label(c *store.Catalog, name string, f *labelFlags) error {
	if err := store.CheckLabel(name); err != nil {
		return err
	}
	if ids, _ := c.RunIDs(); len(ids) == 0 { // report that there is no run, and do not create a catalog
		_, err := c.FindRun("")
		return err
	}
	release, err := c.Use(a.ctx)
	if err != nil {
		return err
	}
	defer release()
	var message string
	var warnings graph.Diagnostics
	err = c.EditLabels(a.ctx, func(labels store.Labels) (err error) {
		message, warnings, err = a.editLabel(c, labels, name, f)
		return err
	})
	if err != nil {
		return err
	}
	a.caution(warnings)
	return a.printLabels(c, message)
}

// editLabel changes one label as the flags ask. It says what it did, and warns if the label moved from another run.
func (a *app) editLabel(c *store.Catalog, labels store.Labels, name string, f *labelFlags) (message string, warnings graph.Diagnostics, err error) {
	before := labels[name]
	if before.Run == "" && (f.remove || f.unlock) {
		return "", nil, labels.Unknown(name)
	}
	if f.unlock {
		labels[name] = store.Label{Run: before.Run}
	}
	if f.remove {
		if err := c.CheckUnlocked(labels, name); err != nil {
			return "", nil, err
		}
		labels[name] = store.Label{}
		return fmt.Sprintf("Removed the label %q from run %s.\n", name, before.Run), nil, nil
	}

	ref := *f.run
	if f.lock || f.unlock { // unless a run is named, these leave the label where it is
		ref = cmp.Or(ref, before.Run)
	}
	r, err := c.FindRun(ref)
	if err != nil {
		return "", nil, err
	}
	a.cautionOfPipeline(c, r, ref)
	warnings, err = c.Give(labels, name, r)
	if err != nil {
		return "", nil, err
	}
	isLocked := f.lock || labels[name].Locked
	labels[name] = store.Label{Run: r.ID, Locked: isLocked}
	state := "on"
	if isLocked {
		state = "locked to"
	}
	return fmt.Sprintf("The label %q is %s run %s.\n", name, state, r.ID), warnings, nil
}

type labelLine struct {
	Name string `json:"label"`
	store.Label
}

// printLabels prints all the labels. Without --json, a message about a change is printed in their place.
func (a *app) printLabels(c *store.Catalog, message string) error {
	labels, err := c.Labels()
	if err != nil {
		return err
	}
	lines := []labelLine{}
	for _, name := range labels.Names() {
		lines = append(lines, labelLine{name, labels[name]})
	}
	return printEither(a, map[string][]labelLine{"labels": lines}, func() string { return cmp.Or(message, labelTable(lines)) })
}

func labelTable(lines []labelLine) string {
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "LABEL\tRUN\tLOCKED")
	for _, line := range lines {
		locked := "no"
		if line.Locked {
			locked = "yes"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", words.Printable(line.Name), line.Run, locked)
	}
	_ = w.Flush()
	return table.String()
}
