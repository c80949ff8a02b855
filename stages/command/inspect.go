package command

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/pipeline"
)

// revision is in a command's cache key in place of the digest of Pecten's code,
// so that an upgrade does not repeat hours of work. Raise it whenever the same
// arguments could give other results: if the program would be given other files
// or variables, or if a file that it writes would be read as another table.
// The tests in revision_test.go pin what the present number means.
const revision = 3

// revisionOf keeps an earlier revision for a command that the later ones cannot change. Revision 3 gave
// a program on Windows more variables. Revision 2 corrected the reading of R files, Stock Synthesis
// reports and tables separated by spaces.
func revisionOf(args reflect.Value) int {
	if onWindows {
		return revision
	}
	a, _ := reflect.TypeAssert[Args](args)
	for _, result := range a.Results {
		if ending := strings.ToLower(filepath.Ext(result.File)); ending != ".csv" && ending != ".arrow" {
			return 2
		}
	}
	return 1
}

func init() {
	foreign.Register[Args](foreign.Kind{BuiltIn: Kind, Revision: revisionOf, Unkeyed: []string{"timeout"}, Inspect: inspect, Strays: strays})
}

// inspect describes what the program will find here: where it is itself, its
// interpreter, the libraries that it is pointed at, and what the probe prints.
func inspect(m *foreign.Machine, args reflect.Value) (lines []schema.Line, err error) {
	a, _ := reflect.TypeAssert[Args](args)
	add := func(name, text string) {
		if text != "" {
			lines = append(lines, schema.Line{Name: foreign.Found + name, Value: strconv.Quote(text)})
		}
	}
	add("folder", programFolder(m.Dir, a.Program))
	executables := []string{a.Program.Path}
	if interpreter := interpreterOf(&a); interpreter != "" {
		hash, _ := m.Once("hash "+interpreter, func() (string, error) { return fileHash(interpreter), nil })
		executables = append(executables, interpreter)
		add("interpreter", interpreter+" "+hash)
	}
	for _, l := range libraries(executables, ownVariables(&a)) {
		packages, _ := m.Once(l.name+" "+l.path, func() (string, error) { return strings.Join(l.list(), "\n"), nil })
		add(l.name, packages)
	}
	if len(a.Probe) > 0 {
		line := schema.Line{Name: foreign.Found + "probe"}
		if m.Context != nil {
			printed, err := m.Once(probeKey(&a), func() (string, error) { return probe(m.Context, a) })
			if err != nil {
				return nil, err
			}
			line.Value = strconv.Quote(printed)
		}
		lines = append(lines, line)
	}
	return lines, nil
}

// programFolder is where the PATH or a link has led, if the program's name does
// not say. The same executable loads other packages from another place. It is
// relative if it can be, so that moving the pipeline reruns nothing.
func programFolder(dir string, p pipeline.Program) string {
	dir = resolve(dir)
	found := resolve(filepath.Dir(p.Path))
	named := filepath.Dir(filepath.FromSlash(p.Name))
	nameIsPath := strings.ContainsAny(p.Name, `/\`)
	isWhereNamed := nameIsPath && (found == named || found == filepath.Join(dir, named))
	if isWhereNamed || !exists(found) {
		return ""
	}
	if rel, err := filepath.Rel(dir, found); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel)
	}
	return found
}

// resolve makes a path absolute, and follows its links if it exists.
func resolve(path string) string {
	path, _ = filepath.Abs(path)
	resolved, _ := filepath.EvalSymlinks(path)
	return cmp.Or(resolved, path)
}

// interpreterOf returns the interpreter that a script's #! line names, also through
// env. It is empty if the program is not a script.
func interpreterOf(a *Args) string {
	var script io.Reader = strings.NewReader(a.Program.Stored)
	if a.Program.Stored == "" {
		f, err := os.Open(a.Program.Path)
		if err != nil {
			return ""
		}
		defer func() { _ = f.Close() }()
		script = f
	}
	first, _ := bufio.NewReader(io.LimitReader(script, 512)).ReadString('\n')
	first, isScript := strings.CutPrefix(first, "#!")
	words := strings.Fields(first)
	if !isScript || len(words) == 0 {
		return ""
	}
	if filepath.Base(words[0]) == "env" {
		for _, word := range words[1:] {
			isOptionOrVariable := word[0] == '-' || strings.Contains(word, "=")
			if !isOptionOrVariable {
				return lookPath(a, word)
			}
		}
	}
	return words[0]
}

// lookPath finds a name on the PATH that the program is given. It is empty if there is none.
func lookPath(a *Args, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	for _, dir := range filepath.SplitList(folder{}.variables(a)["PATH"]) {
		if path, err := exec.LookPath(filepath.Join(dir, name)); err == nil && filepath.IsAbs(path) {
			return path
		}
	}
	return ""
}

// fileHash returns a file's short hash. It is empty if the path is not a file.
func fileHash(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	data, _ := os.ReadFile(path)
	return pipeline.HashBytes(data).Short()
}
