package growth

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the growth stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "growth",
	Doc: "Builds growth transition matrices between size bins. They come from von Bertalanffy parameters that vary " +
		"among individuals, directly from shell increments, or from a given annual matrix. Other stages take the model, which gives a matrix for any part of a year.",
	Figures: []pipeline.Figure{{
		Name: "growth", Title: "Growth by size", Section: "Selectivity and growth", Rank: 45,
		Caption: "Mean growth in shell height against starting height, in a band of one standard deviation among individuals.",
		XLabel:  "Starting height (mm)", YLabel: "Growth (mm)",
		Layers: []pipeline.Layer{{Mark: pipeline.Line, Table: "sizes", X: "height", Y: "growth", Low: "low", High: "high"}},
	}},
}, run)

// Args are the arguments of a growth stage.
type Args struct {
	Bins          stock.Bins   `arg:"bins" doc:"Size bins of the population."`
	Curve         *Curve       `arg:"curve,optional" doc:"Von Bertalanffy parameters: an object, or a table of one row such as growth_fit gives."`
	Increments    []Increment  `arg:"increments,optional" doc:"Yearly shell increments to count the matrix from. A curve given too serves the bins that have too few."`
	Matrix        []Transition `arg:"matrix,optional" doc:"An annual transition matrix, in place of a curve and increments. Cells that are zero may be left out."`
	MinIncrements int          `arg:"min_increments" default:"10" min:"1" max:"1000000" doc:"The fewest increments from which a bin's growth is counted."`
	Fraction      float64      `arg:"fraction" default:"1" unit:"yr" min:"0" max:"1" doc:"The part of a year that the result tables cover. The model does not depend on it."`
}

// Check reports bad bins, or growth that is missing or given twice.
func (a *Args) Check() error {
	const mostBins = 1000 // the matrix has their square
	if err := cmp.Or(capacity.Count("", a.Bins.Len(), mostBins, "size bins"), a.Bins.Check()); err != nil {
		return pipeline.At("bins", err)
	}
	hasCurveOrIncrements := a.Curve != nil || a.Increments != nil
	hasMatrix := a.Matrix != nil
	switch {
	case !hasCurveOrIncrements && !hasMatrix:
		return finding.MissingArgument.Invalidf("", "No growth is given.\nSet curve, increments or both; or set matrix alone.")
	case hasCurveOrIncrements && hasMatrix:
		return finding.ConflictingArguments.Invalidf("", "matrix is given together with curve or increments.\nSet curve, increments or both; or set matrix alone.")
	}
	if a.Curve != nil && a.Curve.Linf <= a.Bins.Edges[1] {
		return codes.Impossible.Invalidf("curve", "linf is %g mm and the first bin ends at %g mm, so nothing grows out of that bin.\n"+
			"Give both in mm.", a.Curve.Linf, a.Bins.Edges[1])
	}
	return nil
}

// Result is what a growth stage gives.
type Result struct {
	Model  pipeline.Model `out:"model" model:"growth" doc:"The growth model, for population models to take."`
	Matrix []Transition   `out:"matrix" doc:"The transition matrix, without its zeros."`
	Sizes  []Size         `out:"sizes" doc:"Growth from each bin under that matrix, between the bins' midpoints. The columns low and high are one SD among individuals from the mean, and not an interval with a confidence level."`
}

// Size is the growth from one bin.
type Size struct {
	stock.Bin
	Height     float64 `col:"height" unit:"mm" doc:"Midpoint of the bin."`
	Growth     float64 `col:"growth" unit:"mm" doc:"Mean growth."`
	SD         float64 `col:"sd" unit:"mm" doc:"SD of growth among individuals."`
	Low        float64 `col:"low" unit:"mm" doc:"The mean less one SD, and at least zero."`
	High       float64 `col:"high" unit:"mm" doc:"The mean plus one SD."`
	Increments int     `col:"increments" doc:"Increments counted; zero where they are not used."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	m, err := newModel(env, a)
	if err != nil {
		return Result{}, err
	}
	matrix := m.Matrix(a.Fraction)
	result := Result{Matrix: transitions(a.Bins, matrix), Sizes: m.growthBySize(matrix)}
	result.Model, err = m.Encode()
	return result, err
}

func newModel(env *pipeline.Env, a Args) (Model, error) {
	m := Model{Bins: a.Bins, Curve: a.Curve}
	if a.Curve != nil {
		warnOfSpread(env, a.Curve)
		warnOfUnits(env, a.Curve, a.Bins)
	}
	if a.Increments == nil && a.MinIncrements != schema.Defaults[Args]().MinIncrements {
		finding.UnusedArgument.About("min_increments").Warnf(env, "min_increments has no effect, because there are no increments.\nGive increments, or remove min_increments.")
	}
	var err error
	switch {
	case a.Increments != nil:
		m.Increments, err = groupIncrements(env, a)
	case a.Matrix != nil:
		m.Annual, err = readMatrix(a.Bins, a.Matrix)
	}
	return m, err
}

// transitions lists the cells of a matrix that are not zero.
func transitions(bins stock.Bins, matrix [][]float64) []Transition {
	var cells []Transition
	for from, shares := range matrix {
		for to, share := range shares {
			if share > 0 {
				cells = append(cells, Transition{From: bins.Edges[from], To: bins.Edges[to], Share: share})
			}
		}
	}
	return cells
}

// growthBySize is the mean and SD of growth from each bin, between the bins' midpoints.
func (m Model) growthBySize(matrix [][]float64) []Size {
	heights := make([]float64, m.Bins.Len())
	for i := range heights {
		heights[i] = m.Bins.Middle(i)
	}
	sizes := make([]Size, len(matrix))
	for from, shares := range matrix {
		mean, variance := stat.PopMeanVariance(heights, shares)
		grown := max(0, mean-heights[from])
		sd := math.Sqrt(max(0, variance))
		sizes[from] = Size{Bin: m.Bins.Bin(from), Height: heights[from], Growth: grown, SD: sd, Low: max(0, grown-sd), High: grown + sd}
		if m.Increments != nil {
			sizes[from].Increments = len(m.Increments[from])
		}
	}
	return sizes
}

// warnOfSpread warns of an SD over half its mean, which is usually a variance or the other parameter's SD.
func warnOfSpread(env *pipeline.Env, c *Curve) {
	if cv := max(c.KSD/c.K, c.LinfSD/c.Linf); cv > 0.5 {
		largeSD.Warnf(env, "With k %g (SD %g) and linf %g (SD %g), at least %.0f%% of shells do not grow at all.\n"+
			"Check that k_sd and linf_sd are SDs, and are not swapped.", c.K, c.KSD, c.Linf, c.LinfSD, 100*distuv.UnitNormal.CDF(-1/cv))
	}
}

// warnOfUnits warns of a curve that takes shells through all the bins at once.
func warnOfUnits(env *pipeline.Env, c *Curve, bins stock.Bins) {
	if last := bins.Edges[len(bins.Edges)-1]; c.Linf > 4*last {
		codes.SuspectUnit.About("linf").Warnf(env, "linf is %g mm, but the last bin edge is only %g mm.\nCheck that both are in mm.", c.Linf, last)
	}
	if c.K > 5 {
		codes.SuspectUnit.About("k").Warnf(env, "With a k of %g, every shell reaches linf within a year.\nCheck that it is a rate per year, and not a percentage.", c.K)
	}
}
