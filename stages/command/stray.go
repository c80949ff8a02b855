package command

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/pipeline"
)

// strays finds the paths into the pipeline's folder in all the text that the
// program is given. In args, env and scripts, it also finds any other file's
// absolute path, and the programs of a PATH that the stage sets.
func strays(dir string, args reflect.Value) []foreign.Stray {
	a, _ := reflect.TypeAssert[Args](args)
	absolute, _ := filepath.Abs(dir)
	escaped := strings.ReplaceAll(absolute, `\`, `\\`) // as an R or Python script writes it
	env := ownVariables(&a)
	s := search{
		roots:      slices.Compact([]string{absolute, filepath.ToSlash(absolute), escaped, resolve(dir)}),
		tools:      toolsOn(env["PATH"]),
		neighbours: neighbours(&a),
		seen:       map[string]bool{a.Program.Path: true}, // the program is in the key
	}
	for _, arg := range a.Args {
		s.inSetting("args", arg)
		s.findTools("args", arg)
	}
	for _, name := range slices.Sorted(maps.Keys(env)) {
		isLibrary := slices.ContainsFunc(libraryVariables, func(l library) bool { return l.name == name })
		if !isLibrary {
			s.inSetting(fmt.Sprintf("env[%q]", name), env[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		s.inFile(name, string(a.Files[name].Data))
	}
	program := a.Program.Stored
	if program == "" {
		data, _ := os.ReadFile(a.Program.Path)
		program = string(data)
	}
	if !isCompiled(program) && a.Program.Stored == "" {
		program = withOwnFolder(program, a.Program.Path)
	}
	s.inFile(a.Program.Name, program)
	for _, name := range slices.Sorted(maps.Keys(a.Tables)) {
		s.inTable(name, a.Tables[name])
	}
	return s.found
}

// search collects the stray paths of one stage.
type search struct {
	roots      []string          // the ways to write the path of the pipeline's folder
	tools      map[string]string // the paths of the programs on the stage's PATH, by name
	neighbours map[string]string // likewise, the files beside the stage's own program
	found      []foreign.Stray
	seen       map[string]bool // the paths that are not to be added, or not again
}

// delimiters may end a path in a script or an argument.
const delimiters = " \t\r\n\"'`,;:()[]{}<>|&=$*?\x00"

// inSetting searches an argument or a variable, such as -I/a/b, name=/a/b or /a/b:/c.
func (s *search) inSetting(where, text string) {
	s.findPipelinePaths(where, text)
	s.findFiles(where, text, kernelFolders)
}

// inFile searches a script or a data file. It skips a compiled file, which names the
// folder that it was built in. It also skips lines that are only comments, and the
// #! line, which has its own place in the key.
func (s *search) inFile(name, text string) {
	if isCompiled(text) {
		return
	}
	extension := strings.ToLower(filepath.Ext(name))
	isScript := len(text) <= maxScript && extension != ".csv" && extension != ".tsv"
	mentions := func(root string) bool { return strings.Contains(text, root) }
	if !isScript && !slices.ContainsFunc(s.roots, mentions) {
		return
	}
	number := 0
	for line := range strings.Lines(text) {
		number++
		isComment := strings.HasPrefix(strings.TrimSpace(line), "#") && !strings.HasPrefix(line, "#include")
		if isComment {
			continue
		}
		where := fmt.Sprintf("%s line %d", name, number)
		s.findPipelinePaths(where, line)
		if isScript {
			s.findFiles(where, line, systemFolders)
			s.findTools(where, line)
		}
	}
}

func isCompiled(file string) bool { return strings.Contains(file[:min(len(file), 8000)], "\x00") }

// inTable searches the text cells of a table.
func (s *search) inTable(name string, t *pipeline.Table) {
	for _, c := range t.Columns() {
		if c.Type() != pipeline.Text {
			continue
		}
		for row := range t.Len() {
			if cell := c.Text(row); strings.ContainsAny(cell, `/\`) {
				s.findPipelinePaths(fmt.Sprintf("column %s of %s", c.Name, name), cell)
			}
		}
	}
}

// findPipelinePaths finds the paths that start at the pipeline's folder, whether or not they exist.
func (s *search) findPipelinePaths(where, text string) {
	for _, root := range s.roots {
		if filepath.Dir(root) == root { // every absolute path starts at the top of the file system
			continue
		}
		for rest := text; strings.Contains(rest, root); rest = rest[len(root):] {
			rest = rest[strings.Index(rest, root):]
			after := rest[len(root):] + "\n"                      // so that it always contains a delimiter
			if !strings.ContainsAny(after[:1], delimiters+`/\`) { // another folder, with a longer name
				continue
			}
			path, info := longestPath(rest, len(root))
			if info == nil {
				path = root + after[:strings.IndexAny(after, delimiters)]
			}
			// The folder itself cannot be watched, since it changes with every run.
			isFolderItself := filepath.Clean(path) == filepath.Clean(root)
			s.add(foreign.Stray{Path: path, Where: where, Inside: true, Watched: !isFolderItself})
		}
	}
}

// longestPath finds the longest prefix of a text that is an existing path and has at least
// minLength bytes. A path may contain spaces and other delimiters, so it tries each of them as the end.
func longestPath(text string, minLength int) (path string, info os.FileInfo) {
	text = text[:min(len(text), minLength+512)]
	for end := minLength; end <= len(text); end++ {
		if end == len(text) || strings.IndexByte(delimiters, text[end]) >= 0 {
			if found, err := os.Stat(text[:end]); err == nil {
				path, info = text[:end], found
			}
		}
	}
	return path, info
}

func (s *search) add(stray foreign.Stray) {
	if onWindows && disk.IsWithin(stray.Path, s.roots[0]) { // it may have the pipeline's folder in other case
		stray.Inside = true
	}
	if !s.seen[stray.Path] {
		s.seen[stray.Path] = true
		s.found = append(s.found, stray)
	}
}
