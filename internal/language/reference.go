package language

import (
	"cmp"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// reference is one mention of a declaration in an expression.
type reference struct {
	from, to *decl
	at       hcl.Range
	key      hcl.Expression // the key in stage.name[key], or nil
	// steps are the two steps after the name, where they are written out.
	// In module.advice["MA"].catch they are MA and catch.
	steps [2]string
	// keysOnly means that nothing but the keys or the number of a module's instances is read.
	keysOnly bool
}

// referable are the roots that an expression can refer to.
var referable = []string{variableRoot, localRoot, inputRoot, stageRoot, outputRoot, moduleRoot}

// findReferences resolves the names in a declaration. The edges of the graph come from them.
func (p *program) findReferences(d *decl) (diags graph.Diagnostics) {
	var root hclsyntax.Node = d.local
	if d.local == nil {
		root = d.block.Body
	}
	names := namesIn(root, d.root == variableRoot)
	columnScopes := syntax.ColumnScopes(root)
	for _, t := range names.traversals {
		isColumn := len(t) == 1 && slices.ContainsFunc(columnScopes, t.SourceRange().Overlaps)
		if isColumn || !slices.Contains(referable, t.RootName()) {
			continue // a column, each, an iterator, or a mistake that the evaluation will report
		}
		to, unknown := p.resolve(t, d)
		if to == nil {
			d.unresolved = true
			diags = append(diags, unknown...)
			continue
		}
		if to == d && d.root == variableRoot { // a validation names its own variable
			continue
		}
		to.used = true
		refs := names.byOutput(names.reference(t, d, to))
		if d.root == moduleRoot && !d.isInArgument("for_each", t.SourceRange()) {
			d.argumentRefs = append(d.argumentRefs, refs...)
		} else {
			d.refs = append(d.refs, refs...)
		}
	}
	p.rewrite(d, root)
	return diags
}

// rewrite adds to a declaration's syntax the nodes that trace numbers, guard against
// mistakes and keep origins. It does so only once, because the instances of a module share their syntax.
func (p *program) rewrite(d *decl, root hclsyntax.Node) {
	if p.rewritten[root] {
		return
	}
	p.rewritten[root] = true
	// For a variable of the pipeline, the final value is traced, and not the default.
	if p.tracer != nil && (d.root != variableRoot || d.isModuleVariable()) {
		p.tracer.Declaration(d.address(), d.block, root)
	}
	watch := guard.Watch{Reporter: p.Reporter, Warnings: &p.warnings, Context: d.site().Context}
	watch.GuardAll(root, d.root == variableRoot)
	syntax.KeepOrigins(root)
}

// writtenNames are the names in a declaration. A traversal is a name with its fixed steps,
// such as stage.fit.years. It ends before a computed key, so the maps have what follows it.
type writtenNames struct {
	traversals   []hcl.Traversal              // in source order
	computedKey  map[hcl.Range]hcl.Expression // by the traversal's range: k in module.m[k].x
	stepAfterKey map[hcl.Range]string         // by the traversal's range: x in module.m[k].x
	readInLoop   map[hcl.Range][]string       // by the traversal's range: x in [for m in module.m : m.x]
}

// namesIn finds the names in a declaration. The words in a variable's type are not names.
func namesIn(root hclsyntax.Node, isVariable bool) writtenNames {
	names := writtenNames{computedKey: map[hcl.Range]hcl.Expression{}, stepAfterKey: map[hcl.Range]string{}, readInLoop: map[hcl.Range][]string{}}
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		names.findLoop(n)
		names.findKeysCall(n)
		switch n := n.(type) {
		case *hclsyntax.Attribute:
			if !isVariable || n.Name != "type" {
				names.traversals = append(names.traversals, n.Expr.Variables()...)
			}
		case *hclsyntax.IndexExpr:
			if t, ok := syntax.Unwrap(n.Collection).(*hclsyntax.ScopeTraversalExpr); ok && len(t.Traversal) == 2 {
				names.computedKey[t.Traversal.SourceRange()] = n.Key
			}
		case *hclsyntax.RelativeTraversalExpr:
			if index, ok := syntax.Unwrap(n.Source).(*hclsyntax.IndexExpr); ok {
				names.stepAfterKey[index.Collection.Range()] = stepName(n.Traversal[0])
			}
		}
		return nil
	})
	slices.SortFunc(names.traversals, func(a, b hcl.Traversal) int {
		return cmp.Compare(a.SourceRange().Start.Byte, b.SourceRange().Start.Byte)
	})
	return names
}

// reference describes a traversal whose first two steps, the root and the name, lead to a declaration.
func (names writtenNames) reference(t hcl.Traversal, from, to *decl) reference {
	ref := reference{from: from, to: to, at: t.SourceRange()}
	if key := names.computedKey[ref.at]; key != nil {
		ref.key = key
		ref.steps[1] = names.stepAfterKey[ref.at]
	}
	if len(t) > 2 {
		ref.steps[0] = stepName(t[2])
		if index, ok := t[2].(hcl.TraverseIndex); ok {
			ref.key = hcl.StaticExpr(index.Key, ref.at)
		}
	}
	if len(t) > 3 {
		ref.steps[1] = stepName(t[3])
	}
	return ref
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

// resolve finds the declaration that a traversal names in the module of from, or says what may have been meant.
func (p *program) resolve(t hcl.Traversal, from *decl) (*decl, graph.Diagnostics) {
	root, at := t.RootName(), from.site().With(t.SourceRange())
	var name hcl.TraverseAttr
	if len(t) > 1 {
		name, _ = t[1].(hcl.TraverseAttr)
	}
	if name.Name == "" {
		return nil, p.Refuse(at, finding.UnknownName, "%s is not followed by a name.\nWrite %[1]s.NAME.", root)
	}
	address := root + "." + name.Name
	if to := p.decls[from.module.prefix+address]; to != nil {
		return to, nil
	}
	var names, elsewhere []string
	for _, d := range from.module.declared {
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
	if outer := from.module.parent(); outer != nil && p.decls[outer.prefix+address] != nil {
		hint += "\nA module sees only its own names. Declare a variable in it, and pass the value in."
	}
	return nil, p.Refuse(at, finding.UnknownName, "%s is not declared.%s", address, hint)
}
