package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend gives out the colours of a picture, and stands above it so that it hides no data.
type legend struct {
	series     []string // by colour; one may be unnamed
	references []string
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

func position(list *[]string, name string) int {
	if !slices.Contains(*list, name) {
		*list = append(*list, name)
	}
	return slices.Index(*list, name)
}

// add draws a symbol beside a label, over any that it has from other layers. It may be nil.
func (l *legend) add(label string, symbol func(draw.Canvas, vg.Point)) {
	i := slices.IndexFunc(l.entries, func(e *entry) bool { return e.label == label })
	switch {
	case label == "", i >= 0 && symbol == nil:
	case symbol == nil:
		l.entries = append(l.entries, &entry{label: label})
	case i < 0:
		l.entries = append(l.entries, &entry{label, []func(draw.Canvas, vg.Point){symbol}})
	case len(l.entries[i].symbols) < 2:
		l.entries[i].symbols = append(l.entries[i].symbols, symbol)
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
	x, down := vg.Length(4), vg.Length(lineHeight/2)
	for _, e := range entries {
		room := e.indent() + keyStyle.Width(e.label)
		if x > 4 && x+room > width {
			x, down = 4, down+lineHeight
		}
		place(e, x, down)
		x += room + 10
	}
	return down + lineHeight/2 + 4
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
