package gamkrige

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
)

// hurdle is the trend in density: the chance that a segment has scallops,
// times their density where it has.
type hurdle [2]*factor

const (
	presence = iota
	positive
)

// factor is one of a hurdle's two GAMs.
type factor struct {
	name       string
	family     gam.Family
	rows       []int // the segments that it is fitted to
	y, weights []float64
	depths     interval // within which it holds depths
	flattened  bool     // it is a constant, for want of data

	basis  *gam.Basis
	design *gam.Design // of rows
	model  *gam.Model  // nil if y does not vary
}

// observations are a domain's segments as a hurdle sees them.
type observations struct {
	sites            []site
	density, weights []float64
	holdDepths       bool
}

// fitHurdle needs some density above zero with a weight above zero.
func fitHurdle(f gam.Formula, o *observations) (hurdle, error) {
	h := hurdle{{name: "presence", family: gam.QuasiBinomial}, {name: "positive density", family: gam.QuasiPoisson}}
	for i, density := range o.density {
		switch {
		case o.weights[i] == 0:
		case density == 0:
			h[presence].observe(i, 0, o.weights[i])
		default:
			h[presence].observe(i, 1, o.weights[i])
			h[positive].observe(i, density, o.weights[i])
		}
	}
	// A binary response says only as much as its rarer outcome.
	occupied := len(h[positive].rows)
	h[presence].flattened = min(occupied, len(h[presence].rows)-occupied) < f.Size()
	h[positive].flattened = occupied < 2*f.Size()
	for _, part := range h {
		if err := part.fit(f, o); err != nil {
			return h, fmt.Errorf("in the model of %s, %w", part.name, err)
		}
	}
	return h, nil
}

func (p *factor) observe(row int, y, weight float64) {
	p.rows, p.y, p.weights = append(p.rows, row), append(p.y, y), append(p.weights, weight)
}

func (p *factor) fit(f gam.Formula, o *observations) (err error) {
	varies := slices.Min(p.y) < slices.Max(p.y)
	if p.flattened = len(f) > 0 && varies && p.flattened; p.flattened || !varies {
		f = nil
	}
	sites := pick(o.sites, p.rows)
	if p.depths = anyDepth; o.holdDepths {
		p.depths = depthRange(sites)
	}
	if p.basis, p.design, err = gam.NewBasis(f, covariates(sites, p.depths)); err != nil || !varies {
		return err
	}
	p.model, err = gam.Fit(p.family, p.design, p.y, p.weights, nil)
	return err
}

func (h hurdle) edf() float64 {
	sum := 0.0
	for _, part := range h {
		if part.model != nil {
			sum += part.model.EDF
		}
	}
	return sum
}

// trend is a hurdle at some sites.
type trend struct {
	designs [2]*gam.Design
	means   [2][]float64
	density []float64
}

func (h hurdle) at(sites []site) *trend {
	t := &trend{density: make([]float64, len(sites))}
	for i, part := range h {
		t.designs[i] = part.basis.Design(covariates(sites, part.depths))
		if part.model == nil {
			t.means[i] = slices.Repeat(part.y[:1], len(sites))
		} else {
			t.means[i] = part.model.Means(t.designs[i])
		}
	}
	floats.MulTo(t.density, t.means[presence], t.means[positive])
	return t
}

// scatter is the SD of a typical segment's density at each of a trend's sites.
// With presence p and positive density m of variance φm, it is √(pφm + p(1 − p)m²).
func (h hurdle) scatter(t *trend) []float64 {
	dispersion := 0.0
	if part := h[positive]; part.model != nil {
		dispersion = part.model.Dispersion / stat.Mean(part.weights, nil)
	}
	sds := make([]float64, len(t.density))
	for i, p := range t.means[presence] {
		m := t.means[positive][i]
		sds[i] = math.Sqrt(p*dispersion*m + p*(1-p)*m*m)
	}
	return sds
}

// gradient is the derivative of a sum of densities in each factor's coefficients.
type gradient [2][]float64

// gradient differentiates Σ weight × density over a trend's sites.
func (h hurdle) gradient(t *trend, weights []float64) gradient {
	var g gradient
	slopes := make([]float64, len(weights))
	for i, part := range h {
		for row, weight := range weights {
			slopes[row] = weight * part.family.Variance(t.means[i][row]) * t.means[1-i][row]
		}
		for _, column := range t.designs[i].Columns {
			g[i] = append(g[i], floats.Dot(column, slopes))
		}
	}
	return g
}

func (g gradient) addScaled(scale float64, other gradient) {
	for i := range g {
		floats.AddScaled(g[i], scale, other[i])
	}
}

// variance is that of a sum with the given gradient, by the delta method. The
// two factors' likelihoods are separate, so their errors are uncorrelated.
func (h hurdle) variance(g gradient) float64 {
	sum := 0.0
	for i, part := range h {
		if part.model != nil {
			v := mat.NewVecDense(len(g[i]), g[i])
			sum += mat.Inner(v, part.model.Covariance, v)
		}
	}
	return sum
}
