package report

import (
	"cmp"
	"html/template"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// exhibit is one picture or table on the page.
type exhibit struct {
	Number               int
	Title, Caption, File string
	Address              string // stage.fit["MA"].biomass, figure.NAME or table.NAME
	SVG                  template.HTML
	Wide                 bool
	Grid                 *grid
	Flags                string // of a table; a picture has them in its title

	topic, unit, section string
	stage                string // empty for the user's own
	quantity             string // what it is of, if its kind puts it forward
	rank                 int
	moved                bool // by the user, to another section
	front, open          bool
}

// maxOpenParts is the most pictures of a user's split figure that are not folded.
const maxOpenParts = 4

// listExhibits puts the pictures and tables in the order of their ranks.
func listExhibits(run *engine.Result, t *titles, figures []*plate, index []indexRow) (all []*exhibit) {
	for _, f := range figures {
		for _, picture := range f.pictures {
			e := &exhibit{
				// The drawing library escapes all the text in a picture.
				SVG: template.HTML(picture.SVG), Wide: picture.Wide, Caption: f.Caption, File: picture.File, Address: f.address,
				Title: words.Join(": ", f.Title, words.Join(", ", f.setting.Of, t.label(picture.Part))),
				topic: f.Title, unit: cmp.Or(t.Names[picture.Part], f.unit), section: f.Section, stage: f.stage, rank: f.Rank,
				open: f.stage == "" && len(f.pictures) <= maxOpenParts,
			}
			if i := slices.IndexFunc(f.Layers, func(l pipeline.Layer) bool { return l.X != "" && l.Y != "" }); f.Lead && i >= 0 {
				e.quantity = f.Layers[i].Y + " by " + f.Layers[i].X
			}
			all = append(all, e)
		}
	}
	files := map[string]indexRow{}
	for _, row := range index {
		files[row.Address] = row
	}
	add := func(l pipeline.Listing, address, stage, source string, flags graph.Flags) {
		g := tabulate(l, run.Tables.Get(source), t.label, stage == "")
		if g == nil {
			return
		}
		e := &exhibit{
			Grid: g, Title: words.Join(": ", l.Title, t.of(address, false)), Caption: l.Caption, File: words.Enclose("tables/", files[source].File, ""), Flags: t.caveat(flags), Address: address,
			topic: l.Title, section: l.Section, stage: stage, rank: l.Rank, open: stage == "",
		}
		if stage != "" {
			subject, unit := t.subject(stage, l.Title)
			e.Title, e.unit = words.Join(": ", l.Title, subject), unit
		}
		if l.Lead {
			e.quantity = l.Title
		}
		all = append(all, e)
	}
	flags := run.Record.Flags()
	for _, l := range run.UserTables {
		add(l.Listing, l.Address, "", l.Address, flags.Of(l.Owners()))
	}
	for _, s := range run.Record.Stages {
		if kind := run.Shown[s.Address]; kind != nil {
			for _, l := range kind.Tables {
				if source := s.Address + "." + l.Table; run.Tables.Get(source) != nil {
					add(l, s.Address+"."+l.Name, s.Address, source, s.Carried)
				}
			}
		}
	}
	for _, e := range all {
		section := t.section(e.Address, e.section)
		e.section, e.moved = section, section != e.section && e.section != ""
	}
	slices.SortStableFunc(all, func(a, b *exhibit) int { return cmp.Compare(a.rank, b.rank) })
	return all
}
