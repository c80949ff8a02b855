package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) validateCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use: "validate [DIR]", Short: "Check the pipeline and its inputs without running a stage",
		RunE: func(_ *cobra.Command, args []string) error {
			loaded, err := a.load(&f, args)
			if err != nil {
				return err
			}
			p := engine.Unseal(loaded)
			verdict := struct {
				Valid  bool `json:"valid"`
				Inputs int  `json:"inputs"`
				Stages int  `json:"stages"`
			}{Valid: true, Inputs: len(p.Inputs)}
			for _, n := range p.Nodes {
				if n.Stage != nil {
					verdict.Stages++
				}
			}
			if a.json {
				return printCautioned(a, verdict)
			}
			fmt.Fprintf(a.Stdout, "The pipeline is valid: %s, %s.\n", words.Count(verdict.Inputs, "input"), words.Count(verdict.Stages, "stage"))
			return nil
		},
	}
	f.add(cmd)
	return cmd
}
