//go:build unix

package disk

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// The permission bits of a file's group.
const (
	groupWrite     = 0o020
	groupReadWrite = 0o060
	groupAll       = 0o070
)

// isShared reports whether a folder's group may write to it. A sticky folder, such
// as /tmp, is not shared: it keeps each user's files apart.
func isShared(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && hasSharedMode(info)
}

func hasSharedMode(dir fs.FileInfo) bool {
	return dir.Mode()&groupWrite != 0 && dir.Mode()&fs.ModeSticky == 0
}

// Share gives a new file or folder the group of the folder that it is in, with that group's
// rights, if the folder is shared. A drive that has no such rights may refuse, which does no harm.
func Share(path string) {
	parent, err := os.Stat(filepath.Dir(path))
	if err != nil || !hasSharedMode(parent) {
		return
	}
	info, err := os.Lstat(path)
	if err != nil {
		return
	}
	if groupOf(info) != groupOf(parent) && os.Lchown(path, -1, groupOf(parent)) != nil {
		return // the user is not in that group, and the user's own group must gain nothing
	}
	rights := parent.Mode() & groupReadWrite
	if isExecutable := info.Mode()&0o100 != 0; isExecutable {
		rights = parent.Mode() & groupAll
	}
	if info.Mode()&rights != rights {
		_ = os.Chmod(path, info.Mode()|rights)
	}
}

func groupOf(info fs.FileInfo) int {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return -1
	}
	return int(stat.Gid)
}

// SharingAdvice says how to open a folder to a colleague.
const SharingAdvice = "If a colleague made it, ask them to run `chmod -R g+rwX` on it. They need `umask 002` unless the group may write to the folder above it."

// isInUse is false, because an open file can be replaced and removed on these systems.
func isInUse(string) bool { return false }

// InUse lists no file, for the same reason.
func InUse(string) []string { return nil }
