package tabular

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// nameColumns turns the headers into column names. It drops row numbers, and columns with neither a header nor a cell.
func (r *reader) nameColumns(g *grid) error {
	r.dropRowNumbers(g)
	g.columns = slices.DeleteFunc(g.columns, func(c rawColumn) bool {
		return c.header == "" && c.typed == nil && !slices.ContainsFunc(c.cells, isFilled)
	})
	var headers []string
	for j := range g.columns {
		c := &g.columns[j]
		headers = append(headers, c.header)
		c.name = pipeline.ColumnName(c.header)
		if c.name == "" {
			c.name = fmt.Sprintf("column_%d", j+1)
		}
	}
	if err := r.rename(g, headers); err != nil {
		return err
	}
	first := map[string]string{} // the header that gave each name
	for _, c := range g.columns {
		other, twice := first[c.name]
		if twice && other == c.header && c.typed == nil {
			return finding.RepeatedName.Invalidf("", "In %s, two columns have the header %q.\nRename one in the file, or set header_line, and names to a name for each column.", r.name, c.header)
		}
		if twice {
			return finding.RepeatedName.Invalidf("", "In %s, the headers %q and %q both give the name %q.\nRename one in the file, or with columns = { %q = \"…\" }.",
				r.name, other, c.header, c.name, c.header)
		}
		first[c.name] = c.header
	}
	return nil
}

// rename applies the setting columns, whose keys are headers or the names made from them.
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
			return finding.NoMatch.Invalidf("columns", "%s has no column %q.%s\nIts columns are %s.", r.name, old, hint, words.List(headers, 20))
		}
		g.columns[j].name = r.Columns[old]
		r.renamed[old] = true
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }

// dropRowNumbers leaves out the distinct whole numbers that R and pandas write
// before each row, unless they may be a matrix's years, ages or sizes.
func (r *reader) dropRowNumbers(g *grid) {
	if len(g.columns) < 2 || len(g.lines) == 0 {
		return
	}
	first := g.columns[0]
	isUnnamed := first.header == "" || first.header == "Unnamed: 0" // the second is from pandas
	_, renamedByHeader := r.Columns[first.header]
	_, renamedByName := r.Columns["unnamed_0"]
	if !isUnnamed || first.namesRows || renamedByHeader || renamedByName {
		return
	}
	numbers := wholeNumbers(first, len(g.lines))
	if numbers == nil {
		return
	}
	step := commonStep(numbers)
	areYears := !slices.ContainsFunc(numbers, func(n int) bool { return !mayBeYear(float64(n)) })
	areSizes := step > 1 && len(numbers) > 2
	isMatrix := len(g.columns) > 2 && !slices.ContainsFunc(g.columns[1:], func(c rawColumn) bool { return !scaleName.MatchString(c.header) })
	if areYears || areSizes || isMatrix || hasRepeats(numbers) {
		return
	}
	countsRows := step == 1 && numbers[0] <= 1
	if countsRows || first.typed != nil {
		r.notef("", "the unnamed first column contains row numbers, and was left out")
	} else {
		droppedRowNumbers.Warnf(r, "the unnamed first column (%s) was taken for row numbers, and left out.\nTo keep it, set columns = { %q = \"name\" }.", words.List(numbers, 3), first.header)
	}
	g.columns = g.columns[1:]
}

// wholeNumbers reads a column of whole numbers from 0 up. It is nil if any cell is something else.
func wholeNumbers(c rawColumn, rows int) []int {
	numbers := make([]int, rows)
	for row := range numbers {
		var cell string
		if c.typed != nil {
			cell = c.typed.Text(row)
		} else {
			cell = c.cells[row]
		}
		n, err := strconv.Atoi(cell)
		if err != nil || n < 0 || hasLeadingZero(cell) {
			return nil
		}
		numbers[row] = n
	}
	return numbers
}

// commonStep is the difference between neighbouring numbers, or 0 if it varies. It is 1 for a single number.
func commonStep(numbers []int) int {
	if len(numbers) < 2 {
		return 1
	}
	step := numbers[1] - numbers[0]
	for i := 2; i < len(numbers); i++ {
		if numbers[i]-numbers[i-1] != step {
			return 0
		}
	}
	return step
}

func hasRepeats(numbers []int) bool {
	sorted := slices.Sorted(slices.Values(numbers))
	return len(slices.Compact(sorted)) < len(numbers)
}

// scaleName matches the header of a matrix's column, such as 2012, X2012 or age3. It does not match R's V1 and X1.
var scaleName = regexp.MustCompile(`^([^\dVX]\D*|X|)\d{2,}$|^([^\dVX]\D*|)\d$`)
