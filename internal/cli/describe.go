package cli

import (
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/cli/reference"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) describeCommand() *cobra.Command {
	var names []string
	for _, k := range a.Kinds {
		names = append(names, k.Name)
	}
	return &cobra.Command{
		Use: "describe [KIND]", Short: "List the kinds of stage, or print one's arguments and results",
		Args: cobra.MaximumNArgs(1), ValidArgs: names,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.listKinds()
			}
			i := slices.Index(names, args[0])
			if i < 0 {
				return finding.UnknownName.Invalidf("", "There is no kind %q.%s `pecten describe` lists them.", args[0], words.Suggest(args[0], names))
			}
			if a.json {
				return printJSON(a, reference.Describe(a.Kinds[i]))
			}
			_, err := fmt.Fprint(a.Stdout, reference.Describe(a.Kinds[i]).Text())
			return err
		},
	}
}

func (a *app) listKinds() error {
	var all []reference.Kind
	for _, k := range a.Kinds {
		all = append(all, reference.Describe(k))
	}
	if a.json {
		return printJSON(a, map[string][]reference.Kind{"kinds": all})
	}
	w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	for _, k := range all {
		fmt.Fprintf(w, "%s\t%s\n", k.Name, k.Brief())
	}
	return w.Flush()
}
