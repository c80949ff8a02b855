package diagnose

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// missingMember says what an object does have, if the diagnostic is about a
// name or key that it lacks.
func (r Reporter) missingMember(d *hcl.Diagnostic) string {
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
	name, err := value.KeyText(key)
	owner := r.Texts[d.Subject.Filename][d.Expression.Range().Start.Byte:d.Subject.Start.Byte]
	switch {
	case err == nil && value.AsTable(object) != nil:
		return fmt.Sprintf("%s is a table. Write column(%[1]s, %q), or cell(%[1]s, %[2]q, { … }).", owner, name)
	case err != nil || !value.IsObject(object):
		return ""
	}
	names := slices.Sorted(maps.Keys(object.AsValueMap()))
	if isRow(object) {
		return fmt.Sprintf("%s%s%q.%s It has %s.", owner, NoSuchColumn, name, words.Suggest(name, names), words.List(names, 20))
	}
	return fmt.Sprintf("%s has no %q.%s It has %s.", owner, name, words.Suggest(name, names), words.List(names, 20))
}

const NoSuchColumn = " has no column "

// isRow holds for an object whose members are all cells of the columns of their names.
func isRow(object cty.Value) bool {
	for name, v := range object.AsValueMap() {
		if !strings.Contains(value.DescribeCell(v), "column "+strconv.Quote(name)) {
			return false
		}
	}
	return object.LengthInt() > 0
}

// fromR says what to write for the functions that a user of R will try.
var fromR = map[string]string{
	"group_by": `summarise(t, ["key"], { … }), or give mutate or filter the keys as a third argument`, "summarize": "summarise",
	"arrange": "sort_by", "bind_rows": "concat", "inner_join": "join(semi_join(left, right, keys), right, keys)",
	"n": "count()", "n_distinct": "count_distinct", "nrow": "length", "names": "columns", "pull": "column",
	"ifelse": "condition ? a : b", "if_else": "condition ? a : b", "case_when": "a ? x : b ? y : z", "is_na": "x == null", "replace_na": "coalesce",
	"paste": `"${a} ${b}"`, "paste0": `"${a}${b}"`, "yday": "day_of_year", "difftime": "elapsed",
}

func unknownFunction(name string, ctx *hcl.EvalContext) string {
	var names []string
	for ; ctx != nil; ctx = ctx.Parent() {
		names = append(names, slices.Sorted(maps.Keys(ctx.Functions))...)
	}
	hint := words.Suggest(name, names)
	if instead, ok := fromR[name]; ok {
		hint = " Write " + instead + "."
	}
	return fmt.Sprintf("There is no function named %q.%s", name, hint)
}
