package command

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// library is a list of folders of packages, as in a PATH.
type library struct {
	name, path string
	packages   func(dir string) []string // a line for each
}

func (l library) list() (lines []string) {
	for _, dir := range filepath.SplitList(l.path) {
		if filepath.IsAbs(dir) { // any other is in the stage's own folder, and so in the key
			lines = append(lines, l.packages(dir)...)
		}
	}
	return lines
}

// libraryVariables are the variables whose packages are in the key.
var libraryVariables = []library{
	{name: "R_LIBS", packages: rPackages}, {name: "R_LIBS_USER", packages: rPackages}, {name: "R_LIBS_SITE", packages: rPackages},
	{name: "PYTHONPATH", packages: pythonPackages},
}

// libraries are those that env names, and the virtual or conda environment that the
// program or its interpreter is in.
func libraries(executables []string, env map[string]string) (all []library) {
	for _, l := range libraryVariables {
		if l.path = env[l.name]; l.path != "" {
			all = append(all, l)
		}
	}
	var roots []string
	for _, executable := range executables {
		for _, root := range []string{filepath.Dir(executable), filepath.Dir(filepath.Dir(executable))} {
			if exists(filepath.Join(root, "pyvenv.cfg")) || exists(filepath.Join(root, "conda-meta")) {
				roots = append(roots, root)
			}
		}
	}
	if roots != nil {
		all = append(all, library{"environment", strings.Join(slices.Compact(roots), string(os.PathListSeparator)), environmentPackages})
	}
	return all
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

var rVersion = regexp.MustCompile(`(?m)^Version:\s*(\S+)`)

// rPackages goes by each DESCRIPTION, which R stamps with the time of installing.
func rPackages(dir string) (lines []string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		data, _ := os.ReadFile(filepath.Join(dir, e.Name(), "DESCRIPTION"))
		if version := rVersion.FindSubmatch(data); version != nil {
			lines = append(lines, e.Name()+" "+string(version[1])+" "+pipeline.HashBytes(data).Short())
		}
	}
	return lines
}

func environmentPackages(root string) (lines []string) {
	installed, _ := fs.Glob(os.DirFS(root), "conda-meta/*.json")
	for _, name := range installed {
		lines = append(lines, strings.TrimSuffix(filepath.Base(name), ".json"))
	}
	for _, pattern := range []string{"lib/python*/site-packages", "Lib/site-packages"} {
		sites, _ := fs.Glob(os.DirFS(root), pattern)
		for _, site := range sites {
			lines = append(lines, pythonPackages(filepath.Join(root, site))...)
		}
	}
	return append(lines, rPackages(filepath.Join(root, "lib", "R", "library"))...)
}

// pythonPackages goes by the RECORD of what pip has installed, which has each
// file's hash, and by the content of the modules that no RECORD lists.
func pythonPackages(dir string) (lines []string) {
	files, recorded := os.DirFS(dir), map[string]bool{}
	records, _ := fs.Glob(files, "*.dist-info/RECORD")
	for _, name := range records {
		data, _ := fs.ReadFile(files, name)
		lines = append(lines, strings.TrimSuffix(name, ".dist-info/RECORD")+" "+pipeline.HashBytes(data).Short())
		for line := range strings.Lines(string(data)) {
			recorded[line[:max(strings.IndexAny(line, "/,"), 0)]] = true
		}
	}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		var modules []byte
		if recorded[e.Name()] || e.Name()[0] == '.' {
			continue
		}
		_ = fs.WalkDir(files, e.Name(), func(name string, _ fs.DirEntry, _ error) error {
			switch filepath.Ext(name) {
			case ".py", ".pth", ".so", ".pyd", ".egg", ".zip":
				modules = append(modules, name+" "+fileHash(filepath.Join(dir, name))+"\n"...)
			}
			return nil
		})
		if modules != nil {
			lines = append(lines, e.Name()+" "+pipeline.HashBytes(modules).Short())
		}
	}
	return lines
}
