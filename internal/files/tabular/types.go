package tabular

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// column is a raw column while it gets its type.
type column struct {
	rawColumn
	file  string
	lines []int32
	null  []bool
	typ   string // "number", "text", "date" or "bool"

	filled, numerals int
	firstWith        [marks]int // the first row with each mark, from 1
	grouped          int        // cells like 1,234
	firstOther       int        // the first row, from 1, that is no numeral
	padded           bool       // holds 06010, or more digits than a number keeps
}

func (c *column) fault(row int, summary, what, remedy string) error {
	return pipeline.Invalidf("", summary, "%s line %d, column %q is %q, %s.\n%s", c.file, c.lines[row], c.name, excerpt(c.cells[row]), what, remedy)
}

func (c *column) remedies(cell string) string {
	cell = excerpt(cell)
	return fmt.Sprintf("Correct it, or set one of replace = { %q = \"…\" }, missing = [%q] and types = { %s = \"text\" } on the input.", cell, cell, c.name)
}

func (r *reader) typeColumns(g *grid) ([]pipeline.Column, error) {
	columns := make([]*column, len(g.columns))
	var evidence [marks]bool // of the whole file
	for j, raw := range g.columns {
		c := &column{rawColumn: raw, file: r.name, lines: g.lines}
		if columns[j] = c; r.survey(c) && c.typ == "number" {
			evidence[point], evidence[comma] = evidence[point] || c.firstWith[point] > 0, evidence[comma] || c.firstWith[comma] > 0
		}
	}
	out := make([]pipeline.Column, len(columns))
	var errs []error
	for j, c := range columns {
		var err error
		switch c.typ {
		case "":
			out[j] = *c.typed
			out[j].Name = c.name
		case "number":
			out[j], err = r.numbers(c, evidence, g.delimiter)
		case "date":
			out[j], err = r.dates(c)
		case "bool":
			values := make([]bool, len(c.cells))
			for row, cell := range c.cells {
				values[row], _ = parseBool(cell)
			}
			out[j] = pipeline.BoolColumn(c.name, values, c.null)
		default:
			out[j] = pipeline.TextColumn(c.name, detach(c.cells), c.null)
		}
		if c.typed != nil {
			out[j].Unit, out[j].Doc = c.typed.Unit, c.typed.Doc
		}
		if err != nil && len(errs) < 10 {
			errs = append(errs, err)
		}
		g.columns[j].cells, c.cells = nil, nil
	}
	return out, errors.Join(errs...)
}

// detach copies labels out of the file's text, so that it can be freed.
func detach(cells []string) []string {
	copies := map[string]string{}
	for i, cell := range cells {
		if cells[i] = copies[cell]; cells[i] == "" {
			if cells[i] = strings.Clone(cell); len(copies) < 1<<16 {
				copies[cells[i]] = cells[i]
			}
		}
	}
	return cells
}

// numberNulls stand for a missing number; as labels they are kept.
var numberNulls = []string{"na", "n/a", "#n/a", "nan", "null", "."}

func isNumberNull(cell string) bool {
	return len(cell) <= 4 && slices.Contains(numberNulls, strings.ToLower(cell))
}

// A code such as 6460c among numbers makes its column labels. Anything else among numbers is a mistake.
var code = regexp.MustCompile(`^(\d[\w.-]*[A-Za-z][\w.-]*|[A-Za-z][\w.-]*\d[\w.-]*)$`)

// survey applies replace and missing, and decides the column's type. It returns
// false for a column that keeps the type that its file gave it.
func (r *reader) survey(c *column) bool {
	declared, _ := setting(r.Types, c.name)
	if c.typed != nil {
		if declared == "" && r.Missing == nil && r.Replace == nil && c.typed.Type() != pipeline.Text {
			return false
		}
		c.cells = make([]string, c.typed.Len())
		for row := range c.cells {
			c.cells[row] = trim(c.typed.Text(row))
		}
		if declared == "" && c.typed.Type() == pipeline.Text {
			declared = "text"
		}
	}
	c.null = make([]bool, len(c.cells))
	nulls, codes, bools, dates := 0, 0, 0, 0
	for row, cell := range c.cells {
		if with, ok := r.Replace[cell]; ok {
			cell, c.cells[row] = with, with
		}
		if c.null[row] = cell == "" || (cell == "NA" && declared != "text") || slices.Contains(r.Missing, cell); c.null[row] {
			continue
		}
		c.filled++
		if c.addNumeral(row, cell) {
			continue
		}
		if isNumberNull(cell) {
			nulls++
			continue
		}
		if c.firstOther == 0 {
			c.firstOther = row + 1
		}
		if _, ok := parseBool(cell); ok {
			bools++
		} else if codes == 0 && c.filled-c.numerals <= 100 && code.MatchString(cell) && !isDate(cell) {
			codes++
		} else if c.filled-c.numerals <= 100 && isDate(cell) {
			dates++
		}
	}

	others := c.filled - c.numerals - nulls
	switch {
	case declared != "":
		c.typ = declared
	case c.padded || codes > 0:
		c.typ = "text"
	case c.numerals >= others:
		c.typ = "number"
	case bools == c.filled:
		c.typ = "bool"
	case 2*dates > min(c.filled-nulls, 100):
		c.typ = "date"
	default:
		c.typ = "text"
	}
	if nulls > 0 && c.typ != "text" {
		for row, cell := range c.cells {
			c.null[row] = c.null[row] || isNumberNull(cell)
		}
	}
	return true
}

func isDate(cell string) bool {
	_, ok := parseDate(cell)
	return ok
}

func (c *column) addNumeral(row int, cell string) bool {
	n, ok := parseNumeral(cell)
	if !ok {
		return false
	}
	if c.numerals++; c.firstWith[n.mark] == 0 {
		c.firstWith[n.mark] = row + 1
	}
	if n.mark == commaOrGroup {
		c.grouped++
	}
	c.padded = c.padded || hasLeadingZero(cell) || (len(cell) > 15 && isDigits(cell) && !strings.HasSuffix(cell, "000"))
	return true
}
