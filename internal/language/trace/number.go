// Package trace follows each number of a pipeline to the results that it reaches,
// for pecten influence. It lists the numbers in [source.Numbers], and gives each a
// mark of its own, which also records how the number was used; see [source.Use].
package trace

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// Tracer lists and marks the numbers of one pipeline while it loads.
type Tracer struct {
	numbers  *source.Numbers
	kinds    []*pipeline.Kind
	nameUses nameUses
	texts    map[string][]byte // the decoded sources, by file name
}

// New returns a tracer that adds to numbers. texts may be filled later, as files are parsed.
func New(numbers *source.Numbers, kinds []*pipeline.Kind, texts map[string][]byte) *Tracer {
	return &Tracer{numbers: numbers, kinds: kinds, nameUses: usesOfNames(kinds), texts: texts}
}

// add lists a number, and returns its mark.
func (t *Tracer) add(use source.Use, n source.Number) value.VariableMark {
	t.numbers.List = append(t.numbers.List, n)
	return value.VariableMark(source.Tag(len(t.numbers.List)-1, use))
}

// Declaration marks the numbers that are written in a declaration, and the defaults of
// a stage. root is the body of its block or, for a local, its attribute; block is then nil.
func (t *Tracer) Declaration(address string, block *hclsyntax.Block, root hclsyntax.Node) {
	finder := &numberFinder{tracer: t, address: address}
	var variableType *hclsyntax.Attribute
	if block != nil {
		finder.isOutput = block.Type == "output"
		if block.Type == "variable" {
			variableType = block.Body.Attributes["type"]
		}
		if folder := block.Body.Attributes["source"]; folder != nil && block.Type == "module" {
			finder.folder = folder.SrcRange
		}
	}
	_ = hclsyntax.Walk(root, finder)
	traceUses(root, t.nameUses, variableType)
	if block == nil || block.Type != "stage" {
		return
	}
	for _, kind := range t.kinds {
		if kind.Name == block.Labels[0] {
			args, _ := kind.Types()
			t.addDefaults(graph.Block(address), block, args)
		}
	}
}

// numberFinder walks the syntax of a declaration, and marks each number in it.
type numberFinder struct {
	tracer   *Tracer
	address  string
	isOutput bool
	folder   hcl.Range        // a module's source, which is never a number and must have no mark
	path     []hclsyntax.Node // from the root to the current node
}

// Enter implements [hclsyntax.Walker].
func (f *numberFinder) Enter(n hclsyntax.Node) hcl.Diagnostics {
	f.path = append(f.path, n)
	literal, ok := n.(*hclsyntax.LiteralValueExpr)
	if !ok || literal.Val.IsMarked() || f.folder.Overlaps(literal.SrcRange) {
		return nil
	}
	x, isNumber := numberIn(literal.Val)
	parent := f.path[len(f.path)-2]
	quoted, isQuoted := parent.(*hclsyntax.TemplateExpr)
	switch {
	case !isNumber:
	case value.IsNumber(literal.Val):
		f.mark(literal, x, literal.SrcRange, parent)
	case isQuoted && quoted.IsStringLiteral():
		f.mark(literal, x, quoted.SrcRange, f.path[len(f.path)-3])
	}
	return nil
}

// numberIn reads an unmarked number, or a text such as "0.4", which the language converts wherever it needs a number.
func numberIn(v cty.Value) (x float64, ok bool) {
	converted, err := convert.Convert(v, cty.Number)
	if err != nil || !value.IsNumber(converted) {
		return 0, false
	}
	x = value.Float(converted)
	return x, !math.IsInf(x, 0)
}

// Exit implements [hclsyntax.Walker].
func (f *numberFinder) Exit(hclsyntax.Node) hcl.Diagnostics {
	f.path = f.path[:len(f.path)-1]
	return nil
}

// mark lists and marks a literal with the value x. Its range, at, includes any quotes.
func (f *numberFinder) mark(literal *hclsyntax.LiteralValueExpr, x float64, at hcl.Range, parent hclsyntax.Node) {
	if _, isKey := parent.(*hclsyntax.ObjectConsKeyExpr); isKey {
		return
	}
	isText := value.IsText(literal.Val)
	if minus, ok := parent.(*hclsyntax.UnaryOpExpr); ok && minus.Op == hclsyntax.OpNegate && x != 0 {
		at = minus.SrcRange // the sign is part of the number
		x = -x
	}
	use := source.Amount
	if !isText && isFormulaConstant(literal, parent) {
		use = source.Constant
	}
	text := f.tracer.texts[at.Filename]
	move := func(r *source.Request, to float64) {
		number := pipeline.FormatNumber(to)
		if isText {
			number = strconv.Quote(number)
		}
		changed := slices.Concat(text[:at.Start.Byte], []byte("("+number+")"), text[at.End.Byte:])
		r.Source = edited{Source: r.Source, name: at.Filename, text: changed}
	}
	number := source.Number{Name: f.name(at), At: diagnose.Place(at), Value: x, IsText: isText, Move: move}
	literal.Val = literal.Val.Mark(f.tracer.add(use, number))
}

// name names the number at a range by its path in the configuration, such as local.units.MA.m.
func (f *numberFinder) name(at hcl.Range) string {
	name := graph.Block(f.address)
	for i := 1; i < len(f.path); i++ {
		switch n := f.path[i].(type) {
		case *hclsyntax.Attribute:
			if !f.isOutput || n.Name != "value" {
				name += "." + n.Name
			}
		case *hclsyntax.Block:
			siblings, _ := f.path[i-1].(hclsyntax.Blocks)
			name += blockStep(n, siblings)
		case *hclsyntax.TupleConsExpr:
			index := slices.IndexFunc(n.Exprs, func(e hclsyntax.Expression) bool { return e.Range().Overlaps(at) })
			name += fmt.Sprintf("[%d]", index)
		case *hclsyntax.ObjectConsExpr:
			for _, item := range n.Items {
				if key := writtenKey(item); key != "" && item.ValueExpr.Range().Overlaps(at) {
					name += memberStep(key)
				}
			}
		}
	}
	return name
}

// blockStep is the part of a name that selects a nested block: by its label or, if it has none, by its position.
func blockStep(b *hclsyntax.Block, siblings hclsyntax.Blocks) string {
	sameType := slices.DeleteFunc(slices.Clone(siblings), func(other *hclsyntax.Block) bool { return other.Type != b.Type })
	switch {
	case b.Type == "content":
		return ""
	case b.Type == "dynamic":
		return "." + syntax.BlockType(b)
	case len(b.Labels) > 0:
		return fmt.Sprintf(".%s[%q]", b.Type, b.Labels[0])
	case len(sameType) > 1:
		return fmt.Sprintf(".%s[%d]", b.Type, slices.Index(sameType, b))
	}
	return "." + b.Type
}

// memberStep is the part of a name that selects a member of an object.
func memberStep(key string) string {
	if hclsyntax.ValidIdentifier(key) {
		return "." + key
	}
	return fmt.Sprintf("[%q]", key)
}

// writtenKey is the key of an object's item, or empty if the key is computed from other names.
func writtenKey(item hclsyntax.ObjectConsItem) string {
	v, diags := item.KeyExpr.Value(nil)
	v, _ = v.UnmarkDeep()
	if diags.HasErrors() || !v.IsWhollyKnown() {
		return ""
	}
	key, _ := value.KeyText(v)
	return key
}

// edited is a source in which one of the *.hcl files has another text.
type edited struct {
	source.Source
	name string
	text []byte
}

// Sources implements [source.Source].
func (e edited) Sources() (map[string][]byte, error) { return e.Module(".") }

// Module implements [source.Source].
func (e edited) Module(folder string) (map[string][]byte, error) {
	sources, err := e.Source.Module(folder)
	sources = maps.Clone(sources)
	if sources[e.name] != nil {
		sources[e.name] = e.text
	}
	return sources, err
}
