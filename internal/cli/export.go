package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/internal/engine"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export FILE", Short: "Write a run, with its sources, inputs and results, to one archive", Args: cobra.ExactArgs(1)}
	ref := a.runFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		run := engine.Seal[catalog.Run](engine.Recorded{Catalog: c, Record: r})
		if err := run.Export(args[0]); err != nil {
			return err
		}
		return printEither(a, map[string]string{"run": r.ID, "file": args[0], "outcome": string(r.Outcome)}, func() string {
			return fmt.Sprintf("Exported run %s to %s.\n", r.ID, args[0])
		})
	}
	return cmd
}
