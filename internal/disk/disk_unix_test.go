//go:build unix

package disk

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestRightsComeOnlyFromASharedFolder(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	for parent, want := range map[fs.FileMode][2]fs.FileMode{
		0o775:                 {0o770, 0o660},
		0o755:                 {0o700, 0o600},
		0o777 | fs.ModeSticky: {0o700, 0o600},
	} {
		dir := t.TempDir()
		folder := filepath.Join(dir, "a", "b")
		file := filepath.Join(folder, "file")
		must(t, os.Chmod(dir, parent), MkdirAll(folder), WriteNew(file, nil, 0o666))
		for i, path := range []string{folder, file} {
			info, err := os.Stat(path)
			must(t, err)
			if info.Mode().Perm() != want[i] {
				t.Errorf("in a folder of mode %v, %s has %v, want %v", parent, path, info.Mode().Perm(), want[i])
			}
		}
	}
}

func TestRemoveEachFollowsNoLink(t *testing.T) {
	kept, removed := t.TempDir(), t.TempDir()
	must(t,
		os.WriteFile(filepath.Join(kept, "file"), nil, 0o666),
		MkdirAll(filepath.Join(removed, "a", "b")),
		os.Symlink(kept, filepath.Join(removed, "a", "link")),
		removeEach(removed))
	if _, err := os.Lstat(removed); err == nil {
		t.Error("the folder is still there")
	}
	_, err := os.Stat(filepath.Join(kept, "file"))
	must(t, err)
}
