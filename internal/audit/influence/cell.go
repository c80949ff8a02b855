package influence

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// A cell that an expression picks out of an input is an assumption of its own. In a
// file of parameters, the cells of one column are unrelated, and their effects may cancel.

// maxCells is the most cells of one input that are ranked one by one. Each takes at least two runs.
const maxCells = 50

// findCells makes a subject of each amount that the origins name as a cell of an input, and returns those cells.
func (s *study) findCells(origins graph.Origins) map[pipeline.Cell]bool {
	ranked := map[pipeline.Cell]bool{}
	cells := origins.Union(graph.Origins{}).Cells // sorted and distinct
	for _, in := range s.inputs {
		copies := s.copiesOf(in)
		if copies[0] != in {
			continue
		}
		picked := slices.DeleteFunc(slices.Clone(cells), func(cell pipeline.Cell) bool {
			isOfCopy := slices.ContainsFunc(copies, func(other *graph.Input) bool { return other.Address == cell.Table })
			return !isOfCopy || !isAmount(in.Table, cell)
		})
		distinct := distinctPlaces(picked)
		if len(distinct) > maxCells {
			note := fmt.Sprintf("%d cells of %s are used, and at most %d are ranked one by one. The cells of each column were moved together.", len(distinct), in.Address, maxCells)
			s.ranking.Notes = append(s.ranking.Notes, note)
			continue
		}
		for _, cell := range distinct {
			s.subjects = append(s.subjects, s.cellSubject(copies, cell))
		}
		for _, cell := range picked {
			ranked[cell] = true
		}
	}
	return ranked
}

// copiesOf lists an input's instances that read the same table from the same files. One edit would change them all.
func (s *study) copiesOf(in *graph.Input) (copies []*graph.Input) {
	for _, other := range s.inputs {
		isAlike := graph.Block(other.Address) == graph.Block(in.Address) && slices.Equal(other.Paths, in.Paths)
		if other == in || (isAlike && other.Table.Hash() == in.Table.Hash()) {
			copies = append(copies, other)
		}
	}
	return copies
}

// distinctPlaces keeps one cell for each row and column.
func distinctPlaces(cells []pipeline.Cell) (distinct []pipeline.Cell) {
	seen := map[pipeline.Cell]bool{}
	for _, cell := range cells {
		place := pipeline.Cell{Column: cell.Column, Row: cell.Row}
		if !seen[place] {
			seen[place] = true
			distinct = append(distinct, cell)
		}
	}
	return distinct
}

// isAmount reports whether a cell is a number to move by itself. It may be written as
// text, because one word among the values of a parameter file makes them all text.
func isAmount(t *pipeline.Table, cell pipeline.Cell) bool {
	c := t.Column(cell.Column)
	row := cell.Row - 1
	if c == nil || c.IsNull(row) {
		return false
	}
	if c.Type() == pipeline.Number {
		return t.Len() > 1 && useOfColumn(c) == source.Amount // with one row, the cell is the whole column
	}
	_, isNumber := schema.CellNumber(c, row)
	return isNumber && useOfName(c.Name, true) == source.Amount
}

func (s *study) cellSubject(copies []*graph.Input, cell pipeline.Cell) *subject {
	in := copies[0]
	block := graph.Block(in.Address)
	row := cell.Row - 1
	value, _ := schema.CellNumber(in.Table.Column(cell.Column), row)
	label := rowLabel(in.Table, cell)
	move := func(r *source.Request, to float64) {
		for _, instance := range copies {
			r.Inputs[instance.Address] = withCell(instance, cell.Column, row, to)
		}
	}
	x := &subject{
		Assumption: Assumption{Name: block + "." + cell.Column + "[" + label + "]", At: in.Range.String(), Value: value, Origin: Cell, Trials: []Trial{}},
		study:      s,
		move:       move,
		inInput:    s.decidesReading(block),
		mayBeKey:   true,
	}
	if cell.Line > 0 {
		x.At = fmt.Sprintf("%s:%d", cell.File, cell.Line)
	}
	isYear := value == math.Trunc(value) && value >= 1800 && value <= 2200
	if isYear && strings.HasSuffix(strings.ToLower(label), `year"`) { // as in the row first_year
		x.discrete = source.Year
	}
	return x
}

// rowLabel names a cell's row by its key, as "area" in quotes, or else as row 2.
func rowLabel(t *pipeline.Table, cell pipeline.Cell) string {
	key := tableop.Key(t)
	if key == nil || slices.ContainsFunc(key, func(c pipeline.Column) bool { return c.Name == cell.Column }) {
		return fmt.Sprint("row ", cell.Row)
	}
	var labels []string
	for _, c := range key {
		labels = append(labels, c.Text(cell.Row-1))
	}
	return fmt.Sprintf("%q", strings.Join(labels, " "))
}

// withCell returns a copy of an input with another number in one cell.
func withCell(in *graph.Input, name string, row int, x float64) *graph.Input {
	c := in.Table.Column(name)
	if c.Type() == pipeline.Text {
		texts, null := cellsOf(c, c.Text)
		texts[row] = pipeline.FormatNumber(x)
		return withColumn(in, pipeline.TextColumn(name, texts, null))
	}
	values, null := cellsOf(c, c.Number)
	values[row] = x
	return withColumn(in, pipeline.NumberColumn(name, values, null))
}
