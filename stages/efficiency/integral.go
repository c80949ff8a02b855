package efficiency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// pair is a station's tow and its images.
type pair struct {
	bottom        int     // an index of the argument bottoms
	caught, swept float64 // scallops, and m²
	images        []Image
	camera        counts // the summary of the images
}

// integral is one station's marginal likelihood, over three random effects:
//
//	∫∫ Poisson(caught | q δ_D swept) f(δ_D, δ_H) ∫ Π_j NegBin(n_j | δ_H a_j, σ) f(σ) dσ dδ_D dδ_H
//
// δ_H and δ_D are the densities of scallops (per m²) under the camera and in the
// dredge's path, and q is the dredge's efficiency. Image j has n_j scallops in the
// area a_j. σ is a gamma shape, not an SD: a smaller σ means patchier images.
// Each f is a probability density.
//
// The variables of integration are ln δ_H, ln(q δ_D) and ln σ. The images' likelihood at the
// nodes then depends on no parameter, and is kept until the nodes move.
type integral struct {
	*pair
	patchiness                        patchiness
	cameraRule, dredgeRule, shapeRule quadrature.Rule // over the three variables, in that order

	stale   bool      // the nodes have moved since grid was computed
	grid    []float64 // the images' likelihood, scaled to sum to 1; it has a row for each shape node, and a column for each camera node
	logGrid float64   // the log of its sum before the scaling
}

// gradient is that of a station's log-likelihood.
type gradient struct {
	camera, dredge, imageShape gammaGradient
	correlation                float64
}

const maxNodes = quadrature.MaxNodes

// workspace is scratch space that a fit's stations share.
type workspace struct {
	camera, dredge axis
	joint          [maxNodes * maxNodes]float64

	// By camera node: the images' likelihood with σ integrated out, and its
	// log's derivative with respect to a common ln σ.
	images, dLogShape [maxNodes]float64
	// By shape node.
	shapeShares    [maxNodes]float64 // prior probabilities after addImages, and posterior ones after shapeGradient
	shapeGradients [maxNodes]gammaGradient
}

// axis is one gear's part of the integrand, by node.
type axis struct {
	logTerm [maxNodes]float64 // the log of the node's weight × its gamma density × the counts' likelihood
	score   [maxNodes]float64 // the node's normal score
	share   [maxNodes]float64 // its posterior probability
	dScore  [maxNodes]float64 // share × the derivative of the copula's log with respect to the score

	densityGradients [maxNodes]gammaGradient // of the log of the gamma density
	scoreGradients   [maxNodes]gammaGradient // of the score
}

// start places the nodes where the counts alone would put them. The log of a Poisson
// count n has an SD of about 1/√n. Adding 0.5 and 1 keeps both finite when n is 0.
func (s *integral) start(p *pair, v patchiness, fine bool) {
	s.pair = p
	s.patchiness = v
	s.stale = true
	s.cameraRule.Fine, s.dredgeRule.Fine, s.shapeRule.Fine = fine, fine, fine
	s.cameraRule.Place(math.Log((p.camera.total+0.5)/p.camera.area), 1/math.Sqrt(p.camera.total+1))
	s.dredgeRule.Place(math.Log((p.caught+0.5)/p.swept), 1/math.Sqrt(p.caught+1))
	s.shapeRule.Place(0, 1)
}

// evaluate integrates until the nodes fit the integrand. It fails if they never do.
func (s *integral) evaluate(d *distributions, w *workspace) (logLikelihood float64, g gradient, ok bool) {
	for range quadrature.MaxMoves {
		w.camera.prepare(&s.cameraRule, &d.camera)
		w.dredge.prepare(&s.dredgeRule, &d.dredge)
		s.addImages(d, w)
		s.addCatch(w)
		logLikelihood, g.correlation = s.join(d.correlation, w)
		if math.IsNaN(logLikelihood) {
			break
		}
		cameraShares := w.camera.share[:len(s.cameraRule.Nodes)]
		dredgeShares := w.dredge.share[:len(s.dredgeRule.Nodes)]
		g.camera = w.camera.gradient(len(cameraShares))
		g.dredge = w.dredge.gradient(len(dredgeShares))
		g.imageShape = s.shapeGradient(cameraShares, w)

		cameraMoved := s.cameraRule.Follow(cameraShares)
		shapeMoved := false
		if s.patchiness == stationPatchiness {
			shapeMoved = s.shapeRule.Follow(w.shapeShares[:len(s.shapeRule.Nodes)])
		}
		dredgeMoved := s.dredgeRule.Follow(dredgeShares)
		s.stale = cameraMoved || shapeMoved
		if !s.stale && !dredgeMoved {
			return logLikelihood, g, true
		}
	}
	return 0, gradient{}, false
}

// addCatch adds the tow's Poisson log-likelihood to each of the dredge's nodes.
func (s *integral) addCatch(w *workspace) {
	logFactorial, _ := math.Lgamma(s.caught + 1)
	for l, x := range s.dredgeRule.Nodes {
		w.dredge.logTerm[l] += s.caught*(x+math.Log(s.swept)) - s.swept*math.Exp(x) - logFactorial
	}
}

// prepare evaluates a gear's gamma distribution at its nodes, and clears the shares.
func (a *axis) prepare(rule *quadrature.Rule, g *logGamma) {
	for k, x := range rule.Nodes {
		a.logTerm[k], a.densityGradients[k] = g.logDensity(x)
		a.score[k], a.scoreGradients[k] = g.score(x, a.logTerm[k])
		a.logTerm[k] += rule.LogWeights[k]
		a.share[k], a.dScore[k] = 0, 0
	}
}

// gradient is the posterior mean of the derivatives of the joint log density.
func (a *axis) gradient(nodes int) (g gammaGradient) {
	for k, share := range a.share[:nodes] {
		if share > 0 {
			g.add(share, a.densityGradients[k])
			g.add(a.dScore[k], a.scoreGradients[k])
		}
	}
	return g
}

// join sums over both gears' nodes, and returns the log of the sum and its
// derivative with respect to ρ. Moran's (1969) bivariate gamma is the product of
// its margins and, in their normal scores u and v, the copula
//
//	ln c = −ln(1 − ρ²)/2 − (ρ²(u² + v²) − 2ρuv) / (2(1 − ρ²))
func (s *integral) join(rho float64, w *workspace) (logSum, dRho float64) {
	us := w.camera.score[:len(s.cameraRule.Nodes)]
	vs := w.dredge.score[:len(s.dredgeRule.Nodes)]
	r := 1 / (1 - rho*rho)
	joint := w.joint[:0]
	for k, u := range us {
		for l, v := range vs {
			copulaExponent := r * rho * (rho*(u*u+v*v)/2 - u*v)
			joint = append(joint, w.camera.logTerm[k]+w.dredge.logTerm[l]-copulaExponent)
		}
	}
	logSum = quadrature.Normalize(joint) // joint now contains the posterior probabilities
	logSum += math.Log(r) / 2            // the copula's term −ln(1 − ρ²)/2
	for k, u := range us {
		for l, v := range vs {
			share := joint[k*len(vs)+l]
			w.camera.share[k] += share
			w.dredge.share[l] += share
			w.camera.dScore[k] += share * r * rho * (v - rho*u)
			w.dredge.dScore[l] += share * r * rho * (u - rho*v)
			// ∂ ln c/∂ρ = rρ + r²((1 + ρ²)uv − ρ(u² + v²)), with r = 1/(1 − ρ²)
			dRho += share * r * (rho + r*((1+rho*rho)*u*v-rho*(u*u+v*v)))
		}
	}
	return logSum, dRho
}

// addImages adds the images' log-likelihood to each of the camera's nodes.
func (s *integral) addImages(d *distributions, w *workspace) {
	xs := s.cameraRule.Nodes
	images := w.images[:len(xs)]
	logTerms := w.camera.logTerm[:len(xs)]
	switch s.patchiness {
	case noPatchiness:
		for k, x := range xs {
			logTerms[k] += s.camera.poisson(x)
		}
	case commonPatchiness:
		s.camera.negativeBinomial(images, w.dLogShape[:], xs, math.Exp(d.imageShape.logMean))
		floats.Add(logTerms, images)
	case stationPatchiness:
		if s.stale {
			s.fillGrid(w)
		}
		// Average the grid's rows over the prior of σ.
		prior := w.shapeShares[:len(s.shapeRule.Nodes)]
		for j, logShape := range s.shapeRule.Nodes {
			prior[j], w.shapeGradients[j] = d.imageShape.logDensity(logShape)
			prior[j] += s.shapeRule.LogWeights[j]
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

// fillGrid computes the images' likelihood at every pair of a shape node and a camera node.
func (s *integral) fillGrid(w *workspace) {
	xs := s.cameraRule.Nodes
	cells := len(s.shapeRule.Nodes) * len(xs)
	s.grid = slices.Grow(s.grid[:0], cells)[:cells]
	for j, logShape := range s.shapeRule.Nodes {
		s.camera.negativeBinomial(s.grid[j*len(xs):], w.dLogShape[:], xs, math.Exp(logShape))
	}
	s.logGrid = quadrature.Normalize(s.grid)
}

// shapeGradient gives the derivatives with respect to the logs of the mean and the shape
// of σ's gamma distribution. It also turns the shape nodes' prior shares into posterior ones.
func (s *integral) shapeGradient(cameraShares []float64, w *workspace) (g gammaGradient) {
	switch s.patchiness {
	case commonPatchiness:
		g.mean = floats.Dot(cameraShares, w.dLogShape[:len(cameraShares)])
	case stationPatchiness:
		for j := range s.shapeRule.Nodes {
			var share float64
			for k, cameraShare := range cameraShares {
				if cameraShare > 0 {
					share += cameraShare * (w.shapeShares[j] * s.grid[j*len(cameraShares)+k] / w.images[k])
				}
			}
			w.shapeShares[j] = share
			if share > 0 {
				g.add(share, w.shapeGradients[j])
			}
		}
	}
	return g
}
