package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// column is a raw column while it gets its type.
type column struct {
	rawColumn
	tally
	file      string
	lines     []int32
	delimiter byte
	leadsRow  bool // it is the first of several columns
	null      []bool
	typ       string // "number", "text", "date" or "bool"; empty if the file's typed column stands as it is
}

// fault is the error for one cell.
func (c *column) fault(row int, code finding.Error, what, remedy string) error {
	return code.Invalidf("", "%s line %d, column %q is %q, %s.\n%s", c.file, c.lines[row], c.name, excerpt(c.cells[row]), what, remedy)
}

// remedies says what to do about a cell that does not fit the column's type.
func (c *column) remedies(row int) string {
	cell := excerpt(c.cells[row])
	text := fmt.Sprintf("Correct it, or set one of replace = { %q = \"…\" }, missing = [%q] and types = { %s = \"text\" } on the input.", cell, cell, key(c.name))
	if only := c.onlyNumeral(); strings.HasPrefix(only, "-9") {
		return fmt.Sprintf("Every number in the column is %s. If that means a missing value, set missing = [%[1]q] on the input.", only)
	}
	if c.typed == nil && row > 0 && row >= len(c.cells)-3 {
		text += fmt.Sprintf(" If the table ends above it, set last_line = %d.", c.lines[row-1])
	} else if c.typed == nil && row == 0 && !strings.ContainsAny(cell, "0123456789") {
		text += fmt.Sprintf(" If that line gives units or ends the header, set header_line = %d, and names to a name for each column.", c.lines[0])
	}
	return text
}

// onlyNumeral returns the column's numeral if all its numerals are the same, and otherwise nothing.
func (c *column) onlyNumeral() (only string) {
	for row, cell := range c.cells {
		if cell != only && !c.null[row] && isNumeral(cell) {
			if only != "" {
				return ""
			}
			only = cell
		}
	}
	return only
}

// key writes a column's name as a key in HCL, with quotes if it needs them.
func key(name string) string {
	if name == "" || name[0] < 'a' || name != pipeline.ColumnName(name) || strings.Contains(name, ".") {
		return fmt.Sprintf("%q", name)
	}
	return name
}

// chooseTypes gives each column the type that is declared for it, or else a guessed one.
func (r *reader) chooseTypes(g *grid) {
	for j, raw := range g.columns {
		c := &column{rawColumn: raw, file: r.name, lines: g.lines, delimiter: g.delimiter, leadsRow: j == 0 && len(g.columns) > 1}
		r.columns = append(r.columns, c)
		declared, _ := setting(r.Types, c.name)
		if c.typed != nil {
			hasSettings := declared != "" || r.codes(c.name) != nil || r.Replace != nil
			if !hasSettings && c.typed.Type() != pipeline.Text && !hasInfinity(c.typed) {
				continue // the file's column is used as it is
			}
			c.spellCells()
		}
		if c.zoneless && declared == "" {
			noTimeZone.About(c.name).Warnf(r, "the times in column %q have no known zone. They were read in UTC, where the day may be different.\nGive them a zone in R, or set types = { %s = \"date\" } to confirm.", c.name, key(c.name))
		}
		r.tallyCells(c, declared)
		c.typ = declared
		if declared == "" {
			c.typ = r.guessType(c)
			r.checkStrayDate(c)
			r.checkUnitInCells(c)
		}
	}
}

func hasInfinity(c *pipeline.Column) bool {
	if c.Type() != pipeline.Number {
		return false
	}
	for row := range c.Len() {
		if math.IsInf(c.Number(row), 0) {
			return true
		}
	}
	return false
}

// spellCells writes a typed column as cells of text, so that the settings apply to it as to any other.
func (c *column) spellCells() {
	typ, n := c.typed.Type(), c.typed.Len()
	c.cells = make([]string, n)
	if typ == pipeline.Number {
		c.kinds = slices.Repeat([]kind{stored}, n)
	}
	for row := range c.cells {
		cell := c.typed.Text(row)
		switch {
		case typ == pipeline.Text:
			cell = trim(norm.NFC.String(cell))
		case strings.HasSuffix(cell, "Inf"):
			cell = strings.TrimPrefix(cell, "+")
			c.kinds[row] = bare
		}
		c.cells[row] = cell
	}
}

// typeColumns is the one step from cells to typed values. It reports up to ten columns' errors.
func (r *reader) typeColumns() ([]pipeline.Column, error) {
	evidence := r.decimalEvidence()
	out := make([]pipeline.Column, len(r.columns))
	var errs []error
	for j, c := range r.columns {
		r.settleNulls(c)
		var err error
		out[j], err = r.values(c, evidence)
		if err != nil && len(errs) < 10 {
			errs = append(errs, err)
		}
		c.describe(&out[j])
		r.inferUnit(c, &out[j])
		c.cells, c.kinds, c.typed = nil, nil, nil // frees them before the next column is made
	}
	r.columns = nil
	return out, errors.Join(errs...)
}

// decimalEvidence finds the decimal marks that the file's columns of numbers clearly use.
func (r *reader) decimalEvidence() (evidence [marks]bool) {
	for _, c := range r.columns {
		if c.typ != "number" {
			continue
		}
		if c.firstWith[point] > 0 || c.storedPoint {
			evidence[point] = true
		}
		if c.firstWith[comma] > 0 {
			evidence[comma] = true
		}
	}
	return evidence
}

// values reads a column's cells as its type says.
func (r *reader) values(c *column, evidence [marks]bool) (pipeline.Column, error) {
	switch c.typ {
	case "":
		out := *c.typed
		out.Name = c.name
		return out, nil
	case "number":
		return r.numbers(c, evidence)
	case "date":
		return r.dates(c)
	case "bool":
		return c.truths()
	}
	return pipeline.TextColumn(c.name, detach(c.cells), c.null), nil
}

// describe gives a finished column the unit and description that the file or the header has.
func (c *column) describe(out *pipeline.Column) {
	if c.typed != nil {
		out.Unit = cmp.Or(c.typed.Unit, out.Unit)
		out.Doc = c.typed.Doc
	}
	if out.Unit != "" || c.typ == "text" {
		return
	}
	// A unit that is only part of the name, as in depth_fm, is found where the column is used.
	unit := schema.NamedUnit(c.header)
	if unit != schema.NamedUnit(c.name) || strings.ContainsAny(c.header, "([") {
		out.Unit = unit
	}
}

func (c *column) truths() (pipeline.Column, error) {
	values := make([]bool, len(c.cells))
	for row, cell := range c.cells {
		value, ok := parseBool(cell)
		if !ok && !c.null[row] {
			return pipeline.Column{}, c.fault(row, finding.BadCell, "which is neither true nor false", c.remedies(row))
		}
		values[row] = value
	}
	return pipeline.BoolColumn(c.name, values, c.null), nil
}

// detach copies labels out of the file's text, so that the text can be freed. Equal labels share one copy.
func detach(cells []string) []string {
	const maxShared = 1 << 16
	copies := map[string]string{}
	for i, cell := range cells {
		copied := copies[cell]
		if copied == "" {
			copied = strings.Clone(cell)
			if len(copies) < maxShared {
				copies[copied] = copied
			}
		}
		cells[i] = copied
	}
	return cells
}
