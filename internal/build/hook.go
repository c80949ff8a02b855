package build

import (
	"bytes"
	"path"
	"slices"
	"strings"
	"sync"
)

// hook is a package that hands something to another as the program starts, as a
// model does with fit.Register. Code can then reach it without importing it.
type hook struct {
	from, into string          // folders; into is empty for another module, and then every kind counts
	readers    func() []string // the names in into that lead to what was handed over
}

// isUsed reports whether the reached code, of a kind made in own, can get at the hook.
func (h hook) isUsed(own []string, reached map[string]*pkg) bool {
	if h.into == "" || slices.Contains(own, h.into) {
		return true
	}
	for folder, p := range reached {
		if reached[h.into] != nil && folder != h.into && slices.ContainsFunc(h.readers(), func(name string) bool {
			// A method may be called through an interface, by anyone.
			return name[0] == '.' || p.uses[path.Base(h.into)+"."+name] || p.uses[reached[h.into].name+"."+name]
		}) {
			return true
		}
	}
	return false
}

// findHooks looks at what runs as each package starts: its init functions, its
// blank variables and any use of a Register, with the functions that those call.
func (t *tree) findHooks() (hooks []hook) {
	for _, folder := range t.folders {
		if folder == "." || strings.HasPrefix(folder, "internal/dev/") { // these start the program, or are not in it
			continue
		}
		starts := t.declarations(folder, func(f file) bool {
			return has(f, "init()") || has(f, "var _ = ") || (has(f, "Register") && !has(f, `"github.com/spf13/cobra"`)) // which registers completions
		})
		seen := map[string]bool{}
		var visit func(d declaration, atStart bool)
		visit = func(d declaration, atStart bool) {
			d.effects(func(imported, name string, assigned bool) {
				into, own := folderOf(imported)
				switch first, _, _ := strings.Cut(imported, "/"); {
				case own && (atStart || strings.HasPrefix(name, "Register")):
					hooks = append(hooks, hook{folder, into, sync.OnceValue(func() []string {
						return readersOf(name, t.declarations(into, func(file) bool { return true }))
					})})
				case !atStart:
				case imported != "" && (assigned || strings.Contains(first, ".")):
					hooks = append(hooks, hook{from: folder})
				case imported == "" && !seen[name]:
					seen[name] = true
					for _, local := range t.declarations(folder, func(f file) bool { return has(f, "func "+name) || has(f, name+" = func") }) {
						if local.name == name {
							visit(local, true)
						}
					}
				}
			})
		}
		for _, d := range starts {
			visit(d, d.name == "init" || d.name == "_")
		}
	}
	return hooks
}

func has(f file, text string) bool { return bytes.Contains(f.data, []byte(text)) }

// readersOf lists the declarations that share a variable with the named one,
// directly or through others.
func readersOf(name string, all []declaration) (readers []string) {
	used := spread([]string{name}, all, func(a, b declaration) bool { return a.mentions(b) })
	var variables []string
	for _, d := range all {
		if d.isVariable && slices.Contains(used, d.name) {
			variables = append(variables, d.name)
		}
	}
	readers = spread(variables, all, func(a, b declaration) bool { return b.mentions(a) })
	if !slices.Contains(variables, name) { // handing over is not reading
		readers = slices.DeleteFunc(readers, func(reader string) bool { return reader == name })
	}
	return readers
}

// spread adds to the names all that they lead to.
func spread(names []string, all []declaration, leads func(from, to declaration) bool) []string {
	names = slices.Clone(names)
	for i := 0; i < len(names); i++ {
		for _, from := range all {
			if from.name != names[i] {
				continue
			}
			for _, to := range all {
				if leads(from, to) && !slices.Contains(names, to.name) {
					names = append(names, to.name)
				}
			}
		}
	}
	return names
}
