package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the build and the catalog format", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			info, err := a.Program.Info()
			if err != nil {
				return err
			}
			if a.json {
				return printJSON(a, struct {
					build.Info
					Commit string `json:"commit"`
					Format int    `json:"catalog_format"`
					API    int    `json:"client_api"`
				}{info, build.Commit(), store.Format, clientAPI})
			}
			fmt.Fprintf(a.Stdout, "pecten %s, code %s, %s %s, catalog format %d, commit %.12s\n",
				info.Version, info.Digest.Short(), info.Go, info.Platform, store.Format, cmp.Or(build.Commit(), "unknown"))
			return nil
		},
	}
}
