package language

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// Definitions takes sources apart, by address. It leaves out checks, texts,
// figures and remotes, which no number depends on.
func Definitions(sources map[string][]byte) (map[string]source.Definition, error) {
	stored := source.Stored{Snapshot: graph.Snapshot{Sources: sources}}
	p := &program{Request: source.Request{Source: stored}, files: newRecorder(stored), texts: map[string][]byte{}, decls: map[string]*decl{}}
	declared, diags := p.parse()
	if diags.HasErrors() {
		return nil, diags
	}
	text := func(r hcl.Range) string { return string(r.SliceBytes(p.texts[r.Filename])) + "\n" }
	definitions := map[string]source.Definition{}
	for _, d := range declared {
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
		tokens, _ := hclsyntax.LexConfig([]byte(def.Text), "", hcl.InitialPos)
		var meaning strings.Builder
		for _, t := range tokens {
			if t.Type != hclsyntax.TokenComment && t.Type != hclsyntax.TokenNewline && t.Type != hclsyntax.TokenComma {
				meaning.WriteString(string(t.Bytes) + " ")
			}
		}
		def.Meaning = meaning.String()
		definitions[d.address()] = def
	}
	return definitions, nil
}
