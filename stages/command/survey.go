package command

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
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
const revision = 1

func init() {
	foreign.Register[Args](foreign.Kind{BuiltIn: Kind, Revision: revision, Unkeyed: []string{"timeout"}, Survey: survey, Strays: strays})
}

// survey describes what the program will find here: where it is itself, its
// interpreter, the libraries that it is pointed at, and what the probe prints.
func survey(s *foreign.Surveyor, args reflect.Value) (lines []schema.Line, err error) {
	a, _ := reflect.TypeAssert[Args](args)
	add := func(name, text string) {
		if text != "" {
			lines = append(lines, schema.Line{Name: foreign.Found + name, Value: strconv.Quote(text)})
		}
	}
	add("folder", programFolder(s.Dir, a.Program))
	runs := []string{a.Program.Path}
	if interpreter := interpreterOf(&a); interpreter != "" {
		hash, _ := s.Once("hash "+interpreter, func() (string, error) { return fileHash(interpreter), nil })
		runs = append(runs, interpreter)
		add("interpreter", interpreter+" "+hash)
	}
	for _, l := range libraries(runs, a.Env) {
		packages, _ := s.Once(l.name+" "+l.path, func() (string, error) { return strings.Join(l.list(), "\n"), nil })
		add(l.name, packages)
	}
	if len(a.Probe) > 0 {
		line := schema.Line{Name: foreign.Found + "probe"}
		if s.Context != nil {
			printed, err := s.Once(probeKey(&a), func() (string, error) { return probe(s.Context, a) })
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
	dir, found := resolve(dir), resolve(filepath.Dir(p.Path))
	named := filepath.Dir(filepath.FromSlash(p.Name))
	if _, err := os.Stat(found); err != nil || (strings.ContainsAny(p.Name, `/\`) && (found == named || found == filepath.Join(dir, named))) {
		return ""
	}
	if rel, err := filepath.Rel(dir, found); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel)
	}
	return found
}

// resolve is an absolute path without links, as far as it exists.
func resolve(path string) string {
	path, _ = filepath.Abs(path)
	resolved, _ := filepath.EvalSymlinks(path)
	return cmp.Or(resolved, path)
}

// interpreterOf follows a script's #! line, also through env.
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
		if i := slices.IndexFunc(words[1:], func(w string) bool { return w[0] != '-' && !strings.Contains(w, "=") }); i >= 0 {
			return lookPath(a, words[1+i])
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

// fileHash is short, and empty for a file that cannot be read.
func fileHash(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	data, _ := os.ReadFile(path)
	return pipeline.HashBytes(data).Short()
}
