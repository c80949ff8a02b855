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

// dress chooses the style, and enters it in the legend.
func (s *series) dress(l *layer, label string, key *legend) {
	switch {
	case s.mark == pipeline.Bubbles || s.mark == pipeline.Tiles:
		s.dressByValue(l, key)
		return
	case l.isReference():
		s.line = draw.LineStyle{Color: rule, Width: 0.9, Dashes: dashes[1+position(&key.references, label)%(len(dashes)-1)]}
	default:
		i := position(&key.series, label)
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
	key.add(label, func(c draw.Canvas, at vg.Point) {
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
	})
}

const bandAlpha, barAlpha = 0x33, 0xb0

// spacing is the least distance between two different x.
func spacing(points []point, categorical bool) float64 {
	var xs []float64
	for _, p := range points {
		if !math.IsNaN(p.x) {
			xs = append(xs, p.x)
		}
	}
	slices.Sort(xs)
	if xs = slices.Compact(xs); categorical || len(xs) < 2 {
		return 1
	}
	least := math.Inf(1)
	for i := range xs[1:] {
		least = min(least, xs[i+1]-xs[i])
	}
	return least
}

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

// stretches splits the points at those that lack something.
func (s *series) stretches(value func(point) float64) [][]point {
	all := [][]point{nil}
	for _, p := range s.points {
		if math.IsNaN(p.x + value(p)) {
			all = append(all, nil)
		} else {
			all[len(all)-1] = append(all[len(all)-1], p)
		}
	}
	return slices.DeleteFunc(all, func(points []point) bool { return points == nil })
}

func (s *series) plotLine(c draw.Canvas, at func(x, y float64) vg.Point) {
	for _, points := range s.stretches(func(p point) float64 { return p.low + p.high }) {
		outline := make([]vg.Point, 2*len(points))
		for i, p := range points {
			outline[i], outline[len(outline)-1-i] = at(p.x, p.low), at(p.x, p.high)
		}
		c.FillPolygon(translucent(s.colour, bandAlpha), outline)
	}
	if s.mark == pipeline.Band {
		return
	}
	for _, points := range s.stretches(func(p point) float64 { return p.y }) {
		path := make([]vg.Point, len(points))
		for i, p := range points {
			path[i] = at(p.x, p.y)
		}
		if c.StrokeLines(s.line, path); len(path) == 1 {
			c.DrawGlyphNoClip(s.glyph, path[0])
		}
	}
}

func (s *series) plotOne(c draw.Canvas, p point, at func(x, y float64) vg.Point) {
	hasInterval := !math.IsNaN(p.x + p.low + p.high)
	switch here := at(p.x, p.y); {
	case s.mark == pipeline.HLine && !math.IsNaN(p.y):
		c.StrokeLine2(s.line, c.Min.X, here.Y, c.Max.X, here.Y)
	case s.mark == pipeline.VLine && !math.IsNaN(p.x):
		c.StrokeLine2(s.line, here.X, c.Min.Y, here.X, c.Max.Y)
	case s.mark == pipeline.Bars && (hasInterval || !math.IsNaN(p.x+p.y)):
		from, to := 0.0, p.y
		if math.IsNaN(p.y) {
			from, to = p.low, p.high
		}
		a, b := at(p.x-s.barWidth/2, from), at(p.x+s.barWidth/2, to)
		fillBox(c, translucent(s.colour, barAlpha), a.Add(b).Scale(0.5), (b.X-a.X)/2, max(b.Y-a.Y, a.Y-b.Y, 0.6)/2)
		if hasInterval && !math.IsNaN(p.y) {
			c.StrokeLines(draw.LineStyle{Color: ink, Width: 0.6}, []vg.Point{at(p.x, p.low), at(p.x, p.high)})
		}
	case math.IsNaN(p.x + p.y):
	case s.mark == pipeline.Bubbles && !math.IsNaN(p.value):
		s.bubble(c, here, p.value)
	case s.mark == pipeline.Points:
		if hasInterval {
			c.StrokeLines(draw.LineStyle{Color: s.colour, Width: 0.6}, []vg.Point{at(p.x, p.low), at(p.x, p.high)})
		}
		c.DrawGlyphNoClip(s.glyph, here)
	}
}
