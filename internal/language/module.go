package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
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

// module is one instance of a folder's blocks: the pipeline's own, or an instance of a module block.
type module struct {
	prefix   string    // of its addresses, such as `module.advice["x"].`; empty for the pipeline's own
	dir      string    // its folder, from the pipeline's
	caller   *instance // nil for the pipeline's own
	copies   int       // the product of the numbers of instances of the module blocks around it
	declared []*decl
	outputs  []*decl
}

// moduleSettings are the names in a module block that are not the module's variables.
var moduleSettings = []string{"source", "for_each"}

// parent is the module that calls this one, or nil.
func (m *module) parent() *module {
	if m.caller == nil {
		return nil
	}
	return m.caller.decl.module
}

// context says, in a diagnostic, which call of a module a place belongs to.
func (m *module) context() string {
	if m.caller == nil {
		return ""
	}
	return fmt.Sprintf(" of %s (%v)", strings.TrimSuffix(m.prefix, "."), diagnose.Place(m.caller.decl.block.DefRange()))
}

// pathStarts lists the folder of a module, and then those of its callers. It is nil for the pipeline's own blocks.
func (m *module) pathStarts() recorder.Starts {
	if m.caller == nil {
		return nil
	}
	var starts recorder.Starts
	for ; m != nil; m = m.parent() {
		starts = append(starts, m.dir)
	}
	return starts
}

// prepareModule makes the instances of a module block, and declares the blocks of each.
func (s *scope) prepareModule(d *decl) graph.Diagnostics {
	f, diags := s.openModule(d)
	if diags.HasErrors() {
		return diags
	}
	call := &repetition{}
	ok, forEachDiags := s.makeInstances(d, call)
	diags = slices.Concat(diags, s.checkCall(d, f), forEachDiags)
	if !ok || diags.HasErrors() {
		return diags
	}
	copies := d.module.copies * len(call.instances)
	total := len(s.modules) - 1 + len(call.instances) // without the pipeline's own
	if total > maxModules || copies > maxModules {
		return s.Refuse(d.site(), finding.TooLarge, "There are too many modules. The limit is %s instances in one pipeline.\nCheck the for_each of this block, and of those that call it.", words.Number(maxModules))
	}
	for _, in := range call.instances {
		in.child = &module{prefix: in.address() + ".", dir: f.dir, caller: in, copies: copies}
		diags = append(diags, s.declareModule(in.child, f)...)
	}
	d.call = call
	return diags
}

// declareModule declares the blocks of one instance of a module, and connects its variables to the caller's arguments.
func (p *program) declareModule(m *module, f *folder) graph.Diagnostics {
	p.modules[m.prefix] = m
	diags := p.declareAll(m, f.bodies)
	for _, d := range m.declared {
		diags = append(diags, p.findReferences(d)...)
		d.bindArgument()
	}
	for _, d := range m.declared {
		if d.argument != nil && !d.used {
			at := m.caller.decl.site().With(d.argument.NameRange)
			f := unusedVariable.About(d.name).Finding("Nothing in the module refers to var.%s, which is declared at %v.\nUse the variable, or do not set it.", d.name, diagnose.Place(d.block.DefRange()))
			diags = append(diags, p.Warning(at, f))
		}
	}
	return diags
}

// checkCall compares a module block's arguments with the module's variables, even if the block has no instance.
func (p *program) checkCall(d *decl, f *folder) (diags graph.Diagnostics) {
	names, variables := f.variables()
	meant := map[string]bool{} // the variables that a wrong argument was probably meant for
	for _, a := range syntax.Attributes(d.block.Body) {
		if variables[a.Name] == nil && a.Name != "accept" && !slices.Contains(moduleSettings, a.Name) {
			meant[words.Nearest(a.Name, names)] = true
			diags = append(diags, p.Refuse(d.site().With(a.NameRange), unknownVariable,
				"The module in %s has no variable %q.%s\n%s", f.dir, a.Name, words.Suggest(a.Name, names), listVariables(names, variables))...)
		}
	}
	for _, b := range d.block.Body.Blocks {
		meant[b.Type] = true
		diags = append(diags, p.Refuse(d.site().With(b.DefRange()), finding.WrongBlock, "The argument %s is written as a block.\nWrite %[1]s = { … }, with an equals sign.", b.Type)...)
	}
	for _, name := range names {
		declaredAt := diagnose.Place(variables[name].DefRange())
		hasDefault := variables[name].Body.Attributes["default"] != nil
		switch {
		case slices.Contains(moduleSettings, name):
			diags = append(diags, p.Refuse(d.site(), finding.RepeatedName, "%s has its own meaning in a module block, so a variable cannot have that name.\nRename the variable at %v.", name, declaredAt)...)
		case d.attribute(name) == nil && !hasDefault && !meant[name]:
			diags = append(diags, p.Refuse(d.site(), variableWithoutValue, "The module needs %q, which is declared at %v without a default.\nAdd %[1]s = … to this block.", name, declaredAt)...)
		}
	}
	return diags
}

func listVariables(names []string, variables map[string]*hclsyntax.Block) string {
	if names == nil {
		return "It has none."
	}
	var listed []string
	for _, name := range names {
		listed = append(listed, fmt.Sprintf("%s (%v)", name, diagnose.Place(variables[name].DefRange())))
	}
	return "Its variables are " + words.List(listed, 20) + "."
}
