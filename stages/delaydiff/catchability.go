package delaydiff

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// In this file, q_I is the catchability of the biomass index and q_R is that of the
// recruit index. K is the model's scale: the median of the first year's biomass, in tonnes.

// Beta is the prior of a quantity between 0 and 1.
type Beta struct {
	A float64 `arg:"a" json:"a" above:"0" doc:"First shape, as in dbeta(a, b). The mean is a/(a + b)."`
	B float64 `arg:"b" json:"b" above:"0" doc:"Second shape."`
}

// qPrior is either form of a catchability's prior.
type qPrior interface {
	logDensity(y ad.Vec) ad.Vec // of y = ln q, up to a constant
	density(q float64) float64
	forReview(estimate fit.Prior) fit.Prior
}

// either returns the beta prior if there is one, and otherwise the inverse gamma.
func either(inverseGamma *InverseGamma, beta *Beta) qPrior {
	if beta != nil {
		return beta
	}
	return inverseGamma
}

func (p *Priors) qBiomass() qPrior { return either(&p.QBiomass, p.QBiomassBeta) }

func (p *Priors) qRecruits() qPrior { return either(&p.QRecruits, p.QRecruitsBeta) }

// oneQPrior refuses a beta prior together with an inverse gamma other than the default.
func oneQPrior(name string, inverseGamma InverseGamma, beta *Beta) error {
	isDefault := inverseGamma == InverseGamma{1e-4, 1e-4} || inverseGamma == InverseGamma{}
	if beta == nil || isDefault {
		return nil
	}
	return finding.ConflictingArguments.Invalidf("priors."+name+"_beta", "%s has two priors.\nSet %[1]s or %[1]s_beta, not both.", name)
}

// logDensity is that of the logarithm y, up to a constant: a y + (b − 1) ln(1 − e^y).
func (p Beta) logDensity(y ad.Vec) ad.Vec {
	return y.Map(func(y float64) (float64, float64) {
		rest := -math.Expm1(y)
		return p.A*y + (p.B-1)*math.Log(rest), p.A - (p.B-1)*(1-rest)/rest
	})
}

func (p Beta) density(x float64) float64 { return distuv.Beta{Alpha: p.A, Beta: p.B}.Prob(x) }

// forReview adds the prior to an estimate. Its density is that on the logit scale, where every beta has a mode, at its mean.
func (p Beta) forReview(estimate fit.Prior) fit.Prior {
	estimate.Mode = p.A / (p.A + p.B)
	estimate.Expected = fmt.Sprintf("about %.3g, with shapes of %g and %g", estimate.Mode, p.A, p.B)
	estimate.NegLogDensity = func(x float64) float64 { return -p.A*math.Log(x) - p.B*math.Log1p(-x) }
	return estimate
}

// logShare is the log of q = 1/(1 + e^−x), with the log of the Jacobian, which is ln(1 − q).
func logShare(x ad.Vec) (logQ, logJacobian ad.Vec) {
	logQ = x.Neg().Exp().Log1p().Neg()
	return logQ, logQ.Sub(x)
}

// unpackScale sets st.k, and returns ln(q_I K) with the logs of the Jacobians of q_I and K.
// Near a bound of K, either q_I or q_I K must differ from its coordinate. With a beta
// prior it is q_I K, because q_I could otherwise exceed 1.
func (d *data) unpackScale(x ad.Vec, st *state) (scale, qJacobian, kJacobian ad.Vec) {
	var logQ ad.Vec
	scale = x.At(atScale)
	if d.priors.QBiomassBeta == nil {
		logQ, qJacobian = d.logQ(x.At(atQ))
		st.k, kJacobian = d.bounds.k.apply(scale, logQ)
		return scale, qJacobian, kJacobian
	}
	logQ, qJacobian = logShare(x.At(atQ))
	st.k, kJacobian = d.bounds.k.apply(scale, logQ)
	return st.k.Add(logQ), qJacobian, kJacobian
}

// unpackQRecruits sets st.qRecruits, and returns ln(q_R/q_I). It also adds its own log Jacobian
// to the given one. For a beta q_R, the coordinate has the odds of q_R in place of q_R.
func (d *data) unpackQRecruits(coordinate, logJacobian ad.Vec, st *state) (ratio, sum ad.Vec) {
	st.qRecruits = st.qBiomass.Add(coordinate)
	if d.priors.QRecruitsBeta == nil {
		return coordinate, logJacobian
	}
	var own ad.Vec
	st.qRecruits, own = logShare(st.qRecruits)
	return st.qRecruits.Sub(st.qBiomass), own.Add(logJacobian)
}

// startBetas moves a chain's first point to the means of any beta priors. logQ is the ln q_I that it had.
func (d *data) startBetas(x []float64, logQ float64) {
	if p := d.priors.QBiomassBeta; p != nil {
		logQ = min(logQ, math.Log(p.A/(p.A+p.B))) // a higher q could leave too little for the catches
		x[atQ] = logQ - math.Log(-math.Expm1(logQ))
	}
	if p := d.priors.QRecruitsBeta; p != nil {
		x[atRatio] = math.Log(p.A/p.B) - logQ
	}
}

// setQUnit sets the unit in [data.logQ]. It is a quarter of the q at which some year's catch
// would equal its biomass, but at most four times the q that the prior of K implies.
func (d *data) setQUnit() {
	index := d.series[biomass].filled(d.years)
	d.qUnit = 4 * math.Exp(index[0]-d.bounds.k.inside(d.priors.K.LogMean))
	for t, catch := range d.catch[:d.years-1] {
		d.qUnit = min(d.qUnit, math.Exp(index[t])/catch/4)
	}
}

// logQ is ln q_I before K is bounded, with the log of the Jacobian. The catches act on the
// index in proportion to q, so the posterior of a large q is nearly normal. That of a small q
// follows the lognormal prior of K. This transform is linear for the first, and exponential
// for the second:
//
//	q = unit × ln(1 + e^x)
//
// x is the sampler's coordinate, and the unit is set by [data.setQUnit].
func (d *data) logQ(x ad.Vec) (logQ, logJacobian ad.Vec) {
	logSoftplus := x.Exp().Log1p().Log()
	return logSoftplus.Shift(math.Log(d.qUnit)), x.Logistic().Log().Sub(logSoftplus)
}
