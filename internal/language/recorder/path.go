package recorder

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Starts are the folders at which a relative path in a module may start: the module's
// own, and then those of its callers. It is nil outside a module.
type Starts []string

// For returns the starts of a path that an expression gives. A path that refers to no
// name is written in the module, and so cannot have come from a caller.
func (s Starts) For(e hcl.Expression) Starts {
	if len(s) > 1 && len(e.Variables()) == 0 {
		return s[:1]
	}
	return s
}

// startAt starts a relative path at a folder.
func startAt(dir, name string) string {
	if dir == "." || source.IsAbs(name) {
		return name
	}
	return source.Join(dir, name)
}

// FindFile returns the path of a file, a folder or a pattern from the pipeline's folder. It
// refuses a name that exists from more than one of the starts. Its warnings go to the sink.
func (r *Recorder) FindFile(sink finding.Sink, starts Starts, name string) (string, error) {
	return r.find(sink, starts, name, r.source.Has)
}

// FindModule is [Recorder.FindFile] for the folder of a module, which a file in dir names.
func (r *Recorder) FindModule(sink finding.Sink, dir, name string) (string, error) {
	found, err := r.FindFile(sink, Starts{dir}, name)
	return source.Join(found), err
}

// FindProgram is [Recorder.FindFile] for a program. It leaves a bare name as it is.
func (r *Recorder) FindProgram(sink finding.Sink, starts Starts, name string) (string, error) {
	if !isPath(name) {
		return name, nil
	}
	found, err := r.find(sink, starts, name, func(path string) bool {
		return slices.ContainsFunc(programFiles(path), func(file string) bool {
			// In a replay, a program that was not stored may still be on this machine.
			return r.source.Has(file) || source.Dir("").Has(r.source.Locate(file))
		})
	})
	if !isPath(found) { // it must not become a bare name
		found = "./" + found
	}
	return found, err
}

func (r *Recorder) find(sink finding.Sink, starts Starts, name string, exists func(string) bool) (string, error) {
	if len(starts) == 0 {
		starts = Starts{"."}
	}
	var tried, found []string
	for _, dir := range starts {
		candidate := withSlashes(dir, name, exists)
		if slices.Contains(tried, candidate) {
			continue
		}
		tried = append(tried, candidate)
		if len(starts) > 1 && exists(candidate) {
			found = append(found, candidate)
		}
	}
	if len(found) > 1 {
		return "", finding.RepeatedName.Invalidf("", "%s exists both in the module's folder and in its caller's: %s.\nRename one of them.", name, words.List(found, 5))
	}
	chosen := tried[len(tried)-1] // a missing file was more likely meant to be the caller's
	if len(found) == 1 {
		chosen = found[0]
	}
	return chosen, r.checkSpelling(sink, name, chosen, exists)
}

// withSlashes starts a path at a folder. A backslash separates folders on every system, unless the
// path exists as it is written: on Linux a backslash can be part of a name, or an escape in a pattern.
func withSlashes(dir, name string, exists func(string) bool) string {
	written := startAt(dir, filepath.ToSlash(name))
	if !strings.Contains(written, `\`) || exists(written) {
		return written
	}
	return startAt(dir, source.Slashes(name))
}
