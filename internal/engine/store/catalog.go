// Package store reads and writes a catalog's folder, which has objects by hash, an
// action record for each stage key, and an immutable record of each run.
//
//	format                   the format version
//	objects/ab/HASH[.arrow]  a file or a table, named by the SHA-256 of its bytes
//	actions/ab/KEY.json      what the stage with that key gave
//	runs/ID.json             a run; the ID ends in the hash of the file
//	labels.json              the run that each label names
//	imported/ID              marks a run that came from an archive
//	locks/, tmp/, work/      locks, unfinished writes and cluster jobs
//
// Every file is written to tmp, synced and renamed, and what a file names is
// written before it. So a crash leaves no half-written entry, and any number of
// processes may share a catalog.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
)

// Format is the version of the catalog's and the archive's layout.
const Format = 1

// Catalog is a store in one folder, which need not exist until something is written.
type Catalog struct {
	dir      string
	pipeline string // the folder whose runs "latest" and "previous" mean; see [Catalog.For]
	spare    string // a temporary folder for what cannot be written in dir; see [Catalog.Borrow]
}

// Open checks the format of the catalog in dir. It writes nothing.
func Open(dir string) (*Catalog, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	c := &Catalog{dir: dir}
	data, err := disk.ReadFile(c.path("format"))
	if errors.Is(err, fs.ErrNotExist) {
		return c, c.checkUnused()
	}
	if err != nil {
		return nil, unusableCatalog.Invalidf("", "%v.", err)
	}
	return c, checkFormat(data, "The catalog in "+dir)
}

// checkUnused refuses a folder of other files, which gc could take for its own.
func (c *Catalog) checkUnused() error {
	entries, _ := os.ReadDir(c.dir)
	for _, e := range entries {
		name := e.Name()
		if name == "tmp" || name == "locks" || name == "lost+found" || strings.HasPrefix(name, ".") {
			continue
		}
		if _, err := os.Stat(c.path("format")); err == nil { // another run has just made the catalog
			return nil
		}
		return unusableCatalog.Invalidf("", "%s is not a catalog: it contains %s, but no file named format.\nGive --catalog a catalog, or a new or empty folder.", c.dir, name)
	}
	return nil
}

func formatFile() []byte { return fmt.Appendf(nil, "pecten catalog %d\n", Format) }

func checkFormat(data []byte, what string) error {
	version, err := strconv.Atoi(strings.TrimPrefix(strings.TrimSpace(string(data)), "pecten catalog "))
	switch {
	case err != nil || version < 1:
		return unusableCatalog.Invalidf("", "%s has a damaged format file. This Pecten writes %q.", what, formatFile())
	case version > Format:
		return unusableCatalog.Invalidf("", "%s has format version %d, from a newer Pecten; this one reads up to version %d.\nUpgrade Pecten. Nothing was changed.", what, version, Format)
	}
	return nil
}

// Dir is the catalog's folder, as an absolute path.
func (c *Catalog) Dir() string { return c.dir }

// WorkDir is where an executor keeps the files of unfinished jobs.
func (c *Catalog) WorkDir() string { return c.path("work") }

func (c *Catalog) path(elem ...string) string {
	return filepath.Join(append([]string{c.dir}, elem...)...)
}
