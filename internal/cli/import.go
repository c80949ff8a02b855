package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/internal/engine"
)

func (a *app) importCommand() *cobra.Command {
	return &cobra.Command{
		Use: "import FILE", Short: "Check an archive's hashes and add its run to the catalog", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			c, err := a.openCatalog()
			if err != nil {
				return err
			}
			run, err := engine.Seal[catalog.Catalog](c).Import(a.ctx, args[0])
			if err != nil {
				return err
			}
			id := run.ID()
			record := engine.Unseal(run)
			a.caution(record.Failure())
			a.caution(record.Notices)
			return printEither(a, map[string]string{"run": id}, func() string {
				text := fmt.Sprintf("Imported run %s into %s.\n", id, c.Dir())
				if latest, err := c.FindRun(""); err != nil || latest.ID != id {
					text += "It is not the newest run of this pipeline, so name it with --run.\n"
				}
				return text
			})
		},
	}
}
