package unpack

import (
	"bytes"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

const (
	absoluteFolder = "absolute-paths" // in the pipeline's folder, for the files that it names by an absolute path
	varFileName    = "run.vars.hcl"
	maxClimb       = 32 // the most folders that a path may go up by
)

// layout says where each file goes. Its paths start at the folder that the user named, and stay inside it.
type layout struct {
	home     string // the pipeline's folder
	varFile  string // empty if every variable had its default
	files    map[string][]byte
	warnings graph.Diagnostics
}

// layOut places the files so that the pipeline finds them by the paths that it has. No file is edited.
func layOut(r *store.Record, snapshot graph.Snapshot) (*layout, error) {
	recorded := map[string][]byte{}
	maps.Copy(recorded, snapshot.Sources)
	maps.Copy(recorded, snapshot.Files)
	names := slices.Sorted(maps.Keys(recorded))
	home, err := homeOf(r.Name, names)
	if err != nil {
		return nil, err
	}
	l := &layout{home: home, files: map[string][]byte{}}
	for _, name := range names {
		if err := l.place(name, recorded[name]); err != nil {
			return nil, err
		}
	}
	if values := variableValues(r); values != nil {
		l.varFile = path.Join(home, varFileName)
		err = l.add(l.varFile, values)
	}
	return l, err
}

// homeOf chooses the pipeline's folder. That is the user's folder itself, unless a path such as
// ../modules/advice goes up. The pipeline then stands as many folders down as any path goes up.
func homeOf(name string, paths []string) (string, error) {
	climb := 0
	for _, p := range paths {
		steps := strings.Split(path.Clean(source.Slashes(p)), "/")
		up := len(steps) - len(slices.DeleteFunc(steps, func(step string) bool { return step == ".." }))
		if up > maxClimb {
			return "", cannotUnpack.Failf("The path %s goes up by more than %d folders.\nNothing was unpacked.", p, maxClimb)
		}
		climb = max(climb, up)
	}
	if climb == 0 {
		return ".", nil
	}
	if !plainName().MatchString(name) || disk.FaultOnWindows(name) != "" {
		name = "pipeline"
	}
	return strings.Repeat("parent/", climb-1) + name, nil
}

var (
	plainName = words.Pattern(`^[\pL\pN_][\pL\pN_ .+-]*$`)
	// inToolFolder matches what an archive must not supply: settings that make git
	// start a program, and a catalog, whose entries would be taken for results.
	inToolFolder = words.Pattern(`(?i)(^|/)(\.git|\.pecten)[. ]*(/|$)`)
)

// place adds one of the run's files.
func (l *layout) place(name string, data []byte) error {
	relative := source.Slashes(name)
	if source.IsAbs(name) { // C:/data/a.csv becomes absolute-paths/C/data/a.csv
		relative = absoluteFolder + path.Clean("/"+strings.Replace(relative, ":", "", 1))
	}
	target := path.Join(l.home, relative)
	if path.Ext(target) == "" {
		target = disk.ProgramName(target, data)
	}
	if inToolFolder().MatchString(target) {
		f := notInPlace.About(name).Finding("%s is left out, because git or Pecten would take it for one of its own files.\n"+
			"Read it with `pecten import` and `pecten show`.", name)
		l.warnings = append(l.warnings, graph.WarningOf(f))
		return nil
	}
	if source.IsAbs(name) {
		f := notInPlace.About(name).Finding("The pipeline reads %s by an absolute path, so it will not use the archive's copy.\n"+
			"Change that path to %s.", name, relative)
		l.warnings = append(l.warnings, graph.WarningOf(f))
	}
	return l.add(target, data)
}

func (l *layout) add(target string, data []byte) error {
	if present, isTaken := l.files[target]; isTaken && !bytes.Equal(present, data) {
		return cannotUnpack.Failf("Two different files of the run would both be written as %s.\nNothing was unpacked. `pecten import` and `pecten show` can still read the archive.", target)
	}
	l.files[target] = data
	return nil
}

// variableValues is a file of the variables that the run was given. It is nil if there are none.
func variableValues(r *store.Record) (text []byte) {
	for _, v := range r.Variables {
		if v.SetBy != "default" {
			text = fmt.Appendf(text, "%s = %s\n", v.Name, v.Value)
		}
	}
	return text
}
