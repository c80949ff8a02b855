package language

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// orderer prepares each declaration after all that it refers to. Ordering and
// evaluating go together, since a module's for_each decides what declarations there are.
type orderer struct {
	*scope
	placed map[*decl]bool // false while it is on the path
	path   []*decl
	diags  graph.Diagnostics
}

// all prepares some declarations, and those of the modules that they call.
func (o *orderer) all(declared []*decl) {
	for _, d := range declared {
		if _, seen := o.placed[d]; !seen {
			o.visit(d)
		}
		if d.call != nil {
			for _, in := range d.call.instances {
				o.all(in.module.declared)
			}
		}
	}
}

func (o *orderer) visit(d *decl) {
	o.path, o.placed[d] = append(o.path, d), false
	for _, ref := range d.refs {
		o.follow(ref, ref.to)
		for _, output := range ref.outputs(nil) {
			o.follow(ref, output)
		}
	}
	o.path, o.placed[d] = o.path[:len(o.path)-1], true
	d.inherit()
	diags := o.prepare(d)
	d.broken = d.broken || diags.HasErrors()
	o.order, o.diags = append(o.order, d), append(o.diags, diags...)
}

// follow visits what a reference leads to, or names the members of the cycle that it closes.
func (o *orderer) follow(ref reference, to *decl) {
	switch done, seen := o.placed[to]; {
	case !seen:
		o.visit(to)
	case !done:
		var members []string
		for _, member := range o.path[slices.Index(o.path, to):] {
			member.unsound, members = true, append(members, member.address())
		}
		o.diags = append(o.diags, o.Invalid(ref.from.site().With(ref.at), "Cycle",
			"These depend on one another: %s -> %s. Remove one of the references.", strings.Join(members, " -> "), members[0])...)
	}
}

// inherit takes over the state of what the declaration refers to.
func (d *decl) inherit() {
	d.waits, d.broken = d.root == stageRoot, d.unsound
	for _, ref := range d.refs {
		sources := []*decl{ref.to}
		if ref.to.root == moduleRoot {
			d.broken, sources = d.broken || ref.to.broken, ref.outputs(nil)
		}
		for _, from := range sources {
			d.waits, d.broken = d.waits || from.waits, d.broken || from.broken
			if from.root == inputRoot {
				d.inputs = append(d.inputs, from.address())
			} else if from.root != stageRoot {
				d.inputs = append(d.inputs, from.inputs...)
			}
		}
	}
	d.inputs = value.Distinct(d.inputs)
}
