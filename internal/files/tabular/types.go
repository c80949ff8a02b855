package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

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
	null      []bool
	typ       string // "number", "text", "date" or "bool"; empty if the file's typed column stands as it is
}

func (c *column) fault(row int, summary, what, remedy string) error {
	return pipeline.Invalidf("", summary, "%s line %d, column %q is %q, %s.\n%s", c.file, c.lines[row], c.name, excerpt(c.cells[row]), what, remedy)
}

func (c *column) remedies(row int) string {
	cell := excerpt(c.cells[row])
	text := fmt.Sprintf("Correct it, or set one of replace = { %q = \"…\" }, missing = [%q] and types = { %s = \"text\" } on the input.", cell, cell, key(c.name))
	if only := c.onlyNumeral(); strings.HasPrefix(only, "-9") {
		return fmt.Sprintf("Every number in the column is %s. If that stands for a missing value, set missing = [%[1]q] on the input.", only)
	}
	if c.typed == nil && row > 0 && row >= len(c.cells)-3 {
		text += fmt.Sprintf(" If the table ends above it, set last_line = %d.", c.lines[row-1])
	} else if c.typed == nil && row == 0 && !strings.ContainsAny(cell, "0123456789") {
		text += fmt.Sprintf(" If that line gives units or ends the header, set header_line = %d, and names to a name for each column.", c.lines[0])
	}
	return text
}

// onlyNumeral is the number that the column holds, if it holds no other.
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

// key is a column's name as a key in HCL.
func key(name string) string {
	if name == "" || name[0] < 'a' || name != pipeline.ColumnName(name) || strings.Contains(name, ".") {
		return fmt.Sprintf("%q", name)
	}
	return name
}

func (r *reader) surveyColumns(g *grid) {
	for _, raw := range g.columns {
		c := &column{rawColumn: raw, file: r.name, lines: g.lines, delimiter: g.delimiter}
		r.columns = append(r.columns, c)
		declared, _ := setting(r.Types, c.name)
		if c.typed != nil && !c.spell(declared != "" || r.codes(c.name) != nil || r.Replace != nil) {
			continue
		}
		if c.zoneless && declared == "" {
			r.warnf(c.name, "the times in column %q have no known zone, and were read in UTC, where the day may be another. Give them one in R, or set types = { %s = \"date\" } to confirm.", c.name, key(c.name))
		}
		r.count(c, declared)
		if c.typ = declared; declared == "" {
			c.typ = r.guessType(c)
			r.checkStrayDate(c)
			r.checkMergedLabels(c)
		}
	}
}

// spell writes a typed column as cells. It returns false if there is no need, as no setting or infinity concerns it.
func (c *column) spell(needed bool) bool {
	typ, n := c.typed.Type(), c.typed.Len()
	for row := 0; typ == pipeline.Number && row < n && !needed; row++ {
		needed = math.IsInf(c.typed.Number(row), 0)
	}
	if !needed && typ != pipeline.Text {
		return false
	}
	c.cells = make([]string, n)
	if typ == pipeline.Number {
		c.kinds = slices.Repeat([]kind{stored}, n)
	}
	for row := range c.cells {
		switch c.cells[row] = c.typed.Text(row); {
		case typ == pipeline.Text:
			c.cells[row] = trim(norm.NFC.String(c.cells[row]))
		case strings.HasSuffix(c.cells[row], "Inf"):
			c.cells[row], c.kinds[row] = strings.TrimPrefix(c.cells[row], "+"), bare
		}
	}
	return true
}

// typeColumns is the one step from cells to typed values.
func (r *reader) typeColumns() ([]pipeline.Column, error) {
	var evidence [marks]bool // of the whole file
	for _, c := range r.columns {
		if c.typ == "number" {
			evidence[point], evidence[comma] = evidence[point] || c.firstWith[point] > 0 || c.storedPoint, evidence[comma] || c.firstWith[comma] > 0
		}
	}
	out := make([]pipeline.Column, len(r.columns))
	var errs []error
	for j, c := range r.columns {
		var err error
		switch r.settleNulls(c); c.typ {
		case "":
			out[j] = *c.typed
			out[j].Name = c.name
		case "number":
			out[j], err = r.numbers(c, evidence)
		case "date":
			out[j], err = r.dates(c)
		case "bool":
			out[j], err = c.truths()
		default:
			out[j] = pipeline.TextColumn(c.name, detach(c.cells), c.null)
		}
		if c.typed != nil {
			out[j].Unit, out[j].Doc = cmp.Or(c.typed.Unit, out[j].Unit), c.typed.Doc
		}
		// A unit that the name keeps, as depth_fm does, is found where the column is used.
		if unit := schema.NamedUnit(c.header); out[j].Unit == "" && c.typ != "text" && (unit != schema.NamedUnit(c.name) || strings.ContainsAny(c.header, "([")) {
			out[j].Unit = unit
		}
		if err != nil && len(errs) < 10 {
			errs = append(errs, err)
		}
		c.cells, c.kinds, c.typed = nil, nil, nil
	}
	r.columns = nil
	return out, errors.Join(errs...)
}

func (c *column) truths() (pipeline.Column, error) {
	values := make([]bool, len(c.cells))
	for row, cell := range c.cells {
		var ok bool
		if values[row], ok = parseBool(cell); !ok && !c.null[row] {
			return pipeline.Column{}, c.fault(row, "Not a truth value", "which is neither true nor false", c.remedies(row))
		}
	}
	return pipeline.BoolColumn(c.name, values, c.null), nil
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
