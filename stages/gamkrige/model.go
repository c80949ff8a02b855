package gamkrige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/geostat"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// model is a trend and the variogram of its residuals.
type model struct {
	hurdle    hurdle
	fitted    *trend // at the segments
	residuals *geostat.Samples
	*variography
}

// surface is a model's prediction for the cells of one subregion.
type surface struct {
	trend, density, krigingVariance []float64
	weights                         []float64 // of the segments' residuals in its total
}

// gamKrige is the main estimate for one domain.
func (a *analysis) gamKrige(d *domain, q quantity, t *tally, cells []Prediction) error {
	subject := Subject{d.Where, q.String()}
	o := a.observe(d, q)
	if slices.Max(o.density) == 0 {
		fewAnimals.About(subject.label()).Warnf(a.env, "%s: none of the %d segments has scallops. The estimate is zero, with no CV.\n%s", subject.label(), len(d.segments), checkDensities)
		a.reportSurfaces(d, q, emptySurfaces(d, q, t), cells)
		return nil
	}
	c, err := a.chooseTrend(subject, o)
	if err != nil {
		return err
	}
	given := a.givenVariogram(q)
	m, err := a.fitResiduals(c.fits[c.best], o, given)
	if err != nil {
		return err
	}
	surfaces, err := a.addUp(m, d, q, t)
	if err != nil {
		return err
	}
	if err := a.reportChoice(c, d, o, surfaces, t.subregions[q]); err != nil {
		return err
	}
	a.reportResiduals(subject, m, o)
	a.reportVariogram(subject, m.variography, given != nil)
	a.reportSurfaces(d, q, surfaces, cells)
	return nil
}

// plainKrige is ordinary kriging of the densities: the same model with a constant trend.
func (a *analysis) plainKrige(d *domain, q quantity, t *tally) error {
	o := a.observe(d, q)
	if slices.Max(o.density) == 0 {
		emptySurfaces(d, q, t)
		return nil
	}
	h, err := fitHurdle(nil, o)
	if err != nil {
		return codes.NotDetermined.Failf("For %s, the constant trend of plain kriging failed: %v.\nSet cross_checks = false.", d.label(), err)
	}
	m, err := a.fitResiduals(h, o, nil)
	if err != nil {
		return err
	}
	_, err = a.addUp(m, d, q, t)
	return err
}

// emptySurfaces tallies a total of zero for each subregion of a domain, and returns surfaces of zeros.
func emptySurfaces(d *domain, q quantity, t *tally) []surface {
	var surfaces []surface
	for _, r := range d.parts {
		zeros := make([]float64, len(r.cells))
		surfaces = append(surfaces, surface{trend: zeros, density: zeros, krigingVariance: zeros})
		t.set(q, r.subregion, estimate{})
	}
	return surfaces
}

func (a *analysis) fitResiduals(h hurdle, o *observations, given *Variogram) (m *model, err error) {
	m = &model{hurdle: h, fitted: h.at(o.sites)}
	residuals := floats.SubTo(make([]float64, len(o.density)), o.density, m.fitted.density)
	m.residuals = geostat.NewSamples(points(o.sites), residuals)
	m.variography, err = a.chooseVariogram(m.residuals, given)
	return m, err
}

// cellSum contains what the variance of a total over some cells depends on.
type cellSum struct {
	cells    []kdtree.Point
	areas    []float64
	scatter  []float64 // the SD of a segment's density at each cell
	gradient gradient  // of the trend's total
	weights  []float64 // of the segments' residuals
}

// addUp predicts each cell and tallies each subregion (equation 5.8).
func (a *analysis) addUp(m *model, d *domain, q quantity, t *tally) ([]surface, error) {
	var surfaces []surface
	var all *cellSum
	separate := 0.0 // the sum of the subregions' variances
	for _, r := range d.parts {
		s := &cellSum{cells: points(r.sites), areas: slices.Clone(r.areas)}
		trend, err := a.predictTrend(m.hurdle, r, s)
		if err != nil {
			return nil, err
		}
		kriged, err := m.residuals.Krige(a.env, m.chosen(), a.Neighbours, s.cells, s.areas)
		if err != nil {
			return nil, err
		}
		density := kriged.Values
		floats.Add(density, trend)
		surfaces = append(surfaces, surface{trend: trend, density: density, krigingVariance: kriged.Variances, weights: slices.Clone(kriged.Weights)})

		s.weights = kriged.Weights
		variance, err := a.variance(m, s)
		if err != nil {
			return nil, err
		}
		total := max(floats.Dot(s.areas, density), 0)
		t.set(q, r.subregion, estimate{total, variance})
		all = s.plus(all)
		separate += variance
	}
	if len(d.parts) == 1 {
		return surfaces, nil
	}
	together, err := a.variance(m, all)
	t.covariance[q] += together - separate
	return surfaces, err
}

// predictTrend returns the trend in a part's cells, and sets their sum's scatter and gradient.
func (a *analysis) predictTrend(h hurdle, r *part, s *cellSum) ([]float64, error) {
	const batch = 2048
	batches := (len(r.sites) + batch - 1) / batch
	density := make([]float64, len(r.sites))
	gradients := make([]gradient, batches)
	s.scatter = make([]float64, len(r.sites))
	err := a.env.Each(len(gradients), func() func(int) error {
		return func(i int) error {
			from, to := i*batch, min((i+1)*batch, len(r.sites))
			t := h.at(r.sites[from:to])
			copy(density[from:to], t.density)
			copy(s.scatter[from:to], h.scatter(t))
			gradients[i] = h.gradient(t, r.areas[from:to])
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	s.gradient = gradients[0]
	for _, g := range gradients[1:] {
		s.gradient.addScaled(1, g)
	}
	return density, nil
}

// plus adds other, which may be nil, to the sum.
func (s *cellSum) plus(other *cellSum) *cellSum {
	if other != nil {
		s.cells = append(s.cells, other.cells...)
		s.areas = append(s.areas, other.areas...)
		s.scatter = append(s.scatter, other.scatter...)
		s.gradient.addScaled(1, other.gradient)
		floats.Add(s.weights, other.weights)
	}
	return s
}

// variance is the kriging error plus the trend's error. An error in the trend
// moves the residuals the opposite way, so only what kriging does not undo counts.
func (a *analysis) variance(m *model, s *cellSum) (float64, error) {
	weights, areas := slices.Clone(s.weights), slices.Clone(s.areas)
	// The variogram describes the track as a whole, but residuals are smaller on poor ground.
	scatter := m.hurdle.scatter(m.fitted)
	typical := floats.Norm(scatter, 2) / math.Sqrt(float64(len(scatter))) // the root mean square
	if a.LocalVariance && typical > 0 {
		floats.Mul(weights, scatter)
		floats.Mul(areas, s.scatter)
		floats.Scale(1/typical, weights)
		floats.Scale(1/typical, areas)
	}
	kriging, err := m.residuals.ErrorVariance(a.env, m.chosen(), weights, s.cells, areas)
	net := m.hurdle.gradient(m.fitted, s.weights)
	net.addScaled(-1, s.gradient)
	return kriging + m.hurdle.variance(net), err
}
