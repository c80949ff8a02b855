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
	add := func(l pipeline.Listing, address, stage, source string, rows *pipeline.Table) {
		g := tabulate(l, rows, t.label, stage == "")
		if g == nil {
			return
		}
		e := &exhibit{
			Grid: g, Title: l.Title, Caption: l.Caption, File: "tables/" + files[source].File, Flags: files[source].Flags, Address: address,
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
	for _, l := range run.UserTables {
		add(l.Listing, l.Address, "", l.Address, l.Rows)
	}
	for _, s := range run.Record.Stages {
		if kind := run.Shown[s.Address]; kind != nil {
			for _, l := range kind.Tables {
				if rows := run.Tables.Get(s.Address + "." + l.Table); rows != nil {
					add(l, s.Address+"."+l.Name, s.Address, s.Address+"."+l.Table, rows)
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

// What the report puts forward unless the user chooses.
const (
	maxFront      = 6 // figures
	maxOpenTables = 3 // of one title
	maxUnfolded   = 8 // exhibits in a report that folds nothing
)

// chooseFront picks the exhibits that lead the report, and opens the main tables.
func chooseFront(run *engine.Result, all []*exhibit) (front []*exhibit) {
	var figures []*exhibit
	tables := map[string][]*exhibit{}
	for _, e := range foremost(run, all) {
		if e.Grid == nil {
			figures = append(figures, e)
		} else {
			tables[e.quantity] = append(tables[e.quantity], e)
		}
	}
	for _, e := range all {
		same := tables[e.quantity]
		e.open = e.open || len(all) <= maxUnfolded || len(same) <= maxOpenTables && slices.Contains(same, e)
	}
	take := func(e *exhibit) {
		if !e.front {
			e.front, front = true, append(front, e)
		}
	}
	for _, subject := range run.Layout.Lead {
		for _, e := range all {
			if graph.Within(e.Address, subject) {
				take(e)
			}
		}
	}
	if run.Layout.Lead != nil || len(all) <= maxUnfolded {
		return front
	}
	if figures == nil {
		figures = slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.Grid != nil || e.open || e.moved })
	}
	for _, repeats := range []bool{false, true} { // one of each before a second of any
		for _, e := range figures {
			if len(front) < maxFront && (repeats || !slices.ContainsFunc(front, func(f *exhibit) bool { return f.topic == e.topic })) {
				take(e)
			}
		}
	}
	return slices.DeleteFunc(figures, func(e *exhibit) bool { return !e.front })
}

// firstOutlookRank parts estimates from what follows from them: a projected biomass does not replace an estimated one.
const firstOutlookRank = 50

// foremost lists the exhibits that their kinds put forward. One gives way to the same
// from a stage that uses its own, as a unit's biomass does to the whole stock's; and
// a cross-check gives way to the same from a stage behind a headline.
func foremost(run *engine.Result, all []*exhibit) []*exhibit {
	needs := map[string]func() graph.Origins{}
	for i := range run.Record.Stages {
		needs[run.Record.Stages[i].Address] = run.Record.Stages[i].Origins
	}
	var mark func(set map[string]bool, owners []string)
	mark = func(set map[string]bool, owners []string) {
		for _, owner := range owners {
			if origins := needs[owner]; origins != nil && !set[owner] {
				set[owner] = true
				mark(set, origins().Owners())
			}
		}
	}
	headlined := map[string]bool{}
	for _, o := range run.Record.Outputs {
		if o.Headline != nil {
			mark(headlined, o.Owners())
		}
	}
	type subject struct {
		quantity string
		outlook  bool
	}
	of := func(e *exhibit) subject { return subject{e.quantity, e.rank >= firstOutlookRank} }
	all = slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.quantity == "" || e.moved })
	behind := map[subject]map[string]bool{}
	for _, e := range all {
		if behind[of(e)] == nil {
			behind[of(e)] = map[string]bool{}
		}
		mark(behind[of(e)], needs[e.stage]().Owners())
	}
	all = slices.DeleteFunc(all, func(e *exhibit) bool { return behind[of(e)][e.stage] })
	main := map[subject]bool{}
	for _, e := range all {
		main[of(e)] = main[of(e)] || headlined[e.stage]
	}
	return slices.DeleteFunc(all, func(e *exhibit) bool { return main[of(e)] && !headlined[e.stage] })
}
