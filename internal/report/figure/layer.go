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
	names map[string]string // a reader's words for labels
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

// bind gives each layer of a figure its table and its rows. It drops layers whose table is empty.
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
		if l.At != nil { // a reference line at a fixed place is one row without a table
			l.table = nil
			l.rows = []int{0}
		} else {
			l.rows = l.selected()
		}
		layers = append(layers, l)
	}
	return layers, nil
}

// selected lists the rows of the table that match the layer's Where.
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

// hasData reports whether the layer has something to draw that is not a reference line.
func (l *layer) hasData() bool {
	if l.isReference() {
		return false
	}
	return slices.ContainsFunc(l.rows, func(row int) bool {
		hasX := !l.column(l.X).IsNull(row)
		return hasX && (present(l.number(l.Y, row)) || present(l.number(l.Low, row)))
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
				rows[i][value] = append(rows[i][value], row)
				if !seen[value] {
					seen[value] = true
					values = append(values, value)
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

// point is one row, in the axes' units. A missing number is NaN.
type point struct{ x, y, low, high, value float64 }

// present reports whether none of the numbers is missing.
func present(numbers ...float64) bool { return !slices.ContainsFunc(numbers, math.IsNaN) }

// points reads the rows. If x is text, a point's x is the index of its label in
// categories, to which new labels are added.
func (l *layer) points(rows []int, categories *[]string) []point {
	points := make([]point, len(rows))
	for i, row := range rows {
		p := point{
			x:     l.number(l.X, row),
			y:     l.number(l.Y, row),
			low:   l.number(l.Low, row),
			high:  l.number(l.High, row),
			value: l.number(l.Value, row),
		}
		if c := l.column(l.X); c != nil && c.Type() != pipeline.Number && !c.IsNull(row) {
			p.x = float64(findOrAdd(categories, c.Text(row)))
		}
		switch {
		case l.At != nil:
			p.x, p.y = *l.At, *l.At
		case l.SE != "":
			p.low, p.high = limits95(p.y, l.number(l.SE, row))
		}
		points[i] = p
	}
	return points
}

// limits95 is the 95% interval of an estimate with a standard error. For a positive
// estimate it is lognormal, with √ln(1 + CV²) as the SD of the log. Otherwise it is normal.
func limits95(estimate, se float64) (low, high float64) {
	const z = 1.96
	if estimate > 0 {
		cv := se / estimate
		factor := math.Exp(z * math.Sqrt(math.Log1p(cv*cv)))
		return estimate / factor, estimate * factor
	}
	return estimate - z*se, estimate + z*se
}

// axisLabels default to the first layer's columns with their units.
func axisLabels(f pipeline.Figure, layers []layer) (x, y string) {
	label := func(c *pipeline.Column) string {
		name := []rune(strings.ReplaceAll(c.Name, "_", " "))
		return words.Join(" ", strings.ToUpper(string(name[:1]))+string(name[1:]), words.Enclose("(", c.Unit, ")"))
	}
	l := layers[slices.IndexFunc(layers, func(l layer) bool { return l.hasData() })]
	x = cmp.Or(f.XLabel, label(l.column(l.X)))
	y = cmp.Or(f.YLabel, label(l.column(cmp.Or(l.Y, l.Low))))
	return words.Printable(x), words.Printable(y)
}
