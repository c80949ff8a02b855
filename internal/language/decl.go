package language

import (
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
)

// The root of a declaration is the first word of its address, such as var in var.m.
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

// blockRoots gives the root for each type of top-level block.
var blockRoots = map[string]string{
	"variable": variableRoot,
	"locals":   localRoot,
	"input":    inputRoot,
	"stage":    stageRoot,
	"output":   outputRoot,
	"check":    checkRoot,
	"text":     textRoot,
	"figure":   figureRoot,
	"table":    tableRoot,
	"report":   reportRoot,
	"remote":   remoteRoot,
	"module":   moduleRoot,
}

// decl is a declaration: a top-level block, or one name in a locals block.
// Each instance of a module has its own declarations.
type decl struct {
	root, name string
	module     *module              // that contains it
	block      *hclsyntax.Block     // nil for a local
	local      *hclsyntax.Attribute // nil for a block

	refs       []reference
	uses       []use
	inputs     []string // the addresses of the inputs that it depends on, other than through a stage
	unresolved bool     // it refers to a name that is not declared, or is in a cycle
	broken     bool     // it has an error, or depends on a declaration that has one
	used       bool     // something refers to it
	waits      bool     // it is a stage, or depends on one

	value cty.Value // final unless it waits
	node  *graph.Node

	stage        *stageBlock     // of a stage block, once its instances are known
	call         *repetition     // of a module block, once its instances are known
	argumentRefs []reference     // of a module block: those in its arguments; refs has only those in its for_each
	argument     *moduleArgument // of a module's variable, if the caller gives it
}

func (d *decl) address() string { return d.module.prefix + d.root + "." + d.name }

func (d *decl) site() diagnose.Site {
	if d.local != nil {
		return diagnose.Site{At: d.local.NameRange, Context: "locals" + d.module.context()}
	}
	context := d.block.Type
	for _, label := range d.block.Labels {
		context += fmt.Sprintf(" %q", label)
	}
	return diagnose.Site{At: d.block.DefRange(), Context: context + d.module.context()}
}

func (d *decl) isModuleVariable() bool { return d.root == variableRoot && d.module.caller != nil }

// attribute is the block's argument of that name, or nil.
func (d *decl) attribute(name string) *hclsyntax.Attribute { return d.block.Body.Attributes[name] }

// isInArgument reports whether a range is inside the block's argument of that name.
func (d *decl) isInArgument(name string, at hcl.Range) bool {
	a := d.attribute(name)
	return a != nil && a.SrcRange.Overlaps(at)
}
