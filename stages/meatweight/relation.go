package meatweight

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/pipeline"
)

// Relation is a fit in the form that other stages take as their weight:
//
//	ln W = intercept + slope ln H + depth ln D + height_depth ln H ln D
//
// W is the meat weight in g, H the shell height in mm, and D the depth in m.
type Relation struct {
	Intercept   float64  `col:"intercept" doc:"Log meat weight in g at a height of 1 mm."`
	Slope       float64  `col:"slope" doc:"Coefficient of log height."`
	Depth       float64  `col:"depth" doc:"Coefficient of log depth in m."`
	HeightDepth float64  `col:"height_depth" doc:"Coefficient of log height times log depth."`
	InterceptSE *float64 `col:"intercept_se" doc:"Standard error of the intercept."`
	SlopeSE     *float64 `col:"slope_se" doc:"Standard error of the slope."`
	Correlation *float64 `col:"correlation" doc:"Correlation of the intercept and the slope."`
}

// probes are heights and depths. The first four fix a relation, and the rest,
// far apart, show whether the terms have that form.
var probes = []struct{ height, depth float64 }{{50, 30}, {150, 30}, {50, 120}, {150, 120}, {2, 1e-3}, {87, 71}, {1e4, 1e4}}

// relation reduces the fit to a Relation, with or without its depth terms. Every
// other column takes its value in at, or is averaged over the shells on the log
// scale. There is no row if the terms have another form in height or depth.
//
// The relation is a linear function of the coefficients, however the terms are
// written. That function is found from the design matrix at the probes.
func (f *fit) relation(data *shells, at []pipeline.Column, withDepth bool) ([]Relation, error) {
	if !slices.Contains(f.terms.Columns(), "height") {
		return nil, nil
	}
	others := slices.DeleteFunc(f.terms.Columns(), func(name string) bool {
		return name == "height" || (withDepth && name == "depth")
	})
	settings, shares := distinctSettings(data.table, others, at)

	p := len(f.model.coefficients)
	basis := mat.NewDense(len(probes), 4, nil) // the relation's four terms at each probe
	rows := mat.NewDense(len(probes), p, nil)  // the design's mean row at each probe
	for i, probe := range probes {
		h, d := math.Log(probe.height), math.Log(probe.depth)
		basis.SetRow(i, []float64{1, h, d, h * d})
		columns := append(slices.Clip(settings), constant("height", probe.height, len(shares)))
		if withDepth {
			columns = append(columns, constant("depth", probe.depth, len(shares)))
		}
		t, err := pipeline.NewTable(columns...)
		if err != nil {
			return nil, err
		}
		x, err := f.model.design.Matrix(t)
		if err != nil {
			// The shells' own values were coded in the fit, so a probe is outside a term's domain.
			return nil, nil
		}
		mat.NewVecDense(p, rows.RawRowView(i)).MulVec(x.T(), mat.NewVecDense(len(shares), shares))
	}
	// Solve basis × linear = rows at the first four probes, and check it at all of them.
	var linear, implied mat.Dense
	if err := linear.Solve(basis.Slice(0, 4, 0, 4), rows.Slice(0, 4, 0, p)); err != nil {
		return nil, fmt.Errorf("reducing the fit to a relation: %w", err)
	}
	implied.Mul(basis, &linear)
	if !mat.EqualApprox(&implied, rows, 1e-8) {
		return nil, nil
	}
	return []Relation{f.reduce(&linear)}, nil
}

// reduce computes the relation. Each row of linear turns the fit's coefficients
// into one of the relation's four.
func (f *fit) reduce(linear *mat.Dense) Relation {
	// A term that the model lacks must be exactly zero, and not a rounding error.
	linear.Apply(func(_, _ int, x float64) float64 {
		if math.Abs(x) < 1e-10 {
			return 0
		}
		return x
	}, linear)
	value := func(i int) float64 { return floats.Dot(linear.RawRowView(i), f.model.coefficients) }
	r := Relation{Intercept: value(0) + f.model.logMean, Slope: value(1), Depth: value(2), HeightDepth: value(3)}
	if f.covariance != nil {
		covariance := func(i, j int) float64 { return mat.Inner(linear.RowView(i), f.covariance, linear.RowView(j)) }
		r.InterceptSE = new(math.Sqrt(covariance(0, 0)))
		r.SlopeSE = new(math.Sqrt(covariance(1, 1)))
		r.Correlation = new(0.0)
		if product := *r.InterceptSE * *r.SlopeSE; product > 0 {
			*r.Correlation = max(-1, min(covariance(0, 1)/product, 1))
		}
	}
	return r
}

func constant(name string, value float64, n int) pipeline.Column {
	return pipeline.NumberColumn(name, slices.Repeat([]float64{value}, n), nil)
}

// distinctSettings lists the combinations that the named columns take, with the
// share of the shells in each. A column in at has that value throughout.
func distinctSettings(t *pipeline.Table, names []string, at []pipeline.Column) (settings []pipeline.Column, shares []float64) {
	var free []*pipeline.Column
	var fixed []pipeline.Column
	for _, name := range names {
		if i := slices.IndexFunc(at, func(c pipeline.Column) bool { return c.Name == name }); i >= 0 {
			fixed = append(fixed, at[i])
		} else {
			free = append(free, t.Column(name))
		}
	}
	var rows []int
	var key []byte
	index := map[string]int{}
	for row := range t.Len() {
		key = key[:0]
		for _, c := range free {
			key = append(key, c.Text(row)...)
			key = append(key, 0)
		}
		i, ok := index[string(key)]
		if !ok {
			i = len(rows)
			index[string(key)] = i
			rows = append(rows, row)
			shares = append(shares, 0)
		}
		shares[i]++
	}
	floats.Scale(1/float64(t.Len()), shares)
	for _, c := range free {
		settings = append(settings, c.Take(rows))
	}
	for _, c := range fixed {
		settings = append(settings, c.Take(make([]int, len(rows)))) // its one row, repeated
	}
	return settings, shares
}

// atColumns turns the argument at into columns of one row, and checks that the fit
// can be evaluated there.
func (f *fit) atColumns(data *shells, at map[string]string) ([]pipeline.Column, error) {
	var columns []pipeline.Column
	for _, name := range slices.Sorted(maps.Keys(at)) {
		columns = append(columns, pipeline.TextColumn(pipeline.ColumnName(name), []string{at[name]}, nil))
	}
	if columns == nil {
		return nil, nil
	}
	settings, _ := distinctSettings(data.table, f.terms.Columns(), columns)
	t, err := pipeline.NewTable(settings...)
	if err == nil && t.Len() > 0 {
		_, err = f.model.design.Matrix(t)
	}
	return columns, pipeline.At("at", err)
}

// averaged lists the covariates that at leaves to be averaged over.
func (f *fit) averaged(at []pipeline.Column) []string {
	return slices.DeleteFunc(f.terms.Columns(), func(name string) bool {
		return name == "height" || slices.ContainsFunc(at, func(c pipeline.Column) bool { return c.Name == name })
	})
}
