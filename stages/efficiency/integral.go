package efficiency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// pair is a station's tow and its images.
type pair struct {
	bottom        int
	caught, swept float64 // scallops, and m²
	images        []Image
	camera        counts
}

// integral is one station's marginal likelihood, over three random effects:
//
//	∫∫ Poisson(caught | q δ_D swept) f(δ_D, δ_H) ∫ Π_j NegBin(n_j | δ_H a_j, σ) f(σ) dσ dδ_D dδ_H
//
// The variables are ln δ_H, ln(q δ_D) and ln σ. The images' likelihood at the
// nodes then holds no parameter, and is kept until the nodes move.
type integral struct {
	*pair
	variation             variation
	density, catch, shape quadrature.Rule

	stale   bool      // the nodes have moved
	grid    []float64 // the images' likelihood by shape node and then density node, as shares
	logGrid float64   // the log of its sum
}

// gradient is that of a station's log-likelihood.
type gradient struct {
	camera, dredge, imageShape slopes
	correlation                float64
}

const most = quadrature.MaxNodes

// workspace is scratch space that a fit's stations share.
type workspace struct {
	camera, dredge axis
	joint          [most * most]float64

	// By density node: the images' likelihood with σ integrated out, and its
	// log's derivative by a common ln σ.
	images, byShape [most]float64
	// By shape node.
	shapeShares [most]float64
	shapeSlopes [most]slopes
}

// axis is one gear's part of the integrand, by node.
type axis struct {
	logTerm, score, share      [most]float64
	byScore                    [most]float64 // share × the derivative of the copula's log
	densitySlopes, scoreSlopes [most]slopes
}

// start places the nodes where the counts alone would put them.
func (s *integral) start(p *pair, v variation, fine bool) {
	s.pair, s.variation, s.stale = p, v, true
	s.density.Fine, s.catch.Fine, s.shape.Fine = fine, fine, fine
	s.density.Place(math.Log((p.camera.total+0.5)/p.camera.area), 1/math.Sqrt(p.camera.total+1))
	s.catch.Place(math.Log((p.caught+0.5)/p.swept), 1/math.Sqrt(p.caught+1))
	s.shape.Place(0, 1)
}

// evaluate integrates until the nodes fit the integrand. It fails if they never do.
func (s *integral) evaluate(d *distributions, w *workspace) (logLikelihood float64, g gradient, ok bool) {
	for range quadrature.MaxMoves {
		w.camera.prepare(&s.density, &d.camera)
		w.dredge.prepare(&s.catch, &d.dredge)
		s.addImages(d, w)
		logFactorial, _ := math.Lgamma(s.caught + 1)
		for l, x := range s.catch.Nodes {
			w.dredge.logTerm[l] += s.caught*(x+math.Log(s.swept)) - s.swept*math.Exp(x) - logFactorial
		}
		if logLikelihood, g.correlation = s.join(d.correlation, w); math.IsNaN(logLikelihood) {
			break
		}
		densityShares, catchShares := w.camera.share[:len(s.density.Nodes)], w.dredge.share[:len(s.catch.Nodes)]
		g.camera, g.dredge = w.camera.gradient(len(densityShares)), w.dredge.gradient(len(catchShares))
		g.imageShape = s.shapeGradient(densityShares, w)

		s.stale = s.density.Follow(densityShares)
		if s.variation == byStation && s.shape.Follow(w.shapeShares[:len(s.shape.Nodes)]) {
			s.stale = true
		}
		if moved := s.catch.Follow(catchShares); !moved && !s.stale {
			return logLikelihood, g, true
		}
	}
	return 0, gradient{}, false
}

func (a *axis) prepare(rule *quadrature.Rule, g *logGamma) {
	for k, x := range rule.Nodes {
		a.logTerm[k], a.densitySlopes[k] = g.logDensity(x)
		a.score[k], a.scoreSlopes[k] = g.score(x, a.logTerm[k])
		a.logTerm[k] += rule.LogWeights[k]
		a.share[k], a.byScore[k] = 0, 0
	}
}

// gradient is the posterior mean of the derivatives of the joint log density.
func (a *axis) gradient(nodes int) (g slopes) {
	for k, share := range a.share[:nodes] {
		if share > 0 {
			g.add(share, a.densitySlopes[k])
			g.add(a.byScore[k], a.scoreSlopes[k])
		}
	}
	return g
}

// join sums over both gears' nodes, and returns the log of the sum and its
// derivative by ρ. Moran's (1969) bivariate gamma is the product of its margins
// and, in their normal scores u and v, the copula
//
//	ln c = −ln(1 − ρ²)/2 − (ρ²(u² + v²) − 2ρuv) / (2(1 − ρ²))
func (s *integral) join(rho float64, w *workspace) (logSum, byCorrelation float64) {
	us, vs := w.camera.score[:len(s.density.Nodes)], w.dredge.score[:len(s.catch.Nodes)]
	joint, r := w.joint[:0], 1/(1-rho*rho)
	for k, u := range us {
		for l, v := range vs {
			joint = append(joint, w.camera.logTerm[k]+w.dredge.logTerm[l]-r*rho*(rho*(u*u+v*v)/2-u*v))
		}
	}
	logSum = quadrature.Normalize(joint) + math.Log(r)/2
	for k, u := range us {
		for l, v := range vs {
			share := joint[k*len(vs)+l]
			w.camera.share[k] += share
			w.dredge.share[l] += share
			w.camera.byScore[k] += share * r * rho * (v - rho*u)
			w.dredge.byScore[l] += share * r * rho * (u - rho*v)
			byCorrelation += share * r * (rho + r*((1+rho*rho)*u*v-rho*(u*u+v*v)))
		}
	}
	return logSum, byCorrelation
}

// addImages adds the images' log-likelihood to each of the camera's nodes.
func (s *integral) addImages(d *distributions, w *workspace) {
	xs := s.density.Nodes
	images, logTerms := w.images[:len(xs)], w.camera.logTerm[:len(xs)]
	switch s.variation {
	case even:
		for k, x := range xs {
			logTerms[k] += s.camera.poisson(x)
		}
	case common:
		s.camera.negativeBinomial(images, w.byShape[:], xs, math.Exp(d.imageShape.logMean))
		floats.Add(logTerms, images)
	case byStation:
		prior := w.shapeShares[:len(s.shape.Nodes)]
		if s.stale {
			s.grid = slices.Grow(s.grid[:0], len(prior)*len(xs))[:len(prior)*len(xs)]
			for j, logShape := range s.shape.Nodes {
				s.camera.negativeBinomial(s.grid[j*len(xs):], w.byShape[:], xs, math.Exp(logShape))
			}
			s.logGrid = quadrature.Normalize(s.grid)
		}
		for j, logShape := range s.shape.Nodes {
			prior[j], w.shapeSlopes[j] = d.imageShape.logDensity(logShape)
			prior[j] += s.shape.LogWeights[j]
		}
		logScale := s.logGrid + quadrature.Normalize(prior)
		clear(images)
		for j, p := range prior {
			floats.AddScaled(images, p, s.grid[j*len(xs):][:len(xs)])
		}
		for k, likelihood := range images {
			logTerms[k] += logScale + math.Log(likelihood)
		}
	}
}

// shapeGradient gives the derivatives by σ_H and σ_σH. It also turns the shape
// nodes' prior shares into posterior ones.
func (s *integral) shapeGradient(densityShares []float64, w *workspace) (g slopes) {
	switch s.variation {
	case common:
		g.mean = floats.Dot(densityShares, w.byShape[:len(densityShares)])
	case byStation:
		for j := range s.shape.Nodes {
			var share float64
			for k, densityShare := range densityShares {
				if densityShare > 0 {
					share += densityShare * (w.shapeShares[j] * s.grid[j*len(densityShares)+k] / w.images[k])
				}
			}
			if w.shapeShares[j] = share; share > 0 {
				g.add(share, w.shapeSlopes[j])
			}
		}
	}
	return g
}
