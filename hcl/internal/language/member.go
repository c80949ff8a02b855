package language

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/words"
)

// missingMember says what an object does have, if the diagnostic is about a
// name or key that it lacks.
func (p *program) missingMember(d *hcl.Diagnostic) string {
	if d.Subject == nil || d.EvalContext == nil || (d.Summary != "Unsupported attribute" && d.Summary != "Invalid index") {
		return ""
	}
	var object, key cty.Value
	follow := func(from cty.Value, steps hcl.Traversal) {
		for i, step := range steps {
			if step.SourceRange() == *d.Subject {
				object, _ = steps[:i].TraverseRel(from)
				if attr, ok := step.(hcl.TraverseAttr); ok {
					key = cty.StringVal(attr.Name)
				} else if index, ok := step.(hcl.TraverseIndex); ok {
					key = index.Key
				}
			}
		}
	}
	switch e := d.Expression.(type) {
	case *hclsyntax.ScopeTraversalExpr:
		root, _ := e.Traversal[:1].TraverseAbs(d.EvalContext)
		follow(root, e.Traversal[1:])
	case *hclsyntax.RelativeTraversalExpr:
		source, _ := e.Source.Value(d.EvalContext)
		follow(source, e.Traversal)
	case *hclsyntax.IndexExpr:
		object, _ = e.Collection.Value(d.EvalContext)
		key, _ = e.Key.Value(d.EvalContext)
	}
	if object == cty.NilVal || key == cty.NilVal {
		return ""
	}
	object, _ = object.Unmark()
	key, _ = key.UnmarkDeep()
	if !object.IsKnown() || !key.IsWhollyKnown() {
		return ""
	}
	name, err := keyText(key)
	owner := p.texts[d.Subject.Filename][d.Expression.Range().Start.Byte:d.Subject.Start.Byte]
	switch {
	case err == nil && asTable(object) != nil:
		return fmt.Sprintf("%s is a table. Write column(%[1]s, %q), or cell(%[1]s, %[2]q, { … }).", owner, name)
	case err != nil || !isObject(object):
		return ""
	}
	names := slices.Sorted(maps.Keys(object.AsValueMap()))
	return fmt.Sprintf("%s has no %q.%s It has %s.", owner, name, words.Suggest(name, names), words.List(names, 20))
}
