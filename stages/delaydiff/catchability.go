package delaydiff

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// Beta is the prior of a quantity between 0 and 1.
type Beta struct {
	A float64 `arg:"a" json:"a" above:"0" doc:"First shape, as in dbeta(a, b). The mean is a/(a + b)."`
	B float64 `arg:"b" json:"b" above:"0" doc:"Second shape."`
}

// qPrior is either form of a catchability's prior.
type qPrior interface {
	logDensity(y ad.Vec) ad.Vec
	density(x float64) float64
	beside(estimate fit.Prior) fit.Prior
}

func either(usual *InverseGamma, beta *Beta) qPrior {
	if beta != nil {
		return beta
	}
	return usual
}

func (p *Priors) qBiomass() qPrior { return either(&p.QBiomass, p.QBiomassBeta) }

func (p *Priors) qRecruits() qPrior { return either(&p.QRecruits, p.QRecruitsBeta) }

func oneQPrior(name string, usual InverseGamma, beta *Beta) error {
	if vague := (InverseGamma{1e-4, 1e-4}); beta == nil || usual == vague || usual == (InverseGamma{}) {
		return nil
	}
	return pipeline.Invalidf("priors."+name+"_beta", "Prior is given twice", "Set %s or %[1]s_beta, not both.", name)
}

// logDensity is that of the logarithm y, up to a constant: a y + (b − 1) ln(1 − e^y).
func (p Beta) logDensity(y ad.Vec) ad.Vec {
	return y.Map(func(y float64) (float64, float64) {
		rest := -math.Expm1(y)
		return p.A*y + (p.B-1)*math.Log(rest), p.A - (p.B-1)*(1-rest)/rest
	})
}

func (p Beta) density(x float64) float64 { return distuv.Beta{Alpha: p.A, Beta: p.B}.Prob(x) }

// beside measures surprise on the logit scale, where every beta has a mode, at its mean.
func (p Beta) beside(estimate fit.Prior) fit.Prior {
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

// unpackScale sets st.k, and returns ln(q_I K) with the logs of the Jacobians of
// q_I and K. Near a bound of K one of q_I and q_I K must give way. A beta q_I
// may not, since it could pass 1.
func (d *data) unpackScale(x ad.Vec, st *state) (scale, q, k ad.Vec) {
	var logQ ad.Vec
	if scale = x.At(atScale); d.priors.QBiomassBeta == nil {
		logQ, q = d.logQ(x.At(atQ))
		st.k, k = d.bounds.k.apply(scale, logQ)
		return scale, q, k
	}
	logQ, q = logShare(x.At(atQ))
	st.k, k = d.bounds.k.apply(scale, logQ)
	return st.k.Add(logQ), q, k
}

// unpackQRecruits sets st.qRecruits, and returns ln(q_R/q_I) and the log of the
// Jacobian with its own added. For a beta q_R, the coordinate has its odds in place of q_R.
func (d *data) unpackQRecruits(coordinate, logJacobian ad.Vec, st *state) (ratio, sum ad.Vec) {
	if st.qRecruits = st.qBiomass.Add(coordinate); d.priors.QRecruitsBeta == nil {
		return coordinate, logJacobian
	}
	st.qRecruits, sum = logShare(st.qRecruits)
	return st.qRecruits.Sub(st.qBiomass), sum.Add(logJacobian)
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

// setQUnit takes a quarter of the q at which some year's catch would equal its
// biomass, but no more than a few times the q that the prior of K expects.
func (d *data) setQUnit() {
	index := d.series[biomass].filled(d.years)
	d.qUnit = 4 * math.Exp(index[0]-d.bounds.k.inside(d.priors.K.LogMean))
	for t, catch := range d.catch[:d.years-1] {
		d.qUnit = min(d.qUnit, math.Exp(index[t])/catch/4)
	}
}

// logQ is ln q_I before K is bounded, with the log of the Jacobian. The catches
// act on the index in proportion to q, so a large q is nearly normal. A small
// one is left to the lognormal prior of K. This transform is straight for both:
//
//	q = unit × ln(1 + e^x)
func (d *data) logQ(x ad.Vec) (logQ, logJacobian ad.Vec) {
	logSoftplus := x.Exp().Log1p().Log()
	return logSoftplus.Shift(math.Log(d.qUnit)), x.Logistic().Log().Sub(logSoftplus)
}
