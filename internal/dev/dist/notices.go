package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const preamble = `Third-party notices

This program contains the Go runtime and standard library, and the Go modules
below, with the fonts and other files that they embed. None of them is modified.
The source of each module, including those under the Mozilla Public License 2.0,
is published under the path and version in its heading. This command gets it:

    go mod download PATH@VERSION

All the licence files of a module are given, so some concern parts of it that
are not in this program. The program also contains Pecten's examples. The
README.md of each, which "pecten init" writes, cites the sources of its data.
`

// arrowNotice is the NOTICE of Apache Arrow 17.0.0. It is at the top of that project's repository, outside the Go module.
//
//go:embed arrow-NOTICE.txt
var arrowNotice string

// remarks contain what a module's own files leave out, by the start of its path.
var remarks = []struct{ module, text string }{
	{"github.com/apache/arrow/go/", arrowNotice},
	// FreeType offers two licences, and the one that we choose asks for this credit.
	{"github.com/golang/freetype", "Pecten uses this module under the FreeType License (licenses/ftl.txt), and not under the GPL.\n" +
		"This software is based in part on the work of the FreeType Team.\n"},
}

var (
	licenceName = regexp.MustCompile(`(?i)licen[cs]e|copying`)
	noticeName  = regexp.MustCompile(`(?i)licen[cs]e|copying|copyright|notice|patents`)
	scriptName  = regexp.MustCompile(`\.(go|sh|pl|py|ya?ml)$`)
)

// notices gathers the licences of Go and of every module in the binary.
func notices(src source, b binary) ([]byte, error) {
	goRoot, err1 := output(src.dir, "go", "env", "GOROOT")
	dirs, err2 := moduleDirs(src)
	if err := errors.Join(err1, err2); err != nil {
		return nil, err
	}
	text := bytes.NewBufferString(preamble)
	writeHeading(text, "Go "+b.GoVersion)
	if err := writeFiles(text, os.DirFS(goRoot), []string{"LICENSE", "PATENTS"}); err != nil {
		return nil, fmt.Errorf("reading Go's licence in %s: %w", goRoot, err)
	}
	for _, m := range b.Deps {
		if m.Replace != nil {
			return nil, fmt.Errorf("module %s is replaced, so the notices cannot say where its source is; remove that from go.mod", m.Path)
		}
		writeHeading(text, m.Path+" "+m.Version)
		if err := writeModule(text, m.Path, os.DirFS(dirs[m.Path])); err != nil {
			return nil, fmt.Errorf("module %s %s: %w", m.Path, m.Version, err)
		}
	}
	return text.Bytes(), nil
}

// moduleDirs finds the folder of each module that the command imports, by its path.
func moduleDirs(src source) (map[string]string, error) {
	listing, err := output(src.dir, "go", "list", "-mod=readonly", "-deps", "-f", "{{with .Module}}{{.Path}} {{.Dir}}{{end}}", "./cmd/pecten")
	dirs := map[string]string{}
	for line := range strings.SplitSeq(listing, "\n") {
		module, dir, _ := strings.Cut(line, " ")
		dirs[module] = dir
	}
	return dirs, err
}

func writeHeading(text *bytes.Buffer, heading string) {
	rule := strings.Repeat("=", 80)
	fmt.Fprintf(text, "\n%s\n%s\n%s\n", rule, heading, rule)
}

func writeModule(text *bytes.Buffer, modulePath string, module fs.FS) error {
	names, err := noticeFiles(module)
	if err != nil {
		return err
	}
	coversModule := func(name string) bool { return path.Dir(name) == "." && licenceName.MatchString(name) }
	if !slices.ContainsFunc(names, coversModule) {
		return errors.New("it has no licence file, so Pecten may not distribute it")
	}
	for _, remark := range remarks {
		if strings.HasPrefix(modulePath, remark.module) {
			fmt.Fprintf(text, "\n%s", remark.text)
		}
	}
	return writeFiles(text, module, names)
}

// noticeFiles lists the files of a module whose name, or whose folder's name, is that of a licence or a notice.
func noticeFiles(module fs.FS) (names []string, err error) {
	err = fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case !entry.IsDir() && noticeName.MatchString(name) && !scriptName.MatchString(name):
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

func writeFiles(text *bytes.Buffer, folder fs.FS, names []string) error {
	for _, name := range names {
		data, err := fs.ReadFile(folder, name)
		if err == nil && !utf8.Valid(data) {
			data, err = charmap.ISO8859_1.NewDecoder().Bytes(data) // as FreeType's licence is written
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n--- %s ---\n\n%s\n", name, bytes.TrimRight(data, "\r\n"))
	}
	return nil
}
