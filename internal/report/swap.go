package report

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// A results folder is replaced by two renames, so it is never half old and half new. Beside
// a folder named results, these hidden names are in use for as long as that takes:
//
//	.results-pecten-lock      the lock, which makes runs take turns
//	.results-pecten-new-ID    the new folder, while it is built
//	.results-pecten-old-ID    the old folder, between the two renames
//	.results-pecten-gone-ID   a folder that is being removed
//
// No two runs have the same ID, so they cannot mix their files even on a drive without locks.

// hiddenPrefix starts each of those names.
func (f *Folder) hiddenPrefix() string { return "." + filepath.Base(f.dir) + "-pecten-" }

func (f *Folder) beside(name string) string {
	return filepath.Join(filepath.Dir(f.dir), f.hiddenPrefix()+name)
}

// newName is a path beside the folder for one of the roles new, old and gone.
func (f *Folder) newName(role string) string { return f.beside(role + "-" + rand.Text()[:10]) }

// Lock waits until no other run is writing the folder, whatever its catalog is. If the
// lock cannot be taken, as on some network drives, the folder is used without it.
func (f *Folder) Lock(ctx context.Context) (release func()) {
	_ = disk.MkdirAll(filepath.Dir(f.dir)) // writing the folder reports this error
	release, err := disk.LockAndRemove(ctx, f.beside("lock"))
	f.isLocked = err == nil
	if err != nil {
		return func() {}
	}
	return release
}

// tidy cleans up after earlier runs that crashed, or could not remove a folder.
func (f *Folder) tidy() {
	if !f.isLocked { // what is there may be in use
		return
	}
	entries, _ := os.ReadDir(filepath.Dir(f.dir))
	for _, e := range entries {
		role, isOurs := strings.CutPrefix(e.Name(), f.hiddenPrefix())
		if !isOurs || !leftover().MatchString(role) {
			continue
		}
		path := f.beside(role)
		if _, err := os.Lstat(f.dir); errors.Is(err, fs.ErrNotExist) && strings.HasPrefix(role, "old") {
			_ = disk.Rename(path, f.dir) // a run crashed between the two renames, and this has the user's own files
			continue
		}
		_, _ = f.discard(path) // the run that first could not remove it has warned
	}
}

// leftover matches the end of a hidden folder's name. Earlier releases used no ID.
var leftover = words.Pattern(`^(new|old|gone)(-[A-Z2-7]+)?$`)

// discard removes a hidden folder. It renames it first, so that no part of it can be taken
// for a whole folder. It returns the path of what could not be removed.
func (f *Folder) discard(path string) (left string, err error) {
	left = f.newName("gone")
	if os.Rename(path, left) != nil {
		left = path
	}
	return left, disk.RemoveAll(left)
}

// swap puts a finished folder in the place of the results folder. It warns if the old one cannot be removed.
func (f *Folder) swap(finished string) (graph.Diagnostics, error) {
	old := f.newName("old")
	_, err := os.Lstat(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, disk.Rename(finished, f.dir)
	}
	if err := disk.Rename(f.dir, old); err != nil {
		return nil, err
	}
	if err := disk.Rename(finished, f.dir); err != nil {
		if disk.Rename(old, f.dir) != nil && f.readManifest().Stamp != "" { // another run's folder has taken the place
			_, _ = f.discard(old)
		}
		return nil, err
	}
	left, err := f.discard(old)
	if err != nil {
		warning := oldFolderLeft.Finding("%s is up to date, but its earlier contents could not be removed: %v.\n"+
			"Close that file if it is open, or ask its owner to delete %s.", f.dir, err, left)
		return graph.Diagnostics{graph.WarningOf(warning)}, nil
	}
	return nil, nil
}

// checkClosed returns an error if a file of the folder is open in a program such as Excel. Windows cannot replace the folder then.
func (f *Folder) checkClosed() error {
	paths := disk.InUse(f.dir)
	if len(paths) == 0 {
		return nil
	}
	return fileInUse.Failf("Another program, such as Excel, has opened %s.\nClose it, and run again. %s", words.List(paths, 5), f.asItWas())
}

// writeError explains why the folder was not replaced.
func (f *Folder) writeError(err error) error {
	if inUse := f.checkClosed(); inUse != nil {
		return inUse
	}
	advice := ""
	if errors.Is(err, fs.ErrPermission) {
		advice = "Close any window that is in the folder, and check that you may write to the folder above it. "
	}
	return cannotWrite.Failf("%v.\n%s%s", err, advice, f.asItWas())
}

func (f *Folder) asItWas() string {
	return f.dir + " still shows another run, if any. This one is in the catalog, so running again is quick."
}
