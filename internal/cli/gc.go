package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) gcCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "gc", Short: "Remove old runs that have no label, and all that only they need", Args: cobra.NoArgs}
	keep := cmd.Flags().Uint16("keep", 1, "also keep this many of the newest runs")
	dryRun := cmd.Flags().Bool("dry-run", false, "say what would be removed, and remove nothing")
	cmd.RunE = func(*cobra.Command, []string) error {
		c, err := a.openCatalog()
		if err != nil {
			return err
		}
		var garbage *store.Garbage
		verb := "Removed"
		if *dryRun {
			verb = "Would remove"
			garbage, err = c.FindGarbage(int(*keep))
		} else {
			slow := time.AfterFunc(time.Second, func() { a.log.Info().Msg("gc first waits for the runs that are using this catalog") })
			defer slow.Stop()
			garbage, err = c.Collect(a.ctx, int(*keep))
		}
		if err != nil {
			return err
		}
		return printEither(a, garbage, func() string { return garbageText(verb, garbage) })
	}
	return cmd
}

// garbageText gives the totals, and then a line for each run that is removed.
func garbageText(verb string, g *store.Garbage) string {
	megabytes := float64(g.Bytes) / 1e6
	totals := fmt.Sprintf("%s %s and %s (%.1f MB), keeping %s.\n",
		verb, words.Count(len(g.Runs), "run"), words.Count(g.Files, "file"), megabytes, words.Count(len(g.Kept), "run"))
	return totals + words.Enclose("  ", strings.Join(g.Runs, "\n  "), "\n")
}
