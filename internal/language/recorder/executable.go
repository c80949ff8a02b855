package recorder

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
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
	wanted := p.Path
	var data []byte
	found, err := exec.LookPath(p.Path)
	if err == nil {
		p.Path = found
		data, err = os.ReadFile(found)
	}

	storedAs, stored := r.storedProgram(name)
	addedEnding := strings.TrimPrefix(storedAs, source.Join(name))
	isForOtherSystem := !disk.RunsHere(stored) || (addedEnding != "" && runtime.GOOS != "windows")
	switch {
	case storedAs != "" && (err != nil || !isForOtherSystem): // otherwise a build for this system is used
		if err != nil || !bytes.Equal(stored, data) { // the file is gone, or has changed since the run
			data = stored
			p.Stored = string(stored)
			p.Path = wanted + addedEnding
		}
		r.seen.Files[storedAs] = stored
	case err != nil:
		return pipeline.Program{}, withOtherBuild(err, wanted)
	case isPath(name) && !r.source.IsReplay():
		if len(data) <= tabular.MaxBytes && belongsToPipeline(r.source.Locate("."), name, p.Path) {
			ending := strings.TrimPrefix(p.Path, wanted) // what Windows has added, such as .exe
			r.seen.Files[source.Join(name)+ending] = data
		}
	}
	p.Hash = pipeline.HashBytes(data)
	r.programs[name] = p
	return p, nil
}

// programFiles lists the files that the path of a program can mean, in the order in which this system tries them.
func programFiles(name string) []string {
	var onWindows []string
	for _, ending := range disk.ProgramEndings {
		onWindows = append(onWindows, name+ending)
	}
	if runtime.GOOS == "windows" && path.Ext(name) == "" {
		return append(onWindows, name)
	}
	return append([]string{name}, onWindows...)
}

// storedProgram finds the copy of a program that the replayed run kept. file is empty if there is none.
func (r *Recorder) storedProgram(name string) (file string, data []byte) {
	if !isPath(name) || !r.source.IsReplay() {
		return "", nil
	}
	for _, file := range programFiles(source.Join(name)) {
		if data, err := r.source.Read(file); err == nil {
			return file, data
		}
	}
	return "", nil
}

// withOtherBuild adds to the error for a program that cannot be started, if the path has a program for another system.
func withOtherBuild(err error, path string) error {
	for _, file := range programFiles(path) {
		data, readErr := os.ReadFile(file)
		isForWindows := slices.Contains(disk.ProgramEndings, strings.ToLower(filepath.Ext(file)))
		if filepath.IsAbs(file) && readErr == nil && (!disk.RunsHere(data) || (isForWindows && runtime.GOOS != "windows")) {
			return fmt.Errorf("%w (%s is for another operating system)", err, filepath.Base(file))
		}
	}
	return err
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
	return disk.IsWithin(file, dir)
}
