package trace

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// Tracer lists a pipeline's numbers for [source.Numbers], and marks each as its own origin.
type Tracer struct {
	numbers  *source.Numbers
	nameUses nameUses
	texts    map[string][]byte // the decoded sources, by file name
}

// Declaration marks the numbers that are written in a declaration. block is nil for a local.
func (t *Tracer) Declaration(address string, block *hclsyntax.Block, root hclsyntax.Node) {
	_ = hclsyntax.Walk(root, &numberFinder{Tracer: t, address: address, block: block})
	traceUses(root, t.nameUses)
}

// numberFinder walks a declaration, and knows the nodes around the present one.
type numberFinder struct {
	*Tracer
	address string
	block   *hclsyntax.Block
	path    []hclsyntax.Node
}

func (f *numberFinder) Exit(hclsyntax.Node) hcl.Diagnostics {
	f.path = f.path[:len(f.path)-1]
	return nil
}

func (f *numberFinder) Enter(n hclsyntax.Node) hcl.Diagnostics {
	f.path = append(f.path, n)
	literal, ok := n.(*hclsyntax.LiteralValueExpr)
	if !ok || literal.Val.Type() != cty.Number || literal.Val.IsMarked() {
		return nil
	}
	at, value, parent := literal.SrcRange, value.Float(literal.Val), f.path[len(f.path)-2]
	if _, isName := parent.(*hclsyntax.ObjectConsKeyExpr); isName {
		return nil
	}
	if f.block != nil && f.block.Type == "variable" { // the library takes no marks in a type's defaults
		if a := f.block.Body.Attributes["type"]; a != nil && a.SrcRange.Overlaps(at) {
			return nil
		}
	}
	if minus, ok := parent.(*hclsyntax.UnaryOpExpr); ok && minus.Op == hclsyntax.OpNegate && value != 0 {
		at, value = minus.SrcRange, -value
	}
	use := source.Amount
	if isFormulaConstant(literal, parent) {
		use = source.Constant
	}
	text := f.texts[at.Filename]
	literal.Val = literal.Val.Mark(f.addNumber(use, source.Number{
		Name: f.name(at), At: diagnose.Place(at), Value: value,
		Move: func(r *source.Request, to float64) {
			r.Source = edited{r.Source, at.Filename, slices.Concat(text[:at.Start.Byte], []byte("("+pipeline.FormatNumber(to)+")"), text[at.End.Byte:])}
		},
	}))
	return nil
}

func (t *Tracer) addNumber(use source.Use, n source.Number) value.VariableMark {
	t.numbers.List = append(t.numbers.List, n)
	return value.VariableMark(source.Tag(len(t.numbers.List)-1, use))
}

// name is the declaration's address, and then the blocks, arguments, keys and positions that lead to a place.
func (f *numberFinder) name(at hcl.Range) string {
	name := graph.Block(f.address)
	for i, n := range f.path[1:] {
		switch n := n.(type) {
		case *hclsyntax.Attribute:
			if f.block == nil || f.block.Type != "output" || n.Name != "value" {
				name += "." + n.Name
			}
		case *hclsyntax.Block:
			siblings, _ := f.path[i].(hclsyntax.Blocks)
			name += blockStep(n, siblings)
		case *hclsyntax.TupleConsExpr:
			name += fmt.Sprintf("[%d]", slices.IndexFunc(n.Exprs, func(e hclsyntax.Expression) bool { return e.Range().Overlaps(at) }))
		case *hclsyntax.ObjectConsExpr:
			for _, item := range n.Items {
				if key := keyOf(item); key != "" && item.ValueExpr.Range().Overlaps(at) {
					name += memberStep(key)
				}
			}
		}
	}
	return name
}

func blockStep(b *hclsyntax.Block, siblings hclsyntax.Blocks) string {
	alike := slices.DeleteFunc(slices.Clone(siblings), func(other *hclsyntax.Block) bool { return other.Type != b.Type })
	switch {
	case b.Type == "content":
		return ""
	case b.Type != "dynamic" && len(b.Labels) > 0:
		return fmt.Sprintf(".%s[%q]", b.Type, b.Labels[0])
	case b.Type != "dynamic" && len(alike) > 1:
		return fmt.Sprintf(".%s[%d]", b.Type, slices.Index(alike, b))
	}
	return "." + syntax.BlockType(b)
}

func memberStep(key string) string {
	if hclsyntax.ValidIdentifier(key) {
		return "." + key
	}
	return fmt.Sprintf("[%q]", key)
}

// keyOf is an object's key, if it is written out.
func keyOf(item hclsyntax.ObjectConsItem) string {
	v, diags := item.KeyExpr.Value(nil)
	if v, _ = v.UnmarkDeep(); diags.HasErrors() || !v.IsWhollyKnown() {
		return ""
	}
	key, _ := value.KeyText(v)
	return key
}

// Variable marks the numbers in a variable's value.
func (t *Tracer) Variable(variable string, at graph.Range, whole cty.Value, se *float64) cty.Value {
	if t == nil {
		return whole
	}
	marked, _ := cty.Transform(whole, func(path cty.Path, v cty.Value) (cty.Value, error) {
		if v.Type() != cty.Number || v.IsNull() {
			return v, nil
		}
		path, name, use := path.Copy(), "var."+variable, source.Amount
		for _, step := range path {
			switch step := step.(type) {
			case cty.GetAttrStep:
				name, use = name+memberStep(step.Name), t.nameUses[step.Name]
			case cty.IndexStep:
				if key, _ := value.KeyText(step.Key); step.Key.Type() == cty.String {
					name, use = name+memberStep(key), t.nameUses[key]
				} else {
					name += "[" + key + "]"
				}
			}
		}
		return v.Mark(t.addNumber(use, source.Number{
			Name: name, At: at, Value: value.Float(v), SE: se,
			Move: func(r *source.Request, to float64) {
				r.Overrides = append(r.Overrides, source.Override{Name: variable, Text: value.SourceText(replaced(whole, path, to)), SetBy: "influence"})
			},
		})), nil
	})
	return marked
}

func replaced(whole cty.Value, at cty.Path, by float64) cty.Value {
	changed, _ := cty.Transform(whole, func(path cty.Path, v cty.Value) (cty.Value, error) {
		if path.Equals(at) {
			return value.FromFloat(by), nil
		}
		return v, nil
	})
	return changed
}

// edited is a source with another text for one of its *.hcl files.
type edited struct {
	source.Source
	name string
	text []byte
}

func (e edited) Sources() (map[string][]byte, error) { return e.Module(".") }

func (e edited) Module(folder string) (map[string][]byte, error) {
	sources, err := e.Source.Module(folder)
	if sources = maps.Clone(sources); sources[e.name] != nil {
		sources[e.name] = e.text
	}
	return sources, err
}

func New(numbers *source.Numbers, kinds []*pipeline.Kind, texts map[string][]byte) *Tracer {
	return &Tracer{numbers: numbers, nameUses: usesOfNames(kinds), texts: texts}
}
