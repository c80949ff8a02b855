package tableop

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// The checks here warn of keys that match although they may not mean the same.

// plusGroupEdge is the column in which an empty cell has a meaning: the size class has no upper edge.
const plusGroupEdge = "upper"

// emptyKey is the first key column whose cell is missing in a row, or nil.
func emptyKey(keys []pipeline.Column, row int) *pipeline.Column {
	for i := range keys {
		if keys[i].IsNull(row) && keys[i].Name != plusGroupEdge {
			return &keys[i]
		}
	}
	return nil
}

// CheckJoinKeys warns of the first row that a join matches by an empty key.
func CheckJoinKeys(to finding.Sink, left, right *pipeline.Table, on []string) {
	leftKeys, rightKeys, err := joinKeys(left, right, on)
	if err != nil { // the join reports it
		return
	}
	rightRows := map[string]int{}
	for row := range right.Len() {
		if emptyKey(rightKeys, row) != nil {
			rightRows[RowKey(rightKeys, row)] = row
		}
	}
	if len(rightRows) == 0 {
		return
	}
	for row := range left.Len() {
		c := emptyKey(leftKeys, row)
		if c == nil {
			continue
		}
		if other, ok := rightRows[RowKey(leftKeys, row)]; ok {
			emptyKeysMatch.About(c.Name).Warnf(to, "%v is matched with %v, because %q is empty in both.\n%s",
				left.Column(c.Name).Place(row), right.Column(c.Name).Place(other), c.Name, emptyKeyAdvice(c))
			return
		}
	}
}

// CheckGroupKeys warns of the first two rows that are in one group although they have an empty key.
func CheckGroupKeys(to finding.Sink, t *pipeline.Table, by []string) {
	checkGroups(to, t, by, emptyKey)
}

// CheckRowLabels is [CheckGroupKeys] for columns that describe a row as well as identify
// it, as in distinct. Some of them may well be empty, so it warns only if all are.
func CheckRowLabels(to finding.Sink, t *pipeline.Table, names []string) {
	checkGroups(to, t, names, func(keys []pipeline.Column, row int) *pipeline.Column {
		if slices.ContainsFunc(keys, func(c pipeline.Column) bool { return !c.IsNull(row) }) {
			return nil
		}
		return emptyKey(keys, row)
	})
}

func checkGroups(to finding.Sink, t *pipeline.Table, by []string, findEmpty func([]pipeline.Column, int) *pipeline.Column) {
	keys, err := findColumns(t, by)
	if err != nil || len(keys) == 0 { // the grouping reports an error
		return
	}
	firstRow := map[string]int{}
	for row := range t.Len() {
		c := findEmpty(keys, row)
		if c == nil {
			continue
		}
		key := RowKey(keys, row)
		if first, ok := firstRow[key]; ok {
			emptyKeysMatch.About(c.Name).Warnf(to, "%v and %v count as one group, because %q is empty in both.\n%s", c.Place(first), c.Place(row), c.Name, emptyKeyAdvice(c))
			return
		}
		firstRow[key] = row
	}
}

func emptyKeyAdvice(c *pipeline.Column) string {
	return "Fill in the cells, or remove such rows with where_not(…, { " + c.Name + " = null }). If they belong together, give them a label with mutate and coalesce."
}

// CheckDecimalLabels warns if one of the numbers matches two labels of a column of text, such as "7.1" and "7.10".
func CheckDecimalLabels(to finding.Sink, c *pipeline.Column, numbers []float64) {
	if c.Type() != pipeline.Text || len(numbers) == 0 {
		return
	}
	firstRow := map[float64]int{}
	for row := range c.Len() {
		if !strings.Contains(c.Text(row), ".") {
			continue
		}
		x, isNumber := schema.CellNumber(c, row)
		if !isNumber {
			continue
		}
		first, isRepeat := firstRow[x]
		if !isRepeat {
			firstRow[x] = row
		} else if c.Text(first) != c.Text(row) && slices.Contains(numbers, x) {
			NumberMatchesLabels.About(c.Name).Warnf(to, "The number %v matches both %q at %v and %q at %v.\nTo match one label, write it in quotes, as %[4]q.",
				x, c.Text(first), c.Place(first), c.Text(row), c.Place(row))
			return
		}
	}
}
