package author

import (
	"context"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// gitTimeout limits the wait for git, which can be slow on a network drive.
const gitTimeout = 10 * time.Second

// Checkout gives the commit that a pipeline's folder is at, and whether it has changed since.
// What the pipeline has read outside the folder counts too, as a shared module does.
//
// If git is not installed, or does not trust a repository that belongs to a colleague,
// the commit is read from the repository's own files, and the changes are not known.
func Checkout(ctx context.Context, dir string, read graph.Snapshot) store.Checkout {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return store.Checkout{}
	}
	top := topOf(dir)
	if top == "" {
		return store.Checkout{}
	}
	report, err := status(ctx, top, append(pathsOutside(dir, top, read), dir))
	if err != nil {
		return store.Checkout{Commit: headOf(top)}
	}
	return parseStatus(report, top, dir)
}

// topOf finds the working tree that a folder is in. It is empty if there is none.
func topOf(dir string) string {
	for {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			return ""
		}
		dir = filepath.Dir(dir)
	}
}

// pathsOutside lists what a pipeline has read in its repository, but outside its folder.
func pathsOutside(dir, top string, read graph.Snapshot) (paths []string) {
	names := slices.AppendSeq(slices.Collect(maps.Keys(read.Sources)), maps.Keys(read.Files))
	for name := range read.Sources { // a module is its whole folder, so a file that is gone is a change
		names = append(names, path.Dir(name))
	}
	for _, matches := range read.Globs { // likewise for a pattern
		for _, name := range matches {
			names = append(names, path.Dir(name))
		}
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		target, err := filepath.EvalSymlinks(source.Dir(dir).Locate(name))
		if err != nil || disk.IsWithin(target, dir) || !disk.IsWithin(target, top) {
			continue
		}
		// Of a submodule, git reports only the whole.
		for inner := topOf(target); inner != top && disk.IsWithin(inner, top); inner = topOf(filepath.Dir(inner)) {
			target = inner
		}
		paths = append(paths, target)
	}
	return paths
}

// status runs git status on some paths. It changes nothing in the repository, and starts no file monitor.
func status(ctx context.Context, top string, paths []string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, gitTimeout)
	defer cancel()
	args := []string{
		"--no-optional-locks", "--literal-pathspecs", "-c", "core.fsmonitor=", "status", "--porcelain=v2", "-z",
		"--branch", "--no-ahead-behind", "--no-renames", "--untracked-files=all", "--ignored=matching", "--",
	}
	for _, path := range paths {
		relative, _ := filepath.Rel(top, path) // all are within top
		args = append(args, filepath.ToSlash(relative))
	}
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = top
	cmd.WaitDelay = time.Second
	// In a git hook, these variables name the repository of the hook.
	cmd.Env = slices.DeleteFunc(os.Environ(), repositoryVariable().MatchString)
	report, err := cmd.Output()
	return string(report), err
}

var (
	repositoryVariable = words.Pattern(`^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY)=`)
	commitHash         = words.Pattern(`^[0-9a-f]{40,64}$`)
)

// fieldsBeforePath is the number of fields before the path in each sort of entry of git's
// status, in its format 2. The sorts are changed, unmerged, untracked and ignored.
var fieldsBeforePath = map[string]int{"1": 8, "u": 10, "?": 1, "!": 1}

// parseStatus reads git's report on a folder. What Pecten itself writes there is no change.
func parseStatus(report, top, dir string) store.Checkout {
	checkout := store.Checkout{Uncommitted: new(false)}
	for entry := range strings.SplitSeq(report, "\x00") {
		if commit, found := strings.CutPrefix(entry, "# branch.oid "); found && commitHash().MatchString(commit) {
			checkout.Commit = commit
		}
		sort, _, _ := strings.Cut(entry, " ")
		skipped, isPath := fieldsBeforePath[sort]
		if !isPath {
			continue
		}
		fields := strings.SplitN(entry, " ", skipped+1)
		path := filepath.Join(top, fields[len(fields)-1])
		if sort == "!" && disk.IsWithin(dir, path) { // git ignores the whole folder, so no commit describes it
			return store.Checkout{}
		}
		if sort != "!" && !*checkout.Uncommitted {
			*checkout.Uncommitted = !isOurs(path, top)
		}
	}
	if checkout.Commit == "" {
		return store.Checkout{}
	}
	return checkout
}

// isOurs reports whether a path in a working tree is, or is in, something that Pecten writes.
func isOurs(path, top string) bool {
	for ; path != top && disk.IsWithin(path, top); path = filepath.Dir(path) {
		if source.IsWrittenByPecten(path) {
			return true
		}
	}
	return false
}
