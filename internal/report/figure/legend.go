package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend assigns the colours of a picture. It is drawn above the panels, so that it hides no data.
type legend struct {
	series     []string // the labels, whose indexes choose the colours; one may be empty
	references []string // the labels of reference lines, whose indexes choose the dashes
	entries    []*entry
}

type entry struct {
	label   string
	symbols []func(c draw.Canvas, at vg.Point)
}

func (e *entry) indent() vg.Length {
	if e.symbols == nil {
		return 0
	}
	return symbolWidth + 4
}

const (
	symbolWidth = 16
	lineHeight  = 13
	maxEntries  = 24
)

// findOrAdd returns the index of a name in a list, appending it if it is new.
func findOrAdd(list *[]string, name string) int {
	if i := slices.Index(*list, name); i >= 0 {
		return i
	}
	*list = append(*list, name)
	return len(*list) - 1
}

// add enters a label with a symbol, which may be nil. If two layers share a label,
// as a line and its band do, their symbols are drawn on top of each other.
func (l *legend) add(label string, symbol func(draw.Canvas, vg.Point)) {
	if label == "" {
		return
	}
	i := slices.IndexFunc(l.entries, func(e *entry) bool { return e.label == label })
	if i < 0 {
		i = len(l.entries)
		l.entries = append(l.entries, &entry{label: label})
	}
	if e := l.entries[i]; symbol != nil && len(e.symbols) < 2 {
		e.symbols = append(e.symbols, symbol)
	}
}

// layout calls place for each entry, and returns the height taken.
func (l *legend) layout(width vg.Length, place func(e *entry, x, down vg.Length)) vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	entries := l.entries
	if len(entries) > maxEntries {
		entries = append(slices.Clone(entries[:maxEntries]), &entry{label: "and more"})
	}
	const margin = 4
	x := vg.Length(margin)
	down := vg.Length(lineHeight / 2) // from the top to the middle of the line
	for _, e := range entries {
		room := e.indent() + keyStyle.Width(e.label)
		if x > margin && x+room > width { // start a new line
			x = margin
			down += lineHeight
		}
		place(e, x, down)
		x += room + 10
	}
	return down + lineHeight/2 + margin
}

func (l *legend) height(width vg.Length) vg.Length {
	return l.layout(width, func(*entry, vg.Length, vg.Length) {})
}

func (l *legend) draw(c draw.Canvas) {
	l.layout(c.Max.X, func(e *entry, x, down vg.Length) {
		for _, symbol := range e.symbols {
			symbol(c, vg.Point{X: x + symbolWidth/2, Y: c.Max.Y - down})
		}
		c.FillText(keyStyle, vg.Point{X: x + e.indent(), Y: c.Max.Y - down}, e.label)
	})
}
