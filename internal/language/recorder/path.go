package recorder

import (
	"path"
	"path/filepath"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// PathStarts lists the folders at which a relative path in an argument may
// start: the module's own and, if a caller may have had a part in it, the callers'.
func PathStarts(folders []string, a *hclsyntax.Attribute) []string {
	if len(folders) > 1 && len(a.Expr.Variables()) == 0 {
		return folders[:1]
	}
	return folders
}

// Find gives a path from the pipeline's folder. A path that exists from two of the starts is refused.
func Find(starts []string, name string, exists func(string) bool) (string, error) {
	var tried, found []string
	for _, dir := range starts {
		if path := StartAt(dir, name); !slices.Contains(tried, path) {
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

// StartAt starts a relative path at a folder.
func StartAt(dir, name string) string {
	if dir == "." || filepath.IsAbs(name) {
		return name
	}
	return path.Join(dir, filepath.ToSlash(name))
}
