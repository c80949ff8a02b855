package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// layer is a figure's layer with the rows that it draws.
type layer struct {
	pipeline.Layer
	table *pipeline.Table
	rows  []int
	names map[string]string
}

// name is a label in the reader's words.
func (l *layer) name(label string) string { return words.Printable(cmp.Or(l.names[label], label)) }

func (l *layer) isReference() bool { return l.Mark == pipeline.HLine || l.Mark == pipeline.VLine }

func (l *layer) column(name string) *pipeline.Column {
	if l.table == nil || name == "" {
		return nil
	}
	return l.table.Column(name)
}

// number is a cell of the named column, or NaN if there is none.
func (l *layer) number(name string, row int) float64 {
	if c := l.column(name); c != nil && !c.IsNull(row) {
		if x, ok := schema.CellNumber(c, row); ok {
			return x
		}
	}
	return math.NaN()
}

func bind(f pipeline.Figure, tables map[string]*pipeline.Table, names map[string]string) ([]layer, error) {
	var layers []layer
	for _, spec := range f.Layers {
		l := layer{Layer: spec, table: tables[spec.Table], names: names}
		if l.table != nil && l.table.Len() == 0 {
			continue
		}
		if err := schema.CheckLayer(spec, l.table); err != nil {
			return nil, err
		}
		if l.At != nil {
			l.table, l.rows = nil, []int{0}
		} else {
			l.rows = l.selected()
		}
		layers = append(layers, l)
	}
	return layers, nil
}

func (l *layer) selected() (rows []int) {
	for row := range l.table.Len() {
		keep := true
		for name, want := range l.Where {
			keep = keep && l.column(name).Text(row) == want
		}
		if keep {
			rows = append(rows, row)
		}
	}
	return rows
}

func (l *layer) hasData() bool {
	return !l.isReference() && slices.ContainsFunc(l.rows, func(row int) bool {
		return !l.column(l.X).IsNull(row) && !(math.IsNaN(l.number(l.Y, row)) && math.IsNaN(l.number(l.Low, row)))
	})
}

// subset is the rows of some layers that have one value in a column.
type subset struct {
	value, title string
	layers       []layer
}

// partition makes a subset for each value of a column, in order of appearance.
// A layer without the column is in all of them. Subsets without data are left out.
func partition(layers []layer, name string) []subset {
	var values []string
	rows := make([]map[string][]int, len(layers))
	seen := map[string]bool{}
	for i, l := range layers {
		if c := l.column(name); c != nil {
			rows[i] = map[string][]int{}
			for _, row := range l.rows {
				value := words.Printable(c.Text(row))
				if rows[i][value] = append(rows[i][value], row); !seen[value] {
					seen[value], values = true, append(values, value)
				}
			}
		}
	}
	if values == nil {
		values = []string{""}
	}
	var subsets []subset
	for _, value := range values {
		s := subset{value: value, layers: slices.Clone(layers)}
		for i := range s.layers {
			if rows[i] != nil {
				s.layers[i].rows = rows[i][value]
			}
		}
		if slices.ContainsFunc(s.layers, func(l layer) bool { return l.hasData() }) {
			s.title = layers[0].name(value)
			subsets = append(subsets, s)
		}
	}
	return subsets
}

// point is one row, in the axes' units. What it lacks is NaN.
type point struct{ x, y, low, high, value float64 }

// points reads the rows. categories are the labels of a text axis so far.
func (l *layer) points(rows []int, categories *[]string) []point {
	points := make([]point, len(rows))
	for i, row := range rows {
		p := point{l.number(l.X, row), l.number(l.Y, row), l.number(l.Low, row), l.number(l.High, row), l.number(l.Value, row)}
		if c := l.column(l.X); c != nil && c.Type() != pipeline.Number && !c.IsNull(row) {
			if !slices.Contains(*categories, c.Text(row)) {
				*categories = append(*categories, c.Text(row))
			}
			p.x = float64(slices.Index(*categories, c.Text(row)))
		}
		switch se := l.number(l.SE, row); {
		case l.At != nil:
			p.x, p.y = *l.At, *l.At
		case l.SE != "" && p.y > 0:
			factor := math.Exp(1.96 * math.Sqrt(math.Log1p((se/p.y)*(se/p.y)))) // the SD of the log is √ln(1 + CV²)
			p.low, p.high = p.y/factor, p.y*factor
		case l.SE != "":
			p.low, p.high = p.y-1.96*se, p.y+1.96*se
		}
		points[i] = p
	}
	return points
}

// axisLabels default to the first layer's columns with their units.
func axisLabels(f pipeline.Figure, layers []layer) (x, y string) {
	label := func(c *pipeline.Column) string {
		name := []rune(strings.ReplaceAll(c.Name, "_", " "))
		return words.Join(" ", strings.ToUpper(string(name[:1]))+string(name[1:]), words.Enclose("(", c.Unit, ")"))
	}
	l := layers[slices.IndexFunc(layers, func(l layer) bool { return l.hasData() })]
	return words.Printable(cmp.Or(f.XLabel, label(l.column(l.X)))), words.Printable(cmp.Or(f.YLabel, label(l.column(cmp.Or(l.Y, l.Low)))))
}
