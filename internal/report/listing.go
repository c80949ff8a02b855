package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/report/digits"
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

// tabulate is nil if there is nothing to show. A kind's column that holds only
// nulls does not apply to this run, and is left out; a user's is kept.
func tabulate(l pipeline.Listing, t *pipeline.Table, name func(string) string, keepEmpty bool) *grid {
	g, rows := &grid{}, []int{}
	for row := range t.Len() {
		keep := true
		for column, want := range l.Where {
			keep = keep && t.Column(column) != nil && t.Column(column).Text(row) == want
		}
		if keep && len(rows) < maxRows {
			g.Rows, rows = append(g.Rows, len(rows)), append(rows, row)
		} else if keep {
			g.LeftOut++
		}
	}
	headings := l.Columns
	if len(headings) == 0 {
		headings = allHeadings(t)
	}
	for _, h := range headings {
		if t.Column(h.Column) != nil && (keepEmpty || filled(t.Column(h.Column), rows)) {
			g.Columns = append(g.Columns, columnsOf(t, h, rows, name)...)
		}
	}
	if !keepEmpty && len(g.Columns) == 0 {
		return nil
	}
	return g
}

// allHeadings has every column that does not come along as another's uncertainty.
func allHeadings(t *pipeline.Table) (headings []pipeline.Heading) {
	along := map[string]bool{}
	for _, name := range t.Names() {
		m := measureOf(t, pipeline.Heading{Column: name})
		for _, c := range []*pipeline.Column{m.se, m.cv, m.low, m.high} {
			if c != nil && !along[name] {
				along[c.Name] = true
			}
		}
	}
	for _, name := range t.Names() {
		if !along[name] {
			headings = append(headings, pipeline.Heading{Column: name})
		}
	}
	return headings
}

func filled(c *pipeline.Column, rows []int) bool {
	return c != nil && slices.ContainsFunc(rows, func(row int) bool { return !c.IsNull(row) })
}

// columnsOf is a heading's values, and beside them their uncertainty.
func columnsOf(t *pipeline.Table, h pipeline.Heading, rows []int, name func(string) string) []gridColumn {
	m := measureOf(t, h)
	numeric := m.value.Type() == pipeline.Number || h != pipeline.Heading{Column: h.Column, Label: h.Label}
	m.probability = m.probability || m.value.Unit == "" && digits.NamesProbability(h.Column) &&
		!slices.ContainsFunc(rows, func(row int) bool { x := numberAt(m.value, row); return x != nil && (*x < 0 || *x > 1) })
	plain := plainFormat(m.value, rows)
	value := gridColumn{Label: words.Join(" ", cmp.Or(h.Label, humanise(h.Column)), words.Enclose("(", m.value.Unit, ")"))}
	se, cv, interval := gridColumn{Label: "SE"}, gridColumn{Label: "CV"}, gridColumn{Label: "Interval"}
	for _, row := range rows {
		var e digits.Estimate
		text, x := "", numberAt(m.value, row)
		if x != nil {
			e = m.estimate(*x, row)
		}
		switch {
		case m.value.IsNull(row):
		case m.value.Type() == pipeline.Bool:
			text = map[string]string{"true": "yes", "false": "no"}[m.value.Text(row)]
		case !numeric || x == nil:
			text = name(m.value.Text(row))
		case h.Decimals != nil:
			text = digits.Fixed(*x, *h.Decimals)
		case e.Uncertain() || e.Probability:
			text = e.Text()
		default:
			text = plain(*x)
		}
		e = m.estimate(e.Value, row)
		value.Cells, interval.Cells = append(value.Cells, text), append(interval.Cells, e.Interval())
		se.Cells = append(se.Cells, digits.Estimate{Value: e.Value, SE: numberAt(m.se, row)}.SEText())
		cv.Cells = append(cv.Cells, digits.Estimate{SE: numberAt(m.cv, row)}.SEText())
	}
	if numeric {
		value.Class = "number"
	}
	columns := []gridColumn{value}
	for _, c := range []gridColumn{se, cv, interval} {
		if c.Class = "number spread"; slices.ContainsFunc(c.Cells, func(text string) bool { return text != "" }) {
			columns = append(columns, c)
		}
	}
	return columns
}

// threeDigits leaves a large whole number as it is, since it may be a quota.
func threeDigits(x float64) string {
	if decimals, exact := digits.Exact(x); exact && decimals == 0 && max(x, -x) >= 1000 {
		return digits.Fixed(x, 0)
	}
	return digits.Significant(x, 3)
}

// plainFormat writes the numbers of a column that have no uncertainty: as they are if
// all are exact, and otherwise to three digits. Whole numbers without a unit may be years or
// codes, and get no comma.
func plainFormat(c *pipeline.Column, rows []int) func(float64) string {
	most, code := 0, c.Unit == ""
	for _, row := range rows {
		if x := numberAt(c, row); x != nil {
			decimals, exact := digits.Exact(*x)
			if !exact {
				return threeDigits
			}
			most, code = max(most, decimals), code && decimals == 0
		}
	}
	if code {
		return func(x float64) string { return strconv.FormatFloat(x, 'f', 0, 64) }
	}
	return func(x float64) string {
		if max(x, -x)*math.Pow10(most) >= 1e4 { // so many zeros would claim digits that it lacks
			own, _ := digits.Exact(x)
			return digits.Fixed(x, own)
		}
		return digits.Fixed(x, most)
	}
}
