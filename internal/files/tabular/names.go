package tabular

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// nameColumns renames and folds the headers, and drops what is no column.
func (r *reader) nameColumns(g *grid) error {
	r.dropRowNumbers(g)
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
		if other, twice := first[c.name]; twice && other == c.header && c.typed == nil {
			return pipeline.Invalidf("", "Two columns have one name", "In %s, two columns have the header %q. Rename one in the file, or set header_line, and names to a name for each column.", r.name, c.header)
		} else if twice {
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
		if j < 0 && r.Union { // another file may have it
			continue
		}
		if j < 0 {
			hint := words.Suggest(old, headers)
			if slices.Contains(names, pipeline.ColumnName(r.Columns[old])) {
				hint = fmt.Sprintf(" Write the file's name first: { %q = %q }.", r.Columns[old], old)
			}
			return pipeline.Invalidf("columns", "Missing column", "%s has no column %q.%s Its columns are %s.", r.name, old, hint, words.List(headers, 20))
		}
		g.columns[j].name, r.renamed[old] = r.Columns[old], true
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }

// dropRowNumbers leaves out the distinct whole numbers that R and pandas write
// before each row, unless they may be a matrix's years, ages or sizes.
func (r *reader) dropRowNumbers(g *grid) {
	if len(g.columns) < 2 || g.columns[0].header != "" && g.columns[0].header != "Unnamed: 0" || len(g.lines) == 0 || g.columns[0].labels {
		return
	}
	first := g.columns[0]
	for old := range r.Columns {
		if old == first.header || old == "unnamed_0" {
			return
		}
	}
	numbers, years := make([]int, len(g.lines)), true
	for row := range numbers {
		cell := ""
		if first.typed != nil {
			cell = first.typed.Text(row)
		} else {
			cell = first.cells[row]
		}
		n, err := strconv.Atoi(cell)
		if err != nil || n < 0 || hasLeadingZero(cell) {
			return
		}
		numbers[row], years = n, years && n >= 1800 && n <= 2200
	}
	step := 1 // between rows, or 0 if it varies
	for i := 1; i < len(numbers); i++ {
		if d := numbers[i] - numbers[i-1]; i == 1 {
			step = d
		} else if d != step {
			step = 0
		}
	}
	across := len(g.columns) > 2 && !slices.ContainsFunc(g.columns[1:], func(c rawColumn) bool { return !scaleName.MatchString(c.header) })
	switch {
	case years, across, step > 1 && len(numbers) > 2, len(slices.Compact(slices.Sorted(slices.Values(numbers)))) < len(numbers):
		return
	case step == 1 && numbers[0] <= 1, first.typed != nil:
		r.notef("", "the unnamed first column holds row numbers, and was left out")
	default:
		r.warnf("", "the unnamed first column (%s) was taken for row numbers, and left out. To keep it, set columns = { %q = \"name\" }.", words.List(numbers, 3), first.header)
	}
	g.columns = g.columns[1:]
}

// scaleName is a matrix's column, such as 2012, X2012 or age3. R's V1 and X1 are not.
var scaleName = regexp.MustCompile(`^([^\dVX]\D*|X|)\d{2,}$|^([^\dVX]\D*|)\d$`)
