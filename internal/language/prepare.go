package language

import (
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// preparer prepares each declaration after all that it refers to. It cannot sort them
// first, because the value of a module's for_each decides which declarations there are.
type preparer struct {
	*scope
	isDone map[*decl]bool // false while the declaration is on the path, and absent before that
	path   []*decl        // the chain of references that is being followed
	diags  graph.Diagnostics
}

// prepareAll prepares some declarations, and those of the modules that they call.
func (p *preparer) prepareAll(declared []*decl) {
	for _, d := range declared {
		if _, seen := p.isDone[d]; !seen {
			p.visit(d)
		}
		if d.call != nil {
			for _, in := range d.call.instances {
				p.prepareAll(in.child.declared)
			}
		}
	}
}

// visit prepares all that a declaration refers to, and then the declaration.
func (p *preparer) visit(d *decl) {
	p.isDone[d] = false
	p.path = append(p.path, d)
	for _, ref := range d.refs {
		p.follow(ref, ref.to)
		for _, output := range ref.outputs(nil) {
			p.follow(ref, output)
		}
	}
	p.path = p.path[:len(p.path)-1]
	p.isDone[d] = true

	d.inheritFromReferences()
	diags := p.prepare(d)
	d.broken = d.broken || diags.HasErrors()
	p.order = append(p.order, d)
	p.diags = append(p.diags, diags...)
}

// follow visits what a reference leads to, or reports the cycle that the reference closes.
func (p *preparer) follow(ref reference, to *decl) {
	switch done, seen := p.isDone[to]; {
	case !seen:
		p.visit(to)
	case !done:
		var members []string
		loop := p.path[slices.Index(p.path, to):]
		for _, member := range loop {
			member.unresolved = true
			members = append(members, member.address())
		}
		p.diags = append(p.diags, p.Refuse(ref.from.site().With(ref.at), cycle,
			"These depend on one another: %s -> %s.\n%s", strings.Join(members, " -> "), members[0], adviceOnCycle(loop))...)
	}
}

// inheritFromReferences sets waits, broken and inputs from the declarations that d refers to.
func (d *decl) inheritFromReferences() {
	d.waits = d.root == stageRoot
	d.broken = d.unresolved
	for _, ref := range d.refs {
		targets := []*decl{ref.to}
		if ref.to.root == moduleRoot {
			d.broken = d.broken || ref.to.broken
			targets = ref.outputs(nil)
		}
		for _, target := range targets {
			d.waits = d.waits || target.waits
			d.broken = d.broken || target.broken
			if target.root == inputRoot {
				d.inputs = append(d.inputs, target.address())
			} else if target.root != stageRoot {
				d.inputs = append(d.inputs, target.inputs...)
			}
		}
	}
	d.inputs = value.SortedDistinct(d.inputs)
}

// prepare evaluates a declaration as far as possible before any stage has run, and adds its nodes to the graph.
func (s *scope) prepare(d *decl) (diags graph.Diagnostics) {
	defer s.recoverPanic(d, &diags)
	d.value = cty.DynamicVal
	switch {
	case d.unresolved:
		return nil
	case d.root == stageRoot:
		return s.prepareStage(d)
	case d.root == moduleRoot:
		return s.prepareModule(d)
	case d.isModuleVariable():
		return s.prepareModuleVariable(d)
	}
	d.uses = s.usesOf(d.refs, cty.NilVal)
	switch d.root {
	case variableRoot:
		return s.readVariable(d)
	case inputRoot:
		return s.readInput(d)
	case remoteRoot:
		return s.readRemote(d)
	}
	s.addNode(d, d.uses)
	if d.root == localRoot || d.root == outputRoot {
		d.value, diags = s.evaluate(d)
		return diags
	}
	// Checks and the report's blocks are evaluated now only to find mistakes. A failed check is reported after the run.
	var discarded graph.Conclusion
	return slices.DeleteFunc(s.conclude(d, &discarded), func(x graph.Diagnostic) bool { return x.Severity != graph.Invalid })
}

func (p *program) addNode(d *decl, uses []use) {
	d.node = &graph.Node{Address: d.address(), Needs: needs(uses)}
	p.graph.Nodes = append(p.graph.Nodes, d.node)
}
