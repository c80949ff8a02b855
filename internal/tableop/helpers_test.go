package tableop_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// The expected values in these tests are worked by hand.

// parse makes a table from a text such as "year kg:t; 2012 3; 2013 -", as if it had been
// read from NAME.csv. A header may have a unit after a colon, and "-" is an empty cell.
func parse(name, text string) *pipeline.Table {
	lines := strings.Split(text, ";")
	var columns []pipeline.Column
	for j, header := range strings.Fields(lines[0]) {
		var cells []string
		for _, line := range lines[1:] {
			cells = append(cells, strings.Fields(line)[j])
		}
		column, unit, _ := strings.Cut(header, ":")
		origins := func(row int) []pipeline.Cell {
			return []pipeline.Cell{{Table: name, Column: column, Row: row + 1, File: name + ".csv", Line: row + 2}}
		}
		columns = append(columns, parseColumn(column, cells).Described(unit, "").Traced(origins))
	}
	t, err := pipeline.NewTable(columns...)
	if err != nil {
		panic(err)
	}
	return t
}

// parseColumn makes numbers or truth values if all the cells allow it. A cell in single quotes is text.
func parseColumn(name string, cells []string) pipeline.Column {
	n := len(cells)
	numbers := make([]float64, n)
	truths := make([]bool, n)
	texts := make([]string, n)
	null := make([]bool, n)
	areNumbers, areTruths := true, true
	for i, cell := range cells {
		if cell == "-" {
			null[i] = true
			continue
		}
		var err error
		numbers[i], err = strconv.ParseFloat(cell, 64)
		truths[i] = cell == "true"
		texts[i] = strings.Trim(cell, "'")
		areNumbers = areNumbers && err == nil
		areTruths = areTruths && (cell == "true" || cell == "false")
	}
	switch {
	case areNumbers:
		return pipeline.NumberColumn(name, numbers, null)
	case areTruths:
		return pipeline.BoolColumn(name, truths, null)
	}
	return pipeline.TextColumn(name, texts, null)
}

func cellText(c *pipeline.Column, row int) string {
	if c.IsNull(row) {
		return "-"
	}
	return c.Text(row)
}

// show is the inverse of parse. For an error it gives "error: " and the message.
func show(t *pipeline.Table, err error) string {
	if err != nil {
		return showError(err)
	}
	lines := make([][]string, t.Len()+1)
	for _, c := range t.Columns() {
		lines[0] = append(lines[0], strings.TrimSuffix(c.Name+":"+c.Unit, ":"))
		for row := range t.Len() {
			lines[row+1] = append(lines[row+1], cellText(&c, row))
		}
	}
	var texts []string
	for _, line := range lines {
		texts = append(texts, strings.Join(line, " "))
	}
	return strings.Join(texts, "; ")
}

// showVector lists the cells of a vector, and then its unit in brackets if it has one.
func showVector(v *tableop.Vector, err error) string {
	if err != nil {
		return showError(err)
	}
	var cells []string
	for row := range v.Len() {
		cells = append(cells, cellText(&v.Column, row))
	}
	if v.Unit != "" {
		cells = append(cells, "["+v.Unit+"]")
	}
	return strings.Join(cells, " ")
}

func showRows(rows []int, err error) string {
	if err != nil {
		return showError(err)
	}
	return fmt.Sprint(rows)
}

func showError(err error) string {
	problem := pipeline.Problems(err)[0]
	return "error: " + problem.Code + ": " + problem.Summary + ": " + problem.Detail
}

// showOrigins lists the cells that a cell came from, as table.column:line.
func showOrigins(c *pipeline.Column, row int) string {
	var cells []string
	for _, cell := range c.Origins(row) {
		cells = append(cells, fmt.Sprintf("%s.%s:%d", cell.Table, cell.Column, cell.Line))
	}
	return strings.Join(cells, " ")
}

func check(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// checkError checks that a result is an error whose message contains a text.
func checkError(t *testing.T, got, want string) {
	t.Helper()
	if !strings.HasPrefix(got, "error: ") || !strings.Contains(got, want) {
		t.Errorf("got  %s\nwant an error with %s", got, want)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func names(text string) []string { return strings.Fields(text) }

// vectors returns the rows of a table, and a function that gives its columns as vectors.
func vectors(t *pipeline.Table) (tableop.Rows, func(name string) *tableop.Vector) {
	rows := tableop.Rows{N: t.Len(), Place: func(row int) string { return t.Place(row).String() }}
	return rows, func(name string) *tableop.Vector { return &tableop.Vector{Column: *t.Column(name)} }
}

func constant(cell string) *tableop.Vector {
	return &tableop.Vector{Column: parseColumn("", []string{cell}), Constant: true}
}
