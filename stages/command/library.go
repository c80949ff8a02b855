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
	packages   func(dir string) []string // describes each package of a folder in one line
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
		l.path = env[l.name]
		if l.path != "" {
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
		path := strings.Join(slices.Compact(roots), string(os.PathListSeparator))
		all = append(all, library{name: "environment", path: path, packages: environmentPackages})
	}
	return all
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

var rVersion = regexp.MustCompile(`(?m)^Version:\s*(\S+)`)

// rPackages identifies each R package by its DESCRIPTION file, in which R records when it was installed.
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

// environmentPackages lists the conda, Python and R packages of a virtual or conda environment.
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

// pythonPackages identifies each package that pip installed by its RECORD file, which
// has the hash of every file. It identifies any other module by its content.
func pythonPackages(dir string) (lines []string) {
	files := os.DirFS(dir)
	recorded := map[string]bool{} // the names in dir that some RECORD covers
	records, _ := fs.Glob(files, "*.dist-info/RECORD")
	for _, name := range records {
		data, _ := fs.ReadFile(files, name)
		lines = append(lines, strings.TrimSuffix(name, ".dist-info/RECORD")+" "+pipeline.HashBytes(data).Short())
		for line := range strings.Lines(string(data)) { // path,hash,size
			if end := strings.IndexAny(line, "/,"); end >= 0 {
				recorded[line[:end]] = true
			}
		}
	}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if recorded[e.Name()] || e.Name()[0] == '.' {
			continue
		}
		if hash := moduleHash(dir, e.Name()); hash != "" {
			lines = append(lines, e.Name()+" "+hash)
		}
	}
	return lines
}

// moduleHash hashes the Python code in a file or folder of dir. It is empty if there is none.
func moduleHash(dir, module string) string {
	var list []byte
	_ = fs.WalkDir(os.DirFS(dir), module, func(name string, _ fs.DirEntry, _ error) error {
		switch filepath.Ext(name) {
		case ".py", ".pth", ".so", ".pyd", ".egg", ".zip":
			list = append(list, name+" "+fileHash(filepath.Join(dir, name))+"\n"...)
		}
		return nil
	})
	if list == nil {
		return ""
	}
	return pipeline.HashBytes(list).Short()
}
