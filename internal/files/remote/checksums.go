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

// ParseURL reads the address of the folder that holds the files.
func ParseURL(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	switch {
	case err != nil || u.Host == "" || (u.Scheme != "https" && u.Scheme != "http"):
		return nil, errors.New("it must start with https:// or http:// and a host's name")
	case u.User != nil:
		return nil, errors.New("it holds a user's name or password, which every record of a run would keep")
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
	firstLine, n := map[string]int{}, 0
	for line := range strings.Lines(string(text)) {
		n++
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		var f File
		if m := plainLine().FindStringSubmatch(line); m != nil {
			f = File{Name: m[2], SHA256: m[1]}
		} else if m := taggedLine().FindStringSubmatch(line); m != nil {
			f = File{Name: m[1], SHA256: m[2]}
		} else {
			return nil, fmt.Errorf("line %d is not a SHA-256 hash and a file's name, as sha256sum writes them", n)
		}
		if !filepath.IsLocal(f.Name) || strings.ContainsAny(f.Name, `\:`) || strings.HasSuffix(f.Name, "/") || path.Clean(f.Name) == "." {
			return nil, fmt.Errorf("line %d names %q, which is no file inside the folder", n, f.Name)
		}
		f.Name, f.SHA256 = path.Clean(f.Name), strings.ToLower(f.SHA256)
		// Some file systems ignore case.
		if first, twice := firstLine[strings.ToLower(f.Name)]; twice {
			return nil, fmt.Errorf("lines %d and %d both name %q", first, n, f.Name)
		}
		firstLine[strings.ToLower(f.Name)] = n
		f.URL = base.JoinPath((&url.URL{Path: f.Name}).EscapedPath()).String()
		if list = append(list, f); len(list) > MaxFiles {
			return nil, fmt.Errorf("it names more than %d files, which is the limit", MaxFiles)
		}
	}
	if list == nil {
		return nil, errors.New("it names no file")
	}
	return list, nil
}
