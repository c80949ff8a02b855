package source

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/words"
)

// maxListed limits the number of files and folders below one folder. It also ends a loop of links.
const maxListed = 10_000

// isToolFile reports whether a name is one that tools such as git, R or Pecten leave in a folder by themselves.
func isToolFile(name string) bool {
	others := []string{".git", ".svn", ".DS_Store", "Thumbs.db", ".Rproj.user", ".Rhistory", "__pycache__", ".ipynb_checkpoints"}
	return slices.Contains(others, name) || pectenName().MatchString(name)
}

// pectenName matches the usual catalog, an unfinished file, and what stands beside a results folder while that is replaced.
var pectenName = words.Pattern(`^\.pecten(-[A-Z2-7]{26})?$|^\..+-pecten-(lock|(new|old|gone)(-[A-Z2-7]+)?)$`)

// List gives the files below a folder, by their paths from it, and is nil for any
// other path. It follows links, and leaves out tools' own files, catalogs and results folders.
func (d Dir) List(folder string) ([]string, error) {
	if info, err := os.Stat(d.Locate(folder)); err != nil || !info.IsDir() {
		return nil, nil
	}
	var names []string
	var size int64
	for queue := []string{"."}; len(queue) > 0; queue = queue[1:] {
		subfolder := queue[0]
		dir := d.Locate(Join(folder, subfolder))
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		if subfolder != "." && IsWrittenByPecten(dir) {
			continue
		}
		for _, e := range entries {
			if isToolFile(e.Name()) {
				continue
			}
			info, err := os.Stat(filepath.Join(dir, e.Name()))
			if err != nil {
				return nil, err
			}
			name := path.Join(subfolder, e.Name())
			if info.IsDir() {
				queue = append(queue, name)
			} else {
				names = append(names, name)
				size += info.Size()
			}
		}
		if len(names)+len(queue) > maxListed || size > tabular.MaxBytes {
			return nil, fmt.Errorf("%s is over the limit for a folder, which is %d files or %s in all", d.Locate(folder), maxListed, tabular.MaxBytesText)
		}
	}
	if names == nil {
		return nil, fmt.Errorf("the folder %s contains no file", d.Locate(folder))
	}
	slices.Sort(names)
	return names, nil
}

// IsWrittenByPecten reports whether dir is a results folder or a catalog, or belongs to one. Those change with every run.
func IsWrittenByPecten(dir string) bool {
	if pectenName().MatchString(filepath.Base(dir)) {
		return true
	}
	if _, err := os.Stat(filepath.Join(dir, ".pecten-results.json")); err == nil {
		return true
	}
	format, _ := os.ReadFile(filepath.Join(dir, "format"))
	return strings.HasPrefix(string(format), "pecten catalog ")
}
