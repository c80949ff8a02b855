package language

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// Definitions takes sources apart, by address; a module's have no keys. It leaves
// out checks, texts, figures and remotes, which no number depends on.
func Definitions(sources map[string][]byte) (map[string]source.Definition, error) {
	p := newProgram(source.Request{Source: source.Stored{Snapshot: graph.Snapshot{Sources: sources}}})
	declared, diags := p.parse()
	if diags.HasErrors() {
		return nil, diags
	}
	text := func(r hcl.Range) string { return string(r.SliceBytes(p.texts[r.Filename])) + "\n" }
	definitions := map[string]source.Definition{}
	for i := 0; i < len(declared); i++ {
		d := declared[i]
		var def source.Definition
		switch d.root {
		case checkRoot, textRoot, figureRoot, remoteRoot:
			continue
		case localRoot:
			def.Text = "locals {\n" + text(d.local.SrcRange) + "}\n"
		case outputRoot:
			if value := d.block.Body.Attributes["value"]; value != nil {
				def.Text = `output "` + d.name + "\" {\n" + text(value.SrcRange) + "}\n"
			}
		default:
			def.Text = text(d.block.Range())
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
	p.declareAll(m, f.bodies)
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
	return p.files.seen.Sources
}

// meaning is a text's tokens, without comments or layout.
func meaning(text string) string {
	tokens, _ := hclsyntax.LexConfig([]byte(text), "", hcl.InitialPos)
	var b strings.Builder
	for _, t := range tokens {
		if t.Type != hclsyntax.TokenComment && t.Type != hclsyntax.TokenNewline && t.Type != hclsyntax.TokenComma {
			b.WriteString(string(t.Bytes) + " ")
		}
	}
	return b.String()
}
