package delaydiff

import (
	"math"

	"gonum.org/v1/gonum/floats"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// The sampler spends most of its time in these functions. Each computes its own partial
// derivatives and records one step on the tape, in place of a dozen. In the function
// that it records, v lists the vectors that follow that function in the call of Record.

// expectedBiomass is the log of the median of each year's P, given the year
// before. The catch is taken first; what is left and the recruits then grow and die.
//
//	P₁ = 1    P_t = max(e^−M_t (g_t−1 (P_t−1 − C_t−1/K) + h_t−1 r_t−1), floor)
//
// K is the model's scale: the median of the first year's biomass, in tonnes. In year t,
// P is the biomass over K, r is the recruits' biomass over K, and C is the catch in tonnes.
// g and h are the factors by which the stock and the recruits grow in weight in a year.
//
// Recruits with their own M′ enter as r_t−1 e^(M_t − M′_t), and so survive at e^−M′_t.
func (d *data) expectedBiomass(st *state) ad.Vec {
	tape := st.p.Tape()
	entering := st.r
	if d.ownRecruitM() {
		difference := st.m.Exp().Sub(st.mRecruits.Exp())
		entering = entering.Add(tape.Concat(difference.Slice(1, d.years), tape.Zeros(1)))
	}
	median := tape.Zeros(d.years)
	// The partial derivatives of the median of year t + 1 are at t. They are zero at the floor.
	dP, dR := tape.Zeros(d.years), tape.Zeros(d.years)
	dM, dK := tape.Zeros(d.years), tape.Zeros(d.years)
	p, r := st.p.Values(), entering.Values()
	m := st.m.Values()
	perK := math.Exp(-st.k.Value())
	floor := math.Log(d.priors.BiomassFloor)
	for t := range d.years - 1 {
		stock := d.growth[t] * math.Exp(p[t])
		catch := d.growth[t] * d.catch[t] * perK
		recruits := d.recruitGrowth[t] * math.Exp(r[t])
		mortality := math.Exp(m[t+1])
		grown := stock - catch + recruits
		median.Values()[t+1] = floor
		if next := math.Log(grown) - mortality; next > floor {
			median.Values()[t+1] = next
			dP.Values()[t] = stock / grown
			dR.Values()[t] = recruits / grown
			dK.Values()[t] = catch / grown
			dM.Values()[t] = -mortality
		}
	}
	tape.Record(func(v []ad.Vec) {
		next := v[0].Adjoints()[1:]
		p, dP := v[1].Adjoints(), v[5].Values()
		r, dR := v[2].Adjoints(), v[6].Values()
		m, dM := v[3].Adjoints(), v[7].Values()
		k, dK := v[4].Adjoints(), v[8].Values()
		for t, adjoint := range next {
			p[t] += adjoint * dP[t]
			r[t] += adjoint * dR[t]
			m[t+1] += adjoint * dM[t]
		}
		k[0] += floats.Dot(next, dK[:len(next)])
	}, median, st.p, entering, st.m, st.k, dP, dR, dM, dK)
	return median
}

// popcorn is the log of the expected clappers, whose hinges all last S years
// (Smith and Lundy 2002, appendix 1). The first year is taken to be in equilibrium.
//
//	Z_t = M_t S L̄    L̄ = (S/2) L_t−1 + (1 − S/2) L_t
//
// Here Z_t is the number of clappers at the survey of year t, not a mortality. L_t is
// the live number, in millions like Z_t, and L̄ is its mean over the S years before the survey.
func popcorn(logM, logHinge, live ad.Vec) ad.Vec {
	tape := live.Tape()
	l, m := live.Values(), logM.Values()
	logS := logHinge.Value()
	half := math.Exp(logS) / 2
	median, perMean := tape.Zeros(len(l)), tape.Zeros(len(l))
	for t := range l {
		mean := half*l[max(t-1, 0)] + (1-half)*l[t]
		median.Values()[t] = m[t] + logS + math.Log(mean)
		perMean.Values()[t] = 1 / mean
	}
	tape.Record(func(v []ad.Vec) {
		mAdjoints, liveAdjoints := v[1].Adjoints(), v[3].Adjoints()
		l := v[3].Values()
		perMean, half := v[4].Values(), v[5].Value()
		hingeAdjoint := 0.0
		for t, adjoint := range v[0].Adjoints() {
			before := max(t-1, 0)
			meanAdjoint := adjoint * perMean[t]
			mAdjoints[t] += adjoint
			hingeAdjoint += adjoint + meanAdjoint*half*(l[before]-l[t])
			liveAdjoints[before] += meanAdjoint * half
			liveAdjoints[t] += meanAdjoint * (1 - half)
		}
		v[2].Adjoints()[0] += hingeAdjoint
	}, median, logM, logHinge, live, perMean, tape.Scalar(half))
	return median
}

// normalLogDensity is the log density of normal values with one variance, up to a constant.
//
//	−½ (Σ (y − mean)²/variance + n ln variance)
func normalLogDensity(y, mean, logVariance ad.Vec) ad.Vec {
	tape := y.Tape()
	residuals := tape.Zeros(y.Len())
	r := floats.SubTo(residuals.Values(), y.Values(), mean.Values())
	precision, n := math.Exp(-logVariance.Value()), float64(y.Len())
	squares := floats.Dot(r, r) * precision
	density := tape.Scalar(-(squares + n*logVariance.Value()) / 2)
	tape.Record(func(v []ad.Vec) {
		adjoint, residuals := v[0].Adjoints()[0], v[4].Values()
		precision, dVariance := v[5].Values()[0], v[5].Values()[1]
		floats.AddScaled(v[1].Adjoints(), -adjoint*precision, residuals)
		floats.AddScaled(v[2].Adjoints(), adjoint*precision, residuals)
		v[3].Adjoints()[0] += adjoint * dVariance
	}, density, y, mean, logVariance, residuals, tape.Vector([]float64{precision, (squares - n) / 2}))
	return density
}

// total is the sum of some scalars.
func total(scalars ...ad.Vec) ad.Vec {
	var operands [10]ad.Vec // room for the sum and the scalars, to avoid an allocation
	sum := scalars[0].Tape().Zeros(1)
	for _, s := range scalars {
		sum.Values()[0] += s.Value()
	}
	sum.Tape().Record(func(v []ad.Vec) {
		for _, s := range v[1:] {
			s.Adjoints()[0] += v[0].Adjoints()[0]
		}
	}, append(append(operands[:0], sum), scalars...)...)
	return sum
}

// logNormalCDF is ln Φ(z), with its slope. Beyond z = 6 it is zero to 10⁻⁹.
func logNormalCDF(z float64) (y, slope float64) {
	if z > 6 {
		return 0, 0
	}
	p := math.Erfc(-z/math.Sqrt2) / 2
	return math.Log(p), math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi * p)
}
