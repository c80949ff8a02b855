package cli

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) initCommand() *cobra.Command {
	var names []string
	entries, _ := fs.ReadDir(a.Examples, "examples")
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return &cobra.Command{
		Use: "init EXAMPLE DIR", Short: "Copy an example into a new folder",
		Long: "Copy an example into a new folder. The examples are " + words.List(names, 20) + ".",
		Args: cobra.ExactArgs(2), ValidArgs: names,
		RunE: func(_ *cobra.Command, args []string) error {
			name, dir := args[0], args[1]
			if !slices.Contains(names, name) {
				return graph.Invalidf("Unknown example", "There is no example %q.%s The examples are %s.", name, words.Suggest(name, names), words.List(names, 20))
			}
			there, _ := os.ReadDir(dir)
			if slices.ContainsFunc(there, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
				return graph.Invalidf("Folder is not empty", "%s already holds files. Name a new or empty folder.", dir)
			}
			example, err := fs.Sub(a.Examples, "examples/"+name)
			if err != nil {
				return err
			}
			if err := os.CopyFS(dir, example); err != nil {
				return err
			}
			if a.json {
				return printJSON(a, map[string]string{"example": name, "dir": dir})
			}
			fmt.Fprintf(a.Stdout, "Copied %s to %s. Read its README.md, then: pecten run %s\n", name, dir, dir)
			return nil
		},
	}
}
