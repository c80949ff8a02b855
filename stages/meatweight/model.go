package meatweight

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/formula"
	"github.com/pecten-engine/pecten/stages/stock"
)

// ModelKind names the model that a meat_weight stage publishes.
const ModelKind = "meat_weight"

// Model predicts mean meat weights at a station whose random effects are zero.
type Model struct {
	design       *formula.Design
	coefficients []float64
	logMean      float64            // added to the linear predictor; not zero for a lognormal model
	deepest      map[string]float64 // m, by area, and under "" for all areas; empty without depths
}

// stored is a Model as JSON.
type stored struct {
	Design       *formula.Design
	Coefficients []float64
	LogMean      float64
	Deepest      map[string]float64
}

func (m Model) encode() (pipeline.Model, error) {
	return pipeline.NewModel(ModelKind, stored{Design: m.design, Coefficients: m.coefficients, LogMean: m.logMean, Deepest: m.deepest})
}

// Open decodes the model of a meat_weight stage.
func Open(model pipeline.Model) (Model, error) {
	s, err := pipeline.OpenModel[stored](ModelKind, model)
	return Model{design: s.Design, coefficients: s.Coefficients, logMean: s.LogMean, deepest: s.Deepest}, err
}

// FromWeight makes a model of a given relation.
func FromWeight(w stock.Weight) Model {
	if w.NeedsDepth() {
		return Model{design: &formula.Design{Formula: "log(height) * log(depth)"}, coefficients: []float64{w.Intercept, w.Slope, w.Depth, w.HeightDepth}}
	}
	return Model{design: &formula.Design{Formula: "log(height)"}, coefficients: []float64{w.Intercept, w.Slope}}
}

// Predict returns the weight in g for each row of a table that has height in mm
// and the model's other columns.
func (m Model) Predict(shells *pipeline.Table) ([]float64, error) {
	if err := checkDepthUnit(shells); err != nil {
		return nil, err
	}
	x, err := m.design.Matrix(shells)
	if err != nil {
		return nil, err
	}
	weights := make([]float64, shells.Len())
	for i := range weights {
		weights[i] = math.Exp(floats.Dot(x.RawRowView(i), m.coefficients) + m.logMean)
	}
	return weights, nil
}
