package influence

import (
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/pipeline"
)

// A whole column of an input is one assumption: a factor on all its cells, whose value is 1.

// findColumns makes a subject of each column of an input that the origins include.
// The instances of a module share one subject, as they share their written numbers.
// It leaves out a column that serves only through the cells that are ranked singly.
func (s *study) findColumns(origins graph.Origins, ranked map[pipeline.Cell]bool) {
	origins.Cells = slices.DeleteFunc(slices.Clone(origins.Cells), func(cell pipeline.Cell) bool { return ranked[cell] })
	byName := map[string]*subject{}
	for _, in := range s.inputs {
		for _, c := range in.Table.Columns() {
			use, isOrigin := useInOrigins(origins, in.Address, &c)
			if !isOrigin {
				continue
			}
			block := graph.Block(in.Address)
			name := block + "." + c.Name
			x := byName[name]
			if x == nil {
				x = s.columnSubject(block, c.Name, in.Range)
				x.discrete = use
				byName[name] = x
				s.subjects = append(s.subjects, x)
			}
			if use == source.Amount {
				x.discrete = source.Amount
			}
		}
	}
}

func (s *study) columnSubject(block, column string, at graph.Range) *subject {
	move := func(r *source.Request, factor float64) {
		for _, in := range s.inputs {
			if graph.Block(in.Address) == block {
				r.Inputs[in.Address] = withScaledColumn(in, column, factor)
			}
		}
	}
	return &subject{
		Assumption: Assumption{Name: block + "." + column, At: at.String(), Value: 1, Origin: Column, Trials: []Trial{}},
		study:      s,
		move:       move,
		inInput:    s.decidesReading(block),
		mayBeKey:   true,
	}
}

// decidesReading reports whether the settings of some input use the table of an input block.
func (s *study) decidesReading(block string) bool {
	isOfBlock := func(address string) bool { return graph.Block(address) == block }
	return slices.ContainsFunc(s.inputs, func(in *graph.Input) bool { return slices.ContainsFunc(in.Settings.Owners(), isOfBlock) })
}

// useInOrigins says how a column of an input serves the output, if it may do so at all.
func useInOrigins(origins graph.Origins, input string, c *pipeline.Column) (use source.Use, isOrigin bool) {
	hasCell := slices.ContainsFunc(origins.Cells, func(cell pipeline.Cell) bool { return cell.Table == input && cell.Column == c.Name })
	mayBeAnyColumn := slices.Contains(origins.Tables, input) || slices.Contains(origins.Keys, graph.Key{Table: input})
	isKey := slices.Contains(origins.Keys, graph.Key{Table: input, Column: c.Name})
	use = useOfColumn(c)
	if isKey && !hasCell && !mayBeAnyColumn && use == source.Amount {
		use = source.Key
	}
	return use, hasCell || mayBeAnyColumn || isKey
}

// Columns with these names are not amounts.
var (
	edgeColumns     = []string{"lower", "upper"}
	positionColumns = []string{"lat", "latitude", "lon", "long", "longitude", "easting", "northing"}
	// These are the last words of the names of whole numbers that are labels, as in tow_id.
	labelWords = []string{"id", "code", "stratum", "station", "tow", "haul", "cruise", "age", "month", "day", "date", "replicate"}
)

// useOfColumn judges a column by its name and its values. Other keys are found when they are moved.
func useOfColumn(c *pipeline.Column) source.Use {
	if c.Type() != pipeline.Number {
		return source.Label
	}
	return useOfName(c.Name, isWholeColumn(c))
}

// useOfName judges numbers by the name of their column.
func useOfName(column string, areWhole bool) source.Use {
	name := strings.ToLower(column)
	lastWord := name[strings.LastIndex(name, "_")+1:]
	isRate := strings.Contains(name, "per_") // as in catch_per_tow
	mayBeLabel := !isRate && areWhole
	switch {
	case slices.Contains(edgeColumns, name):
		return source.Edge
	case slices.Contains(positionColumns, lastWord):
		return source.Position
	case mayBeLabel && lastWord == "year":
		return source.Year
	case mayBeLabel && slices.Contains(labelWords, lastWord):
		return source.Label
	}
	return source.Amount
}

func isWholeColumn(c *pipeline.Column) bool {
	for row := range c.Len() {
		if !c.IsNull(row) && c.Number(row) != math.Trunc(c.Number(row)) {
			return false
		}
	}
	return true
}

// withScaledColumn returns a copy of an input in which one column of numbers is multiplied by a factor.
func withScaledColumn(in *graph.Input, name string, factor float64) *graph.Input {
	c := in.Table.Column(name)
	if c == nil || c.Type() != pipeline.Number {
		return in
	}
	values, null := cellsOf(c, c.Number)
	for row := range values {
		values[row] *= factor
	}
	return withColumn(in, pipeline.NumberColumn(name, values, null))
}

// cellsOf copies the cells of a column, and says which are null.
func cellsOf[T any](c *pipeline.Column, cell func(row int) T) (values []T, null []bool) {
	for row := range c.Len() {
		values = append(values, cell(row))
		null = append(null, c.IsNull(row))
	}
	return values, null
}

// withColumn returns a copy of an input in which one column has other values.
func withColumn(in *graph.Input, values pipeline.Column) *graph.Input {
	columns := in.Table.Columns()
	for i, c := range columns {
		if c.Name == values.Name {
			columns[i] = values.Described(c.Unit, c.Doc).Traced(c.Origins)
		}
	}
	changed := *in
	changed.Table, _ = pipeline.NewTable(columns...) // the same names and lengths were already a valid table
	return &changed
}
