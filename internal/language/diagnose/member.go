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

// missingMember says which names an object does have, if the diagnostic is about
// a name or a key that it lacks. Otherwise it is empty.
func (r Reporter) missingMember(d *hcl.Diagnostic) string {
	isAboutMember := d.Summary == "Unsupported attribute" || d.Summary == "Invalid index"
	if !isAboutMember || d.Subject == nil || d.EvalContext == nil {
		return ""
	}
	object, key := failedLookup(d)
	if object == cty.NilVal || key == cty.NilVal {
		return ""
	}
	object, _ = object.Unmark()
	key, _ = key.UnmarkDeep()
	if !object.IsKnown() || !key.IsWhollyKnown() {
		return ""
	}
	name, err := value.KeyText(key)
	if err != nil {
		return ""
	}
	objectText := r.Texts[d.Subject.Filename][d.Expression.Range().Start.Byte:d.Subject.Start.Byte]
	if value.AsTable(object) != nil {
		return fmt.Sprintf("%s is a table. Write column(%[1]s, %q), or cell(%[1]s, %[2]q, { … }).", objectText, name)
	}
	if !value.IsObject(object) {
		return ""
	}
	lacks := " has no "
	if isRow(object) {
		lacks = NoSuchColumn
	}
	names := slices.Sorted(maps.Keys(object.AsValueMap()))
	return fmt.Sprintf("%s%s%q.%s It has %s.", objectText, lacks, name, words.Suggest(name, names), words.List(names, 20))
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

// fromR says what to write instead of the functions that a user of R will try.
var fromR = map[string]string{
	"arrange":    "sort_by",
	"bind_rows":  "concat",
	"case_when":  "a ? x : b ? y : z",
	"difftime":   "elapsed",
	"group_by":   `summarise(t, ["key"], { … }), or give mutate or filter the keys as a third argument`,
	"if_else":    "condition ? a : b",
	"ifelse":     "condition ? a : b",
	"inner_join": "join(semi_join(left, right, keys), right, keys)",
	"is_na":      "x == null",
	"n":          "count()",
	"n_distinct": "count_distinct",
	"names":      "columns",
	"nrow":       "length",
	"paste":      `"${a} ${b}"`,
	"paste0":     `"${a}${b}"`,
	"pull":       "column",
	"replace_na": "coalesce",
	"summarize":  "summarise",
	"yday":       "day_of_year",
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
