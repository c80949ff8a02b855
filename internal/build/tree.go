package build

import (
	"bytes"
	"cmp"
	"fmt"
	"go/scanner"
	"go/token"
	"hash"
	"io/fs"
	"path"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// tree is the module's source, with how it was compiled.
type tree struct {
	fs.FS
	build    *debug.BuildInfo
	folders  []string               // in order
	files    map[string][]string    // by folder; no tests
	packages map[string]func() *pkg // by folder
	hooks    func() []hook
}

type file struct {
	path string
	data []byte
}

func isGo(name string) bool { return strings.HasSuffix(name, ".go") }

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// each reads a folder's files into one buffer, so a file's data lasts only for its call.
func (t *tree) each(folder string, use func(file)) {
	buffer, _ := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	for _, name := range t.files[folder] {
		buffer.Reset()
		f, err := t.Open(name)
		if err == nil {
			_, err = buffer.ReadFrom(f)
			_ = f.Close()
		}
		if err != nil { // it is in the program's own memory
			panic(err)
		}
		use(file{name, buffer.Bytes()})
	}
}

// pkg is one package, as the compiler sees it.
type pkg struct {
	digest  pipeline.Hash
	imports []string
	name    string
	uses    map[string]bool // qualified names, such as fit.Open, with any alias undone
	opaque  bool            // it reaches code that it does not import
}

func readTree(files fs.FS, b *debug.BuildInfo) (*tree, error) {
	t := &tree{FS: files, build: b, files: map[string][]string{}, packages: map[string]func() *pkg{}}
	t.hooks = sync.OnceValue(t.findHooks)
	return t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch ignored := name != "." && (entry == nil || entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._")); {
		case err != nil:
			return err
		case ignored && entry.IsDir():
			return fs.SkipDir
		case ignored, entry.IsDir(), strings.HasSuffix(name, "_test.go"):
			return nil
		}
		dir := path.Dir(name)
		if t.files[dir] = append(t.files[dir], name); len(t.files[dir]) == 1 {
			t.folders = append(t.folders, dir)
		}
		if t.packages[dir] == nil && isGo(name) {
			t.packages[dir] = sync.OnceValue(func() *pkg { return t.readPackage(dir) })
		}
		return nil
	})
}

// whole is the digest of every byte of the source, and of every module.
func (t *tree) whole() pipeline.Hash {
	return hashOf(func(sum hash.Hash) {
		writeCompiler(sum, t.build)
		t.writeModules(sum, len(tiers))
		for _, folder := range t.folders {
			t.each(folder, func(f file) { writeFile(sum, f.path, f.data) })
		}
	})
}

func writeFile(sum hash.Hash, name string, data []byte) {
	fmt.Fprintln(sum, name, len(data))
	sum.Write(data)
}

// readPackage hashes the Go files' tokens, and the bytes of all else that the go
// command could compile in, such as assembly.
func (t *tree) readPackage(dir string) *pkg {
	p := &pkg{uses: map[string]bool{}}
	p.digest = hashOf(func(sum hash.Hash) {
		embeds := false
		t.each(dir, func(f file) {
			switch {
			case path.Ext(f.path) == ".md":
			case isGo(f.path):
				tokens := p.scan(f)
				embeds = embeds || bytes.Contains(tokens, []byte("//go:embed"))
				p.opaque = p.opaque || bytes.Contains(tokens, []byte("//go:linkname"))
				writeFile(sum, f.path, tokens)
			default:
				writeFile(sum, f.path, f.data)
			}
		})
		if embeds { // a pattern can name any file below the package, even a hidden one
			p.opaque = t.writeAssets(sum, dir) != nil || p.opaque
		}
	})
	return p
}

func (t *tree) writeAssets(sum hash.Hash, dir string) error {
	return fs.WalkDir(t, dir, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || isGo(name) {
			return err
		}
		data, err := fs.ReadFile(t, name)
		writeFile(sum, name, data)
		return err
	})
}

// scan notes a file's imports and what it uses of them, and returns its tokens, a line each.
// Comments and layout are left out, but not the compiler's directives.
func (p *pkg) scan(f file) []byte {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(f.path, -1, len(f.data)), f.data, nil, scanner.ScanComments)
	tokens, inImports := make([]byte, 0, len(f.data)), true
	aliases := map[string]string{}
	var previous [2]string
	for {
		_, kind, text := s.Scan()
		switch kind {
		case token.EOF:
			return tokens
		case token.COMMENT:
			if !strings.HasPrefix(text, "//go:") {
				continue
			}
		case token.IDENT:
			switch previous[1] {
			case "package":
				p.name = text
			case ".":
				p.uses[cmp.Or(aliases[previous[0]], previous[0])+"."+text] = true
			}
		case token.CONST, token.VAR, token.TYPE, token.FUNC:
			inImports = false
		case token.STRING:
			if inImports {
				imported, _ := strconv.Unquote(text)
				p.imports, p.opaque = append(p.imports, imported), p.opaque || imported == "C" || previous[1] == "."
				aliases[previous[1]] = path.Base(imported)
			}
		}
		if text == "" || kind == token.SEMICOLON {
			text = kind.String()
		}
		tokens, previous = append(append(tokens, text...), '\n'), [2]string{previous[1], text}
	}
}
