package selectivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// uncertainty holds covariances of L50, the log range and the logit split. Of
// several, each standard error takes the largest.
type uncertainty struct {
	covariances []*mat.SymDense
	hauls       int // whose scatter they measure, or 0
}

// se is the standard error of a quantity with these slopes in the three.
func (u uncertainty) se(slopes ...float64) (se float64) {
	v := mat.NewVecDense(curveParameters, slopes)
	for _, c := range u.covariances {
		se = max(se, math.Sqrt(max(0, mat.Inner(v, c, v))))
	}
	return se
}

func (all counts) uncertainty(env *pipeline.Env, a Args, f *fit, dispersion *float64) (u uncertainty) {
	hauls, scale := paired.Hauls(all), 1.0
	switch {
	case f.hauls == nil && len(hauls) >= paired.FewestHauls: // the jackknife holds the dispersion too
	case a.Overdispersion && dispersion == nil && len(hauls) < paired.FewestHauls:
		env.Warnf("Too few rows expect %g animals in both gears to measure overdispersion, so the standard errors leave it out.", a.MinExpected)
	case a.Overdispersion && dispersion != nil && *dispersion > 1:
		scale = *dispersion
		env.Notef("Standard errors are multiplied by %.3g for overdispersion.", math.Sqrt(scale))
	}
	if f.Covariance == nil {
		return u
	}
	if f.hauls != nil { // maximum likelihood divides the hauls' scatter by their number
		u.hauls, scale = len(hauls), scale*float64(len(hauls))/float64(len(hauls)-1)
	}
	var model mat.SymDense
	model.ScaleSym(scale, f.Covariance.SliceSym(0, curveParameters))
	u.covariances = append(u.covariances, &model)
	switch {
	case f.hauls != nil || len(hauls) == 1:
	case !a.Overdispersion:
		env.Notef("overdispersion is false, so the standard errors leave out the variation between hauls.")
	case len(hauls) < paired.FewestHauls:
		env.Warnf("There are only %s, too few to measure the variation between them. The standard errors hold for those hauls alone.", words.Count(len(hauls), "haul"))
	default:
		v := all.jackknife(f.X, hauls, a.Split != nil)
		// Hauls with different L50s pool into a flatter curve than any of them has. So that the
		// errors hold for a typical haul too, they include the gap to its curve, where that can be fitted.
		if _, typical, err := all.minimizeRandom(env, a, hauls, f.X); err == nil && typical.Verdict.Converged {
			gap := floats.SubTo(make([]float64, curveParameters), f.X, typical.X[:curveParameters])
			v.SymRankOne(v, 1, mat.NewVecDense(curveParameters, gap))
		}
		u.covariances, u.hauls = append(u.covariances, v), len(hauls)
		env.Notef("The standard errors allow for the variation between %d hauls.", len(hauls))
	}
	return u
}

// jackknife leaves out each of G hauls in turn, by one scoring step from the
// estimates. With g a haul's gradient and I the information of all the others,
//
//	V = (G − 1)/G × Σ d dᵀ,  d = I⁻¹ g
//
// A plain sandwich is too small where a few hauls hold most of the catch.
func (all counts) jackknife(x []float64, hauls [][]int, fixedSplit bool) *mat.SymDense {
	gradients, informations := make([][]float64, len(hauls)), make([]*mat.SymDense, len(hauls))
	total := mat.NewSymDense(curveParameters, nil)
	for h, members := range hauls {
		gradients[h], informations[h] = make([]float64, curveParameters), mat.NewSymDense(curveParameters, nil)
		for _, i := range members {
			c, slopes := all[i], shareSlopes(x, all[i].Size)
			if fixedSplit {
				slopes[logitSplit] = 0
			}
			n, p := c.Test+c.Control, paired.Logistic(shareLogit(x, c))
			floats.AddScaled(gradients[h], n*p-c.Test, slopes[:])
			informations[h].SymRankOne(informations[h], n*p*(1-p), mat.NewVecDense(curveParameters, slopes[:]))
		}
		total.AddSym(total, informations[h])
	}
	if fixedSplit {
		total.SetSym(logitSplit, logitSplit, 1)
	}
	v := mat.NewSymDense(curveParameters, nil)
	for h := range hauls {
		var others mat.Dense
		var shift mat.VecDense
		others.Sub(total, informations[h])
		// If the others do not determine the curve, this haul's gradient is zero.
		if shift.SolveVec(&others, mat.NewVecDense(curveParameters, gradients[h])) == nil {
			v.SymRankOne(v, 1-1/float64(len(hauls)), &shift)
		}
	}
	return v
}
