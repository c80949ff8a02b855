package language

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/words"
)

// The first word of an address.
const (
	variableRoot = "var"
	localRoot    = "local"
	inputRoot    = "input"
	stageRoot    = "stage"
	outputRoot   = "output"
	checkRoot    = "check"
	textRoot     = "text"
	figureRoot   = "figure"
	tableRoot    = "table"
	reportRoot   = "report"
	remoteRoot   = "remote"
	moduleRoot   = "module"
)

var blockRoots = map[string]string{
	"variable": variableRoot, "locals": localRoot, "input": inputRoot, "stage": stageRoot,
	"output": outputRoot, "check": checkRoot, "text": textRoot, "figure": figureRoot, "remote": remoteRoot,
	"module": moduleRoot, "table": tableRoot, "report": reportRoot,
}

// decl is a top-level block, or one name in a locals block.
type decl struct {
	root, name string
	in         *module
	block      *hclsyntax.Block
	local      *hclsyntax.Attribute

	refs    []reference
	uses    []use
	inputs  []string // that it refers to, other than through a stage
	unsound bool     // refers to nothing, or is in a cycle
	broken  bool     // has an error, or depends on one
	used    bool     // something refers to it
	waits   bool     // is a stage, or depends on one

	value cty.Value // unless it waits
	node  *graph.Node
	stage *stageBlock

	call         *repetition // of a module block, whose refs are those of its for_each
	argumentRefs []reference // the rest of them
	given        *given      // of a module's variable
}

func (d *decl) address() string { return d.in.prefix + d.root + "." + d.name }

func (d *decl) site() diagnose.Site {
	if d.local != nil {
		return diagnose.Site{d.local.NameRange, "locals" + d.in.context()}
	}
	context := d.block.Type
	for _, label := range d.block.Labels {
		context += fmt.Sprintf(" %q", label)
	}
	return diagnose.Site{d.block.DefRange(), context + d.in.context()}
}

// parse returns the declarations in source order, or nil after a syntax error.
func (p *program) parse() ([]*decl, graph.Diagnostics) {
	sources, err := p.Source.Sources()
	if err != nil {
		return nil, graph.Invalidf("Cannot read the pipeline", "%v.", err)
	}
	maps.DeleteFunc(sources, func(name string, _ []byte) bool { return p.holdsVariables(name) })
	if len(sources) == 0 {
		return nil, graph.Invalidf("No pipeline", "%s holds no *.hcl file. Name the pipeline's folder, or start one with `pecten init`.", p.Source.Locate("."))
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
		p.files.Seen.Sources[name] = sources[name]
		body, ds := p.parseFile(name, sources[name])
		bodies, diags = append(bodies, body), append(diags, ds...)
	}
	return bodies, diags
}

func (p *program) declareAll(m *module, bodies []*hclsyntax.Body) (diags graph.Diagnostics) {
	for _, body := range bodies {
		for _, a := range syntax.Attributes(body) {
			diags = append(diags, p.Invalid(diagnose.Site{At: a.NameRange}, "Argument outside a block",
				"Put %q in a locals block. A file of variable values must be named *.vars.hcl, or be kept in another folder.", a.Name)...)
		}
		for _, block := range body.Blocks {
			found, ds := p.declare(m, block)
			if m.declared, diags = append(m.declared, found...), append(diags, ds...); block.Type == outputRoot {
				m.outputs = append(m.outputs, found...)
			}
		}
	}
	return diags
}

func (p *program) parseFile(name string, data []byte) (*hclsyntax.Body, graph.Diagnostics) {
	text, _, err := files.DecodeText(data, "")
	if err != nil {
		return nil, graph.Invalidf("Cannot read the pipeline", "%s: %v.", name, err)
	}
	p.Texts[name] = text
	file, diags := hclsyntax.ParseConfig(text, name, hcl.InitialPos)
	body, _ := file.Body.(*hclsyntax.Body)
	return body, p.FromHCL(diags, "")
}

func (p *program) declare(m *module, block *hclsyntax.Block) (found []*decl, diags graph.Diagnostics) {
	root, known := blockRoots[block.Type]
	at := diagnose.Site{At: block.DefRange()}
	if root == remoteRoot && m.caller != nil {
		return nil, p.Invalid(at, "Remote in a module", "Put the remote block in the pipeline's own folder, and pass the input to the module.")
	}
	if !known {
		types := slices.Sorted(maps.Keys(blockRoots))
		return nil, p.Invalid(at, "Unknown block", "There is no block %q.%s The blocks are %s.", block.Type, words.Suggest(block.Type, types), words.List(types, len(types)))
	}
	labels := map[string][]string{localRoot: {}, reportRoot: {}, stageRoot: {`"kind"`, `"name"`}}[root]
	if labels == nil {
		labels = []string{`"name"`}
	}
	if len(block.Labels) != len(labels) {
		return nil, p.Invalid(at, "Wrong number of labels", "Write %s { … }.", strings.Join(append([]string{block.Type}, labels...), " "))
	}

	if root == localRoot {
		for _, a := range syntax.Attributes(block.Body) {
			found = append(found, &decl{root: root, name: a.Name, in: m, local: a})
		}
		for _, inner := range block.Body.Blocks {
			diags = append(diags, p.Invalid(diagnose.Site{inner.DefRange(), "locals"}, "Block in locals", "Write %s = { … }, with an equals sign.", inner.Type)...)
		}
	} else {
		name := "layout" // of the one report block
		if len(labels) > 0 {
			name = block.Labels[len(labels)-1]
		}
		found = []*decl{{root: root, name: name, in: m, block: block}}
	}
	found = slices.DeleteFunc(found, func(d *decl) bool {
		switch first := p.decls[d.address()]; {
		case !hclsyntax.ValidIdentifier(d.name):
			diags = append(diags, p.Invalid(d.site(), "Invalid name", "A name starts with a letter and has only letters, digits, underscores and hyphens.")...)
		case first != nil && root == reportRoot:
			diags = append(diags, p.Invalid(d.site(), "Declared twice", "A folder has one report block, and there is one at %v.", diagnose.Place(first.site().At))...)
		case first != nil:
			diags = append(diags, p.Invalid(d.site(), "Declared twice", "%s is already declared at %v.", d.address(), diagnose.Place(first.site().At))...)
		default:
			p.decls[d.address()] = d
			return false
		}
		return true
	})
	return found, diags
}
