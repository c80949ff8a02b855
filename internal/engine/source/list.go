package source

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

// maxListed is the most files and folders below one folder. It also ends a loop of links.
const maxListed = 10_000

// isLitter holds for the name of what tools leave in a folder of their own accord.
func isLitter(name string) bool {
	return slices.Contains([]string{".git", ".svn", ".pecten", ".DS_Store", "Thumbs.db", ".Rproj.user", ".Rhistory", "__pycache__", ".ipynb_checkpoints"}, name)
}

// List gives the files below a folder, by their paths from it, and is nil for any
// other path. It follows links, and leaves out litter, catalogs and results folders.
func (d Dir) List(folder string) ([]string, error) {
	if info, err := os.Stat(d.Locate(folder)); err != nil || !info.IsDir() {
		return nil, nil
	}
	var names []string
	var size int64
	for queue := []string{"."}; len(queue) > 0; queue = queue[1:] {
		dir := d.Locate(path.Join(folder, queue[0]))
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		if queue[0] != "." && isPectens(dir) {
			continue
		}
		for _, e := range entries {
			if isLitter(e.Name()) {
				continue
			}
			switch info, err := os.Stat(filepath.Join(dir, e.Name())); {
			case err != nil:
				return nil, err
			case info.IsDir():
				queue = append(queue, path.Join(queue[0], e.Name()))
			default:
				names, size = append(names, path.Join(queue[0], e.Name())), size+info.Size()
			}
		}
		if len(names)+len(queue) > maxListed || size > tabular.MaxBytes {
			return nil, fmt.Errorf("%s holds more than a folder may: %d files, or %s in all", d.Locate(folder), maxListed, tabular.MaxBytesText)
		}
	}
	if names == nil {
		return nil, fmt.Errorf("the folder %s holds no file", d.Locate(folder))
	}
	slices.Sort(names)
	return names, nil
}

// isPectens holds for a results folder or a catalog, which change with every run.
func isPectens(dir string) bool {
	_, noManifest := os.Stat(filepath.Join(dir, ".pecten-results.json"))
	format, _ := os.ReadFile(filepath.Join(dir, "format"))
	return noManifest == nil || strings.HasPrefix(string(format), "pecten catalog ")
}

// List gives the files that the run read below a folder.
func (s Stored) List(folder string) (names []string, _ error) {
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		below, err := filepath.Rel(folder, name)
		below = filepath.ToSlash(below)
		if err == nil && below != "." && filepath.IsLocal(below) && name == path.Clean(name) && !slices.ContainsFunc(strings.Split(below, "/"), isLitter) {
			names = append(names, below)
		}
	}
	return names, nil
}
