package cli

import (
	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

func (a *app) diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "diff [A [B]]", Short: "List what changed from run A (default the previous) to run B (default the latest)",
		Args: cobra.MaximumNArgs(2), ValidArgsFunction: a.completeRuns,
	}
	all := cmd.Flags().Bool("all", false, "list every changed row and argument")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, from, to, err := a.openPair(args)
		if err != nil {
			return err
		}
		d, err := audit.Compare(c, from, to)
		if err != nil {
			return err
		}
		return printEither(a, d, func() string { return d.Text(*all) })
	}
	return cmd
}

// openPair finds the two runs that the arguments name, by default the previous and the latest.
func (a *app) openPair(args []string) (c *store.Catalog, from, to *store.Record, err error) {
	refs := []string{"previous", "latest"}
	copy(refs, args)
	a.comparing = true
	c, from, err = a.openRun(refs[0])
	if err != nil {
		return nil, nil, nil, err
	}
	to, err = a.findRun(c, refs[1])
	return c, from, to, err
}
