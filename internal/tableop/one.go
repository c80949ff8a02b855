package tableop

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// CellQuery selects one cell of a table.
type CellQuery struct {
	Table, Column string
	Filter        Filter
}

// One finds the only row that matches the filter. Otherwise it returns [NoRow]
// and an error, which calls the table by name.
func One(t *pipeline.Table, name string, filter Filter) (int, error) {
	switch rows, err := Match(t, filter); {
	case err != nil:
		return NoRow, err
	case len(rows) == 1:
		return rows[0], nil
	case len(rows) > 1:
		return NoRow, finding.SeveralRows.Invalidf("", "%s has %d rows that match %v, such as %v and %v.\nAdd a column to the filter, so that it selects one row.",
			name, len(rows), filter, t.Place(rows[0]), t.Place(rows[1]))
	}
	return NoRow, finding.NoSuchRow.Invalidf("", "%s has no row that matches %v.%s", name, filter, filter.availableValues(t))
}

// String formats the filter for a message.
func (f Filter) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(f)) {
		var values []string
		for _, x := range f[name].Numbers {
			values = append(values, pipeline.FormatNumber(x))
		}
		for _, text := range f[name].Texts {
			values = append(values, strconv.Quote(text))
		}
		if f[name].Null {
			values = append(values, "null")
		}
		parts = append(parts, name+" = "+words.List(values, 4))
	}
	return "{ " + strings.Join(parts, ", ") + " }"
}

// availableValues lists the values of each column in which the filter matches nothing.
func (f Filter) availableValues(t *pipeline.Table) string {
	text := ""
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if rows, _ := Match(t, Filter{name: f[name]}); len(rows) > 0 || t.Len() == 0 {
			continue
		}
		c := t.Column(name)
		var values []string
		var numbers []float64
		for _, row := range firstRows(Groups([]pipeline.Column{*c}, t.Len())) {
			values = append(values, c.Text(row))
			if c.Type() == pipeline.Number && !c.IsNull(row) {
				numbers = append(numbers, c.Number(row))
			}
		}
		if len(numbers) > 8 {
			low, high := pipeline.FormatNumber(slices.Min(numbers)), pipeline.FormatNumber(slices.Max(numbers))
			text += fmt.Sprintf(" Its %s goes from %s to %s.", name, low, high)
		} else {
			text += fmt.Sprintf(" Its %s is one of %s.", name, words.List(values, 20))
		}
	}
	return text
}
