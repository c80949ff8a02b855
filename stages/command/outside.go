package command

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// maxScript is the size in bytes above which a text file is treated as data, and not as a script.
const maxScript = 1 << 20

// Files in these folders are not watched. The kernel's files differ each time that
// they are read. The system's differ between a cluster's machines, and nearly
// every script names one.
var (
	kernelFolders = []string{"/proc/", "/sys/", "/dev/"}
	systemFolders = []string{"/proc/", "/sys/", "/dev/", "/bin/", "/sbin/", "/usr/bin/", "/usr/sbin/", "/etc/"}
)

func isBelow(path string, roots []string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(path, root) })
}

// findFiles finds the absolute paths of existing files in a text, except those below the ignored folders.
func (s *search) findFiles(where, text string, ignored []string) {
	for i := range text {
		if !startsAbsolutePath(text, i) {
			continue
		}
		path, info := longestPath(text[i:], 1)
		if info != nil && info.Mode().IsRegular() && !isBelow(path, ignored) {
			s.add(foreign.Stray{Path: path, Where: where, Watched: true})
		}
	}
}

// startsAbsolutePath reports whether an absolute path may start at byte i of a text.
func startsAbsolutePath(text string, i int) bool {
	isDivision := strings.HasPrefix(text[i:], "/ ")
	isRoot := text[i] == '/' && !isDivision
	if !isRoot && filepath.VolumeName(text[i:]) == "" {
		return false
	}
	followsOption := i == 2 && text[0] == '-' // as in -I/usr/include
	return i == 0 || followsOption || strings.IndexByte(delimiters+"@", text[i-1]) >= 0
}

// commandName is the same for all names that start one program. Windows ignores case, and an ending such as .exe.
func commandName(name string) string {
	if !onWindows {
		return name
	}
	name = strings.ToLower(name)
	if ending := filepath.Ext(name); slices.Contains(disk.ProgramEndings, ending) {
		return strings.TrimSuffix(name, ending)
	}
	return name
}

// toolsOn lists the files in the folders of a PATH, by name. If several have the same name, the first wins.
func toolsOn(list string) map[string]string {
	tools := map[string]string{}
	for _, dir := range slices.Backward(filepath.SplitList(list)) {
		if !filepath.IsAbs(dir) {
			continue
		}
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			// On Windows, model.exe is the program, and not a file named model beside it.
			if path := filepath.Join(dir, e.Name()); !e.IsDir() && (!onWindows || isProgram(path)) {
				tools[commandName(e.Name())] = path
			}
		}
	}
	return tools
}

// findTools finds the words that name a program on the stage's PATH.
func (s *search) findTools(where, text string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(delimiters, r) }) {
		word = strings.TrimPrefix(word, "@") // in a batch file, it keeps the line from being printed
		if path := s.tools[commandName(word)]; path != "" && !isBelow(path, systemFolders) {
			s.add(foreign.Stray{Path: path, Where: where, Watched: true})
		}
		if path := s.neighbours[commandName(word)]; path != "" && isProgram(path) {
			s.add(foreign.Stray{Path: path, Where: where, Inside: true, Watched: true})
		}
	}
}
