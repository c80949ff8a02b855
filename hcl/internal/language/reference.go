package language

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// reference is one mention of a declaration in an expression.
type reference struct {
	to  *decl
	at  hcl.Range
	key hcl.Expression // in stage.name[key]; nil without one
}

var referable = []string{variableRoot, localRoot, inputRoot, stageRoot, outputRoot}

// findReferences resolves the names in a declaration. The edges of the graph come from these.
func (p *program) findReferences(d *decl) (diags graph.Diagnostics) {
	var root hclsyntax.Node
	if root = d.local; d.local == nil {
		root = d.block.Body
	}
	keys := map[hcl.Range]hcl.Expression{}
	var traversals []hcl.Traversal
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.Attribute:
			if d.root != variableRoot || n.Name != "type" {
				traversals = append(traversals, n.Expr.Variables()...)
			}
		case *hclsyntax.IndexExpr:
			if t, ok := n.Collection.(*hclsyntax.ScopeTraversalExpr); ok && len(t.Traversal) == 2 {
				keys[t.Traversal.SourceRange()] = n.Key
			}
		}
		return nil
	})
	slices.SortFunc(traversals, func(a, b hcl.Traversal) int {
		return cmp.Compare(a.SourceRange().Start.Byte, b.SourceRange().Start.Byte)
	})

	for _, t := range traversals {
		if !slices.Contains(referable, t.RootName()) {
			continue // each, an iterator, or a mistake that evaluation reports
		}
		ref := reference{at: t.SourceRange(), key: keys[t.SourceRange()]}
		if len(t) > 2 {
			if index, ok := t[2].(hcl.TraverseIndex); ok {
				ref.key = hcl.StaticExpr(index.Key, ref.at)
			}
		}
		var ds graph.Diagnostics
		switch ref.to, ds = p.resolve(t, d.site()); {
		case ref.to == nil:
			d.unsound, diags = true, append(diags, ds...)
		case ref.to != d || d.root != variableRoot: // a validation names its own variable
			d.refs = append(d.refs, ref)
		}
	}
	p.traceNumbers(d, root)
	keepOrigins(root)
	return diags
}

func (p *program) resolve(t hcl.Traversal, in site) (*decl, graph.Diagnostics) {
	root, at := t.RootName(), in.with(t.SourceRange())
	var name hcl.TraverseAttr
	if len(t) > 1 {
		name, _ = t[1].(hcl.TraverseAttr)
	}
	if name.Name == "" {
		return nil, p.invalid(at, "Incomplete reference", "Write %s.NAME.", root)
	}
	address := root + "." + name.Name
	if to := p.decls[address]; to != nil {
		return to, nil
	}
	var names, elsewhere []string
	for _, d := range p.decls {
		if d.root == root {
			names = append(names, d.name)
		} else if d.name == name.Name && slices.Contains(referable, d.root) {
			elsewhere = append(elsewhere, d.address())
		}
	}
	slices.Sort(names)
	hint := words.Suggest(name.Name, names)
	if hint == "" && elsewhere != nil {
		hint = " Did you mean " + slices.Min(elsewhere) + "?"
	}
	return nil, p.invalid(at, "Unknown reference", "%s is not declared.%s", address, hint)
}

// sort orders the declarations by their references, and names the members of each cycle.
func (p *program) sort(declared []*decl) (diags graph.Diagnostics) {
	placed := map[*decl]bool{}
	var path []*decl
	var visit func(d *decl)
	visit = func(d *decl) {
		path, placed[d] = append(path, d), false
		for _, ref := range d.refs {
			switch done, seen := placed[ref.to]; {
			case !seen:
				visit(ref.to)
			case !done:
				var members []string
				for _, member := range path[slices.Index(path, ref.to):] {
					member.unsound, members = true, append(members, member.address())
				}
				diags = append(diags, p.invalid(d.site().with(ref.at), "Cycle",
					"These depend on one another: %s -> %s. Remove one of the references.", strings.Join(members, " -> "), members[0])...)
			}
		}
		path, placed[d], p.order = path[:len(path)-1], true, append(p.order, d)
	}
	for _, d := range declared {
		if _, seen := placed[d]; !seen {
			visit(d)
		}
	}
	return diags
}
