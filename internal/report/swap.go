package report

import (
	"context"
	"crypto/rand"
	"encoding/json"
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
		if !f.exists() && strings.HasPrefix(role, "old") {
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

// publish completes the new folder and puts it in the old one's place. It warns if the old one cannot be removed.
func (d *draft) publish() (warnings graph.Diagnostics, err error) {
	data, err := json.Marshal(d.manifest)
	if err == nil {
		err = disk.WriteNew(d.path(manifestName), data, 0o666)
	}
	if err != nil {
		return nil, err
	}
	replaced, err := d.swap()
	if err != nil {
		if len(replaced) > 0 {
			_ = disk.Rename(replaced[0], d.dir) // if this fails, the next run tries again
		}
		return nil, err
	}
	for _, old := range replaced {
		if left, err := d.discard(old); err != nil {
			f := oldFolderLeft.Finding("%s is up to date, but its earlier contents could not be removed: %v.\n"+
				"Close that file if it is open, or ask its owner to delete %s.", d.dir, err, left)
			warnings = append(warnings, graph.WarningOf(f))
		}
	}
	return warnings, nil
}

// maxSwaps limits how often a run without the lock replaces a folder that another run has just put in its way.
const maxSwaps = 10

// swap moves the old folder aside, takes the user's files from it, and renames the new one.
// It returns the folders that it has moved aside.
func (d *draft) swap() (replaced []string, err error) {
	for range maxSwaps {
		if d.exists() {
			old := &Folder{dir: d.newName("old")}
			switch err := disk.Rename(d.dir, old.dir); {
			case errors.Is(err, fs.ErrNotExist): // another run has moved it first
				continue
			case err != nil:
				return replaced, err
			}
			replaced = append(replaced, old.dir)
			if err := d.keepOthers(old); err != nil {
				return replaced, err
			}
		}
		err := disk.Rename(d.place, d.dir)
		isTaken := err != nil && (errors.Is(err, fs.ErrExist) || d.exists())
		if !isTaken {
			return replaced, err
		}
	}
	return replaced, errors.New("other runs keep replacing the folder")
}

func (f *Folder) exists() bool {
	_, err := os.Lstat(f.dir)
	return !errors.Is(err, fs.ErrNotExist)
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
		advice = "Close any window that is in the folder, and check that you may write to the folder above it, or give --out. "
	}
	return cannotWrite.Failf("%v.\n%s%s", err, advice, f.asItWas())
}

func (f *Folder) asItWas() string {
	return f.dir + " still shows another run, if any. This one is in the catalog, so running again is quick."
}
