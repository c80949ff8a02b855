package command

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/pipeline"
)

// strays finds the paths into the pipeline's folder in all the text that the
// program is given. In args, env and scripts, it also finds any other file's
// absolute path, and the programs of a PATH that the stage sets.
func strays(dir string, args reflect.Value) []foreign.Stray {
	a, _ := reflect.TypeAssert[Args](args)
	whole, _ := filepath.Abs(dir)
	s := search{roots: slices.Compact([]string{whole, filepath.ToSlash(whole), resolve(dir)}), program: a.Program.Path, tools: toolsOn(a.Env["PATH"])}
	for _, arg := range a.Args {
		s.setting("args", arg)
		s.calls("args", arg)
	}
	for _, name := range slices.Sorted(maps.Keys(a.Env)) {
		if !slices.ContainsFunc(libraryVariables, func(l library) bool { return l.name == name }) {
			s.setting(fmt.Sprintf("env[%q]", name), a.Env[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		s.script(name, string(a.Files[name].Data))
	}
	script := a.Program.Stored
	if script == "" {
		data, _ := os.ReadFile(a.Program.Path)
		script = string(data)
	}
	s.script(a.Program.Name, script)
	for _, name := range slices.Sorted(maps.Keys(a.Tables)) {
		for _, c := range a.Tables[name].Columns() {
			for row := 0; c.Type() == pipeline.Text && row < a.Tables[name].Len(); row++ {
				if cell := c.Text(row); strings.ContainsAny(cell, `/\`) {
					s.text(fmt.Sprintf("column %s of %s", c.Name, name), cell)
				}
			}
		}
	}
	return s.found
}

type search struct {
	roots   []string // the ways to write the pipeline's folder
	program string
	tools   map[string]string // paths by name
	found   []foreign.Stray
	seen    map[string]bool
}

// delimiters may end a path in a script or an argument.
const delimiters = " \t\r\n\"'`,;:()[]{}<>|&=$*?\x00"

// setting looks at an argument or a variable, such as -I/a/b, name=/a/b or /a/b:/c.
func (s *search) setting(where, text string) {
	s.text(where, text)
	s.elsewhere(where, text, volatile)
}

// script skips a compiled file, which names the folder that it was built in, and
// lines that are only comments. A #! line has its own place in the key.
func (s *search) script(name, text string) {
	code := len(text) <= maxScript && !slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(name)))
	if strings.Contains(text[:min(len(text), 8000)], "\x00") || !code && !slices.ContainsFunc(s.roots, func(root string) bool { return strings.Contains(text, root) }) {
		return
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; !strings.HasPrefix(strings.TrimSpace(line), "#") || strings.HasPrefix(line, "#include") {
			where := fmt.Sprintf("%s line %d", name, number)
			if s.text(where, line); code {
				s.elsewhere(where, line, system)
				s.calls(where, line)
			}
		}
	}
}

// text finds the paths that start at the pipeline's folder.
func (s *search) text(where, text string) {
	for _, root := range s.roots {
		for rest := text; filepath.Dir(root) != root && strings.Contains(rest, root); rest = rest[len(root):] {
			rest = rest[strings.Index(rest, root):]
			after := rest[len(root):] + "\n"
			if !strings.ContainsAny(after[:1], delimiters+`/\`) { // a neighbour with a longer name
				continue
			}
			path, info := longestPath(rest, len(root))
			if info == nil {
				path = root + after[:strings.IndexAny(after, delimiters)]
			}
			// The folder itself changes with every run.
			s.add(foreign.Stray{Path: path, Where: where, Inside: true, Watched: filepath.Clean(path) != filepath.Clean(root)})
		}
	}
}

// longestPath is the longest start of the text, of at least some length, that exists.
func longestPath(text string, least int) (path string, info os.FileInfo) {
	text = text[:min(len(text), least+512)]
	for end := least; end <= len(text); end++ {
		if end == len(text) || strings.IndexByte(delimiters, text[end]) >= 0 {
			if found, err := os.Stat(text[:end]); err == nil {
				path, info = text[:end], found
			}
		}
	}
	return path, info
}

func (s *search) add(stray foreign.Stray) {
	if s.seen == nil {
		s.seen = map[string]bool{s.program: true}
	}
	if !s.seen[stray.Path] {
		s.seen[stray.Path], s.found = true, append(s.found, stray)
	}
}
