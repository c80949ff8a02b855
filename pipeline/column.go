package pipeline

import (
	"math"
	"strconv"
)

// Type is what a column holds.
type Type string

// The column types. Years and counts are numbers too.
const (
	Number Type = "number"
	Text   Type = "text"
	Bool   Type = "bool"
)

// Column is a named, immutable vector whose cells may be null.
type Column struct {
	Name string
	Unit string // empty if unknown or dimensionless
	Doc  string

	typ     Type
	numbers []float64 // Number, and Bool as 0 or 1
	texts   []string
	null    []bool // nil if no cell is null
	lineage func(row int) []Cell
	aliases map[string]string // other names for some labels, mapped to those labels
}

// NumberColumn makes a column that owns values. null may be nil.
func NumberColumn(name string, values []float64, null []bool) Column {
	return Column{Name: name, typ: Number, numbers: values, null: null}
}

// TextColumn makes a column that owns values. null may be nil.
func TextColumn(name string, values []string, null []bool) Column {
	return Column{Name: name, typ: Text, texts: values, null: null}
}

// BoolColumn makes a column of truth values. null may be nil.
func BoolColumn(name string, values, null []bool) Column {
	numbers := make([]float64, len(values))
	for i, v := range values {
		if v {
			numbers[i] = 1
		}
	}
	return Column{Name: name, typ: Bool, numbers: numbers, null: null}
}

// Described returns the column with a unit and a description.
func (c Column) Described(unit, doc string) Column {
	c.Unit, c.Doc = unit, doc
	return c
}

// WithAliases returns the column with other names for some of its labels, which
// filters accept. They are not stored or hashed, so a kind declares them with
// the tag labels, and the engine sets them on each result that it reads.
func (c Column) WithAliases(labelByAlias map[string]string) Column {
	c.aliases = labelByAlias
	return c
}

// Aliases maps other names for the column's labels to those labels. Do not change it.
func (c *Column) Aliases() map[string]string { return c.aliases }

// Type is what the column holds.
func (c *Column) Type() Type { return c.typ }

// Len is the number of cells.
func (c *Column) Len() int { return len(c.numbers) + len(c.texts) }

// IsNull reports whether a cell is missing.
func (c *Column) IsNull(row int) bool { return c.null != nil && c.null[row] }

// Number is a cell of a Number column, or 0 or 1 in a Bool column. Test IsNull first.
func (c *Column) Number(row int) float64 { return c.numbers[row] }

// Text is any cell as text; a null is empty.
func (c *Column) Text(row int) string {
	switch {
	case c.IsNull(row):
		return ""
	case c.typ == Text:
		return c.texts[row]
	case c.typ == Bool:
		return strconv.FormatBool(c.numbers[row] != 0)
	}
	return FormatNumber(c.numbers[row])
}

// Take returns the given rows in order. A negative row gives a null.
func (c Column) Take(rows []int) Column {
	out := Column{Name: c.Name, Unit: c.Unit, Doc: c.Doc, typ: c.typ, aliases: c.aliases}
	if c.typ == Text {
		out.texts = make([]string, len(rows))
	} else {
		out.numbers = make([]float64, len(rows))
	}
	for i, row := range rows {
		switch {
		case row < 0 || c.IsNull(row):
			if out.null == nil {
				out.null = make([]bool, len(rows))
			}
			out.null[i] = true
		case c.typ == Text:
			out.texts[i] = c.texts[row]
		default:
			out.numbers[i] = c.numbers[row]
		}
	}
	if parent := c.lineage; parent != nil {
		out.lineage = func(i int) []Cell {
			if rows[i] < 0 {
				return nil
			}
			return parent(rows[i])
		}
	}
	return out
}

// FormatNumber is the shortest text that reads back as exactly x.
func FormatNumber(x float64) string {
	if x == 0 {
		return "0"
	}
	if a := math.Abs(x); a >= 1e-5 && a < 1e16 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
