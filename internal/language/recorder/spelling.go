package recorder

import (
	"os"
	"path"
	"runtime"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
)

// checkSpelling finds the mistakes in a path that come from habits of Windows.
// name is the written path after it has been started at the pipeline's folder.
func (r *Recorder) checkSpelling(sink finding.Sink, written, name string, exists func(string) bool) error {
	if strings.ContainsAny(name, "\n\r\t") && !exists(name) {
		return finding.Unreadable.Invalidf("", "There is no file %q. Between quotes, a backslash before n, r or t gives a line end or a tab.\n"+
			"Write a path with forward slashes, on Windows too.", name)
	}
	isOnDrive := source.IsAbs(name) && name[0] != '/'
	if isOnDrive && runtime.GOOS != "windows" && !r.source.IsReplay() && !exists(name) {
		return finding.Unreadable.Invalidf("", "%s is on a drive of Windows, which this system does not have.\nUse a path from the pipeline's folder, or a variable.", name)
	}
	actual := r.spelling(name)
	ownPart := strings.TrimLeft(path.Clean(source.Slashes(written)), "./") // the folder of a module has its own check
	switch {
	case actual == name, strings.HasSuffix(actual, ownPart):
	case exists(name):
		otherCase.About(name).Warnf(sink, "%s is spelled %s on disk, so Linux would not find it.\nWrite it with that upper and lower case.", name, actual)
	case exists(actual):
		return finding.Unreadable.Invalidf("", "There is no %s, but there is %s. On this system, upper and lower case matter.\n"+
			"Write the path in that way, which works on every system.", name, actual)
	}
	return nil
}

// spelling returns a relative path with the upper and lower case that its names have
// on disk. Names that match nothing, such as those with wildcards, stay as they are.
func (r *Recorder) spelling(name string) string {
	if r.source.IsReplay() || source.IsAbs(name) { // an absolute path is for one machine anyway
		return name
	}
	steps := strings.Split(name, "/")
	for i, written := range steps {
		if written == "" || written == "." || written == ".." {
			continue
		}
		present := r.namesIn(strings.Join(steps[:i], "/"))
		if actual := present.byLowerCase[strings.ToLower(written)]; actual != "" && !present.exact[written] {
			steps[i] = actual
		}
	}
	return strings.Join(steps, "/")
}

// folderNames are the names in one folder.
type folderNames struct {
	exact       map[string]bool
	byLowerCase map[string]string
}

// namesIn reads a folder once. It gives no names if the folder cannot be read.
func (r *Recorder) namesIn(folder string) folderNames {
	r.mu.Lock()
	defer r.mu.Unlock()
	if names, known := r.names[folder]; known {
		return names
	}
	names := folderNames{exact: map[string]bool{}, byLowerCase: map[string]string{}}
	entries, _ := os.ReadDir(r.source.Locate(folder))
	for _, e := range entries {
		names.exact[e.Name()] = true
		names.byLowerCase[strings.ToLower(e.Name())] = e.Name()
	}
	r.names[folder] = names
	return names
}
