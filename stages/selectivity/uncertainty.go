package selectivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// uncertainty contains covariances of L50, the log range and the logit split. If
// there are several, each standard error is the largest that they give.
type uncertainty struct {
	covariances []*mat.SymDense
	hauls       int // the number of hauls whose variation they include, or 0
}

// se is the standard error of a quantity, given its derivatives with respect to
// L50, the log range and the logit split.
func (u uncertainty) se(derivatives ...float64) (se float64) {
	gradient := mat.NewVecDense(curveParameters, derivatives)
	for _, covariance := range u.covariances {
		variance := max(0, mat.Inner(gradient, covariance, gradient))
		se = max(se, math.Sqrt(variance))
	}
	return se
}

// uncertainty is the fit's own covariance and, for enough pooled hauls, also the
// covariance from the variation between them.
func (all counts) uncertainty(env *pipeline.Env, a Args, f *fit, dispersion *float64) (u uncertainty) {
	hauls := paired.Hauls(all)
	scale := overdispersionFactor(env, a, f, len(hauls), dispersion)
	if f.Covariance == nil {
		return u
	}
	if f.hasRandomHauls() {
		// Maximum likelihood divides the hauls' sum of squares by G, and not by G − 1.
		scale = scale * float64(len(hauls)) / float64(len(hauls)-1)
		u.hauls = len(hauls)
	}
	var model mat.SymDense
	model.ScaleSym(scale, f.Covariance.SliceSym(0, curveParameters))
	u.covariances = append(u.covariances, &model)
	if f.hasRandomHauls() || len(hauls) == 1 {
		return u
	}

	switch {
	case !a.Overdispersion:
		env.Notef("overdispersion is false, so the standard errors leave out the variation between hauls.")
	case len(hauls) < sandwich.MinClusters:
		codes.FewClusters.Warnf(env, "There are only %s, so the standard errors leave out the variation between hauls.\n"+
			"Use at least %d hauls.", words.Count(len(hauls), "haul"), sandwich.MinClusters)
	default:
		u.covariances = append(u.covariances, all.betweenHauls(env, a, f.X, hauls))
		u.hauls = len(hauls)
		env.Notef("The standard errors allow for the variation between %d hauls.", len(hauls))
	}
	return u
}

// overdispersionFactor is what the fit's own covariance is multiplied by.
func overdispersionFactor(env *pipeline.Env, a Args, f *fit, hauls int, dispersion *float64) float64 {
	enoughHauls := hauls >= sandwich.MinClusters
	switch {
	case !a.Overdispersion:
	case enoughHauls && !f.hasRandomHauls(): // the jackknife includes the overdispersion
	case dispersion == nil && !enoughHauls:
		unknownDispersion.Warnf(env, "Too few rows expect %g animals in both gears to measure overdispersion, so the standard errors leave it out.\n"+
			"Use wider size classes, or lower min_expected.", a.MinExpected)
	case dispersion != nil && *dispersion > 1:
		env.Notef("Standard errors are multiplied by %.3g for overdispersion.", math.Sqrt(*dispersion))
		return *dispersion
	}
	return 1
}

// betweenHauls is the covariance of the pooled estimates, taken as estimates for a
// typical haul. Hauls with different L50s pool into a flatter curve than any of
// them has. So it adds to the jackknife the squared difference from the typical
// haul's curve, if that can be fitted.
func (all counts) betweenHauls(env *pipeline.Env, a Args, pooled []float64, hauls [][]int) *mat.SymDense {
	covariance := all.jackknife(pooled, hauls, a.Split != nil)
	_, typical, err := all.minimizeRandom(env, a, hauls, pooled)
	if err == nil && typical.Verdict.Converged {
		bias := floats.SubTo(make([]float64, curveParameters), pooled, typical.X[:curveParameters])
		covariance.SymRankOne(covariance, 1, mat.NewVecDense(curveParameters, bias))
	}
	return covariance
}

// jackknife leaves out each of G hauls in turn, by one scoring step from the
// estimates. With g a haul's gradient and I the information of all the others,
//
//	V = (G − 1)/G × Σ d dᵀ,  d = I⁻¹ g
//
// This is not the estimator of package sandwich, which uses the information of all
// the hauls for every d. That is too small if a few hauls have most of the catch.
func (all counts) jackknife(x []float64, hauls [][]int, fixedSplit bool) *mat.SymDense {
	gradients := make([][]float64, len(hauls))
	informations := make([]*mat.SymDense, len(hauls))
	total := mat.NewSymDense(curveParameters, nil)
	for h, members := range hauls {
		gradients[h] = make([]float64, curveParameters)
		informations[h] = mat.NewSymDense(curveParameters, nil)
		for _, i := range members {
			c := all[i]
			ofLogit := shareGradient(x, c.Size)
			if fixedSplit {
				ofLogit[logitSplit] = 0
			}
			n := c.Test + c.Control
			p := paired.Logistic(shareLogit(x, c))
			floats.AddScaled(gradients[h], n*p-c.Test, ofLogit[:])
			informations[h].SymRankOne(informations[h], n*p*(1-p), mat.NewVecDense(curveParameters, ofLogit[:]))
		}
		total.AddSym(total, informations[h])
	}
	if fixedSplit { // keep the matrix invertible; the split's step is zero anyway
		total.SetSym(logitSplit, logitSplit, 1)
	}
	v := mat.NewSymDense(curveParameters, nil)
	for h := range hauls {
		var others mat.Dense
		var shift mat.VecDense
		others.Sub(total, informations[h])
		// If the others do not determine the curve, this haul's gradient is zero.
		err := shift.SolveVec(&others, mat.NewVecDense(curveParameters, gradients[h]))
		if err == nil {
			v.SymRankOne(v, 1-1/float64(len(hauls)), &shift)
		}
	}
	return v
}
