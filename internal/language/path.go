package language

import (
	"os"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// pathStarts lists the folders at which a relative path in an argument may
// start: the module's own and, if a caller may have had a part in it, the callers'.
func pathStarts(folders []string, a *hclsyntax.Attribute) []string {
	if len(folders) > 1 && len(a.Expr.Variables()) == 0 {
		return folders[:1]
	}
	return folders
}

// folders lists the folder of a module, and then those of its callers. It is nil for the pipeline's own blocks.
func (m *module) folders() []string {
	if m.caller == nil {
		return nil
	}
	var dirs []string
	for ; m != nil; m = m.parent() {
		dirs = append(dirs, m.dir)
	}
	return dirs
}

// find gives a path from the pipeline's folder. A path that exists from two of the starts is refused.
func find(starts []string, name string, exists func(string) bool) (string, error) {
	var tried, found []string
	for _, dir := range starts {
		if path := startAt(dir, name); !slices.Contains(tried, path) {
			if tried = append(tried, path); len(starts) > 1 && exists(path) {
				found = append(found, path)
			}
		}
	}
	if len(found) > 1 {
		return "", pipeline.Invalidf("", "Path has two meanings", "%s exists both in the module's folder and in its caller's: %s. Rename one of them.", name, words.List(found, 5))
	}
	slices.Reverse(tried) // of a missing file, the caller's is the likelier
	return slices.Concat(found, tried, []string{name})[0], nil
}

// sameFile reports whether a path on this machine is the pipeline's file of that name.
func (p *program) sameFile(path, name string) bool {
	given, err1 := os.Stat(path)
	here, err2 := os.Stat(p.Source.Locate(name))
	return err1 == nil && err2 == nil && os.SameFile(given, here)
}

// locate finds a stage's file or program. A program's bare name is left to PATH.
func (c *converter) locate(name string, isProgram bool) (string, error) {
	if !isProgram {
		return find(c.starts, name, c.files.source.Has)
	} else if !strings.ContainsAny(name, `/\`) {
		return name, nil
	}
	found, err := find(c.starts, name, func(path string) bool {
		return c.files.source.Has(path) || source.Dir("").Has(c.files.source.Locate(path))
	})
	if !strings.ContainsAny(found, `/\`) { // it is still a path
		found = "./" + found
	}
	return found, err
}
