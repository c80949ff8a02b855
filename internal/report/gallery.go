package report

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
)

// Gallery gives the figures of a run's report, without a results folder.
type Gallery struct {
	runID   string
	titles  *titles
	figures []*plate
}

// Picture is a figure, or one part of a figure that is split.
type Picture struct {
	Address string `json:"address"`
	Part    string `json:"part"`  // the value of the column that splits the figure
	Title   string `json:"title"` // with the caveat, as in the picture
	Caption string `json:"caption"`
	SVG     string `json:"svg,omitempty"`
	PNG     []byte `json:"png,omitempty"`
}

// NewGallery finds a run's figures, and reads their tables.
func NewGallery(run *engine.Result) *Gallery {
	t := newTitles(run)
	return &Gallery{runID: run.Record.ID, titles: t, figures: listFigures(run, t, fileNames{})}
}

// List describes the pictures that an address covers, without their SVG and PNG. An
// empty address covers all. The warnings are figures that could not be drawn.
func (g *Gallery) List(address string) (pictures []Picture, warnings graph.Diagnostics, err error) {
	figures := g.figures
	if address != "" {
		figures, err = g.within(address)
	}
	pictures = []Picture{}
	for _, f := range figures {
		drawings, err := f.setting.Draw(f.Figure, f.tables) // only drawing shows which parts have rows
		if err != nil {
			warnings = append(warnings, graph.WarningOf(notDrawn.About(f.file).Finding("%s: %v", f.address, err)))
		}
		for _, d := range drawings {
			pictures = append(pictures, g.describe(f, d))
		}
	}
	return pictures, warnings, err
}

// Draw draws the figure at an address, and returns its flags. There is at least one picture, or else an error.
func (g *Gallery) Draw(address string) ([]Picture, graph.Flags, error) {
	figures, err := g.within(address)
	if err != nil {
		return nil, nil, err
	}
	if len(figures) > 1 {
		return nil, nil, finding.WrongUsage.Invalidf("", "%s has several figures.\nName one, such as %s.", address, words.List(addressesOf(figures), 12))
	}
	f := figures[0]
	drawings, err := f.setting.DrawWithPNG(f.Figure, f.tables)
	if err != nil {
		return nil, nil, noPicture.Failf("%s cannot be drawn: %v.", f.address, err)
	}
	if len(drawings) == 0 {
		return nil, nil, noPicture.Failf("In run %s, %s has no rows to draw.", g.runID, f.address)
	}
	var pictures []Picture
	for _, d := range drawings {
		p := g.describe(f, d)
		p.SVG = string(d.SVG)
		p.PNG = d.PNG
		pictures = append(pictures, p)
	}
	return pictures, f.flags, nil
}

// within lists the figures that an address covers. It is an error if there is none.
func (g *Gallery) within(address string) ([]*plate, error) {
	known := addressesOf(g.figures)
	address = graph.Qualify(graph.Canonical(address), known)
	figures := slices.DeleteFunc(slices.Clone(g.figures), func(f *plate) bool { return !graph.Within(f.address, address) })
	if len(figures) == 0 {
		return nil, finding.UnknownAddress.Invalidf("", "Run %s has no figure %s.%s\n`pecten show --figure` lists its figures.", g.runID, address, words.Suggest(address, known))
	}
	return figures, nil
}

func (g *Gallery) describe(f *plate, d figure.Drawing) Picture {
	title := words.Join(" ", f.title(g.titles, d.Part), f.setting.Caveat)
	return Picture{Address: f.address, Part: d.Part, Title: title, Caption: f.captionWithLevel()}
}

func addressesOf(figures []*plate) (addresses []string) {
	for _, f := range figures {
		addresses = append(addresses, f.address)
	}
	return addresses
}
