package language

import (
	"cmp"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// reference is one mention of a declaration in an expression.
type reference struct {
	from, to *decl
	at       hcl.Range
	key      hcl.Expression // in stage.name[key]; nil without one
	names    [2]string      // the two steps after the name, where they are written out
}

var referable = []string{variableRoot, localRoot, inputRoot, stageRoot, outputRoot, moduleRoot}

// findReferences resolves the names in a declaration. The edges of the graph come from these.
func (p *program) findReferences(d *decl) (diags graph.Diagnostics) {
	var root hclsyntax.Node
	if root = d.local; d.local == nil {
		root = d.block.Body
	}
	keys := map[hcl.Range]hcl.Expression{}
	afterKey := map[hcl.Range]string{}
	var traversals []hcl.Traversal
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.Attribute:
			if d.root != variableRoot || n.Name != "type" {
				traversals = append(traversals, n.Expr.Variables()...)
			}
		case *hclsyntax.IndexExpr:
			if t, ok := syntax.Unwrap(n.Collection).(*hclsyntax.ScopeTraversalExpr); ok && len(t.Traversal) == 2 {
				keys[t.Traversal.SourceRange()] = n.Key
			}
		case *hclsyntax.RelativeTraversalExpr:
			if index, ok := syntax.Unwrap(n.Source).(*hclsyntax.IndexExpr); ok {
				afterKey[index.Collection.Range()] = stepName(n.Traversal[0])
			}
		}
		return nil
	})
	slices.SortFunc(traversals, func(a, b hcl.Traversal) int {
		return cmp.Compare(a.SourceRange().Start.Byte, b.SourceRange().Start.Byte)
	})

	columns := syntax.ColumnScopes(root)
	for _, t := range traversals {
		if !slices.Contains(referable, t.RootName()) || (len(t) == 1 && slices.ContainsFunc(columns, t.SourceRange().Overlaps)) {
			continue // each, an iterator, a column, or a mistake that evaluation reports
		}
		ref := reference{from: d, at: t.SourceRange(), key: keys[t.SourceRange()]}
		if ref.key != nil {
			ref.names[1] = afterKey[ref.at]
		}
		for i := 2; i < min(len(t), 4); i++ {
			ref.names[i-2] = stepName(t[i])
		}
		if len(t) > 2 {
			if index, ok := t[2].(hcl.TraverseIndex); ok {
				ref.key = hcl.StaticExpr(index.Key, ref.at)
			}
		}
		var ds graph.Diagnostics
		switch ref.to, ds = p.resolve(t, d); {
		case ref.to == nil:
			d.unsound, diags = true, append(diags, ds...)
		case d.root == moduleRoot && !isInForEach(d.block, ref.at):
			d.argumentRefs, ref.to.used = append(d.argumentRefs, ref), true
		case ref.to != d || d.root != variableRoot: // a validation names its own variable
			d.refs, ref.to.used = append(d.refs, ref), true
		}
	}
	if !p.mended[root] { // the instances of a module share its syntax
		p.mended[root] = true
		if p.tracer != nil && (d.root != variableRoot || d.in.caller != nil) {
			p.tracer.Declaration(d.address(), d.block, root)
		}
		guard.Watch{Reporter: p.Reporter, Warnings: &p.warnings, Context: d.site().Context}.GuardAll(root, d.root == variableRoot)
		syntax.KeepOrigins(root)
	}
	return diags
}

func isInForEach(block *hclsyntax.Block, at hcl.Range) bool {
	a := block.Body.Attributes["for_each"]
	return a != nil && a.SrcRange.Overlaps(at)
}

// stepName is the name in .name or ["name"].
func stepName(step hcl.Traverser) (name string) {
	switch step := step.(type) {
	case hcl.TraverseAttr:
		name = step.Name
	case hcl.TraverseIndex:
		key, _ := step.Key.Unmark()
		name, _ = value.KeyText(key)
	}
	return name
}

func (p *program) resolve(t hcl.Traversal, from *decl) (*decl, graph.Diagnostics) {
	root, at := t.RootName(), from.site().With(t.SourceRange())
	var name hcl.TraverseAttr
	if len(t) > 1 {
		name, _ = t[1].(hcl.TraverseAttr)
	}
	if name.Name == "" {
		return nil, p.Invalid(at, "Incomplete reference", "Write %s.NAME.", root)
	}
	address := root + "." + name.Name
	if to := p.decls[from.in.prefix+address]; to != nil {
		return to, nil
	}
	var names, elsewhere []string
	for _, d := range from.in.declared {
		if d.root == root {
			names = append(names, d.name)
		} else if d.name == name.Name && slices.Contains(referable, d.root) {
			elsewhere = append(elsewhere, d.root+"."+d.name)
		}
	}
	slices.Sort(names)
	hint := words.Suggest(name.Name, names)
	if hint == "" && elsewhere != nil {
		hint = " Did you mean " + slices.Min(elsewhere) + "?"
	}
	if outer := from.in.parent(); outer != nil && p.decls[outer.prefix+address] != nil {
		hint += " A module sees only its own names. Declare a variable in it, and pass the value in."
	}
	return nil, p.Invalid(at, "Unknown reference", "%s is not declared.%s", address, hint)
}
