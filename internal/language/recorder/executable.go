package recorder

import (
	"bytes"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

// Program finds an executable and hashes it, but never runs it. A program that belongs
// to the pipeline is stored with the run, and a replay of the run uses the stored one.
func (r *Recorder) Program(name string) (pipeline.Program, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if p, ok := r.programs[name]; ok {
		return p, nil
	}
	p := pipeline.Program{Name: name, Path: name}
	if isPath(name) {
		p.Path, _ = filepath.Abs(r.source.Locate(name))
	}
	var data []byte
	found, err := exec.LookPath(p.Path)
	if err == nil {
		p.Path = found
		data, err = os.ReadFile(found)
	}

	storedAs := path.Clean(filepath.ToSlash(name))
	replay, isReplay := r.source.(source.Stored)
	stored, wasStored := replay.Files[storedAs]
	switch {
	case isPath(name) && wasStored:
		if err != nil || !bytes.Equal(stored, data) { // the file is gone, or has changed since the run
			data = stored
			p.Stored = string(stored)
		}
		r.seen.Files[storedAs] = stored
	case err != nil:
		return pipeline.Program{}, err
	case isPath(name) && !isReplay:
		if len(data) <= tabular.MaxBytes && belongsToPipeline(r.source.Locate("."), name, p.Path) {
			r.seen.Files[storedAs] = data
		}
	}
	p.Hash = pipeline.HashBytes(data)
	r.programs[name] = p
	return p, nil
}

// isPath tells the path of a program from a bare name, which is looked up in PATH.
func isPath(name string) bool { return strings.ContainsAny(name, `/\`) }

// belongsToPipeline reports whether a program is in the pipeline's folder, or is named by a
// relative path, as a module's program is. The interpreter of a Python virtual environment
// or a conda environment never belongs to it, because it works only where it is installed.
func belongsToPipeline(dir, name, file string) bool {
	for _, sign := range []string{"pyvenv.cfg", "conda-meta", "../pyvenv.cfg", "../conda-meta"} {
		if _, err := os.Stat(filepath.Join(filepath.Dir(file), sign)); err == nil {
			return false
		}
	}
	if !filepath.IsAbs(name) {
		return true
	}
	dir, _ = filepath.Abs(dir)
	relative, err := filepath.Rel(dir, file)
	return err == nil && filepath.IsLocal(relative)
}
