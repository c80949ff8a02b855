package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
	key := &legend{}
	for i, label := range []string{"raised", "lowered"} {
		key.add(label, func(c draw.Canvas, at vg.Point) { fillBox(c, palette[i], at, symbolWidth/2, 4) })
	}
	const axisRoom, rowHeight = 50, 16
	head := newHeader(words.Printable(title), key, wideWidth)
	svg, c := head.newCanvas(head.height + axisRoom + rowHeight*vg.Length(len(swings)))
	tornadoPlot(xLabel, swings).Draw(draw.Crop(c, 6, -10, 4, -head.height))

	sentences := []string{caption}
	for _, s := range swings[:min(len(swings), maxDescribedSeries)] {
		sentences = append(sentences, s.Name+": "+digits.Plain(s.Raised)+" if raised, "+digits.Plain(s.Lowered)+" if lowered.")
	}
	return tidy(encode(svg), title, words.Join(" ", sentences...))
}

// tornadoPlot puts swing i at y = −i, on an x axis that is centred on zero.
func tornadoPlot(xLabel string, swings []Swing) *plot.Plot {
	names := plot.ConstantTicks{}
	largest := 1e-9 // the axis needs a range even if nothing changed
	for i, s := range swings {
		names = append(names, plot.Tick{Value: -float64(i), Label: words.Printable(s.Name)})
		largest = max(largest, math.Abs(s.Raised), math.Abs(s.Lowered))
	}
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: faint, Width: 0.5}}, swingBars(swings))

	p.X.Min, p.X.Max = -1.05*largest, 1.05*largest
	p.X.Color = rule
	p.X.Label.Text = xLabel
	p.X.Label.TextStyle = axisStyle(0, draw.YBottom)
	p.X.Tick.Color = rule
	p.X.Tick.Label = textStyle(9, draw.XCenter, draw.YTop)
	p.X.Tick.Length = 3
	p.X.Tick.Marker = ticks{count: 6}

	p.Y.Min, p.Y.Max = 0.4-float64(len(swings)), 0.6
	p.Y.Color = paper
	p.Y.Tick.Label = textStyle(9, draw.XRight, draw.YCenter)
	p.Y.Tick.Length = 0
	p.Y.Tick.Marker = names
	return p
}

type swingBars []Swing

// Plot implements [plot.Plotter].
func (b swingBars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, s := range b {
		for k, change := range []float64{s.Raised, s.Lowered} {
			halfHeight := vg.Length(5.5)
			if k == 1 && s.Raised*s.Lowered > 0 { // both are on one side, so the second must not hide the first
				halfHeight = 3
			}
			centre := vg.Point{X: x(change / 2), Y: y(-float64(i))}
			halfWidth := x(math.Abs(change)/2) - x(0)
			fillBox(c, palette[k], centre, halfWidth, halfHeight)
		}
	}
	c.StrokeLine2(draw.LineStyle{Color: rule, Width: 0.75}, x(0), c.Min.Y, x(0), c.Max.Y)
}
