package language

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// Outline is a pipeline as it is written. Its keys are addresses, without the keys of instances.
type Outline struct {
	Definitions map[string]source.Definition // of the declarations that a number can depend on
	Checks      map[string]source.Definition
	Folders     map[string]string // of the module blocks
}

// OutlineOf splits sources into their declarations. It leaves out remotes and the report's blocks.
func OutlineOf(sources map[string][]byte) (Outline, error) {
	p := newProgram(source.Request{Source: source.Stored{Snapshot: graph.Snapshot{Sources: sources}}})
	declared, diags := p.parse()
	if diags.HasErrors() {
		return Outline{}, diags
	}
	o := Outline{Definitions: map[string]source.Definition{}, Checks: map[string]source.Definition{}, Folders: map[string]string{}}
	for _, d := range p.withModules(declared) {
		switch d.root {
		case textRoot, figureRoot, tableRoot, reportRoot, remoteRoot:
		case checkRoot:
			o.Checks[d.address()] = p.definition(d)
		default:
			o.Definitions[d.address()] = p.definition(d)
		}
	}
	for prefix, m := range p.modules {
		o.Folders[strings.TrimSuffix(prefix, ".")] = m.dir
	}
	return o, nil
}

func (p *program) definition(d *decl) (def source.Definition) {
	switch d.root {
	case localRoot:
		def.Written = " " + p.textAt(d.local.SrcRange)
		def.Text = "locals {\n" + def.Written + "}\n"
	case outputRoot:
		def.Written = p.textAt(d.block.Range())
		if a := d.attribute("value"); a != nil {
			def.Text = `output "` + d.name + "\" {\n" + p.textAt(a.SrcRange) + "}\n"
		}
		def.Besides = p.meaningOfArguments(d, "se", "low", "high", "unit")
	default:
		def.Written = p.textAt(d.block.Range())
		def.Text = def.Written
	}
	if d.isModuleVariable() { // its description does not matter
		def.Meaning = p.meaningOfArguments(d, "type", "default")
	} else {
		def.Meaning = withoutLayout(def.Text)
	}
	return def
}

// textAt is a range of source, with a newline after it.
func (p *program) textAt(r hcl.Range) string { return string(r.SliceBytes(p.Texts[r.Filename])) + "\n" }

// meaningOfArguments joins some arguments of a block, without their layout.
func (p *program) meaningOfArguments(d *decl, names ...string) (meaning string) {
	for _, name := range names {
		if a := d.attribute(name); a != nil {
			meaning += withoutLayout(p.textAt(a.SrcRange))
		}
	}
	return meaning
}

// Sources reads the *.hcl files of a pipeline and of the modules that it calls, as far as they can be parsed.
func Sources(from source.Source) map[string][]byte {
	p := newProgram(source.Request{Source: from})
	declared, _ := p.parse()
	p.withModules(declared) // reads their files
	return p.files.Snapshot().Sources
}

// withModules adds to some declarations those of the modules that they call, at any depth. It evaluates nothing.
func (p *program) withModules(declared []*decl) []*decl {
	for i := 0; i < len(declared); i++ { // the list grows
		if d := declared[i]; d.root == moduleRoot {
			declared = append(declared, p.outline(d)...)
		}
	}
	return declared
}

// outline declares the blocks of a module once, whatever its for_each is. It gives none if the module cannot be read.
func (p *program) outline(d *decl) []*decl {
	f, diags := p.openModule(d)
	if diags.HasErrors() || len(p.modules) > maxModules {
		return nil
	}
	m := &module{prefix: d.address() + ".", dir: f.dir, caller: &instance{decl: d}}
	p.modules[m.prefix] = m
	_ = p.declareAll(m, f.bodies) // loading reports them
	return m.declared
}

// withoutLayout joins the tokens of a text, without comments, line ends, or commas that are only
// layout. Those are the commas between the items of an object, and before a closing bracket.
func withoutLayout(text string) string {
	tokens, _ := hclsyntax.LexConfig([]byte(text), "", hcl.InitialPos)
	tokens = slices.DeleteFunc(tokens, func(t hclsyntax.Token) bool {
		return t.Type == hclsyntax.TokenComment || t.Type == hclsyntax.TokenNewline
	})
	var b strings.Builder
	openBrackets := 0 // since the innermost open brace
	var outer []int   // that count for each enclosing brace
	for i, t := range tokens {
		switch t.Type {
		case hclsyntax.TokenOBrace:
			outer = append(outer, openBrackets)
			openBrackets = 0
		case hclsyntax.TokenCBrace:
			if last := len(outer) - 1; last >= 0 {
				openBrackets = outer[last]
				outer = outer[:last]
			}
		case hclsyntax.TokenOBrack, hclsyntax.TokenOParen:
			openBrackets++
		case hclsyntax.TokenCBrack, hclsyntax.TokenCParen:
			openBrackets--
		case hclsyntax.TokenComma:
			next := tokens[i+1].Type // there is one, because the last token marks the end of the text
			if openBrackets == 0 || next == hclsyntax.TokenCBrack || next == hclsyntax.TokenCParen {
				continue
			}
		}
		b.WriteString(string(t.Bytes) + " ")
	}
	return b.String()
}
