package language

import (
	"github.com/hashicorp/hcl/v2/hclwrite"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files"
)

// Format lays a source file out canonically, in UTF-8. Its line ends are LF, unless all
// are CRLF, as they are in a checkout on Windows. A file with a syntax error is refused.
func Format(name string, data []byte) ([]byte, graph.Diagnostics) {
	p := newProgram(source.Request{})
	if _, diags := p.parseFile(name, data); diags.HasErrors() {
		return nil, diags
	}
	text := hclwrite.Format(p.Texts[name])
	if files.LineEnds(data) == "CRLF" {
		return files.WithCRLF(text), nil
	}
	return text, nil
}
