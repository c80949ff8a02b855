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

	"github.com/pecten-engine/pecten/internal/finding"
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
				return finding.WrongUsage.Invalidf("", "There is no example %q.%s The examples are %s.", name, words.Suggest(name, names), words.List(names, 20))
			}
			existing, _ := os.ReadDir(dir)
			isVisible := func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }
			if slices.ContainsFunc(existing, isVisible) {
				return finding.WrongUsage.Invalidf("", "%s already contains files.\nName a new or empty folder.", dir)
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

// copyExample copies an example to dir. It also copies the shared modules that the
// example uses to dir/modules, so that the copy is complete.
func copyExample(examples fs.FS, name, dir string) error {
	folders := []string{name} // grows as modules are found
	for i := 0; i < len(folders); i++ {
		target := dir
		if i > 0 {
			target = filepath.Join(dir, folders[i])
		}
		modules, err := copyFolder(examples, folders[i], target)
		if err != nil {
			return err
		}
		for _, module := range modules {
			if !slices.Contains(folders, module) {
				folders = append(folders, module)
			}
		}
	}
	return nil
}

// copyFolder copies an example or a module, and rewrites its paths to the shared
// modules. It returns the folders of those that it calls, each as modules/NAME.
func copyFolder(examples fs.FS, name, target string) (modules []string, err error) {
	folder, err := fs.Sub(examples, "examples/"+name)
	if err != nil {
		return nil, err
	}
	if err := os.CopyFS(target, folder); err != nil {
		return nil, err
	}
	sources, _ := fs.Glob(folder, "*.hcl")
	for _, file := range append(sources, "README.md") {
		text, _ := fs.ReadFile(folder, file)
		for _, call := range moduleSource.FindAllSubmatch(text, -1) {
			modules = append(modules, "modules/"+string(call[1]))
		}
		rewritten := bytes.ReplaceAll(text, []byte("../modules/"), []byte("modules/"))
		if bytes.Equal(rewritten, text) {
			continue
		}
		if err := os.WriteFile(filepath.Join(target, file), rewritten, 0o666); err != nil {
			return nil, err
		}
	}
	return modules, nil
}
