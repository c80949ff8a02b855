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
	"github.com/pecten-engine/pecten/pipeline"
)

// withMissingByColumn returns a copy of an input's declaration in which the argument
// missing always gives a map by column. The user may also write one list for all columns.
func withMissingByColumn(d *decl) *decl {
	original := d.attribute("missing")
	if original == nil {
		return d
	}
	missing := *original
	missing.Expr = forAllColumns{original.Expr}
	body := *d.block.Body
	body.Attributes = maps.Clone(body.Attributes)
	body.Attributes["missing"] = &missing
	block := *d.block
	block.Body = &body
	copied := *d
	copied.block = &block
	return &copied
}

// forAllColumns wraps an expression. It turns a list into a map that gives the list to every column.
type forAllColumns struct{ hclsyntax.Expression }

func (e forAllColumns) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := e.Expression.Value(ctx)
	if bare, _ := v.Unmark(); bare.IsKnown() && !bare.IsNull() && !value.IsObject(bare) {
		v = cty.ObjectVal(map[string]cty.Value{tabular.OtherColumns: v})
	}
	return v, diags
}

// warnOfMissedFiles warns of files that a pattern would match if case did not matter.
func (s *scope) warnOfMissedFiles(remarks *pipeline.Remarks, pattern string, matches []string) {
	if missed := s.missedByCase(pattern, matches); len(missed) > 0 {
		dir, name := path.Split(pattern)
		missedFiles.Warnf(remarks, "The pattern %s does not match %s, because upper and lower case differ.\nRename or move such files, or set path = %q.",
			pattern, words.List(missed, 5), dir+inEitherCase(name))
	}
}

// missedByCase lists the files, besides its matches, that a pattern would match if case did not matter.
func (s *scope) missedByCase(pattern string, matches []string) []string {
	dir, name := path.Split(pattern)
	if !strings.ContainsAny(name, "*?") || strings.ContainsAny(name, `[\`) {
		return nil
	}
	wider := dir + inEitherCase(name)
	missed, _ := s.Source.Glob(wider)
	return slices.DeleteFunc(missed, func(name string) bool { return name == wider || slices.Contains(matches, name) })
}

// inEitherCase turns the pattern *.csv into *.[cC][sS][vV].
func inEitherCase(pattern string) string {
	var b strings.Builder
	for _, r := range pattern {
		if lower, upper := unicode.ToLower(r), unicode.ToUpper(r); lower != upper {
			fmt.Fprintf(&b, "[%c%c]", lower, upper)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
