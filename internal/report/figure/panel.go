package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// newPanel makes one pair of axes with its data, for a picture with some columns of
// panels. room is the extra height that slanted labels need.
func newPanel(s subset, key *legend, columns int) (p *plot.Plot, room vg.Length) {
	fontSize := vg.Length(9)
	tickCount := 5.0
	if columns > 3 {
		fontSize = 7
		tickCount = 3
	}
	p = emptyPanel(s.title, fontSize)

	var categories []string
	var all []*series
	for _, l := range s.layers {
		all = append(all, l.series(key, &categories)...)
	}
	for _, one := range all {
		p.Add(one)
	}
	x, y := extents(all)
	p.X.Min, p.X.Max = x.padded(0.03)
	p.Y.Min, p.Y.Max = y.padded(0.05)
	if y.low == 0 {
		p.Y.Min = 0
	}

	p.Y.Tick.Marker = ticks{count: tickCount}
	xTicks := ticks{count: tickCount, whole: x.whole}
	if columns > 2 && x.high >= 1e5 { // the labels are long
		xTicks.count = 3
	}
	p.X.Tick.Marker = xTicks
	if categories != nil {
		for i, category := range categories {
			categories[i] = s.layers[0].name(category)
		}
		room = nameTicks(p, categories)
	}
	return p, room
}

// emptyPanel makes styled axes with a title and a grid.
func emptyPanel(title string, fontSize vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text = title
	p.Title.TextStyle = textStyle(fontSize+1, draw.XCenter, draw.YTop)
	p.X.Tick.Label = textStyle(fontSize, draw.XCenter, draw.YTop)
	p.Y.Tick.Label = textStyle(fontSize, draw.XRight, draw.YCenter)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding = 0
		axis.Color = rule
		axis.Tick.Color = rule
		axis.Tick.Length = 3
	}
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: faint, Width: 0.5}})
	return p
}

// series splits a layer by its groups, and gives each its style and legend entry.
func (l *layer) series(key *legend, categories *[]string) []*series {
	if len(l.rows) == 0 {
		return nil
	}
	l.points(l.rows, categories) // so that categories keep the order of the rows
	groups := [][]int{l.rows}
	column := l.column(l.Group)
	if column != nil {
		groups = tableop.Groups([]pipeline.Column{column.Take(l.rows)}, len(l.rows))
		for _, rows := range groups { // turn indexes into l.rows into rows of the table
			for i, row := range rows {
				rows[i] = l.rows[row]
			}
		}
	}
	var all []*series
	for _, rows := range groups {
		label := l.Label
		if column != nil {
			label = l.name(column.Text(rows[0]))
		}
		s := &series{mark: l.Mark, label: label, points: l.points(rows, categories)}
		isDrawn := func(p point) bool {
			return present(p.y) || present(p.low) || (l.Mark == pipeline.VLine && present(p.x))
		}
		if slices.ContainsFunc(s.points, isDrawn) {
			s.setStyle(l, key)
			all = append(all, s)
		}
	}
	return all
}

// extent is the range of some numbers.
type extent struct {
	low, high float64
	whole     bool // every value is a whole number, as years are
}

// emptyExtent is the extent of no numbers.
func emptyExtent() extent { return extent{low: math.Inf(1), high: math.Inf(-1)} }

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if number.IsFinite(v) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

// padded adds a share of the range at each end. A single value gets a margin too.
func (e extent) padded(share float64) (low, high float64) {
	margin := share * (e.high - e.low)
	if margin <= 1e-12*math.Abs(e.high) {
		margin = max(0.05*math.Abs(e.high), 1e-9)
		if e.whole || e.high == 0 {
			margin = 1
		}
	}
	return e.low - margin, e.high + margin
}

// extents covers all the data. The y axis also covers zero if the lowest value is
// positive and less than half of the highest.
func extents(all []*series) (x, y extent) {
	x, y = emptyExtent(), emptyExtent()
	x.whole = true
	fromZero := true
	for _, s := range all {
		if s.showsValue() { // its y is a position and not an amount
			fromZero = false
		}
		for _, p := range s.points {
			if s.mark != pipeline.HLine {
				x.add(p.x-s.barWidth/2, p.x+s.barWidth/2)
				x.whole = x.whole && (p.x == math.Trunc(p.x) || math.IsNaN(p.x))
			}
			if s.mark != pipeline.VLine {
				y.add(p.y, p.low, p.high)
			}
			if s.mark == pipeline.Bars && math.IsNaN(p.low) {
				y.add(0)
			}
		}
	}
	if fromZero && y.low > 0 && y.low < 0.5*y.high {
		y.low = 0
	}
	return x, y
}

// shareAxis gives one axis of all the plots the same range.
func shareAxis(plots []*plot.Plot, axis func(*plot.Plot) *plot.Axis) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range plots {
		low, high = min(low, axis(p).Min), max(high, axis(p).Max)
	}
	for _, p := range plots {
		axis(p).Min, axis(p).Max = low, high
	}
}

// equalScales widens one axis until a unit is as long on both.
func equalScales(p *plot.Plot, c draw.Canvas) {
	size := p.DataCanvas(c).Size()
	scale := max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y))
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle := (axis.Min + axis.Max) / 2
		half := scale * float64(length) / 2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

// nameTicks labels a text axis, slanting the labels if they would collide.
func nameTicks(p *plot.Plot, names []string) (room vg.Length) {
	marks := make(plot.ConstantTicks, len(names))
	var longest vg.Length
	for i, name := range names {
		if runes := []rune(words.Printable(name)); len(runes) > 36 {
			name = string(runes[:35]) + "…"
		}
		marks[i] = plot.Tick{Value: float64(i), Label: words.Printable(name)}
		longest = max(longest, p.X.Tick.Label.Width(name))
	}
	p.X.Tick.Marker = marks
	p.X.Min, p.X.Max = -0.6, float64(len(names))-0.4
	if (longest+6)*vg.Length(len(names)) < 200 {
		return 0
	}
	p.X.Tick.Label.Rotation = math.Pi / 3
	p.X.Tick.Label.XAlign = draw.XRight
	p.X.Tick.Label.YAlign = draw.YCenter
	return longest * 0.87 // sin 60°
}

// ticks marks an axis at round numbers.
type ticks struct {
	count float64 // roughly how many
	whole bool    // only at whole numbers
}

// Ticks implements [plot.Ticker]. The step is 1, 2 or 5 times a power of ten.
func (t ticks) Ticks(low, high float64) []plot.Tick {
	rough := (high - low) / t.count
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough/1.4 {
			step *= factor
		}
	}
	if t.whole {
		step = max(step, 1)
	}
	var marks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high && len(marks) < 20; i++ {
		label := words.Digits(i*step, 8)
		if step >= 1 && max(high, -low) >= 1e4 {
			label = words.Grouped(i * step)
		}
		marks = append(marks, plot.Tick{Value: i * step, Label: label})
	}
	return marks
}
