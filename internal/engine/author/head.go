package author

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// headOf reads the commit of a working tree from the files HEAD, refs and packed-refs. It is
// empty if there is no commit yet, or the repository keeps its branches in another form.
func headOf(top string) string {
	gitDir := filepath.Join(top, ".git")
	if linked, found := strings.CutPrefix(textOf(gitDir), "gitdir: "); found { // a second working tree, or a submodule
		gitDir = startAt(top, linked)
	}
	head := textOf(filepath.Join(gitDir, "HEAD"))
	if branch, found := strings.CutPrefix(head, "ref: "); found {
		common := startAt(gitDir, textOf(filepath.Join(gitDir, "commondir")))
		head = cmp.Or(textOf(filepath.Join(common, branch)), packedCommit(common, branch))
	}
	if !commitHash().MatchString(head) {
		return ""
	}
	return head
}

// packedCommit finds a branch in packed-refs, whose lines are a commit and a name.
func packedCommit(gitDir, branch string) string {
	for line := range strings.Lines(textOf(filepath.Join(gitDir, "packed-refs"))) {
		if commit, name, _ := strings.Cut(strings.TrimSpace(line), " "); name == branch {
			return commit
		}
	}
	return ""
}

// textOf is a file's text without the space around it. It is empty if the file cannot be read.
func textOf(path string) string {
	data, _ := os.ReadFile(path)
	return strings.TrimSpace(string(data))
}

func startAt(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}
