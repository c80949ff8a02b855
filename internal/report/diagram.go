package report

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// diagram is the graph of inputs and stage blocks, in columns from left to right.
type diagram struct {
	Width, Height int
	Boxes         []*box
	Edges         []string // SVG paths
}

// box is an input or a stage block in the diagram. The template reads its exported fields.
type box struct {
	X, Y        int
	Name, About string // the two lines of text, shortened to fit
	Class       string // for the style sheet

	fullName  string
	kind      string
	instances int
	column    int // 0 for an input; a stage is to the right of all that it needs
	needs     []*box
	needsY    float64 // the mean Y of the boxes that it needs
}

// Description is the diagram's text alternative.
func (d diagram) Description() string {
	var inputs, stages []string
	for _, b := range d.Boxes {
		if b.column == 0 {
			inputs = append(inputs, b.fullName)
			continue
		}
		var needs []string
		for _, need := range b.needs {
			needs = append(needs, need.fullName)
		}
		used := "no input or stage"
		if needs != nil {
			used = words.List(needs, 4)
		}
		stages = append(stages, b.fullName+" uses "+used+".")
	}
	return words.Join(" ", append([]string{"Inputs: " + words.List(inputs, 20) + "."}, stages...)...)
}

// The size of a box, and the distance from one to the next, in pixels.
const (
	boxWidth   = 132
	boxHeight  = 32
	columnStep = 168
	rowStep    = 40
	margin     = 1 // at the left and right of the diagram
)

// BoxWidth and BoxHeight give the template the size of a box.
func (diagram) BoxWidth() int  { return boxWidth }
func (diagram) BoxHeight() int { return boxHeight }

// maxLabel is how many characters fit in a line of a box.
const maxLabel = 21

// shorten cuts a text to at most n characters, of which the last is then an ellipsis.
func shorten(text string, n int) string {
	if runes := []rune(text); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return text
}

// layOut makes the diagram of a run, with one box for all the instances of a block.
func layOut(r *store.Record) diagram {
	var d diagram
	boxes := map[string]*box{}
	add := func(address, kind, class string) *box {
		if boxes[address] == nil {
			name := graph.Short(address)
			boxes[address] = &box{Name: shorten(name, maxLabel), About: shorten(kind, maxLabel), Class: class, fullName: name, kind: kind}
			d.Boxes = append(d.Boxes, boxes[address])
		}
		return boxes[address]
	}
	for _, in := range r.Inputs {
		b := add(graph.Block(in.Address), "input", "input")
		if in.Simulated {
			b.About = "simulated input"
			b.Class = "simulated"
		}
	}
	for _, s := range r.Stages {
		b := add(graph.Block(s.Address), s.Kind, "stage")
		b.instances++
		if b.instances > 1 {
			count := fmt.Sprintf(" × %d", b.instances)
			b.About = shorten(b.kind, maxLabel-utf8.RuneCountInString(count)) + count
		}
		if !s.Done() {
			b.Class = "unfinished"
		}
		b.column = max(b.column, 1)
		for _, owner := range s.Origins().Owners() {
			need := boxes[graph.Block(owner)] // the record lists a stage after those that it uses
			if need == nil || need == b || slices.Contains(b.needs, need) {
				continue
			}
			b.needs = append(b.needs, need)
			b.column = max(b.column, need.column+1)
		}
	}
	d.place()
	return d
}

// place sets the diagram's size, the boxes' positions and the edges. Each column is
// sorted by the mean Y of the boxes that are needed, so that fewer edges cross.
func (d *diagram) place() {
	var columns [][]*box
	for _, b := range d.Boxes {
		for len(columns) <= b.column {
			columns = append(columns, nil)
		}
		columns[b.column] = append(columns[b.column], b)
		d.Height = max(d.Height, len(columns[b.column])*rowStep)
	}
	d.Width = max(len(columns)-1, 0)*columnStep + boxWidth + 2*margin
	for i, column := range columns {
		for _, b := range column {
			for _, need := range b.needs {
				b.needsY += float64(need.Y) / float64(len(b.needs))
			}
		}
		slices.SortStableFunc(column, func(a, b *box) int { return cmp.Compare(a.needsY, b.needsY) })
		for j, b := range column {
			middle := (2*j + 1) * d.Height / (2 * len(column)) // the boxes share the height equally
			b.X = margin + i*columnStep
			b.Y = middle - boxHeight/2
			for _, need := range b.needs {
				d.Edges = append(d.Edges, edge(need, b))
			}
		}
	}
}

// edge is the SVG path of a curve from the right side of one box to the left side of another.
func edge(from, to *box) string {
	x0, y0 := from.X+boxWidth, from.Y+boxHeight/2
	x1, y1 := to.X, to.Y+boxHeight/2
	halfway := (x0 + x1) / 2
	return fmt.Sprintf("M%d %dC%d %d %d %d %d %d", x0, y0, halfway, y0, halfway, y1, x1, y1)
}
