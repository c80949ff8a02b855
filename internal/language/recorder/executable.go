package recorder

import (
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

// Program finds an executable and hashes it. It never runs it. One that lies in
// the pipeline's folder is kept with the run, and a replay takes the kept one.
func (r *Recorder) Program(name string) (pipeline.Program, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if p, ok := r.programs[name]; ok {
		return p, nil
	}
	p, keptAs := pipeline.Program{Name: name, Path: name}, path.Clean(filepath.ToSlash(name))
	isPath := strings.ContainsAny(name, `/\`)
	if isPath {
		p.Path, _ = filepath.Abs(r.Source.Locate(name))
	}
	var data []byte
	found, err := exec.LookPath(p.Path)
	if err == nil {
		p.Path = found
		data, err = os.ReadFile(found)
	}
	replay, isReplay := r.Source.(source.Stored)
	switch kept, wasKept := replay.Files[keptAs]; {
	case isPath && wasKept:
		if err != nil || string(kept) != string(data) {
			data, p.Stored = kept, string(kept)
		}
		r.Seen.Files[keptAs] = kept
	case err != nil:
		return pipeline.Program{}, err
	case isPath && !isReplay && len(data) <= tabular.MaxBytes && isOwn(r.Source.Locate("."), name, p.Path):
		r.Seen.Files[keptAs] = data
	}
	p.Hash = pipeline.HashBytes(data)
	r.programs[name] = p
	return p, nil
}

// isOwn holds for a program that is the pipeline's: it is in the folder, or is
// named by a relative path, as a module's is. An interpreter of a virtual or conda
// environment is not, since it works only where it is.
func isOwn(dir, name, file string) bool {
	for _, mark := range []string{"pyvenv.cfg", "conda-meta", "../pyvenv.cfg", "../conda-meta"} {
		if _, err := os.Stat(filepath.Join(filepath.Dir(file), mark)); err == nil {
			return false
		}
	}
	dir, _ = filepath.Abs(dir)
	within, err := filepath.Rel(dir, file)
	return !filepath.IsAbs(name) || (err == nil && filepath.IsLocal(within))
}
