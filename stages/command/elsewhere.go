package command

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// maxScript is the size in bytes above which a text file is taken for data.
const maxScript = 1 << 20

// The kernel's files differ each time that they are read. The system's differ
// between a cluster's machines, and nearly every script names one.
var (
	volatile = []string{"/proc/", "/sys/", "/dev/"}
	system   = []string{"/proc/", "/sys/", "/dev/", "/bin/", "/sbin/", "/usr/bin/", "/usr/sbin/", "/etc/"}
)

func below(path string, roots []string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(path, root) })
}

// elsewhere finds the absolute paths of files, but for those below some folders.
func (s *search) elsewhere(where, text string, but []string) {
	for i, r := range text {
		option, division := i == 2 && text[0] == '-', strings.HasPrefix(text[i:], "/ ")
		if (r == '/' && !division || filepath.VolumeName(text[i:]) != "") && (i == 0 || option || strings.IndexByte(delimiters+"@", text[i-1]) >= 0) {
			if path, info := longestPath(text[i:], 1); info != nil && info.Mode().IsRegular() && !below(path, but) {
				s.add(foreign.Stray{Path: path, Where: where, Watched: true})
			}
		}
	}
}

// toolsOn gives the paths of the files on a PATH by name, the first of each.
func toolsOn(list string) map[string]string {
	tools := map[string]string{}
	for _, dir := range slices.Backward(filepath.SplitList(list)) {
		if filepath.IsAbs(dir) {
			entries, _ := os.ReadDir(dir)
			for _, e := range entries {
				if !e.IsDir() {
					tools[e.Name()] = filepath.Join(dir, e.Name())
				}
			}
		}
	}
	return tools
}

// calls finds the words that name one of the tools.
func (s *search) calls(where, text string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(delimiters, r) }) {
		if path := s.tools[word]; path != "" && !below(path, system) {
			s.add(foreign.Stray{Path: path, Where: where, Watched: true})
		}
	}
}
