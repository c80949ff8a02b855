package figure

import (
	"bytes"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pecten-engine/pecten/internal/report/digits"
	"github.com/pecten-engine/pecten/internal/words"
)

// Swing is one row of a tornado: the changes in a result when something is raised and lowered.
type Swing struct {
	Name            string
	Raised, Lowered float64
}

// Tornado draws swings as bars from zero, the first at the top.
func Tornado(title, caption, xLabel string, swings []Swing) []byte {
	p, key := plot.New(), &legend{}
	p.BackgroundColor = nil
	p.X.Tick.Label, p.Y.Tick.Label = textStyle(9, draw.XCenter, draw.YTop), textStyle(9, draw.XRight, draw.YCenter)
	p.X.Label.Text, p.X.Label.TextStyle = xLabel, axisStyle(0, draw.YBottom)
	p.X.Color, p.X.Tick.Color, p.X.Tick.Length, p.X.Tick.Marker = rule, rule, 3, ticks{6, false}
	p.Y.Color, p.Y.Tick.Length = paper, 0
	p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: faint, Width: 0.5}}, swingBars(swings))
	names, reach := plot.ConstantTicks{}, 1e-9
	for i, s := range swings {
		names = append(names, plot.Tick{Value: -float64(i), Label: words.Printable(s.Name)})
		reach = max(reach, math.Abs(s.Raised), math.Abs(s.Lowered))
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max, p.Y.Tick.Marker = -1.05*reach, 1.05*reach, 0.4-float64(len(swings)), 0.6, names
	for i, label := range []string{"raised", "lowered"} {
		key.add(label, func(c draw.Canvas, at vg.Point) { fillBox(c, palette[i], at, symbolWidth/2, 4) })
	}

	heading := wrap(words.Printable(title), titleStyle, wideWidth-8)
	top := vg.Length(len(heading))*titleStyle.Font.Size*1.25 + 6 + key.height(wideWidth)
	tall := top + 50 + 16*vg.Length(len(swings))
	svg := vgsvg.New(wideWidth, tall)
	c := draw.New(svg)
	c.FillPolygon(paper, []vg.Point{c.Min, {X: c.Max.X}, c.Max, {Y: c.Max.Y}})
	for i, line := range heading {
		c.FillText(titleStyle, vg.Point{X: 4, Y: tall - 3 - vg.Length(i)*titleStyle.Font.Size*1.25}, line)
	}
	key.draw(draw.Crop(c, 0, 0, tall-top, -(top - key.height(wideWidth))))
	p.Draw(draw.Crop(c, 6, -10, 4, -top))
	var out bytes.Buffer
	_, _ = svg.WriteTo(&out) // a buffer takes everything
	var told []string
	for _, s := range swings[:min(len(swings), maxToldSeries)] {
		told = append(told, s.Name+": "+digits.Plain(s.Raised)+" if raised, "+digits.Plain(s.Lowered)+" if lowered.")
	}
	return tidy(out.Bytes(), title, words.Join(" ", append([]string{caption}, told...)...))
}

type swingBars []Swing

func (b swingBars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, s := range b {
		for k, change := range []float64{s.Raised, s.Lowered} {
			half := vg.Length(5.5)
			if k == 1 && s.Raised*s.Lowered > 0 { // both on one side
				half = 3
			}
			fillBox(c, palette[k], vg.Point{X: x(change / 2), Y: y(-float64(i))}, x(math.Abs(change)/2)-x(0), half)
		}
	}
	c.StrokeLine2(draw.LineStyle{Color: rule, Width: 0.75}, x(0), c.Min.Y, x(0), c.Max.Y)
}
