package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// warnOfTotals warns of the rows that are totals. label is that of the first, and may be empty. lines has the line of every row.
func (r *reader) warnOfTotals(rows []int, label string, lines []int32) {
	var at []int
	for _, row := range rows {
		at = append(at, int(lines[row]))
	}
	label = words.Enclose(` ("`, excerpt(label), `")`)
	if last := len(lines) - 1; rows[0] == last && last > 0 {
		totalRow.Warnf(r, "line %d%s was read as a row, but is the sum of those above.\nTo leave it out, set last_line = %d.", at[0], label, lines[last-1])
		return
	}
	others := ""
	if len(at) > 1 {
		others = " The same is true of " + lineList(at[1:]) + "."
	}
	subtotalRows.Warnf(r, "line %d%s is a subtotal, but was read as data.%s A sum of a column would count some amounts more than once.\n"+
		"Delete the subtotals from the file, or remove them with filter and accept this finding.", at[0], label, others)
}

// hasWarnedOfTotals reports whether the file has a warning of totals already.
func (r *reader) hasWarnedOfTotals() bool {
	return slices.ContainsFunc(r.warnings.list, func(w *remark) bool {
		return (w.Code == totalRow.Code() || w.Code == subtotalRows.Code()) && slices.Contains(w.files, r.name)
	})
}

// checkSubtotals warns of the rows that are labelled as totals and sum the rows just above them.
func (r *reader) checkSubtotals(columns []pipeline.Column) {
	labels := totalLabels(columns)
	if labels == nil {
		return
	}
	for i := range columns {
		if rows := sumRows(&columns[i], labels); rows != nil {
			r.warnOfTotals(rows, labels[rows[0]], r.lines)
			return
		}
	}
}

// totalLabels has the label of each row that is called a total, and "" for the other rows. It is nil if there is no such row.
func totalLabels(columns []pipeline.Column) (labels []string) {
	for i := range columns {
		c := &columns[i]
		if c.Type() != pipeline.Text {
			continue
		}
		for row := range c.Len() {
			if cell := c.Text(row); isTotalLabel(cell) {
				if labels == nil {
					labels = make([]string, c.Len())
				}
				labels[row] = cell
			}
		}
	}
	return labels
}

var totalWords = []string{"total", "totals", "subtotal", "subtotals", "sum", "all"}

// isTotalLabel reports whether a cell starts or ends with a word for a total, as "Total 2013" and "GB (total)" do.
func isTotalLabel(cell string) bool {
	if len(cell) < len("sum") {
		return false
	}
	const lowerCase = 0x20
	first, last := cell[0]|lowerCase, cell[len(cell)-1]|lowerCase
	mayStart := first == 't' || first == 's' || first == 'a'
	mayEnd := last == 'l' || last == 's' || last == 'm' || last == ')' || last == ':'
	if !mayStart && !mayEnd { // the quick way out for most cells
		return false
	}
	cell = strings.TrimRight(cell, "):")
	end := 0
	for end < len(cell) && isWordByte(cell[end]) {
		end++
	}
	start := len(cell)
	for start > 0 && isWordByte(cell[start-1]) {
		start--
	}
	return isTotalWord(cell[:end]) || isTotalWord(cell[start:])
}

func isWordByte(c byte) bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= 0x80 }

func isTotalWord(word string) bool {
	return slices.ContainsFunc(totalWords, func(total string) bool { return len(word) == len(total) && strings.EqualFold(word, total) })
}

// sumRows lists the labelled rows whose number is the sum of the rows just above. A few may be so by
// chance, so it is nil unless that is true of half of them, and one of them adds up several numbers.
func sumRows(c *pipeline.Column, labels []string) (rows []int) {
	if c.Type() != pipeline.Number {
		return nil
	}
	search := sumSearch{c: c, labels: labels, steps: 20 * len(labels)}
	labelled, mostTerms := 0, 0
	for row, label := range labels {
		if label == "" || c.IsNull(row) || c.Number(row) == 0 {
			continue
		}
		labelled++
		if terms := search.terms(row); terms > 0 {
			rows = append(rows, row)
			mostTerms = max(mostTerms, terms)
		}
	}
	if mostTerms < 2 || 2*len(rows) < labelled {
		return nil
	}
	return rows
}

// sumSearch looks for the rows that a total adds up.
type sumSearch struct {
	c      *pipeline.Column
	labels []string // not empty in the rows of totals
	steps  int      // how many more rows may be visited, which keeps the time linear
}

// terms counts the numbers just above a row that add up to it, without zeros and other totals. It is 0 if none do.
func (s *sumSearch) terms(at int) (terms int) {
	total, sum := s.c.Number(at), 0.0
	inOwnGroup := true // no other total has been passed
	for row := at - 1; row >= 0 && s.steps > 0; row-- {
		s.steps--
		if s.labels[row] != "" {
			inOwnGroup = false
			continue
		}
		if !s.c.IsNull(row) && s.c.Number(row) != 0 {
			sum += s.c.Number(row)
			terms++
		}
		// The total of a whole group may be rounded. Any other must be exact.
		gap := math.Abs(sum/total - 1)
		startsGroup := row == 0 || s.labels[row-1] != ""
		switch {
		case startsGroup && gap < sumTolerance, inOwnGroup && terms > 1 && gap < 1e-9:
			return terms
		case startsGroup && sum/total > 1:
			return 0
		}
	}
	return 0
}
