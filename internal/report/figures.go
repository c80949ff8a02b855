package report

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// plate is a figure of one stage, or of the user's.
type plate struct {
	pipeline.Figure
	tables map[string]*pipeline.Table
	about  string // which stage, and any flags
	source string // the address to name in the caption
	file   string // without an extension
	code   pipeline.Hash

	pictures []picture
	err      error
}

// picture is a drawing with its file.
type picture struct {
	figure.Drawing
	File string `json:"file"`
}

func listFigures(run *engine.Result, names fileNames) []*plate {
	var all []*plate
	flags, code := run.Record.Flags(), run.Record.Build.Digest
	for _, f := range run.UserFigures {
		all = append(all, &plate{
			Figure: f.Figure, tables: f.Tables, source: "figure." + f.Name, file: names.take("figures/", f.Name), code: code,
			about: words.Enclose("[", flags.Of(f.Owners()).Brief(), "]"),
		})
	}
	for _, s := range run.Record.Stages {
		for _, f := range run.StageFigures[s.Address] {
			p := &plate{
				Figure: f, tables: map[string]*pipeline.Table{}, source: s.Address, file: names.take("figures/", s.Address+"."+f.Name), code: code,
				about: words.Join(" ", "("+stageName(s.Address)+")", words.Enclose("[", s.Carried.Brief(), "]")),
			}
			for _, l := range f.Layers {
				if t := run.Tables.Get(s.Address + "." + l.Table); t != nil {
					p.tables[l.Table] = t
				}
			}
			all = append(all, p)
		}
	}
	return all
}

// stageName reads "fit MA".
func stageName(address string) string {
	return strings.Join(append([]string{graph.Short(graph.Block(address))}, graph.Keys(address)...), " ")
}

func (p *plate) hash() pipeline.Hash {
	tables := map[string]pipeline.Hash{}
	for name, t := range p.tables {
		tables[name] = t.Hash()
	}
	spec, _ := json.Marshal(p.Figure) // finite numbers and text
	data, _ := json.Marshal(tables)
	return pipeline.HashBytes(fmt.Appendf(nil, "%s %q %q %s %s", p.code, p.about, p.file, spec, data))
}

// draw takes the old folder's pictures if they are of the same figure and data.
func (d *draft) draw(p *plate) error {
	hash := p.hash()
	pictures, reusable := d.old.Figures[hash]
	p.pictures = slices.Clone(pictures)
	for i, old := range p.pictures {
		state := d.old.Files[old.File]
		if reusable = reusable && filepath.IsLocal(old.File) && state.From == hash && d.intact(old.File, state); reusable {
			svg, err := os.ReadFile(filepath.Join(d.dir, old.File))
			p.pictures[i].SVG, reusable = svg, err == nil
		}
	}
	if !reusable {
		var drawings []figure.Drawing
		p.pictures = nil
		if drawings, p.err = figure.Draw(p.Figure, p.tables, p.about); p.err != nil {
			return nil
		}
		parts := fileNames{}
		for _, drawing := range drawings {
			file := p.file
			if drawing.Part != "" {
				file = parts.take(file+"@", drawing.Part)
			}
			p.pictures = append(p.pictures, picture{drawing, file + ".svg"})
		}
	}
	for _, picture := range p.pictures {
		if err := d.put(picture.File, hash, func() []byte { return picture.SVG }); err != nil {
			return err
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.Figures[hash] = p.pictures
	return nil
}
