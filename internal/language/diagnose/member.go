package diagnose

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// missingMember explains a failed lookup of a name or a key. It lists the object's
// names, or shows how to read a table. It returns nil if it can say no more than the library.
func (r Reporter) missingMember(d *hcl.Diagnostic) error {
	if d.Subject == nil || d.EvalContext == nil {
		return nil
	}
	object, key := failedLookup(d)
	if object == cty.NilVal || key == cty.NilVal {
		return nil
	}
	object, _ = object.Unmark()
	key, _ = key.UnmarkDeep()
	if !object.IsKnown() || !key.IsWhollyKnown() {
		return nil
	}
	name, err := value.KeyText(key)
	if err != nil {
		return nil
	}
	// The subject is the step that failed, so the text before it is the object.
	source := r.Texts[d.Subject.Filename]
	objectText := source[d.Expression.Range().Start.Byte:d.Subject.Start.Byte]
	if value.AsTable(object) != nil {
		return TableAsObject.Invalidf("", "%s is a table.\nWrite column(%[1]s, %[2]q), or cell(%[1]s, %[2]q, { … }).", objectText, name)
	}
	if !value.IsObject(object) {
		return nil
	}
	names := slices.Sorted(maps.Keys(object.AsValueMap()))
	hint := words.Suggest(name, names) + " It has " + words.List(names, 20)
	if isRow(object) {
		return finding.MissingColumn.Invalidf("", "%s has no column %q.%s.", objectText, name, hint)
	}
	return NoSuchKey.Invalidf("", "%s has no %q.%s.", objectText, name, hint)
}

// failedLookup evaluates the object and the key of the lookup that a diagnostic
// is about. They are [cty.NilVal] if they cannot be found.
func failedLookup(d *hcl.Diagnostic) (object, key cty.Value) {
	switch e := d.Expression.(type) {
	case *hclsyntax.ScopeTraversalExpr:
		root, _ := e.Traversal[:1].TraverseAbs(d.EvalContext)
		return lookupAt(*d.Subject, root, e.Traversal[1:])
	case *hclsyntax.RelativeTraversalExpr:
		start, _ := e.Source.Value(d.EvalContext)
		return lookupAt(*d.Subject, start, e.Traversal)
	case *hclsyntax.IndexExpr:
		object, _ = e.Collection.Value(d.EvalContext)
		key, _ = e.Key.Value(d.EvalContext)
	}
	return object, key
}

// lookupAt follows steps such as .a["b"].c from a value, up to the step that is written at a range.
func lookupAt(at hcl.Range, start cty.Value, steps hcl.Traversal) (object, key cty.Value) {
	for i, step := range steps {
		if step.SourceRange() != at {
			continue
		}
		object, _ = steps[:i].TraverseRel(start)
		switch step := step.(type) {
		case hcl.TraverseAttr:
			key = cty.StringVal(step.Name)
		case hcl.TraverseIndex:
			key = step.Key
		}
	}
	return object, key
}

// isRow reports whether each member of an object is a cell from the column of the same name.
func isRow(object cty.Value) bool {
	for name, v := range object.AsValueMap() {
		if !strings.Contains(value.DescribeCell(v), "column "+strconv.Quote(name)) {
			return false
		}
	}
	return object.LengthInt() > 0
}
