package report

import (
	"cmp"
	"fmt"
	"slices"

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

type box struct {
	X, Y        int
	Name, About string
	Class       string

	kind      string
	instances int
	column    int
	needs     []*box
	order     float64
}

// Description is the diagram's text alternative.
func (d diagram) Description() string {
	var inputs, stages []string
	for _, b := range d.Boxes {
		if b.column == 0 {
			inputs = append(inputs, b.Name)
			continue
		}
		var needs []string
		for _, need := range b.needs {
			needs = append(needs, need.Name)
		}
		stages = append(stages, b.Name+" uses "+words.List(needs, 4)+".")
	}
	return words.Join(" ", append([]string{"Inputs: " + words.List(inputs, 20) + "."}, stages...)...)
}

// The size of a box, and the distance from one to the next.
const boxWidth, boxHeight, columnStep, rowStep = 132, 32, 168, 40

// fit cuts a name to the width of a box.
func fit(name string) string {
	if runes := []rune(name); len(runes) > 21 {
		return string(runes[:20]) + "…"
	}
	return name
}

func layOut(r *store.Record) diagram {
	var d diagram
	boxes := map[string]*box{}
	add := func(address, kind, class string) *box {
		if boxes[address] == nil {
			boxes[address] = &box{Name: fit(graph.Short(address)), About: kind, kind: kind, Class: class}
			d.Boxes = append(d.Boxes, boxes[address])
		}
		return boxes[address]
	}
	for _, in := range r.Inputs {
		if b := add(graph.Block(in.Address), "input", "input"); in.Simulated {
			b.About, b.Class = "simulated input", "simulated"
		}
	}
	for _, s := range r.Stages {
		b := add(graph.Block(s.Address), s.Kind, "stage")
		if b.instances++; b.instances > 1 {
			b.About = fmt.Sprintf("%s × %d", fit(b.kind), b.instances)
		}
		if !s.Done() {
			b.Class = "unfinished"
		}
		b.column = max(b.column, 1)
		for _, owner := range s.Origins().Owners() {
			if need := boxes[graph.Block(owner)]; need != nil && need != b && !slices.Contains(b.needs, need) {
				b.needs, b.column = append(b.needs, need), max(b.column, need.column+1)
			}
		}
	}
	d.place()
	return d
}

// place puts each box near the mean height of what it needs, which untangles most edges.
func (d *diagram) place() {
	var columns [][]*box
	for _, b := range d.Boxes {
		for len(columns) <= b.column {
			columns = append(columns, nil)
		}
		columns[b.column] = append(columns[b.column], b)
		d.Height = max(d.Height, len(columns[b.column])*rowStep)
	}
	d.Width = max(len(columns)-1, 0)*columnStep + boxWidth + 2
	for i, column := range columns {
		for _, b := range column {
			for _, need := range b.needs {
				b.order += float64(need.Y) / float64(len(b.needs))
			}
		}
		slices.SortStableFunc(column, func(a, b *box) int { return cmp.Compare(a.order, b.order) })
		for j, b := range column {
			b.X, b.Y = 1+i*columnStep, (2*j+1)*d.Height/(2*len(column))-boxHeight/2
			for _, need := range b.needs {
				x0, y0, y1 := need.X+boxWidth, need.Y+boxHeight/2, b.Y+boxHeight/2
				d.Edges = append(d.Edges, fmt.Sprintf("M%d %dC%d %[2]d %[3]d %d %d %[4]d", x0, y0, (x0+b.X)/2, y1, b.X))
			}
		}
	}
}
