// Package figure draws a [pipeline.Figure] as SVG, and also as PNG.
package figure

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Drawing is one picture. A figure with Split has one for each value.
type Drawing struct {
	Part string `json:"part,omitempty"` // the value of Split
	Wide bool   `json:"wide,omitempty"` // needs the whole width of a page
	SVG  []byte `json:"-"`
	PNG  []byte `json:"-"` // only from [Setting.DrawWithPNG]
}

// The size of a picture with one panel, and the width of one with many.
const (
	width     = 360
	height    = 250
	wideWidth = 730
)

// pngDPI is the resolution of a PNG, in dots per inch. It is what journals ask for.
const pngDPI = 300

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
func (s Setting) Draw(f pipeline.Figure, tables map[string]*pipeline.Table) ([]Drawing, error) {
	return s.draw(f, tables, false)
}

// DrawWithPNG is like [Setting.Draw], and also gives each picture as PNG, which is much slower.
func (s Setting) DrawWithPNG(f pipeline.Figure, tables map[string]*pipeline.Table) ([]Drawing, error) {
	return s.draw(f, tables, true)
}

func (s Setting) draw(f pipeline.Figure, tables map[string]*pipeline.Table, withPNG bool) (drawings []Drawing, err error) {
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
			subject := words.Join(", ", s.Of, part.title)
			title := words.Join(" ", words.Join(": ", f.Title, subject), s.Caveat)
			d := picture(f, title, panels, withPNG)
			d.Part = part.value
			drawings = append(drawings, d)
		}
	}
	return drawings, nil
}

// manyPanels is the number of panels above which they are small and share an x
// axis, because so many usually show the same thing in different years.
const manyPanels = 9

// panelGrid returns the number of columns for n panels, and the size of one row of them.
func panelGrid(n int, isMap bool) (columns int, rowSize vg.Point) {
	switch {
	case n > manyPanels:
		return 5, vg.Point{X: wideWidth, Y: 78}
	case n == 2 || n == 4:
		return 2, vg.Point{X: wideWidth, Y: 190}
	case n > 1:
		return 3, vg.Point{X: wideWidth, Y: 160}
	case isMap:
		return 1, vg.Point{X: width, Y: 340}
	}
	return 1, vg.Point{X: width, Y: height}
}

// picture draws a grid of panels, under a title and a legend.
func picture(f pipeline.Figure, title string, panels []subset, withPNG bool) Drawing {
	columns, rowSize := panelGrid(len(panels), f.Map)
	rows := (len(panels) + columns - 1) / columns
	grid := make([][]*plot.Plot, rows)
	for i := range grid {
		grid[i] = make([]*plot.Plot, columns)
	}

	key := &legend{}
	var plots []*plot.Plot
	var slantRoom vg.Length // the extra height that slanted labels need
	for i, panel := range panels {
		p, room := newPanel(panel, key, columns)
		grid[i/columns][i%columns] = p
		plots = append(plots, p)
		slantRoom = max(slantRoom, room)
	}
	if len(panels) > manyPanels {
		shareAxis(plots, func(p *plot.Plot) *plot.Axis { return &p.X })
	}
	if f.SameY {
		shareAxis(plots, func(p *plot.Plot) *plot.Axis { return &p.Y })
	}

	const labelRoom = 15 // for the label of an axis
	head := newHeader(title, key, rowSize.X)
	totalHeight := (rowSize.Y+slantRoom)*vg.Length(rows) + head.height + labelRoom
	var bitmap vgimg.PngCanvas
	var copies []vg.Canvas
	if withPNG {
		bitmap.Canvas = vgimg.NewWith(vgimg.UseWH(head.width, totalHeight), vgimg.UseDPI(pngDPI))
		copies = append(copies, bitmap)
	}
	svg, c := head.newCanvas(totalHeight, copies...)
	body := draw.Crop(c, labelRoom, -6, labelRoom, -head.height)
	xLabel, yLabel := axisLabels(f, panels[0].layers)
	c.FillText(axisStyle(0, draw.YBottom), vg.Point{X: body.Center().X + 10, Y: 3}, xLabel)
	c.FillText(axisStyle(math.Pi/2, draw.YTop), vg.Point{X: 2, Y: body.Center().Y + 6}, yLabel)
	areas := plot.Align(grid, draw.Tiles{Rows: rows, Cols: columns, PadX: 8, PadY: 4}, body)
	for i, p := range plots {
		area := areas[i/columns][i%columns]
		if f.Map {
			equalScales(p, area)
		}
		p.Draw(area)
	}
	d := Drawing{Wide: columns > 1, SVG: tidy(encode(svg), title, describe(f, panels))}
	if withPNG {
		d.PNG = encode(bitmap)
	}
	return d
}

// header is the title and the legend at the top of a picture.
type header struct {
	lines         []string // of the title
	key           *legend
	width, height vg.Length
}

// lineSpacing is the distance between the lines of a title, as a multiple of its font's size.
const lineSpacing = 1.25

func newHeader(title string, key *legend, width vg.Length) header {
	lines := wrap(title, titleStyle, width-8)
	height := vg.Length(len(lines))*titleStyle.Font.Size*lineSpacing + 6 + key.height(width)
	return header{lines: lines, key: key, width: width, height: height}
}

// newCanvas starts a picture of some height, with its background and this header.
// All that is drawn on it is also drawn on the copies.
func (h header) newCanvas(height vg.Length, copies ...vg.Canvas) (*vgsvg.Canvas, draw.Canvas) {
	svg := vgsvg.New(h.width, height)
	c := draw.NewCanvas(vg.MultiCanvas(append(copies, svg)...), h.width, height)
	c.FillPolygon(paper, []vg.Point{c.Min, {X: c.Max.X}, c.Max, {Y: c.Max.Y}})
	for i, line := range h.lines {
		c.FillText(titleStyle, vg.Point{X: 4, Y: height - 3 - vg.Length(i)*titleStyle.Font.Size*lineSpacing}, line)
	}
	titleHeight := h.height - h.key.height(h.width)
	h.key.draw(draw.Crop(c, 0, 0, height-h.height, -titleHeight))
	return svg, c
}

func encode(canvas io.WriterTo) []byte {
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // writing to a buffer cannot fail
	return out.Bytes()
}

// wrap breaks a text into lines that fit a width.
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
	match := svgOpening.FindSubmatch(svg)
	tagStart := match[1] // the svg tag, up to its viewBox
	body := svg[len(match[0]):]
	opening := fmt.Appendf(nil, `%s xmlns="http://www.w3.org/2000/svg" role="img" aria-label="%s" font-family="Liberation Sans,Arial,Helvetica,sans-serif">`,
		tagStart, html.EscapeString(words.Printable(title+". "+description)))
	return append(opening, fontStyle.ReplaceAll(body, []byte("font-weight:$1;"))...)
}
