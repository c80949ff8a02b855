package language

import (
	"github.com/hashicorp/hcl/v2/hclwrite"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
)

// Format lays a source file out canonically, in UTF-8 with \n line ends. A file
// with a syntax error is refused.
func Format(name string, data []byte) ([]byte, graph.Diagnostics) {
	p := newProgram(source.Request{})
	if _, diags := p.parseFile(name, data); diags.HasErrors() {
		return nil, diags
	}
	return hclwrite.Format(p.Texts[name]), nil
}
