package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/report/digits"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// grid is a listing as the page shows it.
type grid struct {
	Columns []gridColumn
	Rows    []int // 0, 1, 2 and so on, into each column's cells
	LeftOut int   // rows that only the CSV file has
}

type gridColumn struct {
	Label string
	Class string // "number", "number spread" or none
	Cells []string
}

// maxRows is the most rows of one table on the page.
const maxRows = 500

// tabulate formats a listing, or returns nil if there is nothing to show. name gives
// the reader's words for a label. Unless keepEmpty is set, as it is for a user's table,
// a column of only nulls is left out, because it does not apply to this run.
func tabulate(l pipeline.Listing, t *pipeline.Table, name func(string) string, keepEmpty bool) *grid {
	g := &grid{}
	var rows []int // those of t that are shown
	for row := range t.Len() {
		switch {
		case !matches(t, row, l.Where):
		case len(rows) == maxRows:
			g.LeftOut++
		default:
			g.Rows = append(g.Rows, len(rows))
			rows = append(rows, row)
		}
	}
	headings := l.Columns
	if len(headings) == 0 {
		headings = allHeadings(t)
	}
	for _, h := range headings {
		if c := t.Column(h.Column); c != nil && (keepEmpty || hasValue(c, rows)) {
			g.Columns = append(g.Columns, columnsOf(t, h, rows, name)...)
		}
	}
	if !keepEmpty && len(g.Columns) == 0 {
		return nil
	}
	return g
}

// matches reports whether a row has the wanted text in each of some columns.
func matches(t *pipeline.Table, row int, where map[string]string) bool {
	for name, want := range where {
		if c := t.Column(name); c == nil || c.Text(row) != want {
			return false
		}
	}
	return true
}

// allHeadings has a heading for each column, except those that are shown as the uncertainty of another.
func allHeadings(t *pipeline.Table) (headings []pipeline.Heading) {
	isUncertainty := map[string]bool{}
	for _, name := range t.Names() {
		if isUncertainty[name] {
			continue
		}
		m := measureOf(t, pipeline.Heading{Column: name})
		for _, c := range []*pipeline.Column{m.se, m.cv, m.low, m.high} {
			if c != nil {
				isUncertainty[c.Name] = true
			}
		}
	}
	for _, name := range t.Names() {
		if !isUncertainty[name] {
			headings = append(headings, pipeline.Heading{Column: name})
		}
	}
	return headings
}

// hasValue reports whether any of the rows is not null.
func hasValue(c *pipeline.Column, rows []int) bool {
	return slices.ContainsFunc(rows, func(row int) bool { return !c.IsNull(row) })
}

// looksLikeProbability reports whether a column is named like a probability, has no unit, and lies between 0 and 1.
func looksLikeProbability(c *pipeline.Column, rows []int) bool {
	isOutOfRange := func(row int) bool {
		x := numberAt(c, row)
		return x != nil && (*x < 0 || *x > 1)
	}
	return c.Unit == "" && digits.NamesProbability(c.Name) && !slices.ContainsFunc(rows, isOutOfRange)
}

// columnsOf formats a heading's values, and after them each sort of uncertainty that some row has.
func columnsOf(t *pipeline.Table, h pipeline.Heading, rows []int, name func(string) string) []gridColumn {
	m := measureOf(t, h)
	m.probability = m.probability || looksLikeProbability(m.value, rows)
	// A column of text is read as numbers if its heading asks for an uncertainty or a number format.
	hasNumberOptions := h != pipeline.Heading{Column: h.Column, Label: h.Label}
	isNumeric := m.value.Type() == pipeline.Number || hasNumberOptions
	plain := plainFormat(m.value, rows)

	value := gridColumn{Label: cmp.Or(h.Label, humanise(h.Column))}
	if schema.BracketedUnit(h.Label) != m.value.Unit { // a label may have the unit already
		value.Label = words.Join(" ", value.Label, words.Enclose("(", m.value.Unit, ")"))
	}
	if isNumeric {
		value.Class = "number"
	}
	se := gridColumn{Label: "SE", Class: "number spread"}
	cv := gridColumn{Label: "CV", Class: "number spread"}
	interval := gridColumn{Label: "Interval", Class: "number spread"}
	for _, row := range rows {
		x := numberAt(m.value, row)
		e := m.estimate(0, row) // a row without a value may still have an interval
		if x != nil {
			e = m.estimate(*x, row)
		}
		var text string
		switch {
		case m.value.IsNull(row):
		case m.value.Type() == pipeline.Bool:
			text = yesOrNo[m.value.Text(row)]
		case !isNumeric || x == nil:
			text = name(m.value.Text(row))
		case h.Decimals != nil:
			text = digits.Fixed(*x, *h.Decimals)
		case e.Uncertain() || e.Probability:
			text = e.Text()
		default:
			text = plain(*x)
		}
		value.Cells = append(value.Cells, text)
		se.Cells = append(se.Cells, digits.Estimate{Value: e.Value, SE: numberAt(m.se, row)}.SEText())
		cv.Cells = append(cv.Cells, digits.Estimate{SE: numberAt(m.cv, row)}.SEText())
		interval.Cells = append(interval.Cells, e.Interval())
	}
	columns := []gridColumn{value}
	for _, c := range []gridColumn{se, cv, interval} {
		if slices.ContainsFunc(c.Cells, func(text string) bool { return text != "" }) {
			columns = append(columns, c)
		}
	}
	return columns
}

var yesOrNo = map[string]string{"true": "yes", "false": "no"}

// threeDigits rounds to three digits. It leaves a large whole number as it is, since that may be a quota.
func threeDigits(x float64) string {
	if decimals, exact := digits.Exact(x); exact && decimals == 0 && math.Abs(x) >= 1000 {
		return digits.Fixed(x, 0)
	}
	return digits.Significant(x, 3)
}

// plainFormat chooses the format for those numbers of a column that have no uncertainty.
// If all are exact, they keep their digits and are padded to the same decimals. Otherwise
// they get three digits. Whole numbers without a unit may be years or codes, and get no comma.
func plainFormat(c *pipeline.Column, rows []int) func(float64) string {
	mostDecimals := 0
	for _, row := range rows {
		if x := numberAt(c, row); x != nil {
			decimals, exact := digits.Exact(*x)
			if !exact {
				return threeDigits
			}
			mostDecimals = max(mostDecimals, decimals)
		}
	}
	if mostDecimals == 0 && c.Unit == "" {
		return func(x float64) string { return strconv.FormatFloat(x, 'f', 0, 64) }
	}
	return func(x float64) string {
		if math.Abs(x)*math.Pow10(mostDecimals) >= 1e4 { // padding to five digits would claim too much precision
			own, _ := digits.Exact(x)
			return digits.Fixed(x, own)
		}
		return digits.Fixed(x, mostDecimals)
	}
}
