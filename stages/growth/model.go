// Package growth builds transition matrices between size bins, from a von
// Bertalanffy curve that varies among individuals, from shell increments, or
// from an annual matrix.
package growth

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

const modelKind = "growth"

// Model gives a transition matrix for any span of time.
type Model struct {
	Bins stock.Bins
	// Increments are the shells that start in each bin. Bins without any follow Curve.
	Increments [][]Increment `json:",omitempty"`
	Curve      *Curve        `json:",omitempty"`
	// Annual is a given matrix, by starting and ending bin, in place of both.
	Annual [][]float64 `json:",omitempty"`
}

// Open decodes the model result of a growth stage.
func Open(m pipeline.Model) (Model, error) { return pipeline.OpenModel[Model](modelKind, m) }

// Encode is the model as a stage publishes it.
func (m Model) Encode() (pipeline.Model, error) { return pipeline.NewModel(modelKind, m) }

// Matrix gives shares[from][to]: the share of each bin that is in each other
// bin after the given years. Nothing shrinks, and nothing leaves the last bin.
func (m Model) Matrix(years float64) [][]float64 {
	n := m.Bins.Len()
	var groups []growthGroup
	if m.Curve != nil {
		groups = m.Curve.groups(years, m.Bins.Edges[0])
	}
	shares := make([][]float64, n)
	for from := range shares {
		shares[from] = make([]float64, n)
		switch {
		case years == 0 || from == n-1:
			shares[from][from] = 1
		case m.Annual != nil:
			partOfYear(shares[from], m.Bins, from, m.Annual[from], years)
		case from < len(m.Increments) && len(m.Increments[from]) > 0:
			countIncrements(shares[from], m.Bins, m.Increments[from], years)
		default:
			integrateCurve(shares[from][from:], m.Bins.Edges[from:], groups)
		}
	}
	return shares
}
