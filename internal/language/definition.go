package language

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// Definitions takes sources apart, by address; a module's have no keys. It leaves
// out checks, the report's blocks and remotes, which no number depends on.
func Definitions(sources map[string][]byte) (map[string]source.Definition, error) {
	p := newProgram(source.Request{Source: source.Stored{Snapshot: graph.Snapshot{Sources: sources}}})
	declared, diags := p.parse()
	if diags.HasErrors() {
		return nil, diags
	}
	text := func(r hcl.Range) string { return string(r.SliceBytes(p.Texts[r.Filename])) + "\n" }
	definitions := map[string]source.Definition{}
	for i := 0; i < len(declared); i++ {
		d := declared[i]
		var def source.Definition
		switch d.root {
		case checkRoot, textRoot, figureRoot, tableRoot, reportRoot, remoteRoot:
			continue
		case localRoot:
			def.Written = " " + text(d.local.SrcRange)
			def.Text = "locals {\n" + def.Written + "}\n"
		case outputRoot:
			if value := d.block.Body.Attributes["value"]; value != nil {
				def.Text = `output "` + d.name + "\" {\n" + text(value.SrcRange) + "}\n"
			}
			def.Written = text(d.block.Range())
			for _, name := range []string{"se", "low", "high", "unit"} {
				if a := d.block.Body.Attributes[name]; a != nil {
					def.Besides += meaning(text(a.SrcRange))
				}
			}
		default:
			def.Written = text(d.block.Range())
			def.Text = def.Written
		}
		if d.root == moduleRoot {
			declared = append(declared, p.outline(d)...)
		}
		def.Meaning = meaning(def.Text)
		if d.root == variableRoot && d.in.caller != nil { // not its description
			def.Meaning = ""
			for _, name := range []string{"type", "default"} {
				if a := d.block.Body.Attributes[name]; a != nil {
					def.Meaning += meaning(text(a.SrcRange))
				}
			}
		}
		definitions[d.address()] = def
	}
	return definitions, nil
}

// outline declares the blocks of a module once, whatever its for_each. It gives none if it cannot be read.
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

// Sources reads the *.hcl files of a pipeline and of the modules that it calls, as far as they can be parsed.
func Sources(from source.Source) map[string][]byte {
	p := newProgram(source.Request{Source: from})
	declared, _ := p.parse()
	for i := 0; i < len(declared); i++ {
		if declared[i].root == moduleRoot {
			declared = append(declared, p.outline(declared[i])...)
		}
	}
	return p.files.Seen.Sources
}

// meaning is a text's tokens, without comments or layout. A comma is layout
// where a line's end would do as well, in an object, and before a closing bracket.
func meaning(text string) string {
	tokens, _ := hclsyntax.LexConfig([]byte(text), "", hcl.InitialPos)
	tokens = slices.DeleteFunc(tokens, func(t hclsyntax.Token) bool {
		return t.Type == hclsyntax.TokenComment || t.Type == hclsyntax.TokenNewline
	})
	var b strings.Builder
	lists := 0 // the brackets that are open since the last brace
	var outer []int
	for i, t := range tokens {
		switch t.Type {
		case hclsyntax.TokenOBrace:
			outer, lists = append(outer, lists), 0
		case hclsyntax.TokenCBrace:
			if n := len(outer) - 1; n >= 0 {
				outer, lists = outer[:n], outer[n]
			}
		case hclsyntax.TokenOBrack, hclsyntax.TokenOParen:
			lists++
		case hclsyntax.TokenCBrack, hclsyntax.TokenCParen:
			lists--
		case hclsyntax.TokenComma: // the last token is the end of the text
			if next := tokens[i+1].Type; lists == 0 || next == hclsyntax.TokenCBrack || next == hclsyntax.TokenCParen {
				continue
			}
		}
		b.WriteString(string(t.Bytes) + " ")
	}
	return b.String()
}
