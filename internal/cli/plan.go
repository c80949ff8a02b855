package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/runner"
)

func (a *app) planCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{Use: "plan [DIR]", Short: "Say what a run would do, and why"}
	f.add(cmd)
	targets := cmd.Flags().StringArray("target", nil, "plan only this stage or output, and what it needs")
	force := cmd.Flags().StringArray("force", nil, "plan to run this stage even if it is cached")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		a.startHashingCode()
		p, err := a.load(&f, args)
		if err != nil {
			return err
		}
		c, err := a.openCatalog()
		if err != nil {
			return err
		}
		thisProgram := func(s *engine.Settings) { s.Program = a.Program }
		steps, err := runner.Plan(p, engine.Seal[catalog.Catalog](c), thisProgram, runner.Targets(*targets...), runner.Force(*force...))
		if err != nil {
			return err
		}
		if a.json {
			return printJSON(a, map[string][]runner.Step{"stages": steps})
		}
		_, err = fmt.Fprint(a.Stdout, planText(steps))
		return err
	}
	return cmd
}

// planText gives each reason to run a stage, then the stages that depend on those, and the totals.
func planText(steps []runner.Step) string {
	var b strings.Builder
	count := map[runner.Action]int{}
	var waiting []string
	for _, s := range steps {
		count[s.Action]++
		if s.Action == runner.MayRun && s.Reasons == nil {
			waiting = append(waiting, graph.Short(graph.Block(s.Address)))
		}
		for _, reason := range s.Reasons {
			fmt.Fprintf(&b, "%s %s: %s\n", s.Kind, graph.Short(s.Address), reason)
		}
	}
	if waiting != nil {
		fmt.Fprintf(&b, "These run only if what they take from those comes out different: %s.\n", words.List(slices.Compact(waiting), 30))
	}
	fmt.Fprintf(&b, "%d to run, %d may run, %d cached.\n", count[runner.WillRun], count[runner.MayRun], count[runner.UpToDate])
	return b.String()
}
