package main

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/template"
)

// file is an archive, or a file in one. Its name has forward slashes.
type file struct {
	name string
	data []byte
	mode fs.FileMode
}

const (
	plain      fs.FileMode = 0o644
	executable fs.FileMode = 0o755
)

//go:embed readme.tmpl
var readmeTemplate string

// contents lists the files of one platform's archive.
func contents(src source, b binary) ([]file, error) {
	program, err1 := os.ReadFile(b.path)
	licence, err2 := os.ReadFile(filepath.Join(src.dir, "LICENSE"))
	thirdParty, err3 := notices(src, b)
	r, err4 := rPackage(src)
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	var readme bytes.Buffer
	err := template.Must(template.New("readme").Parse(readmeTemplate)).Execute(&readme, map[string]any{"Binary": b, "R": r})
	files := []file{
		{filepath.Base(b.path), program, executable},
		{"LICENSE", licence, plain},
		{"README.txt", readme.Bytes(), plain},
		{"THIRD-PARTY-NOTICES.txt", thirdParty, plain},
	}
	files = append(files, r...)
	return append(files, checksums(files)), err
}

// rPackage reads the files that git tracks in clients/r. Their modes come from git, as the umask changes those on disk.
func rPackage(src source) ([]file, error) {
	listing, err := output(src.dir, "git", "ls-files", "-z", "--stage", "clients/r")
	if err != nil {
		return nil, err
	}
	var files []file
	for _, entry := range strings.FieldsFunc(listing, func(r rune) bool { return r == 0 }) {
		gitMode, path, _ := strings.Cut(entry, "\t")
		f := file{name: strings.TrimPrefix(path, "clients/"), mode: plain}
		if strings.HasPrefix(gitMode, "100755") {
			f.mode = executable
		}
		if f.data, err = os.ReadFile(filepath.Join(src.dir, path)); err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

// checksums lists the files as sha256sum does.
func checksums(files []file) file {
	var list []byte
	for _, f := range files {
		list = fmt.Appendf(list, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return file{"SHA256SUMS", list, plain}
}
