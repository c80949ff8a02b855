package cli

import (
	"maps"
	"slices"

	"github.com/spf13/cobra"
)

type completions = []cobra.Completion

func completeFolders(*cobra.Command, []string, string) (completions, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func (a *app) completeRuns(*cobra.Command, []string, string) (completions, cobra.ShellCompDirective) {
	var refs completions
	if c, err := a.openCatalog(); err == nil {
		ids, _ := c.RunIDs()
		labels, _ := c.Labels()
		refs = append(labels.Names(), ids[:min(len(ids), 50)]...)
	}
	return refs, cobra.ShellCompDirectiveNoFileComp
}

// completeAddresses offers the latest run's tables and outputs.
func (a *app) completeAddresses(*cobra.Command, []string, string) (completions, cobra.ShellCompDirective) {
	var names completions
	c, err := a.openCatalog()
	if err != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	if r, err := c.FindRun(""); err == nil {
		names = slices.Sorted(maps.Keys(r.Tables()))
		for _, o := range r.Outputs {
			names = append(names, o.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
