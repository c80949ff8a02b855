package cli

import (
	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/slurm"
)

// workCommand is what a cluster job runs. It is not for users, and may change.
func (a *app) workCommand() *cobra.Command {
	return &cobra.Command{
		Use: "work DIR", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			c, err := a.openCatalog()
			if err != nil {
				return err
			}
			release, err := c.Use(a.ctx)
			if err != nil {
				return err
			}
			defer release()
			return slurm.Work(a.ctx, c, a.Kinds, a.Program, args[0])
		},
	}
}
