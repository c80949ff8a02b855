// Package remote downloads the files that a remote block lists. A file appears
// only once its hash is known to be right.
package remote

import (
	"errors"
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/words"
)

// MaxFiles is the limit on the files of one list.
const MaxFiles = 100_000

// File is one line of a list of checksums.
type File struct {
	Name   string // below the folder, with forward slashes
	SHA256 string // in lower case
	URL    string
}

// The two layouts of sha256sum: the plain one, and that of --tag and BSD.
var (
	plainLine  = words.Pattern(`^([0-9a-fA-F]{64})[ \t]+\*?(.+)$`)
	taggedLine = words.Pattern(`^SHA256 ?\((.+)\) ?= ([0-9a-fA-F]{64})$`)
)

// ParseURL reads the address of the folder that contains the files.
func ParseURL(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	switch {
	case err != nil || u.Host == "" || (u.Scheme != "https" && u.Scheme != "http"):
		return nil, errors.New("it must start with https:// or http:// and a host's name")
	case u.User != nil:
		return nil, errors.New("it contains a user's name or password, which every record of a run would keep")
	}
	return u, nil
}

// List reads checksums as sha256sum writes them, for the files below base.
func List(base *url.URL, checksums []byte) ([]File, error) {
	text, _, err := files.DecodeText(checksums, "")
	if err != nil {
		return nil, err
	}
	var list []File
	firstLine := map[string]int{} // by name in lower case, since some file systems ignore case
	n := 0
	for line := range strings.Lines(string(text)) {
		n++
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		f, ok := parseLine(line)
		if !ok {
			return nil, fmt.Errorf("line %d is not a SHA-256 hash and a file's name, as sha256sum writes them", n)
		}
		if !isFileInside(f.Name) {
			return nil, fmt.Errorf("line %d names %q, which is not a file inside the folder", n, f.Name)
		}
		f.Name = path.Clean(f.Name)
		f.SHA256 = strings.ToLower(f.SHA256)
		if first, twice := firstLine[strings.ToLower(f.Name)]; twice {
			return nil, fmt.Errorf("lines %d and %d both name %q", first, n, f.Name)
		}
		firstLine[strings.ToLower(f.Name)] = n
		f.URL = base.JoinPath((&url.URL{Path: f.Name}).EscapedPath()).String()
		list = append(list, f)
		if len(list) > MaxFiles {
			return nil, fmt.Errorf("it names more than %d files, which is the limit", MaxFiles)
		}
	}
	if list == nil {
		return nil, errors.New("it names no file")
	}
	return list, nil
}

func parseLine(line string) (File, bool) {
	if m := plainLine().FindStringSubmatch(line); m != nil {
		return File{Name: m[2], SHA256: m[1]}, true
	}
	if m := taggedLine().FindStringSubmatch(line); m != nil {
		return File{Name: m[1], SHA256: m[2]}, true
	}
	return File{}, false
}

// isFileInside reports whether a name is that of a file below the folder, on Windows too.
func isFileInside(name string) bool {
	isFolder := strings.HasSuffix(name, "/") || path.Clean(name) == "."
	return filepath.IsLocal(name) && !strings.ContainsAny(name, `\:`) && !isFolder
}
