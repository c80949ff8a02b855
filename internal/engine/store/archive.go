package store

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Archive is an exported run whose every hash has been checked.
type Archive struct {
	*zip.ReadCloser
	Record  *Record
	path    string
	record  []byte   // Record as it is in the archive
	locked  []string // the run's labels that are locked
	objects map[Object]*zip.File
}

// OpenArchive reads all of an archive, and refuses it if anything is missing or
// damaged. The caller closes it.
func OpenArchive(path string) (*Archive, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, unreadableArchive.Invalidf("", "%v.", err)
	}
	z, err := zip.OpenReader(path)
	if err != nil {
		return nil, &Damage{path, "is damaged, or is not a Pecten archive: " + err.Error()}
	}
	a := &Archive{ReadCloser: z, path: path, objects: map[Object]*zip.File{}}
	if err := a.check(); err != nil {
		_ = z.Close()
		return nil, err
	}
	return a, nil
}

func (a *Archive) check() error {
	i := slices.IndexFunc(a.File, func(f *zip.File) bool { return f.Name == "format" })
	if i < 0 {
		return &Damage{a.path, "is not a Pecten archive: it has no format file"}
	}
	format, err := a.read(a.File[i])
	if err != nil {
		return err
	}
	if err := checkFormat(format, "The archive "+a.path); err != nil {
		return err
	}
	for _, f := range a.File {
		if f.Name == "format" || f.FileInfo().IsDir() {
			continue
		}
		if err := a.checkEntry(f); err != nil {
			return err
		}
	}
	if a.Record == nil {
		return &Damage{a.path, "contains no run"}
	}
	for o, uses := range a.Record.Objects() {
		if a.objects[o] == nil {
			return &Damage{a.path, fmt.Sprintf("lacks the object %q, for %q", o, uses[0])}
		}
	}
	return nil
}

// checkEntry accepts only names that are hashes or IDs. No name from an archive
// is ever used as a path.
func (a *Archive) checkEntry(f *zip.File) error {
	folder, name, _ := strings.Cut(f.Name, "/")
	isObject := folder == "objects" && Object(name).valid()
	isFirstRun := folder == "runs" && a.Record == nil
	if !isObject && !isFirstRun {
		return &Damage{a.path, fmt.Sprintf("contains %q, which is not part of a run", f.Name)}
	}
	if isObject {
		a.objects[Object(name)] = f
		_, err := a.object(Object(name))
		return err
	}
	_ = json.Unmarshal([]byte(f.Comment), &a.locked) // earlier releases wrote no comment
	var err error
	if a.record, err = a.read(f); err != nil {
		return err
	}
	a.Record, err = decodeRun(strings.TrimSuffix(name, ".json"), a.record, fmt.Sprintf("%q in %s", f.Name, a.path))
	return err
}

// Snapshot reads the sources and the input files of the archive's run.
func (a *Archive) Snapshot() (graph.Snapshot, error) { return a.Record.Snapshot.read(a.object) }

func (a *Archive) object(o Object) ([]byte, error) {
	data, err := a.read(a.objects[o])
	if err == nil && pipeline.HashBytes(data) != o.Hash() {
		err = &Damage{fmt.Sprintf("objects/%s in %s", o, a.path), "is damaged: its bytes do not match its hash"}
	}
	return data, err
}

func (a *Archive) read(f *zip.File) (data []byte, err error) {
	r, err := f.Open()
	if err == nil && f.UncompressedSize64 > maxObject { // archive/zip reads no more than the declared size
		err = errors.New("it is larger than any object can be")
	}
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		return nil, &Damage{fmt.Sprintf("%q in %s", f.Name, a.path), "is damaged: " + err.Error()}
	}
	return data, nil
}
