package tableop

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// One is the only row that passes the filter, or -1 and an error about the named table.
func One(t *pipeline.Table, name string, filter Filter) (int, error) {
	switch rows, err := Match(t, filter, true); {
	case err != nil:
		return -1, err
	case len(rows) == 1:
		return rows[0], nil
	case len(rows) > 1:
		return -1, pipeline.Invalidf("", "More than one row", "%s has %d rows that match %v, such as %v and %v. Narrow the filter.",
			name, len(rows), filter, t.Place(rows[0]), t.Place(rows[1]))
	}
	return -1, pipeline.Invalidf("", "No such row", "%s has no row that matches %v.%s", name, filter, filter.offer(t))
}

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

// offer says, after a filter has matched nothing, what its columns hold.
func (f Filter) offer(t *pipeline.Table) string {
	offer := ""
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if rows, _ := Match(t, Filter{name: f[name]}, true); len(rows) > 0 || t.Len() == 0 {
			continue
		}
		c := t.Column(name)
		var held []string
		for _, rows := range Groups([]pipeline.Column{*c}, t.Len()) {
			held = append(held, c.Text(rows[0]))
		}
		if c.Type() == pipeline.Number && len(held) > 8 {
			offer += fmt.Sprintf(" Its %s goes from %s to %s.", name, held[0], held[len(held)-1])
		} else {
			offer += fmt.Sprintf(" Its %s is one of %s.", name, words.List(held, 20))
		}
	}
	return offer
}

// CellQuery picks one cell of a table.
type CellQuery struct {
	Table, Column string
	Filter        Filter
}
