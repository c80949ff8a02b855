package language

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/words"
)

// parse returns the pipeline's own declarations in source order, or nil after a syntax error.
func (p *program) parse() ([]*decl, graph.Diagnostics) {
	sources, err := p.Source.Sources()
	if err != nil {
		return nil, graph.ErrorsOf(finding.Unreadable.Invalidf("", "%v.", err))
	}
	maps.DeleteFunc(sources, func(name string, _ []byte) bool { return p.isVariableFile(name) })
	if len(sources) == 0 {
		return nil, graph.ErrorsOf(noPipeline.Invalidf("", "%s contains no *.hcl file.\nName the pipeline's folder, or start one with `pecten init`.", p.Source.Locate(".")))
	}
	bodies, diags := p.parseFiles(sources)
	if diags.HasErrors() {
		return nil, diags
	}
	own := &module{dir: ".", copies: 1, declared: []*decl{}}
	p.modules[""] = own
	diags = append(diags, p.declareAll(own, bodies)...)
	return own.declared, diags
}

// parseFiles parses the sources of one folder, and keeps them for the run's record.
func (p *program) parseFiles(sources map[string][]byte) (bodies []*hclsyntax.Body, diags graph.Diagnostics) {
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		p.files.AddSource(name, sources[name])
		body, fileDiags := p.parseFile(name, sources[name])
		bodies = append(bodies, body)
		diags = append(diags, fileDiags...)
	}
	return bodies, diags
}

func (p *program) parseFile(name string, data []byte) (*hclsyntax.Body, graph.Diagnostics) {
	text, _, err := files.DecodeText(data, "")
	if err != nil {
		return nil, graph.ErrorsOf(finding.Unreadable.Invalidf("", "%s: %v.", name, err))
	}
	p.Texts[name] = text
	file, diags := hclsyntax.ParseConfig(text, name, hcl.InitialPos)
	body, _ := file.Body.(*hclsyntax.Body)
	return body, p.FromParser(diags)
}

// declareAll adds the declarations of some parsed files to a module.
func (p *program) declareAll(m *module, bodies []*hclsyntax.Body) (diags graph.Diagnostics) {
	for _, body := range bodies {
		for _, a := range syntax.Attributes(body) {
			diags = append(diags, p.Refuse(diagnose.Site{At: a.NameRange}, finding.WrongBlock,
				"%q is outside any block.\nPut it in a locals block. A file of variable values must be named *.vars.hcl, or be kept in another folder.", a.Name)...)
		}
		for _, block := range body.Blocks {
			found, blockDiags := p.declarationsIn(m, block)
			diags = append(diags, blockDiags...)
			for _, d := range found {
				diags = append(diags, p.declare(d)...)
			}
		}
	}
	return diags
}

// declarationsIn returns the declaration that a block makes, or one for each name of a locals block.
func (p *program) declarationsIn(m *module, block *hclsyntax.Block) (found []*decl, diags graph.Diagnostics) {
	if diags := p.checkHeader(m, block); diags != nil {
		return nil, diags
	}
	root := blockRoots[block.Type]
	if root != localRoot {
		name := "layout" // for the report block, which has no label
		if n := len(block.Labels); n > 0 {
			name = block.Labels[n-1]
		}
		return []*decl{{root: root, name: name, module: m, block: block}}, nil
	}
	for _, a := range syntax.Attributes(block.Body) {
		found = append(found, &decl{root: root, name: a.Name, module: m, local: a})
	}
	for _, inner := range block.Body.Blocks {
		at := diagnose.Site{At: inner.DefRange(), Context: "locals"}
		diags = append(diags, p.Refuse(at, finding.WrongBlock, "A locals block contains only arguments.\nWrite %s = { … }, with an equals sign.", inner.Type)...)
	}
	return found, diags
}

// checkHeader checks the type and the labels of a top-level block.
func (p *program) checkHeader(m *module, block *hclsyntax.Block) graph.Diagnostics {
	at := diagnose.Site{At: block.DefRange()}
	root, known := blockRoots[block.Type]
	if !known {
		types := slices.Sorted(maps.Keys(blockRoots))
		return p.Refuse(at, finding.WrongBlock, "There is no block %q.%s The blocks are %s.", block.Type, words.Suggest(block.Type, types), words.List(types, len(types)))
	}
	if root == remoteRoot && m.caller != nil {
		return p.Refuse(at, finding.WrongBlock, "A module cannot have a remote block.\nPut it in the pipeline's own folder, and pass the input to the module.")
	}
	labels := []string{`"name"`}
	switch root {
	case localRoot, reportRoot:
		labels = nil
	case stageRoot:
		labels = []string{`"kind"`, `"name"`}
	}
	if len(block.Labels) != len(labels) {
		header := append([]string{block.Type}, labels...)
		return p.Refuse(at, finding.WrongBlock, "The block has the wrong number of labels.\nWrite %s { … }.", strings.Join(header, " "))
	}
	return nil
}

// declare adds a declaration to its module, unless its name is invalid or taken.
func (p *program) declare(d *decl) graph.Diagnostics {
	switch first := p.decls[d.address()]; {
	case !hclsyntax.ValidIdentifier(d.name):
		return p.Refuse(d.site(), finding.WrongBlock, "The name is not valid. A name starts with a letter and has only letters, digits, underscores and hyphens.")
	case first != nil && d.root == reportRoot:
		return p.Refuse(d.site(), declaredTwice, "A folder has one report block, and there is one at %v.", diagnose.Place(first.site().At))
	case first != nil:
		return p.Refuse(d.site(), declaredTwice, "%s is already declared at %v.", d.address(), diagnose.Place(first.site().At))
	}
	p.decls[d.address()] = d
	d.module.declared = append(d.module.declared, d)
	if d.root == outputRoot {
		d.module.outputs = append(d.module.outputs, d)
	}
	return nil
}
