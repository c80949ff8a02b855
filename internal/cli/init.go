package cli

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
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
		if e.Name() != "modules" {
			names = append(names, e.Name())
		}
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
			if err := copyExample(a.Examples, name, dir); err != nil {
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

// moduleSource finds the shared modules that a file of an example or of another module calls.
var moduleSource = regexp.MustCompile(`(?m)^\s*source\s*=\s*"\.\./(?:modules/)?([\w-]+)"`)

// copyExample also copies the modules that the example uses, into its folder modules, so that the copy stands alone.
func copyExample(examples fs.FS, name, dir string) error {
	folders, targets := []string{name}, []string{dir}
	for i := 0; i < len(folders); i++ {
		folder, err := fs.Sub(examples, "examples/"+folders[i])
		if err == nil {
			err = os.CopyFS(targets[i], folder)
		}
		if err != nil {
			return err
		}
		sources, _ := fs.Glob(folder, "*.hcl")
		for _, file := range append(sources, "README.md") {
			text, _ := fs.ReadFile(folder, file)
			for _, call := range moduleSource.FindAllSubmatch(text, -1) {
				if used := "modules/" + string(call[1]); !slices.Contains(folders, used) {
					folders, targets = append(folders, used), append(targets, filepath.Join(dir, used))
				}
			}
			if moved := bytes.ReplaceAll(text, []byte("../modules/"), []byte("modules/")); !bytes.Equal(moved, text) {
				if err := os.WriteFile(filepath.Join(targets[i], file), moved, 0o666); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
