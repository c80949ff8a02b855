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

// exhibit is one picture or table on the page. The template reads its exported fields.
type exhibit struct {
	Number               int // figures and tables are numbered separately
	Title, Caption, File string
	Address              string        // stage.fit["MA"].biomass, figure.NAME or table.NAME
	SVG                  template.HTML // of a picture
	Wide                 bool          // the picture takes the whole width of the page
	Grid                 *grid         // of a table
	Flags                string        // of a table; a picture has them in its title

	topic    string // the title without the stage or the unit
	unit     string // the name of the fold that it goes in, such as "Georges Bank"
	section  string
	stage    string // the stage's address; empty for the user's own exhibit
	quantity string // what it shows, such as "biomass by year"; empty unless its kind marks it with Lead
	rank     int
	moved    bool // the user has moved it to another section
	front    bool // it is under "At a glance"
	open     bool // it is not folded
}

func (e *exhibit) isTable() bool { return e.Grid != nil }

// maxOpenParts is the most pictures that a user's split figure can have without being folded.
const maxOpenParts = 4

// listExhibits lists the pictures and tables in the order of their ranks, each with its section.
func listExhibits(run *engine.Result, t *titles, figures []*plate, index []indexRow) []*exhibit {
	all := append(pictureExhibits(t, figures), tableExhibits(run, t, index)...)
	for _, e := range all {
		section := t.section(e.Address, e.section)
		e.moved = e.section != "" && section != e.section
		e.section = section
	}
	slices.SortStableFunc(all, func(a, b *exhibit) int { return cmp.Compare(a.rank, b.rank) })
	return all
}

func pictureExhibits(t *titles, figures []*plate) (all []*exhibit) {
	for _, f := range figures {
		caption := f.captionWithLevel()
		for _, picture := range f.pictures {
			all = append(all, &exhibit{
				Title:    f.title(t, picture.Part),
				Caption:  caption,
				File:     picture.File,
				Address:  f.address,
				SVG:      template.HTML(picture.SVG), // the drawing library escapes all the text in a picture
				Wide:     picture.Wide,
				topic:    f.Title,
				unit:     cmp.Or(t.Names[picture.Part], f.unit),
				section:  f.Section,
				stage:    f.stage,
				quantity: f.leadQuantity(),
				rank:     f.Rank,
				open:     f.stage == "" && len(f.pictures) <= maxOpenParts,
			})
		}
	}
	return all
}

// leadQuantity names what a figure shows, by its first layer with both axes. It is
// empty unless the figure is marked with Lead.
func (p *plate) leadQuantity() string {
	i := slices.IndexFunc(p.Layers, func(l pipeline.Layer) bool { return l.X != "" && l.Y != "" })
	if !p.Lead || i < 0 {
		return ""
	}
	return p.Layers[i].Y + " by " + p.Layers[i].X
}

// statesLevel matches words such as "95% interval" and "95% confidence limits".
var statesLevel = words.Pattern(`\b95% (\w+ )?(interval|limit)`)

// captionWithLevel returns the figure's caption. If the figure draws limits from a
// standard error, and the caption does not give their level, it adds a sentence that does.
func (p *plate) captionWithLevel() string {
	usesSE := slices.ContainsFunc(p.Layers, func(l pipeline.Layer) bool { return l.SE != "" })
	if !usesSE || statesLevel().MatchString(p.Caption) {
		return p.Caption
	}
	return words.Join(" ", p.Caption, "Limits drawn from a standard error are 95% limits.")
}

// tableExhibits lists the user's tables, and then those of the stages that are shown.
func tableExhibits(run *engine.Result, t *titles, index []indexRow) (all []*exhibit) {
	files := map[string]string{} // by the table's address
	for _, row := range index {
		files[row.Address] = row.File
	}
	// source is the address of the table that has the rows. stage is empty for the user's table.
	add := func(l pipeline.Listing, address, stage, source string, flags graph.Flags) {
		isUsers := stage == ""
		g := tabulate(l, run.Tables.Get(source), t.label, isUsers)
		if g == nil {
			return
		}
		subject, unit := t.of(address, false), ""
		if !isUsers {
			subject, unit = t.subject(stage, l.Title)
		}
		e := &exhibit{
			Title:   words.Join(": ", l.Title, subject),
			Caption: l.Caption,
			File:    words.Enclose("tables/", files[source], ""),
			Address: address,
			Grid:    g,
			Flags:   t.caveat(flags),
			topic:   l.Title,
			unit:    unit,
			section: l.Section,
			stage:   stage,
			rank:    l.Rank,
			open:    isUsers,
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
		kind := run.Shown[s.Address]
		if kind == nil {
			continue
		}
		for _, l := range kind.Tables {
			if source := s.Address + "." + l.Table; run.Tables.Get(source) != nil {
				add(l, s.Address+"."+l.Name, s.Address, source, s.Carried)
			}
		}
	}
	return all
}
