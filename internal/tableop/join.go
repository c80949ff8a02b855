package tableop

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// RowKey is the same for two rows if their cells in these columns are.
func RowKey(keys []pipeline.Column, row int) string { return rowKey(keys, row, false) }

// rowKey is the text of a row's key cells. Loose, it also ignores case, space
// and the spelling of numbers, which finds labels that were meant to match.
func rowKey(keys []pipeline.Column, row int, loose bool) string {
	var b strings.Builder
	for i := range keys {
		c := &keys[i]
		text := c.Text(row)
		if loose && c.Type() == pipeline.Text && !c.IsNull(row) {
			if x, ok := schema.CellNumber(c, row); ok {
				text = pipeline.FormatNumber(x)
			}
			text = words.Fold(text)
		}
		if c.IsNull(row) {
			text = "\x01"
		}
		b.WriteString(text)
		b.WriteByte(0)
	}
	return b.String()
}

// DescribeRow reads "year = 2013, region = MA".
func DescribeRow(keys []pipeline.Column, row int) string {
	parts := make([]string, len(keys))
	for i := range keys {
		parts[i] = keys[i].Name + " = " + cmp.Or(words.Printable(keys[i].Text(row)), "null")
	}
	return strings.Join(parts, ", ")
}

// Join puts each left row beside the one right row with the same keys. A left
// row without one is an error, or gets nulls if keepUnmatched is set.
func Join(left, right *pipeline.Table, on []string, keepUnmatched bool) (*pipeline.Table, error) {
	leftKeys, rightKeys, err := joinKeys(left, right, on)
	if err != nil {
		return nil, err
	}
	matches, err := pair(leftKeys, rightKeys, left.Len(), right.Len(), keepUnmatched)
	if err != nil {
		return nil, err
	}
	columns := left.Columns()
	for _, c := range right.Columns() {
		switch {
		case slices.ContainsFunc(rightKeys, func(key pipeline.Column) bool { return key.Name == c.Name }):
		case left.Column(c.Name) != nil:
			return nil, pipeline.Invalidf("", "Column in both tables", "Both sides of the join have %q. Use rename or select on one.", c.Name)
		default:
			columns = append(columns, c.Take(matches))
		}
	}
	return assemble(columns)
}

func joinKeys(left, right *pipeline.Table, on []string) (leftKeys, rightKeys []pipeline.Column, err error) {
	if leftKeys, err = find(left, on); err != nil {
		return nil, nil, err
	}
	if rightKeys, err = find(right, on); err != nil {
		return nil, nil, err
	}
	for i, l := range leftKeys {
		if r := rightKeys[i]; l.Unit != "" && r.Unit != "" && !unit.Same(l.Unit, r.Unit) {
			return nil, nil, pipeline.Invalidf("", "Wrong unit", "The key %q is in %s on the left and in %s on the right.", l.Name, l.Unit, r.Unit)
		}
	}
	return leftKeys, rightKeys, nil
}

func pair(left, right []pipeline.Column, nLeft, nRight int, keepUnmatched bool) ([]int, error) {
	if len(left) == 0 {
		return nil, pipeline.Invalidf("", "Join without keys", "Name at least one column to join on.")
	}
	alike := make(map[string][]int, nRight)
	for row := range nRight {
		key := rowKey(right, row, true)
		alike[key] = append(alike[key], row)
	}
	matches := make([]int, nLeft)
	for row := range matches {
		found := alike[rowKey(left, row, true)]
		for _, other := range found {
			for k := range left {
				if text := right[k].Text(other); text != left[k].Text(row) {
					return nil, schema.NearLabels(&left[k], row, text, "at "+right[k].Place(other).String())
				}
			}
		}
		switch {
		case len(found) == 1:
			matches[row] = found[0]
		case len(found) > 1:
			return nil, pipeline.Invalidf("", "Join has two matches", "%v (%s) matches both %v and %v. Add a key, or use sum_by on the right table.",
				left[0].Place(row), DescribeRow(left, row), right[0].Place(found[0]), right[0].Place(found[1]))
		case keepUnmatched:
			matches[row] = -1
		default:
			return nil, pipeline.Invalidf("", "Join has no match", "%v (%s) has no row in the right table. Add one, filter the left table, or use left_join to get nulls.",
				left[0].Place(row), DescribeRow(left, row))
		}
	}
	return matches, nil
}
