package language

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// folder is the parsed files of a module.
type folder struct {
	dir    string
	bodies []*hclsyntax.Body
	diags  graph.Diagnostics
}

// variables finds the variable blocks of a module. The names are in source order.
func (f *folder) variables() (names []string, byName map[string]*hclsyntax.Block) {
	byName = map[string]*hclsyntax.Block{}
	for _, body := range f.bodies {
		for _, b := range body.Blocks {
			if b.Type == "variable" && len(b.Labels) == 1 {
				names = append(names, b.Labels[0])
				byName[b.Labels[0]] = b
			}
		}
	}
	return names, byName
}

// openModule parses the folder that a module block names. Blocks that name the same folder share the result.
func (p *program) openModule(d *decl) (*folder, graph.Diagnostics) {
	a := d.attribute("source")
	if a == nil {
		return nil, p.Refuse(d.site(), finding.MissingArgument, `"source" is required. The module's folder, from this file's.`)
	}
	at := d.site().With(a.NameRange)
	v, diags := a.Expr.Value(nil)
	if diags.HasErrors() || !value.IsText(v) || v.AsString() == "" {
		return nil, p.Refuse(at, wrongModuleSource, `A module's source is a folder written out in quotes, such as "../modules/advice". To choose between modules, give each a for_each.`)
	}
	var remarks pipeline.Remarks
	dir, err := p.files.FindModule(&remarks, d.module.dir, v.AsString())
	if err != nil {
		return nil, p.FromErrorAt(at, err)
	}
	if diags := p.checkNesting(d, at, dir); diags != nil {
		return nil, diags
	}

	// The request may replace the files of one module block by a text of its own.
	id := dir
	replacement, isReplaced := p.Modules[graph.Block(d.address())]
	if isReplaced {
		id = graph.Block(d.address())
	}
	if f := p.folders[id]; f != nil {
		return f, f.diags
	}
	sources := map[string][]byte{id: replacement}
	if !isReplaced {
		var unreadable graph.Diagnostics
		sources, unreadable = p.readModule(at, dir)
		if unreadable != nil {
			return nil, unreadable
		}
	}
	f := &folder{dir: dir}
	f.bodies, f.diags = p.parseFiles(sources)
	for i := range f.diags {
		f.diags[i].Context = fmt.Sprintf("the source of %s (%v)", d.address(), diagnose.Place(d.block.DefRange()))
	}
	f.diags = append(f.diags, p.warningsAt(at, remarks)...)
	p.folders[id] = f
	return f, f.diags
}

// checkNesting refuses a module block whose folder is one of those that it is called from, or that is nested too deep.
func (p *program) checkNesting(d *decl, at diagnose.Site, dir string) graph.Diagnostics {
	calls := []string{fmt.Sprintf("%s (%v)", d.address(), diagnose.Place(at.At))} // the outermost first
	for m := d.module; m != nil; m = m.parent() {
		if m.caller != nil {
			caller := m.caller.decl
			calls = slices.Insert(calls, 0, fmt.Sprintf("%s (%v)", caller.address(), diagnose.Place(caller.block.DefRange())))
		}
		if m.dir == dir || p.sameFile(p.Source.Locate(m.dir), dir) {
			return p.Refuse(at, wrongModuleSource, "%s leads back to %s.\nRemove the call, or move what is shared to a folder of its own.", strings.Join(calls, " -> "), p.Source.Locate(dir))
		}
	}
	if len(calls) > maxModuleDepth {
		return p.Refuse(at, wrongModuleSource, "Modules are nested too deep. The limit is %d levels.", maxModuleDepth)
	}
	return nil
}

func (p *program) readModule(at diagnose.Site, dir string) (map[string][]byte, graph.Diagnostics) {
	sources, err := p.Source.Module(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, p.Refuse(at, wrongModuleSource, "There is no folder %s.\nA source is a local folder, and a relative one starts at the folder of the file that names it.", p.Source.Locate(dir))
	case err != nil:
		return nil, p.Refuse(at, finding.Unreadable, "%v.", err)
	case len(sources) == 0:
		return nil, p.Refuse(at, noPipeline, "%s contains no *.hcl file.", p.Source.Locate(dir))
	}
	return sources, nil
}

// sameFile reports whether a path on this machine is the pipeline's file of that name.
func (p *program) sameFile(path, name string) bool {
	return disk.SameFile(path, p.Source.Locate(name))
}
