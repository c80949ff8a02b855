package recorder

import (
	"path"
	"path/filepath"
	"slices"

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

// StartAt starts a relative path at a folder.
func StartAt(dir, name string) string {
	if dir == "." || filepath.IsAbs(name) {
		return name
	}
	return path.Join(dir, filepath.ToSlash(name))
}

// FindFile returns the path of a file, a folder or a pattern from the pipeline's folder.
// It refuses a name that exists from more than one of the starts.
func (r *Recorder) FindFile(starts Starts, name string) (string, error) {
	return find(starts, name, r.source.Has)
}

// FindProgram is [Recorder.FindFile] for a program. It leaves a bare name as it is.
func (r *Recorder) FindProgram(starts Starts, name string) (string, error) {
	if !isPath(name) {
		return name, nil
	}
	found, err := find(starts, name, func(path string) bool {
		// In a replay, a program that was not stored may still be on this machine.
		return r.source.Has(path) || source.Dir("").Has(r.source.Locate(path))
	})
	if !isPath(found) { // it must not become a bare name
		found = "./" + found
	}
	return found, err
}

func find(starts Starts, name string, exists func(string) bool) (string, error) {
	var tried, found []string
	for _, dir := range starts {
		candidate := StartAt(dir, name)
		if slices.Contains(tried, candidate) {
			continue
		}
		tried = append(tried, candidate)
		if len(starts) > 1 && exists(candidate) {
			found = append(found, candidate)
		}
	}
	switch {
	case len(found) > 1:
		return "", finding.RepeatedName.Invalidf("", "%s exists both in the module's folder and in its caller's: %s.\nRename one of them.", name, words.List(found, 5))
	case len(found) == 1:
		return found[0], nil
	case len(tried) > 0: // a missing file was more likely meant to be the caller's
		return tried[len(tried)-1], nil
	}
	return name, nil
}
