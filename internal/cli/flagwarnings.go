package cli

import (
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// repeatedFlags warns of each value that a later one replaces, in a flag that takes only one.
func repeatedFlags(cmd *cobra.Command, args []string) (warnings graph.Diagnostics) {
	given := map[string]string{}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.AddFlagSet(cmd.Flags())
	// This sets nothing, and the command has already refused what does not parse.
	_ = flags.ParseAll(args, func(f *pflag.Flag, value string) error {
		_, isList := f.Value.(pflag.SliceValue)
		if before, twice := given[f.Name]; twice && !isList && before != value {
			warnings = append(warnings, graph.WarningOf(repeatedFlag.About(f.Name).Finding(
				"--%s takes one value, so %q replaces %q.\nGive it once.", f.Name, value, before)))
		}
		given[f.Name] = value
		return nil
	})
	return warnings
}
