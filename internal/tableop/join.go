package tableop

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Join puts each left row beside the one right row that has the same keys. A left row without one is an error.
func Join(left, right *pipeline.Table, on []string) (*pipeline.Table, error) {
	return join(left, right, on, false)
}

// LeftJoin is [Join], but a left row without a match gets nulls.
func LeftJoin(left, right *pipeline.Table, on []string) (*pipeline.Table, error) {
	return join(left, right, on, true)
}

func join(left, right *pipeline.Table, on []string, keepUnmatched bool) (*pipeline.Table, error) {
	leftKeys, rightKeys, err := joinKeys(left, right, on)
	if err != nil {
		return nil, err
	}
	matches, err := matchRows(leftKeys, rightKeys, keepUnmatched)
	if err != nil {
		return nil, err
	}
	columns := left.Columns()
	for _, c := range right.Columns() {
		if hasColumn(rightKeys, c.Name) {
			continue
		}
		if left.Column(c.Name) != nil {
			return nil, finding.RepeatedName.Invalidf("", "Both sides of the join have %q.\nUse rename or select on one of them.", c.Name)
		}
		columns = append(columns, c.Take(matches))
	}
	return assemble(columns)
}

func hasColumn(columns []pipeline.Column, name string) bool {
	return slices.ContainsFunc(columns, func(c pipeline.Column) bool { return c.Name == name })
}

// joinKeys finds the key columns of both tables, and checks that their units agree.
// It resolves aliases, so that a label on one side matches its alias on the other.
func joinKeys(left, right *pipeline.Table, on []string) (leftKeys, rightKeys []pipeline.Column, err error) {
	if len(on) == 0 {
		return nil, nil, finding.MissingArgument.Invalidf("", "The join has no keys.\nName at least one column to join on.")
	}
	if leftKeys, err = findColumns(left, on); err != nil {
		return nil, nil, err
	}
	if rightKeys, err = findColumns(right, on); err != nil {
		return nil, nil, err
	}
	for i, l := range leftKeys {
		r := rightKeys[i]
		if l.Unit != "" && r.Unit != "" && !unit.Same(l.Unit, r.Unit) {
			return nil, nil, finding.WrongUnit.Invalidf("", "The key %q is in %s on the left and in %s on the right.\nConvert one of them with mutate and convert first.", l.Name, l.Unit, r.Unit)
		}
		aliases := map[string]string{}
		maps.Copy(aliases, l.Aliases())
		maps.Copy(aliases, r.Aliases())
		leftKeys[i] = resolveAliases(l, aliases)
		rightKeys[i] = resolveAliases(r, aliases)
	}
	return leftKeys, rightKeys, nil
}

// resolveAliases replaces each cell that is an alias with the label that it stands for.
func resolveAliases(c pipeline.Column, aliases map[string]string) pipeline.Column {
	if len(aliases) == 0 || c.Type() != pipeline.Text {
		return c
	}
	texts := make([]string, c.Len())
	null := make([]bool, c.Len())
	for row := range texts {
		texts[row] = cmp.Or(aliases[c.Text(row)], c.Text(row))
		null[row] = c.IsNull(row)
	}
	return pipeline.TextColumn(c.Name, texts, null).Traced(c.Origins)
}

// matchRows finds, for each row of the left keys, the one row of the right keys with
// the same cells. If there is none, that is an error, or [NoRow] with keepUnmatched.
func matchRows(left, right []pipeline.Column, keepUnmatched bool) ([]int, error) {
	rightRows := make(map[string][]int, right[0].Len())
	for row := range right[0].Len() {
		key := looseRowKey(right, row)
		rightRows[key] = append(rightRows[key], row)
	}
	matches := make([]int, left[0].Len())
	for row := range matches {
		found := rightRows[looseRowKey(left, row)]
		if len(found) > 1 {
			found = withoutOtherNumerals(found, left, right, row)
		}
		for _, other := range found { // a loose match must also be exact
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
			return nil, finding.JoinTwoMatches.Invalidf("", "%v (%s) matches both %v and %v.\nAdd a key, or use sum_by on the right table.",
				left[0].Place(row), DescribeRow(left, row), right[0].Place(found[0]), right[0].Place(found[1]))
		case keepUnmatched:
			matches[row] = NoRow
		default:
			return nil, joinNoMatch.Invalidf("", "%v (%s) has no row in the right table.\nAdd one, filter the left table, or use left_join to get nulls.",
				left[0].Place(row), DescribeRow(left, row))
		}
	}
	return matches, nil
}

// withoutOtherNumerals narrows the loose matches of a left row whose labels the right table has exactly.
// Beside the label "7.1", "7.10" is another label and not a misspelling of it.
func withoutOtherNumerals(found []int, left, right []pipeline.Column, row int) []int {
	key := RowKey(left, row)
	if !slices.ContainsFunc(found, func(other int) bool { return RowKey(right, other) == key }) {
		return found
	}
	return slices.DeleteFunc(slices.Clone(found), func(other int) bool {
		for k := range left {
			if left[k].Type() == pipeline.Text && words.Fold(left[k].Text(row)) != words.Fold(right[k].Text(other)) {
				return true
			}
		}
		return false
	})
}

// SemiJoin keeps the left rows for which there is a right row with the same keys.
func SemiJoin(left, right *pipeline.Table, on []string) (*pipeline.Table, error) {
	return filterJoin(left, right, on, true)
}

// AntiJoin keeps the left rows for which there is no right row with the same keys.
func AntiJoin(left, right *pipeline.Table, on []string) (*pipeline.Table, error) {
	return filterJoin(left, right, on, false)
}

func filterJoin(left, right *pipeline.Table, on []string, keepMatches bool) (*pipeline.Table, error) {
	leftKeys, rightKeys, err := joinKeys(left, right, on)
	if err != nil {
		return nil, err
	}
	distinct := firstRows(Groups(rightKeys, right.Len())) // the right table may repeat a key
	for i := range rightKeys {
		rightKeys[i] = rightKeys[i].Take(distinct)
	}
	matches, err := matchRows(leftKeys, rightKeys, true)
	if err != nil {
		return nil, err
	}
	if keepMatches {
		for i := range leftKeys {
			if err := checkEmptyKey(leftKeys, rightKeys, i, matches); err != nil {
				return nil, err
			}
		}
	}
	rows := []int{}
	for row, match := range matches {
		if hasMatch := match != NoRow; hasMatch == keepMatches {
			rows = append(rows, row)
		}
	}
	return left.Take(rows), nil
}

// checkEmptyKey refuses a left row that has no match only because its cell of key i is empty.
func checkEmptyKey(left, right []pipeline.Column, i int, matches []int) error {
	otherLeft := slices.Delete(slices.Clone(left), i, i+1)
	otherRight := slices.Delete(slices.Clone(right), i, i+1)
	var onRight map[string]bool // made at the first empty cell
	for row, match := range matches {
		if match != NoRow || !left[i].IsNull(row) {
			continue
		}
		if onRight == nil {
			onRight = map[string]bool{}
			for other := range right[i].Len() {
				onRight[RowKey(otherRight, other)] = true
			}
		}
		if onRight[RowKey(otherLeft, row)] {
			return emptyCell(&left[i], row)
		}
	}
	return nil
}

// CrossJoin puts every row of one table beside every row of another.
func CrossJoin(left, right *pipeline.Table) (*pipeline.Table, error) {
	n := left.Len() * right.Len()
	columns := len(left.Names()) + len(right.Names())
	if err := checkSize(n, columns+2); err != nil { // each of the two lists of rows is as large as a column
		return nil, err
	}
	leftRows := make([]int, n)
	rightRows := make([]int, n)
	for i := range n {
		leftRows[i] = i / right.Len()
		rightRows[i] = i % right.Len()
	}
	return assemble(append(left.Take(leftRows).Columns(), right.Take(rightRows).Columns()...))
}
