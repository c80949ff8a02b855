package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// newPanel makes one pair of axes. room is the extra height that slanted labels need.
func newPanel(s subset, key *legend, columns int) (p *plot.Plot, room vg.Length) {
	p, small := plot.New(), columns > 3
	p.BackgroundColor = nil
	size := vg.Length(9)
	if small {
		size = 7
	}
	p.Title.Text, p.Title.TextStyle = s.title, textStyle(size+1, draw.XCenter, draw.YTop)
	p.X.Tick.Label, p.Y.Tick.Label = textStyle(size, draw.XCenter, draw.YTop), textStyle(size, draw.XRight, draw.YCenter)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding, axis.Tick.Length, axis.Color, axis.Tick.Color, axis.Tick.Marker = 0, 3, rule, rule, ticks{5, false}
		if small {
			axis.Tick.Marker = ticks{3, false}
		}
	}
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: faint, Width: 0.5}})

	var categories []string
	var all []*series
	for _, l := range s.layers {
		all = append(all, l.series(key, &categories)...)
	}
	x, y := extents(all)
	for _, one := range all {
		p.Add(one)
	}
	p.X.Min, p.X.Max = x.padded(0.03)
	p.Y.Min, p.Y.Max = y.padded(0.05)
	if y.low == 0 {
		p.Y.Min = 0
	}
	if marker, ok := p.X.Tick.Marker.(ticks); ok {
		if marker.whole = x.whole; columns > 2 && x.high >= 1e5 { // long labels
			marker.about = 3
		}
		p.X.Tick.Marker = marker
	}
	if categories != nil {
		for i, category := range categories {
			categories[i] = s.layers[0].name(category)
		}
		room = nameTicks(p, categories)
	}
	return p, room
}

// series splits a layer by its groups, and gives each its style and legend entry.
func (l *layer) series(key *legend, categories *[]string) []*series {
	if len(l.rows) == 0 {
		return nil
	}
	l.points(l.rows, categories) // so that categories keep the order of the rows
	groups, column := [][]int{l.rows}, l.column(l.Group)
	if column != nil {
		groups = tableop.Groups([]pipeline.Column{column.Take(l.rows)}, len(l.rows))
		for _, rows := range groups {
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
		if slices.ContainsFunc(s.points, func(p point) bool {
			return !math.IsNaN(p.y) || !math.IsNaN(p.low) || l.Mark == pipeline.VLine && !math.IsNaN(p.x)
		}) {
			s.dress(l, label, key)
			all = append(all, s)
		}
	}
	return all
}

type extent struct {
	low, high float64
	whole     bool // every value is a whole number, as years are
}

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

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

// extents covers all the data, and zero if a positive quantity comes anywhere near it.
func extents(all []*series) (x, y extent) {
	x, y = extent{math.Inf(1), math.Inf(-1), true}, extent{math.Inf(1), math.Inf(-1), false}
	fromZero := true
	for _, s := range all {
		fromZero = fromZero && s.mark != pipeline.Tiles && s.mark != pipeline.Bubbles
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

// share gives one axis of all the plots the same range.
func share(plots []*plot.Plot, axis func(*plot.Plot) *plot.Axis) {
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
		middle, half := (axis.Min+axis.Max)/2, scale*float64(length)/2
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
		marks[i], longest = plot.Tick{Value: float64(i), Label: words.Printable(name)}, max(longest, p.X.Tick.Label.Width(name))
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max = marks, -0.6, float64(len(names))-0.4
	if (longest+6)*vg.Length(len(names)) < 200 {
		return 0
	}
	p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/3, draw.XRight, draw.YCenter
	return longest * 0.87
}

// ticks marks about so many round numbers.
type ticks struct {
	about float64
	whole bool
}

func (t ticks) Ticks(low, high float64) []plot.Tick {
	rough := (high - low) / t.about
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
