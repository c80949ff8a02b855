package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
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
			kept, err := writeGitSettings(dir)
			if err != nil {
				return err
			}
			a.caution(kept)
			return printEither(a, map[string]string{"example": name, "dir": dir}, func() string {
				return fmt.Sprintf("Copied %s to %s. Read its README.md, then: pecten run %s\n", name, dir, pathArgument(dir, "DIR"))
			})
		},
	}
}

// gitSettings are the files that a pipeline in git needs.
var gitSettings = []struct {
	name, reason string
	lines        []string
}{
	{".gitattributes", "Git must not change line ends, because that changes the hashes of the files.", []string{"* -text"}},
	{".gitignore", "Pecten makes these again from the pipeline.", []string{".pecten/", "/results/", ".*-pecten-*"}},
}

// writeGitSettings leaves a file that the user already has, and warns of the lines that it lacks.
func writeGitSettings(dir string) (warnings graph.Diagnostics, err error) {
	for _, file := range gitSettings {
		path := filepath.Join(dir, file.name)
		text := "# " + file.reason + "\n" + strings.Join(file.lines, "\n") + "\n"
		err := disk.WriteNew(path, []byte(text), 0o666)
		if err == nil {
			continue
		}
		if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		present, _ := os.ReadFile(path)
		lines := strings.Split(string(files.WithLF(present)), "\n")
		missing := slices.DeleteFunc(slices.Clone(file.lines), func(line string) bool { return slices.Contains(lines, line) })
		if len(missing) > 0 {
			f := gitFileKept.About(file.name).Finding("%s is left as it was. %s\nAdd to it: `%s`.", path, file.reason, strings.Join(missing, "`, `"))
			warnings = append(warnings, graph.WarningOf(f))
		}
	}
	return warnings, nil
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
	err = fs.WalkDir(folder, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return disk.MkdirAll(filepath.Join(target, file))
		}
		text, err := fs.ReadFile(folder, file)
		if err != nil {
			return err
		}
		if path.Ext(file) == ".hcl" || file == "README.md" {
			for _, call := range moduleSource.FindAllSubmatch(text, -1) {
				modules = append(modules, "modules/"+string(call[1]))
			}
			text = bytes.ReplaceAll(text, []byte("../modules/"), []byte("modules/"))
		}
		return disk.WriteNew(filepath.Join(target, file), text, 0o666)
	})
	return modules, err
}
