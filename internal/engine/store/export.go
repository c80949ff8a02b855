package store

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
)

// exported is a run as an archive will have it.
type exported struct {
	*Record
	id   string // in the archive
	data []byte // of the record
}

// Export writes one run as a zip file that contains format, runs/ID.json and objects/NAME for
// all that the run needs. The file's comment lists the run's labels, and the comment of the
// record lists those that are locked. Earlier releases read the first, and ignore the second.
func (c *Catalog) Export(r *Record, path string) error {
	data, err := os.ReadFile(c.runPath(r.ID))
	if err != nil {
		return err
	}
	return c.export(exported{Record: r, id: r.ID, data: data}, path)
}

// ExportAnonymous is [Catalog.Export] without the run's user, host and folder. An ID ends in the
// hash of its record, so the run gets a new one. It warns if the archive still names them elsewhere.
func (c *Catalog) ExportAnonymous(r *Record, path string) (id string, warnings graph.Diagnostics, err error) {
	e := exported{Record: r, id: r.ID}
	if e.data, err = os.ReadFile(c.runPath(r.ID)); err != nil {
		return "", nil, err
	}
	if r.User+r.Host+r.Folder != "" {
		var stored Record // r has today's label, and the flags of a failure
		if err := json.Unmarshal(e.data, &stored); err != nil {
			return "", nil, err
		}
		stored.Author = Author{Checkout: stored.Checkout}
		stored.Folder = ""
		if e.data, err = encodeRun(stored); err != nil {
			return "", nil, err
		}
		e.id = idOf(r.ID[:len(idTime)], e.data)
	}
	if err := c.export(e, path); err != nil {
		return "", nil, err
	}
	return e.id, c.remainingNames(e), nil
}

func (c *Catalog) export(e exported, path string) error {
	labels, err := c.Labels()
	if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return finding.SystemFailed.Failf("The archive cannot be written, because the folder %s cannot be found.\nMake that folder, or give another path.", filepath.Dir(path))
	}
	if fault := disk.FaultOnWindows(filepath.Base(path)); runtime.GOOS == "windows" && fault != "" {
		return finding.WrongUsage.Invalidf("", "The archive cannot be written: %s.\nGive it another name.", fault)
	}
	if !mayReplace(path) {
		return finding.WrongUsage.Invalidf("", "%s exists, and is not an archive.\nGive the archive another name.", path)
	}
	return disk.Replace(path, filepath.Dir(path), func(f *os.File) error { return c.writeArchive(f, e, labels) })
}

// mayReplace is false for a file that was surely not meant: one with contents, that is no archive and is not named like one.
func mayReplace(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 || strings.EqualFold(filepath.Ext(path), ".zip") {
		return true
	}
	z, err := zip.OpenReader(path)
	if err != nil {
		return false
	}
	defer func() { _ = z.Close() }()
	return slices.ContainsFunc(z.File, func(f *zip.File) bool { return f.Name == "format" })
}

func (c *Catalog) writeArchive(to io.Writer, e exported, labels Labels) error {
	names := labels.Of(e.ID)
	locked := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !labels[name].Locked })
	z := zip.NewWriter(to)
	add := func(name, comment string, data []byte) error {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name, Comment: comment, Method: zip.Deflate, Modified: e.Started})
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
	err := errors.Join(z.SetComment(asJSON(names)), add("format", "", formatFile()), add("runs/"+e.id+".json", asJSON(locked), e.data))
	if err != nil {
		return err
	}
	for _, o := range slices.Sorted(maps.Keys(e.Objects())) {
		data, err := c.Get(o)
		if err == nil {
			err = add("objects/"+string(o), "", data)
		}
		if err != nil {
			return err
		}
	}
	return z.Close()
}

func asJSON(names []string) string {
	data, _ := json.Marshal(names) // cannot fail for strings
	return string(data)
}
