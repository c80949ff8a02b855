package tabular

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// nameColumns renames and folds the headers, and drops what is no column.
func (r *reader) nameColumns(g *grid) error {
	if len(g.columns) > 1 && (g.columns[0].header == "" || g.columns[0].header == "Unnamed: 0") && areRowNumbers(g.columns[0].cells) {
		g.columns = g.columns[1:]
		r.notef("the unnamed first column holds row numbers, and was left out")
	}
	g.columns = slices.DeleteFunc(g.columns, func(c rawColumn) bool {
		return c.header == "" && c.typed == nil && !slices.ContainsFunc(c.cells, isFilled)
	})
	var headers []string
	for j := range g.columns {
		c := &g.columns[j]
		if c.name, headers = pipeline.ColumnName(c.header), append(headers, c.header); c.name == "" {
			c.name = fmt.Sprintf("column_%d", j+1)
		}
	}
	if err := r.rename(g, headers); err != nil {
		return err
	}
	first := map[string]string{}
	for _, c := range g.columns {
		if other, twice := first[c.name]; twice {
			return pipeline.Invalidf("", "Two columns have one name", "In %s, the headers %q and %q both give the name %q. Rename one in the file, or with columns = { %q = \"…\" }.",
				r.name, other, c.header, c.name, c.header)
		}
		first[c.name] = c.header
	}
	return nil
}

func (r *reader) rename(g *grid, headers []string) error {
	var names []string
	for _, c := range g.columns {
		names = append(names, c.name)
	}
	for _, old := range slices.Sorted(maps.Keys(r.Columns)) {
		j := slices.Index(headers, old)
		if j < 0 {
			j = slices.Index(names, pipeline.ColumnName(old))
		}
		if j < 0 {
			hint := words.Suggest(old, headers)
			if slices.Contains(names, pipeline.ColumnName(r.Columns[old])) {
				hint = fmt.Sprintf(" Write the file's name first: { %q = %q }.", r.Columns[old], old)
			}
			return pipeline.Invalidf("columns", "Missing column", "%s has no column %q.%s Its columns are %s.", r.name, old, hint, words.List(headers, 20))
		}
		g.columns[j].name = r.Columns[old]
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }

// areRowNumbers holds for the distinct whole numbers that R and pandas write
// before each row, unless they could all be years.
func areRowNumbers(cells []string) bool {
	seen, years := make(map[int]struct{}, len(cells)), true
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		if _, twice := seen[n]; err != nil || twice || n < 0 {
			return false
		}
		seen[n], years = struct{}{}, years && n >= 1800 && n <= 2200
	}
	return !years
}
