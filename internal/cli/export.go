package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export FILE", Short: "Write a run, with its sources, inputs and results, to one archive", Args: cobra.ExactArgs(1)}
	ref := a.runFlag(cmd)
	anonymous := cmd.Flags().Bool("anonymous", false, "leave out the run's user and host; the run then gets another ID")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		id := r.ID
		var warnings graph.Diagnostics
		if *anonymous {
			id, warnings, err = c.ExportAnonymous(r, args[0])
		} else {
			err = c.Export(r, args[0])
		}
		if err != nil {
			return err
		}
		a.caution(warnings)
		text := fmt.Sprintf("Exported run %s to %s. It is of the pipeline %q.\n", r.ID, args[0], r.Name)
		if id != r.ID {
			text += fmt.Sprintf("Without its user and host, its ID is %s.\n", id)
		}
		result := map[string]string{"run": id, "file": args[0], "outcome": string(r.Outcome), "pipeline": r.Name}
		return printEither(a, result, func() string { return text })
	}
	return cmd
}
