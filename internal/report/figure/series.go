package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pecten-engine/pecten/pipeline"
)

// series is the rows of one layer that share a colour.
type series struct {
	mark     pipeline.Mark
	label    string
	points   []point
	colour   color.NRGBA
	line     draw.LineStyle
	glyph    draw.GlyphStyle
	barWidth float64
	scale    extent // of the values of bubbles and tiles
}

// showsValue reports whether the mark shows a third number, at the position x and y.
func (s *series) showsValue() bool { return s.mark == pipeline.Bubbles || s.mark == pipeline.Tiles }

// setStyle chooses the style, and enters it in the legend.
func (s *series) setStyle(l *layer, key *legend) {
	switch {
	case s.showsValue():
		s.setScale(l, key)
		return
	case l.isReference():
		broken := dashes[1:] // the first is a solid line
		i := findOrAdd(&key.references, s.label)
		s.line = draw.LineStyle{Color: rule, Width: 0.9, Dashes: broken[i%len(broken)]}
	default:
		i := findOrAdd(&key.series, s.label)
		s.colour = palette[i%len(palette)]
		s.line = draw.LineStyle{Color: s.colour, Width: 1.4, Dashes: dashes[i/len(palette)%len(dashes)]}
		s.glyph = draw.GlyphStyle{Color: s.colour, Radius: 2.2, Shape: shapes[i%len(shapes)]}
		if len(s.points) > 150 {
			s.glyph.Radius = 1.1
		}
	}
	if s.mark == pipeline.Bars {
		s.barWidth = 0.8 * spacing(s.points, l.column(l.X).Type() != pipeline.Number)
	}
	key.add(s.label, s.drawSymbol)
}

// drawSymbol draws the series' symbol in the legend.
func (s *series) drawSymbol(c draw.Canvas, at vg.Point) {
	switch s.mark {
	case pipeline.Points:
		c.DrawGlyphNoClip(s.glyph, at)
	case pipeline.Band:
		fillBox(c, translucent(s.colour, bandAlpha), at, symbolWidth/2, 4)
	case pipeline.Bars:
		fillBox(c, translucent(s.colour, barAlpha), at, symbolWidth/2, 4)
	default:
		c.StrokeLine2(s.line, at.X-symbolWidth/2, at.Y, at.X+symbolWidth/2, at.Y)
	}
}

// The opacity of bands and of bars, out of 0xff.
const bandAlpha, barAlpha = 0x33, 0xb0

// spacing is the least distance between two different x.
func spacing(points []point, categorical bool) float64 {
	var xs []float64
	for _, p := range points {
		if present(p.x) {
			xs = append(xs, p.x)
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	if categorical || len(xs) < 2 {
		return 1
	}
	least := math.Inf(1)
	for i := range xs[1:] {
		least = min(least, xs[i+1]-xs[i])
	}
	return least
}

// box returns the corners of a rectangle that reaches dx and dy to each side of a point.
func box(at vg.Point, dx, dy vg.Length) []vg.Point {
	return []vg.Point{{X: at.X - dx, Y: at.Y - dy}, {X: at.X + dx, Y: at.Y - dy}, {X: at.X + dx, Y: at.Y + dy}, {X: at.X - dx, Y: at.Y + dy}}
}

func fillBox(c draw.Canvas, colour color.Color, at vg.Point, dx, dy vg.Length) {
	c.FillPolygon(colour, box(at, dx, dy))
}

// Plot implements [plot.Plotter].
func (s *series) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} }
	switch s.mark {
	case pipeline.Line, pipeline.Band:
		s.plotLine(c, at)
	case pipeline.Tiles:
		s.plotTiles(c, at)
	default:
		for _, p := range s.points {
			s.plotOne(c, p, at)
		}
	}
}

// stretches returns the runs of consecutive points that are complete.
func (s *series) stretches(isComplete func(point) bool) [][]point {
	all := [][]point{nil}
	for _, p := range s.points {
		if !isComplete(p) {
			all = append(all, nil)
		} else {
			all[len(all)-1] = append(all[len(all)-1], p)
		}
	}
	return slices.DeleteFunc(all, func(points []point) bool { return points == nil })
}

// plotLine draws the band of the interval, and then the line. Each has gaps where values are missing.
func (s *series) plotLine(c draw.Canvas, at func(x, y float64) vg.Point) {
	for _, points := range s.stretches(func(p point) bool { return present(p.x, p.low, p.high) }) {
		outline := make([]vg.Point, 2*len(points))
		for i, p := range points { // forward along the lower limit, and back along the upper
			outline[i] = at(p.x, p.low)
			outline[len(outline)-1-i] = at(p.x, p.high)
		}
		c.FillPolygon(translucent(s.colour, bandAlpha), outline)
	}
	if s.mark == pipeline.Band {
		return
	}
	for _, points := range s.stretches(func(p point) bool { return present(p.x, p.y) }) {
		path := make([]vg.Point, len(points))
		for i, p := range points {
			path[i] = at(p.x, p.y)
		}
		c.StrokeLines(s.line, path)
		if len(path) == 1 { // a line of one point would not show
			c.DrawGlyphNoClip(s.glyph, path[0])
		}
	}
}

// plotOne draws one row of a mark whose rows are not joined, unless a number that it needs is missing.
func (s *series) plotOne(c draw.Canvas, p point, at func(x, y float64) vg.Point) {
	here := at(p.x, p.y)
	hasPosition := present(p.x, p.y)
	hasInterval := present(p.x, p.low, p.high)
	errorBar := func(colour color.Color) {
		c.StrokeLines(draw.LineStyle{Color: colour, Width: 0.6}, []vg.Point{at(p.x, p.low), at(p.x, p.high)})
	}
	switch {
	case s.mark == pipeline.HLine && present(p.y):
		c.StrokeLine2(s.line, c.Min.X, here.Y, c.Max.X, here.Y)
	case s.mark == pipeline.VLine && present(p.x):
		c.StrokeLine2(s.line, here.X, c.Min.Y, here.X, c.Max.Y)
	case s.mark == pipeline.Bars && hasPosition:
		s.plotBar(c, p.x, 0, p.y, at)
		if hasInterval {
			errorBar(ink)
		}
	case s.mark == pipeline.Bars && hasInterval:
		s.plotBar(c, p.x, p.low, p.high, at)
	case s.mark == pipeline.Bubbles && hasPosition && present(p.value):
		s.bubble(c, here, p.value)
	case s.mark == pipeline.Points && hasPosition:
		if hasInterval {
			errorBar(s.colour)
		}
		c.DrawGlyphNoClip(s.glyph, here)
	}
}

// plotBar draws a bar between two values of y. One of no height still shows as a thin line.
func (s *series) plotBar(c draw.Canvas, x, from, to float64, at func(x, y float64) vg.Point) {
	a, b := at(x-s.barWidth/2, from), at(x+s.barWidth/2, to) // opposite corners
	centre := a.Add(b).Scale(0.5)
	height := max(b.Y-a.Y, a.Y-b.Y, 0.6)
	fillBox(c, translucent(s.colour, barAlpha), centre, (b.X-a.X)/2, height/2)
}
