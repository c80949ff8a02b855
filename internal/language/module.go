package language

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/words"
)

// The limits on modules.
const (
	maxModules     = 10_000 // instances in one pipeline
	maxModuleDepth = 20
)

// module is one instance of a folder's blocks: the pipeline's own, or a module block's.
type module struct {
	prefix   string    // of its addresses: module.advice["x"]. or nothing
	dir      string    // from the pipeline's folder
	caller   *instance // nil for the pipeline's own
	copies   int       // how many instances the module blocks around it make
	declared []*decl
	outputs  []*decl
}

// folder is the parsed files of a module.
type folder struct {
	dir    string
	bodies []*hclsyntax.Body
	diags  graph.Diagnostics
}

// moduleSettings are the names in a module block that are not the module's variables.
var moduleSettings = []string{"source", "for_each"}

// parent is the module that calls this one, or nil.
func (m *module) parent() *module {
	if m.caller == nil {
		return nil
	}
	return m.caller.decl.in
}

// context says which call a place in a module belongs to.
func (m *module) context() string {
	if m.caller == nil {
		return ""
	}
	return fmt.Sprintf(" of %s (%v)", strings.TrimSuffix(m.prefix, "."), diagnose.Place(m.caller.decl.block.DefRange()))
}

// openModule parses the folder that a module block names, once for all who name it.
func (p *program) openModule(d *decl) (*folder, graph.Diagnostics) {
	a := d.block.Body.Attributes["source"]
	if a == nil {
		return nil, p.Invalid(d.site(), "Missing argument", `"source" is required. The module's folder, from this file's.`)
	}
	at := d.site().With(a.NameRange)
	v, diags := a.Expr.Value(nil)
	if diags.HasErrors() || v.IsNull() || v.Type() != cty.String || v.AsString() == "" {
		return nil, p.Invalid(at, "Wrong source", `A module's source is a folder written out in quotes, such as "../modules/advice". To choose between modules, give each a for_each.`)
	}
	dir := path.Clean(filepath.ToSlash(recorder.StartAt(d.in.dir, v.AsString())))
	calls := []string{fmt.Sprintf("%s (%v)", d.address(), diagnose.Place(a.NameRange))}
	for m := d.in; m != nil; m = m.parent() {
		if m.caller != nil {
			calls = slices.Insert(calls, 0, fmt.Sprintf("%s (%v)", m.caller.decl.address(), diagnose.Place(m.caller.decl.block.DefRange())))
		}
		if m.dir == dir || p.sameFile(p.Source.Locate(m.dir), dir) {
			return nil, p.Invalid(at, "Module includes itself", "%s leads back to %s. Remove the call, or move what is shared to a folder of its own.", strings.Join(calls, " -> "), p.Source.Locate(dir))
		}
	}
	if len(calls) > maxModuleDepth {
		return nil, p.Invalid(at, "Modules are nested too deep", "The limit is %d levels.", maxModuleDepth)
	}
	id, sources, err := dir, map[string][]byte(nil), error(nil)
	if text, ok := p.Modules[graph.Block(d.address())]; ok {
		id = graph.Block(d.address())
		sources = map[string][]byte{id: text}
	} else if p.folders[id] == nil {
		sources, err = p.Source.Module(dir)
	}
	switch f := p.folders[id]; {
	case f != nil:
		return f, f.diags
	case isAbsent(err):
		return nil, p.Invalid(at, "Module is missing", "There is no folder %s. A source is a local folder, and a relative one starts at the folder of the file that names it.", p.Source.Locate(dir))
	case err != nil:
		return nil, p.Invalid(at, "Cannot read the module", "%v.", err)
	case len(sources) == 0:
		return nil, p.Invalid(at, "Module is empty", "%s holds no *.hcl file.", p.Source.Locate(dir))
	}
	f := &folder{dir: dir}
	f.bodies, f.diags = p.parseFiles(sources)
	for i := range f.diags {
		f.diags[i].Context = fmt.Sprintf("the source of %s (%v)", d.address(), diagnose.Place(d.block.DefRange()))
	}
	p.folders[id] = f
	return f, f.diags
}

// prepareModule declares the blocks of each instance of a module.
func (s *scope) prepareModule(d *decl) graph.Diagnostics {
	f, diags := s.openModule(d)
	if diags.HasErrors() {
		return diags
	}
	call := &repetition{}
	ok, ds := s.repeat(d, call)
	if diags = slices.Concat(diags, s.checkCall(d, f), ds); !ok || diags.HasErrors() {
		return diags
	}
	copies := d.in.copies * len(call.instances)
	if len(s.modules)+len(call.instances) > maxModules+1 || copies > maxModules {
		return s.Invalid(d.site(), "Too many modules", "The limit is %s instances of modules in one pipeline.", words.Number(maxModules))
	}
	for _, in := range call.instances {
		in.module = &module{prefix: in.address() + ".", dir: f.dir, caller: in, copies: copies}
		s.modules[in.module.prefix] = in.module
		diags = append(diags, s.declareAll(in.module, f.bodies)...)
		for _, inner := range in.module.declared {
			diags = append(diags, s.findReferences(inner)...)
			inner.takeArgument()
		}
		for _, inner := range in.module.declared {
			if inner.given != nil && !inner.used {
				diags = append(diags, s.Diagnostic(graph.Warning, d.site().With(inner.given.NameRange), "Variable has no effect",
					fmt.Sprintf("Nothing in the module refers to var.%s, which is declared at %v.", inner.name, diagnose.Place(inner.block.DefRange()))))
			}
		}
	}
	d.call = call
	return diags
}

// checkCall compares a module block's arguments with the module's variables, even if it has no instance.
func (p *program) checkCall(d *decl, f *folder) (diags graph.Diagnostics) {
	declared := map[string]*hclsyntax.Block{}
	var names, all []string
	for _, body := range f.bodies {
		for _, b := range body.Blocks {
			if b.Type == "variable" && len(b.Labels) == 1 {
				declared[b.Labels[0]], names = b, append(names, b.Labels[0])
				all = append(all, fmt.Sprintf("%s (%v)", b.Labels[0], diagnose.Place(b.DefRange())))
			}
		}
	}
	meant := map[string]bool{}
	for _, a := range syntax.Attributes(d.block.Body) {
		if declared[a.Name] == nil && !slices.Contains(moduleSettings, a.Name) {
			has := "It has none."
			if all != nil {
				has = "Its variables are " + words.List(all, 20) + "."
			}
			meant[words.Nearest(a.Name, names)] = true
			diags = append(diags, p.Invalid(d.site().With(a.NameRange), "Unknown variable", "The module in %s has no variable %q.%s %s", f.dir, a.Name, words.Suggest(a.Name, names), has)...)
		}
	}
	for _, b := range d.block.Body.Blocks {
		meant[b.Type] = true
		diags = append(diags, p.Invalid(d.site().With(b.DefRange()), "Argument written as a block", "Write %s = { … }, with an equals sign.", b.Type)...)
	}
	for _, name := range names {
		switch b := declared[name]; {
		case slices.Contains(moduleSettings, name):
			diags = append(diags, p.Invalid(d.site(), "Reserved name", "%s has its own meaning in a module block, so rename the variable at %v.", name, diagnose.Place(b.DefRange()))...)
		case d.block.Body.Attributes[name] == nil && b.Body.Attributes["default"] == nil && !meant[name]:
			diags = append(diags, p.Invalid(d.site(), "Missing variable", "The module needs %q, which is declared at %v without a default. Add %[1]s = … to this block.", name, diagnose.Place(b.DefRange()))...)
		}
	}
	return diags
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

// sameFile reports whether a path on this machine is the pipeline's file of that name.
func (p *program) sameFile(path, name string) bool {
	given, err1 := os.Stat(path)
	here, err2 := os.Stat(p.Source.Locate(name))
	return err1 == nil && err2 == nil && os.SameFile(given, here)
}
