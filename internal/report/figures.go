package report

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// plate is a figure of one stage, or of the user's.
type plate struct {
	pipeline.Figure
	tables               map[string]*pipeline.Table
	setting              figure.Setting
	address, stage, unit string // the last two are empty for the user's
	file                 string // without an extension
	code                 pipeline.Hash

	pictures []picture
	err      error
}

// picture is a drawing with its file.
type picture struct {
	figure.Drawing
	File string `json:"file"`
}

func listFigures(run *engine.Result, t *titles, names fileNames) []*plate {
	var all []*plate
	flags, code := run.Record.Flags(), run.Record.Build.Digest
	for _, f := range run.UserFigures {
		all = append(all, &plate{
			Figure: f.Figure, tables: f.Tables, address: f.Address, file: names.take("figures/", f.Name), code: code,
			setting: figure.Setting{Of: t.of(f.Address, false), Caveat: words.Enclose("[", t.caveat(flags.Of(f.Owners())), "]"), Names: t.Names},
		})
	}
	for _, s := range run.Record.Stages {
		if run.Shown[s.Address] == nil {
			continue
		}
		for _, f := range run.Shown[s.Address].Figures {
			subject, unit := t.subject(s.Address, f.Title)
			p := &plate{
				Figure: f, tables: map[string]*pipeline.Table{}, file: names.take("figures/", s.Address+"."+f.Name), code: code,
				address: s.Address + "." + f.Name, stage: s.Address, unit: unit,
				setting: figure.Setting{Of: subject, Caveat: words.Enclose("[", t.caveat(s.Carried), "]"), Names: t.Names},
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

func (p *plate) hash() pipeline.Hash {
	tables := map[string]pipeline.Hash{}
	for name, t := range p.tables {
		tables[name] = t.Hash()
	}
	spec, _ := json.Marshal(p.Figure) // finite numbers and text
	data, _ := json.Marshal(tables)
	return pipeline.HashBytes(fmt.Appendf(nil, "%s %q %q %s %s", p.code, p.setting, p.file, spec, data))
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
		if drawings, p.err = p.setting.Draw(p.Figure, p.tables); p.err != nil {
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
