package language

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
)

// An expression that loops over all the instances of a module often reads only some of
// their outputs. It must wait only for those, or it could not feed a variable of the same module.

// findLoop records which attributes of its items a for expression or a splat reads, if it is over a plain name.
func (names writtenNames) findLoop(n hclsyntax.Node) {
	switch n := n.(type) {
	case *hclsyntax.ForExpr:
		collection, _ := withoutValuesCall(n.CollExpr)
		names.addLoop(collection, attributesRead(n))
	case *hclsyntax.SplatExpr:
		collection, isList := withoutValuesCall(n.Source)
		if attribute := firstAttribute(n.Each); isList && attribute != "" {
			names.addLoop(collection, []string{attribute})
		}
	}
}

// findKeysCall records that keys(x) and length(x) read nothing from the items of x.
func (names writtenNames) findKeysCall(n hclsyntax.Node) {
	call, ok := n.(*hclsyntax.FunctionCallExpr)
	if ok && (call.Name == "keys" || call.Name == "length") && len(call.Args) == 1 && !call.ExpandFinal {
		names.addLoop(syntax.Unwrap(call.Args[0]), []string{})
	}
}

func (names writtenNames) addLoop(collection hclsyntax.Expression, attributes []string) {
	if t, ok := collection.(*hclsyntax.ScopeTraversalExpr); ok && len(t.Traversal) == 2 {
		names.readInLoop[t.Traversal.SourceRange()] = attributes
	}
}

// withoutValuesCall returns x for values(x), and otherwise the expression itself.
func withoutValuesCall(e hclsyntax.Expression) (inner hclsyntax.Expression, wasCall bool) {
	call, ok := syntax.Unwrap(e).(*hclsyntax.FunctionCallExpr)
	if ok && call.Name == "values" && len(call.Args) == 1 && !call.ExpandFinal {
		return syntax.Unwrap(call.Args[0]), true
	}
	return syntax.Unwrap(e), false
}

// attributesRead lists the attributes that a for expression reads from each item. It is nil if an item is also used whole.
func attributesRead(loop *hclsyntax.ForExpr) []string {
	attributes := []string{}
	var traversals []hcl.Traversal
	for _, part := range []hclsyntax.Expression{loop.KeyExpr, loop.ValExpr, loop.CondExpr} {
		if part != nil {
			traversals = append(traversals, part.Variables()...)
		}
	}
	for _, t := range traversals {
		if t.RootName() != loop.ValVar {
			continue
		}
		if len(t) == 1 {
			return nil
		}
		attributes = append(attributes, stepName(t[1]))
	}
	slices.Sort(attributes)
	return slices.Compact(attributes)
}

// firstAttribute is the attribute that a splat takes from each item: b in x[*].b[k].c. It is empty if there is none.
func firstAttribute(each hclsyntax.Expression) string {
	switch e := syntax.Unwrap(each).(type) {
	case *hclsyntax.RelativeTraversalExpr:
		if _, isItem := syntax.Unwrap(e.Source).(*hclsyntax.AnonSymbolExpr); isItem {
			return stepName(e.Traversal[0])
		}
		return firstAttribute(e.Source)
	case *hclsyntax.IndexExpr:
		return firstAttribute(e.Collection)
	case *hclsyntax.SplatExpr:
		return firstAttribute(e.Source)
	}
	return ""
}

// byOutput splits a reference to all the instances of a module into one for each output that a loop reads.
func (names writtenNames) byOutput(ref reference) (refs []reference) {
	outputs := names.readInLoop[ref.at]
	if ref.to.root != moduleRoot || outputs == nil {
		return []reference{ref}
	}
	if len(outputs) == 0 {
		ref.keysOnly = true
		return []reference{ref}
	}
	for _, output := range outputs {
		ref.steps[1] = output
		refs = append(refs, ref)
	}
	return refs
}

// adviceOnCycle says how to break a cycle. If it passes through a module that is used whole, it may not be a true one.
func adviceOnCycle(members []*decl) string {
	for _, d := range members {
		for _, ref := range d.refs {
			isWhole := ref.to.call != nil && ref.outputName() == "" && len(ref.outputs(nil)) > 1
			if !isWhole || !slices.ContainsFunc(ref.outputs(nil), func(o *decl) bool { return slices.Contains(members, o) }) {
				continue
			}
			spelling := "module." + ref.to.name + ".NAME"
			if ref.to.call.repeated {
				spelling = fmt.Sprintf("[for k in keys(module.%s) : module.%[1]s[k].NAME]", ref.to.name)
			}
			return fmt.Sprintf("module.%s is used whole at %v, which waits for all its outputs. Name those that you need, as in %s.", ref.to.name, diagnose.Place(ref.at), spelling)
		}
	}
	return "Remove one of the references."
}
