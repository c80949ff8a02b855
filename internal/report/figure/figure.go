// Package figure draws a [pipeline.Figure] as SVG.
package figure

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Drawing is one picture. A figure with Split has one for each value.
type Drawing struct {
	Part string `json:"part,omitempty"` // the value of Split
	Wide bool   `json:"wide,omitempty"` // needs the whole width of a page
	SVG  []byte `json:"-"`
}

// The size of a picture with one panel, and the width of one with many.
const (
	width     = 360
	height    = 250
	wideWidth = 730
)

// maxParts limits the pictures of one figure, and the panels of one picture.
const maxParts = 120

// Setting is what a report adds to a figure.
type Setting struct {
	Of, Caveat string            // follow the title: "Georges Bank" and "[simulated]"
	Names      map[string]string // a reader's words for labels in the data
}

// Draw draws a figure that stands alone. The caveat follows its title.
func Draw(f pipeline.Figure, tables map[string]*pipeline.Table, caveat string) ([]Drawing, error) {
	return Setting{Caveat: caveat}.Draw(f, tables)
}

// Draw draws a figure, or nothing if its layers have no rows.
func (s Setting) Draw(f pipeline.Figure, tables map[string]*pipeline.Table) (drawings []Drawing, err error) {
	defer func() { // the library panics on ranges that it cannot scale
		if r := recover(); r != nil {
			drawings, err = nil, fmt.Errorf("%v", r)
		}
	}()
	layers, err := bind(f, tables, s.Names)
	if err != nil {
		return nil, err
	}
	parts := partition(layers, f.Split)
	if len(parts) > maxParts {
		return nil, fmt.Errorf("%q has more than %d values", f.Split, maxParts)
	}
	for _, part := range parts {
		panels := partition(part.layers, f.Panels)
		if len(panels) > maxParts {
			return nil, fmt.Errorf("%q has more than %d values", f.Panels, maxParts)
		}
		if len(panels) > 0 {
			d := picture(f, words.Join(" ", words.Join(": ", f.Title, words.Join(", ", s.Of, part.title)), s.Caveat), panels)
			d.Part = part.value
			drawings = append(drawings, d)
		}
	}
	return drawings, nil
}

func picture(f pipeline.Figure, title string, panels []subset) Drawing {
	columns, size := 1, vg.Point{X: width, Y: height}
	switch n := len(panels); {
	case n > 9:
		columns, size = 5, vg.Point{X: wideWidth, Y: 78}
	case n == 2 || n == 4:
		columns, size = 2, vg.Point{X: wideWidth, Y: 190}
	case n > 1:
		columns, size = 3, vg.Point{X: wideWidth, Y: 160}
	case f.Map:
		size = vg.Point{X: width, Y: 340}
	}
	rows := (len(panels) + columns - 1) / columns

	key := &legend{}
	plots := make([][]*plot.Plot, rows)
	for i := range plots {
		plots[i] = make([]*plot.Plot, columns)
	}
	var all []*plot.Plot
	var slanted vg.Length
	for i, panel := range panels {
		p, room := newPanel(panel, key, columns)
		plots[i/columns][i%columns], all, slanted = p, append(all, p), max(slanted, room)
	}
	if len(panels) > 9 { // many panels are the same thing in different years
		share(all, func(p *plot.Plot) *plot.Axis { return &p.X })
	}
	if f.SameY {
		share(all, func(p *plot.Plot) *plot.Axis { return &p.Y })
	}

	heading := wrap(title, titleStyle, size.X-8)
	top := vg.Length(len(heading))*titleStyle.Font.Size*1.25 + 6 + key.height(size.X)
	const labelRoom = 15
	size.Y = (size.Y+slanted)*vg.Length(rows) + top + labelRoom
	svg := vgsvg.New(size.X, size.Y)
	c := draw.New(svg)
	c.FillPolygon(paper, []vg.Point{c.Min, {X: c.Max.X}, c.Max, {Y: c.Max.Y}})
	for i, line := range heading {
		c.FillText(titleStyle, vg.Point{X: 4, Y: size.Y - 3 - vg.Length(i)*titleStyle.Font.Size*1.25}, line)
	}
	key.draw(draw.Crop(c, 0, 0, size.Y-top, -(top - key.height(size.X))))

	body := draw.Crop(c, labelRoom, -6, labelRoom, -top)
	xLabel, yLabel := axisLabels(f, panels[0].layers)
	c.FillText(axisStyle(0, draw.YBottom), vg.Point{X: body.Center().X + 10, Y: 3}, xLabel)
	c.FillText(axisStyle(math.Pi/2, draw.YTop), vg.Point{X: 2, Y: body.Center().Y + 6}, yLabel)
	canvases := plot.Align(plots, draw.Tiles{Rows: rows, Cols: columns, PadX: 8, PadY: 4}, body)
	for i, p := range all {
		area := canvases[i/columns][i%columns]
		if f.Map {
			equalScales(p, area)
		}
		p.Draw(area)
	}
	var out bytes.Buffer
	_, _ = svg.WriteTo(&out) // a buffer takes everything
	return Drawing{Wide: columns > 1, SVG: tidy(out.Bytes(), title, describe(f, panels))}
}

func wrap(text string, style draw.TextStyle, room vg.Length) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		last := &lines[len(lines)-1]
		if longer := words.Join(" ", *last, word); *last == "" || style.Width(longer) <= room {
			*last = longer
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

var (
	fontStyle  = regexp.MustCompile(`font-family:[^;]*;font-variant:[^;]*;font-weight:(\w+);font-style:normal;`)
	svgOpening = regexp.MustCompile(`(?s)^.*?(<svg .*?viewBox="[^"]*").*?>`)
)

// tidy drops the prologue, so that the picture can stand inside a page, and adds
// its text alternative and fonts that every system has.
func tidy(svg []byte, title, description string) []byte {
	svg = []byte(words.PrintableLines(string(svg))) // XML has no way to write a control character
	at := svgOpening.FindSubmatchIndex(svg)
	opening := fmt.Appendf(nil, `%s xmlns="http://www.w3.org/2000/svg" role="img" aria-label="%s" font-family="Liberation Sans,Arial,Helvetica,sans-serif">`,
		svg[at[2]:at[3]], html.EscapeString(words.Printable(title+". "+description)))
	return append(opening, fontStyle.ReplaceAll(svg[at[1]:], []byte("font-weight:$1;"))...)
}
