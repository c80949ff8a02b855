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

// hurdle is the trend in density: the probability that a segment has scallops,
// times their density in the segments that have some.
type hurdle [2]*submodel

// The positions of a hurdle's submodels.
const (
	presence = iota
	positive
)

// submodel is one of a hurdle's two GAMs.
type submodel struct {
	name       string
	family     gam.Family
	rows       []int // the segments that it is fitted to
	y, weights []float64
	depths     interval // the range to which it clamps depths
	flattened  bool     // whether too few data made it a constant in place of its formula

	basis  *gam.Basis
	design *gam.Design // of rows
	model  *gam.Model  // nil if y does not vary
}

// observations are the data to which a hurdle is fitted: a domain's segments.
type observations struct {
	sites            []site
	density, weights []float64
	clampDepths      bool
}

// fitHurdle fits both submodels. At least one segment must have a density and a weight above zero.
func fitHurdle(f gam.Formula, o *observations) (hurdle, error) {
	h := hurdle{{name: "presence", family: gam.QuasiBinomial}, {name: "positive density", family: gam.QuasiPoisson}}
	for i, density := range o.density {
		switch {
		case o.weights[i] == 0: // the segment is left out
		case density == 0:
			h[presence].observe(i, 0, o.weights[i])
		default:
			h[presence].observe(i, 1, o.weights[i])
			h[positive].observe(i, density, o.weights[i])
		}
	}
	occupied := len(h[positive].rows)
	empty := len(h[presence].rows) - occupied
	// A binary response has only as much information as its rarer outcome.
	enoughData := [2]bool{
		presence: min(occupied, empty) >= f.Size(),
		positive: occupied >= 2*f.Size(),
	}
	for i, sub := range h {
		if err := sub.fit(f, o, enoughData[i]); err != nil {
			return h, fmt.Errorf("in the model of %s, %w", sub.name, err)
		}
	}
	return h, nil
}

func (sub *submodel) observe(row int, y, weight float64) {
	sub.rows = append(sub.rows, row)
	sub.y = append(sub.y, y)
	sub.weights = append(sub.weights, weight)
}

// fit fits the formula, or a constant if there are not enough data or they do not vary.
func (sub *submodel) fit(f gam.Formula, o *observations, enoughData bool) (err error) {
	varies := slices.Min(sub.y) < slices.Max(sub.y)
	sub.flattened = len(f) > 0 && varies && !enoughData
	if sub.flattened || !varies {
		f = nil
	}
	sites := pick(o.sites, sub.rows)
	sub.depths = anyDepth
	if o.clampDepths {
		sub.depths = depthRange(sites)
	}
	sub.basis, sub.design, err = gam.NewBasis(f, covariates(sites, sub.depths))
	if err != nil || !varies {
		return err
	}
	sub.model, err = gam.Fit(sub.family, sub.design, sub.y, sub.weights, nil)
	return err
}

// edf is the effective degrees of freedom of both submodels.
func (h hurdle) edf() float64 {
	sum := 0.0
	for _, sub := range h {
		if sub.model != nil {
			sum += sub.model.EDF
		}
	}
	return sum
}

// trend is a hurdle evaluated at some sites. Its arrays run over the submodels.
type trend struct {
	designs [2]*gam.Design
	means   [2][]float64
	density []float64
}

func (h hurdle) at(sites []site) *trend {
	t := &trend{density: make([]float64, len(sites))}
	for i, sub := range h {
		t.designs[i] = sub.basis.Design(covariates(sites, sub.depths))
		if sub.model == nil {
			t.means[i] = slices.Repeat(sub.y[:1], len(sites))
		} else {
			t.means[i] = sub.model.Means(t.designs[i])
		}
	}
	floats.MulTo(t.density, t.means[presence], t.means[positive])
	return t
}

// scatter is the SD of a typical segment's density at each of a trend's sites.
// With presence p and positive density m of variance φm, it is √(pφm + p(1 − p)m²).
func (h hurdle) scatter(t *trend) []float64 {
	dispersion := 0.0
	if sub := h[positive]; sub.model != nil {
		dispersion = sub.model.Dispersion / stat.Mean(sub.weights, nil)
	}
	sds := make([]float64, len(t.density))
	for i, p := range t.means[presence] {
		m := t.means[positive][i]
		sds[i] = math.Sqrt(p*dispersion*m + p*(1-p)*m*m)
	}
	return sds
}

// gradient is the derivative of a sum of densities with respect to each submodel's coefficients.
type gradient [2][]float64

// gradient differentiates Σ weight × density over a trend's sites.
func (h hurdle) gradient(t *trend, weights []float64) gradient {
	var g gradient
	slopes := make([]float64, len(weights))
	for i, sub := range h {
		// By the product rule, each slope is dμ/dη of this submodel times the mean of the other.
		for row, weight := range weights {
			slopes[row] = weight * sub.family.Variance(t.means[i][row]) * t.means[1-i][row]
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
// two submodels' likelihoods are separate, so their errors are uncorrelated.
func (h hurdle) variance(g gradient) float64 {
	sum := 0.0
	for i, sub := range h {
		if sub.model != nil {
			v := mat.NewVecDense(len(g[i]), g[i])
			sum += mat.Inner(v, sub.model.Covariance, v)
		}
	}
	return sum
}
