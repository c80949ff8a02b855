package language

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// forAllColumns reads a list as the map that gives it to every column.
type forAllColumns struct{ hclsyntax.Expression }

func (e forAllColumns) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := e.Expression.Value(ctx)
	if bare, _ := v.Unmark(); bare.IsKnown() && !bare.IsNull() && !value.IsObject(bare) {
		v = cty.ObjectVal(map[string]cty.Value{tabular.OtherColumns: v})
	}
	return v, diags
}

// withMissingByColumn is a copy of an input's declaration in which missing is always a map.
func withMissingByColumn(d *decl) *decl {
	missing := d.block.Body.Attributes["missing"]
	if missing == nil {
		return d
	}
	copied, block, body, attribute := *d, *d.block, *d.block.Body, *missing
	attribute.Expr, body.Attributes = forAllColumns{missing.Expr}, maps.Clone(body.Attributes)
	body.Attributes["missing"], block.Body, copied.block = &attribute, &body, &block
	return &copied
}

// passedOver warns of files that a pattern would match but for the case of their names.
func (s *scope) passedOver(pattern string, matches []string) []string {
	folder, name := path.Split(pattern)
	if !strings.ContainsAny(name, "*?") || strings.ContainsAny(name, `[\`) {
		return nil
	}
	var either strings.Builder
	for _, r := range name {
		if lower, upper := unicode.ToLower(r), unicode.ToUpper(r); lower != upper {
			fmt.Fprintf(&either, "[%c%c]", lower, upper)
		} else {
			either.WriteRune(r)
		}
	}
	wider := folder + either.String()
	others, _ := s.Source.Glob(wider)
	if others = slices.DeleteFunc(others, func(name string) bool { return name == wider || slices.Contains(matches, name) }); len(others) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: not read, as %s differs in upper and lower case. Rename or move such files, or set path = %q.", words.List(others, 5), pattern, wider)}
}
