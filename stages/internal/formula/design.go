package formula

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Intercept names the first coefficient of every design.
const Intercept = "intercept"

// Design is a formula with the factor levels of the data it was fitted to. It
// can be stored as JSON, and encodes new data in the same way.
type Design struct {
	Formula string
	Levels  map[string][]string // by column; the first is the baseline
	Names   []string            // of the coefficients, such as log(height):area[NLS]
	Terms   []string            // the term of each coefficient, such as log(height):area
}

// Design encodes a table, and refuses terms that are collinear in it. A factor's
// baseline is its lowest level, unless baselines names another for its column.
func (f *Formula) Design(t *pipeline.Table, baselines map[string]string) (*Design, *mat.Dense, error) {
	levels, err := f.levels(t)
	if err != nil {
		return nil, nil, err
	}
	for _, column := range slices.Sorted(maps.Keys(baselines)) {
		have, want := levels[column], baselines[column]
		i := slices.Index(have, want)
		if i < 0 {
			return nil, nil, finding.NoMatch.Invalidf("", "%q is not a level of the factor %q.%s\n"+
				"Its levels are %s.", want, column, words.Suggest(want, have), words.List(have, 20))
		}
		levels[column] = slices.Concat([]string{want}, have[:i], have[i+1:])
	}
	columns, err := f.encode(t, levels)
	if err != nil {
		return nil, nil, err
	}
	x := matrix(columns) // a copy, since checkIndependent overwrites the columns
	d := &Design{Formula: f.text, Levels: levels}
	for _, c := range columns {
		d.Names = append(d.Names, c.name)
		d.Terms = append(d.Terms, c.term)
	}
	if err := checkIndependent(f.text, columns); err != nil {
		return nil, nil, err
	}
	return d, x, nil
}

// Matrix encodes new data. A level that the fit never saw is an error.
func (d *Design) Matrix(t *pipeline.Table) (*mat.Dense, error) {
	f, err := Parse(d.Formula)
	if err != nil {
		return nil, err
	}
	columns, err := f.encode(t, d.Levels)
	if err != nil {
		return nil, err
	}
	return matrix(columns), nil
}

// levels finds the factors and lists their levels in order.
func (f *Formula) levels(t *pipeline.Table) (map[string][]string, error) {
	levels := map[string][]string{}
	for _, v := range slices.Concat(f.terms...) {
		if v.column == "" {
			continue
		}
		c, err := schema.Find(t, v.column)
		if err != nil {
			return nil, err
		}
		if !v.factor && isNumeric(c) {
			continue
		}
		labels, err := schema.Labels(t, v.column)
		if err != nil {
			return nil, err
		}
		distinct := map[string]bool{}
		for _, label := range labels {
			distinct[label] = true
		}
		if len(distinct) == 1 {
			return nil, codes.NotDetermined.Invalidf("", "In %q, %s is %q in every row, so it has no effect to estimate.\nRemove it from the terms.", f.text, v.column, labels[0])
		}
		levels[v.column] = slices.SortedFunc(maps.Keys(distinct), compareLevels)
	}
	for _, v := range slices.Concat(f.terms...) {
		isFactorSomewhere := levels[v.column] != nil
		if isFactorSomewhere && !v.factor && isNumeric(t.Column(v.column)) {
			return nil, badFormula.Invalidf("", "In %q, %s is both a number and a factor.\nWrite I(%[2]s) for the number.", f.text, v.column)
		}
	}
	return levels, nil
}

// isNumeric reports whether a column is numbers, or text that is mostly numbers.
// One mistyped cell then gives an error, and does not turn a covariate into a factor.
func isNumeric(c *pipeline.Column) bool {
	if c.Type() != pipeline.Text {
		return c.Type() == pipeline.Number
	}
	numbersLessTexts := 0
	for i := range c.Len() {
		if _, ok := schema.CellNumber(c, i); ok {
			numbersLessTexts++
		} else if !c.IsNull(i) {
			numbersLessTexts--
		}
	}
	return numbersLessTexts > 0
}

// compareLevels puts numbers first, in their own order, so that month 2 precedes month 10.
func compareLevels(a, b string) int {
	number := func(s string) (rank int, x float64) {
		x, err := strconv.ParseFloat(s, 64)
		if err != nil {
			return 1, 0
		}
		return 0, x
	}
	rankA, x := number(a)
	rankB, y := number(b)
	return cmp.Or(rankA-rankB, cmp.Compare(x, y), cmp.Compare(a, b))
}

func matrix(columns []column) *mat.Dense {
	x := mat.NewDense(len(columns[0].values), len(columns), nil)
	for j, c := range columns {
		x.SetCol(j, c.values)
	}
	return x
}
