package formula

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// column is one column of a design matrix.
type column struct {
	name, term string
	values     []float64
}

// encode gives each term a column for every combination of its variables' columns.
func (f *Formula) encode(t *pipeline.Table, levels map[string][]string) ([]column, error) {
	if t.Len() == 0 {
		return nil, finding.NoRows.Invalidf("", "There are no rows for the terms %q.\nCheck the filters that lead to this table.", f.text)
	}
	if err := f.checkSize(t.Len(), levels); err != nil {
		return nil, err
	}
	ones := slices.Repeat([]float64{1}, t.Len())
	all := []column{{name: Intercept, term: Intercept, values: ones}}
	for _, term := range f.terms[1:] {
		products := []column{{values: ones}}
		for i, v := range term {
			columns, err := f.encodeVariable(t, v, levels[v.column])
			if err != nil {
				return nil, err
			}
			// A factor's baseline needs no column if the formula also has this term without the factor.
			isFactor := levels[v.column] != nil
			withoutFactor := slices.Concat(term[:i], term[i+1:])
			if isFactor && slices.ContainsFunc(f.terms, withoutFactor.same) {
				columns = columns[1:]
			}
			products = multiply(products, columns, term.String())
		}
		all = append(all, products...)
	}
	return all, nil
}

// maxCoefficients limits the size of the covariance matrix, which grows as their square.
const maxCoefficients = 10_000

// checkSize refuses a design that is too large for memory. It counts the baselines too.
func (f *Formula) checkSize(rows int, levels map[string][]string) error {
	columns := 0.0
	for _, term := range f.terms {
		product := 1.0
		for _, v := range term {
			product *= float64(max(len(levels[v.column]), 1))
		}
		columns += product
	}
	const advice = "Look for a factor with a level for nearly every row, or leave out an interaction."
	if columns > maxCoefficients {
		return finding.TooLarge.Invalidf("", "%q has about %s coefficients, and the limit is %s.\n%s", f.text, words.Number(columns), words.Number(maxCoefficients), advice)
	}
	return capacity.Product("", 8, advice, capacity.Of(rows, "rows"), capacity.Of(int(columns), "coefficients"))
}

// multiply returns the product of each left column with each right column, for an interaction.
func multiply(left, right []column, term string) []column {
	var products []column
	for _, b := range right {
		for _, a := range left {
			name := b.name
			if a.name != "" {
				name = a.name + ":" + name
			}
			values := floats.MulTo(make([]float64, len(a.values)), a.values, b.values)
			products = append(products, column{name: name, term: term, values: values})
		}
	}
	return products
}

// encodeVariable gives a covariate's values, or an indicator for each level of a factor.
func (f *Formula) encodeVariable(t *pipeline.Table, v *variable, levels []string) ([]column, error) {
	if levels != nil {
		return indicators(t, v.column, levels)
	}
	data := make([][]float64, len(f.columns))
	for _, name := range v.reads {
		numbers, err := schema.Numbers(t, name, "")
		if err != nil {
			return nil, err
		}
		data[slices.Index(f.columns, name)] = numbers
	}
	values := make([]float64, t.Len())
	var bad []pipeline.Place
	for i := range values {
		values[i] = v.value(data, i)
		if !number.IsFinite(values[i]) {
			bad = append(bad, t.Place(i))
		}
	}
	if bad != nil {
		return nil, finding.BadCell.Invalidf("", "The term %s is not a finite number at %s.\nCorrect those rows, or remove them with filter.", v.name, words.List(bad, 5))
	}
	return []column{{name: v.name, values: values}}, nil
}

// indicators gives each level a column that is 1 in the rows of that level, and 0 elsewhere.
func indicators(t *pipeline.Table, name string, levels []string) ([]column, error) {
	labels, err := schema.Labels(t, name)
	if err != nil {
		return nil, err
	}
	columns := make([]column, len(levels))
	byLevel := map[string][]float64{}
	for j, level := range levels {
		byLevel[level] = make([]float64, t.Len())
		columns[j] = column{name: name + "[" + level + "]", values: byLevel[level]}
	}
	for i, label := range labels {
		values, ok := byLevel[label]
		if !ok {
			return nil, finding.NoMatch.Invalidf("", "%v, column %q is %q, but the model was fitted to %s.%s\n"+
				"Use one of those levels, or fit the model to data that include this one.", t.Place(i), name, label, words.List(levels, 20), words.Suggest(label, levels))
		}
		values[i] = 1
	}
	return columns, nil
}
