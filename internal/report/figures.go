package report

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// plate is a stage's or the user's figure with all that is needed to draw it, and then its pictures.
type plate struct {
	pipeline.Figure
	tables      map[string]*pipeline.Table
	setting     figure.Setting
	address     string
	flags       graph.Flags
	stage, unit string        // empty for the user's figure
	file        string        // without an extension
	code        pipeline.Hash // the digest of the code that draws it

	pictures []picture
	err      error // why it could not be drawn
}

// picture is a drawing with its file.
type picture struct {
	figure.Drawing
	File string `json:"file"`
}

// listFigures lists the user's figures, and then those of the stages that are shown.
func listFigures(run *engine.Result, t *titles, names fileNames) []*plate {
	var all []*plate
	flags := run.Record.Flags()
	setting := func(subject string, flags graph.Flags) figure.Setting {
		return figure.Setting{Of: subject, Caveat: words.Enclose("[", t.caveat(flags), "]"), Names: t.Names}
	}
	for _, f := range run.UserFigures {
		carried := flags.Of(f.Owners())
		all = append(all, &plate{
			Figure:  f.Figure,
			tables:  f.Tables,
			setting: setting(t.of(f.Address, false), carried),
			address: f.Address,
			flags:   carried,
			file:    names.take("figures/", f.Name),
			code:    run.Record.Build.Digest,
		})
	}
	for _, s := range run.Record.Stages {
		if run.Shown[s.Address] == nil {
			continue
		}
		for _, f := range run.Shown[s.Address].Figures {
			tables := map[string]*pipeline.Table{}
			for _, l := range f.Layers {
				if table := run.Tables.Get(s.Address + "." + l.Table); table != nil {
					tables[l.Table] = table
				}
			}
			f.Caption = withPercentages(f.Caption, s.Arguments)
			address := s.Address + "." + f.Name
			subject, unit := t.subject(s.Address, f.Title)
			all = append(all, &plate{
				Figure:  f,
				tables:  tables,
				setting: setting(subject, s.Carried),
				address: address,
				flags:   s.Carried,
				stage:   s.Address,
				unit:    unit,
				file:    names.take("figures/", address),
				code:    run.Record.Build.Digest,
			})
		}
	}
	return all
}

// title is the heading of one part of a figure, without its caveat.
func (p *plate) title(t *titles, part string) string {
	return words.Join(": ", p.Title, words.Join(", ", p.setting.Of, t.label(part)))
}

// withPercentages replaces each {name%} in a caption with that argument as a percentage.
func withPercentages(caption string, arguments []graph.Argument) string {
	for _, a := range arguments {
		if fraction, err := strconv.ParseFloat(a.Value, 64); err == nil {
			caption = strings.ReplaceAll(caption, "{"+a.Name+"%}", fmt.Sprintf("%.10g%%", 100*fraction))
		}
	}
	return caption
}

// hash covers everything that the pictures depend on.
func (p *plate) hash() pipeline.Hash {
	tables := map[string]pipeline.Hash{}
	for name, t := range p.tables {
		tables[name] = t.Hash()
	}
	spec, _ := json.Marshal(p.Figure) // finite numbers and text cannot fail
	data, _ := json.Marshal(tables)
	return pipeline.HashBytes(fmt.Appendf(nil, "%s %q %q %s %s", p.code, p.setting, p.file, spec, data))
}

// draw writes a figure's pictures. It reuses the old folder's if they were made from
// the same figure and data. A figure that cannot be drawn sets p.err, and is not an error.
func (d *draft) draw(p *plate) error {
	hash := p.hash()
	if pictures, ok := d.oldPictures(hash); ok {
		p.pictures = pictures
	} else {
		p.pictures, p.err = p.drawPictures()
	}
	if p.err != nil {
		return nil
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

// oldPictures reads the pictures of a figure from the old folder. It reports false unless all are there and unchanged.
func (d *draft) oldPictures(hash pipeline.Hash) ([]picture, bool) {
	listed, ok := d.old.Figures[hash]
	if !ok {
		return nil, false
	}
	pictures := slices.Clone(listed)
	for i, old := range pictures {
		state := d.old.Files[old.File]
		if !filepath.IsLocal(old.File) || state.From != hash || !d.intact(old.File, state) {
			return nil, false
		}
		svg, err := os.ReadFile(filepath.Join(d.dir, old.File))
		if err != nil {
			return nil, false
		}
		pictures[i].SVG = svg
	}
	return pictures, true
}

// drawPictures draws the figure, and names a file for each of its parts.
func (p *plate) drawPictures() (pictures []picture, err error) {
	drawings, err := p.setting.Draw(p.Figure, p.tables)
	if err != nil {
		return nil, err
	}
	names := fileNames{}
	for _, drawing := range drawings {
		file := p.file
		if drawing.Part != "" {
			file = names.take(file+"@", drawing.Part)
		}
		pictures = append(pictures, picture{drawing, file + ".svg"})
	}
	return pictures, nil
}
