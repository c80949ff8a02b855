package cli

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language"
)

func (a *app) fmtCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fmt [DIR]", Short: "Lay out the files of the pipeline and its modules, and list those that changed",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: completeFolders,
	}
	check := cmd.Flags().Bool("check", false, "change nothing, and exit 1 if a file would change")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := a.takeDir(args); err != nil {
			return err
		}
		changed, err := a.formatFiles(*check)
		if err != nil {
			return err
		}
		if a.json {
			err = printJSON(a, map[string][]string{"changed": changed})
		}
		if *check && len(changed) > 0 {
			return errSilent
		}
		return err
	}
	return cmd
}

// formatFiles lists the files whose layout changes, and rewrites them unless checkOnly is set.
// A file with a syntax error does not stop the others from being formatted.
func (a *app) formatFiles(checkOnly bool) ([]string, error) {
	dir := source.Dir(a.dir)
	sources, err := dir.Sources()
	if err != nil {
		return nil, finding.Unreadable.Invalidf("", "%v.", err)
	}
	maps.Copy(sources, language.Sources(dir))
	changed := []string{}
	var diags graph.Diagnostics
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		text, problems := language.Format(name, sources[name])
		diags = append(diags, problems...)
		if problems.HasErrors() || bytes.Equal(text, sources[name]) {
			continue
		}
		changed = append(changed, name)
		if !checkOnly {
			if err := rewrite(dir.Locate(name), text); err != nil {
				return nil, err
			}
		}
		if !a.json {
			fmt.Fprintln(a.Stdout, name)
		}
	}
	if diags.HasErrors() {
		return nil, diags
	}
	return changed, nil
}

// rewrite replaces a file whole or not at all, keeping its mode and any link to it.
func rewrite(path string, text []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	return disk.Replace(path, filepath.Dir(path), func(f *os.File) error {
		_, err := f.Write(text)
		return errors.Join(err, f.Chmod(info.Mode()))
	})
}
