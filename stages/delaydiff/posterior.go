package delaydiff

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// The lognormal terms of the model, each with its own variance. Every model has the first five.
const (
	process = iota
	biomass
	recruits
	clappers
	numbers
	recruitClappers
	catchRate
	allTerms
	coreTerms = recruitClappers // the number that every model has
)

var termNames = [allTerms]string{"process", "biomass", "recruits", "clappers", "numbers", "recruit_clappers", "cpue"}

// The positions of the sampler's coordinates. The surveys determine the product q K P but not
// its factors, so K, the q's and the states are strongly correlated. The coordinates are
// the products that the data measure instead, and these are nearly independent.
//
// After the scalars come four blocks: ln(q_I K P), ln(q_R K r) and ln(S M) for each year,
// and the error of each missing count. The second and third are measured from an [anchor].
// For the first and fourth, see also gaps.go. Last come the [extras].
const (
	atQ        = iota // q_I, by [data.unpackScale]
	atScale           // ln(q_I K)
	atRatio           // ln(q_R/q_I)
	atS               // ln S
	atVariance        // ln variance, for each term
	atStates   = atVariance + coreTerms
)

// state is one point of the posterior. Every field is a logarithm.
type state struct {
	k, s, qBiomass, qRecruits ad.Vec           // s is how long a clapper's hinge lasts
	variance                  ad.Vec           // by term
	p, r, m                   ad.Vec           // by year: biomass/K, recruit biomass/K, natural mortality
	uncounted                 ad.Vec           // the live numbers that no survey counted, which the clappers depend on
	median                    [allTerms]ad.Vec // by year: what the model expects of P and of each series

	// Those of the [extras] that the model has.
	qCPUE, varCPUE, sRecruits, varRecruitClappers, mRecruits ad.Vec
}

// logPosterior is the log density of the coordinates x, up to a constant. It
// also sets st to the parameters and states at x.
func (d *data) logPosterior(x ad.Vec, st *state) ad.Vec {
	logJacobian := d.unpack(x, st)
	d.expect(st)
	errors := [coreTerms]ad.Vec{process: d.logProcess(st)}
	for term := biomass; term < coreTerms; term++ {
		errors[term] = d.series[term].logLikelihood(st.median[term], st.variance.At(term))
	}
	if len(d.uncounted) > 0 {
		errors[numbers] = errors[numbers].Add(normalLogDensity(st.uncounted, st.median[numbers].Gather(d.uncounted), st.variance.At(numbers)))
	}
	return d.withExtras(total(logJacobian, d.logPrior(st), total(errors[:]...)), st)
}

// expect fills in the medians.
func (d *data) expect(st *state) {
	t := st.p.Tape()
	st.median[process] = d.expectedBiomass(st)
	st.median[biomass] = st.p.Add(st.qBiomass.Add(st.k))   // I = q_I K P
	st.median[recruits] = st.r.Add(st.qRecruits.Add(st.k)) // R = q_R K r
	d.expectExtras(st)
	if d.logWeight == nil {
		st.median[numbers], st.median[clappers] = st.p, st.p // placeholders, since these series have no values
		return
	}
	st.median[numbers] = st.median[biomass].Sub(t.Vector(d.logWeight)) // L = I/w
	live := t.Vector(d.series[numbers].value)
	if len(d.uncounted) > 0 {
		live = t.Concat(live, st.uncounted.Exp()).Gather(d.liveOrder)
	}
	st.median[clappers] = popcorn(st.m, st.s, live)
}

// unpack sets the parameters and states from the coordinates, and returns the log of the Jacobian.
func (d *data) unpack(x ad.Vec, st *state) ad.Vec {
	block := func(i int) ad.Vec { return x.Slice(atStates+i*d.years, atStates+(i+1)*d.years) }
	st.variance = x.Slice(atVariance, atStates)
	logRecruits, rAnchorJacobian := d.anchors.recruits.apply(block(1), st.variance.At(recruits))
	logClappers, mAnchorJacobian := d.anchors.m.apply(block(2), st.variance.At(clappers))

	var sJacobian, rJacobian, mJacobian ad.Vec
	scale, qJacobian, kJacobian := d.unpackScale(x, st)
	st.s, sJacobian = d.bounds.s.apply(x.At(atS), x.Tape().Zeros(1))
	st.qBiomass = scale.Sub(st.k)
	ratio, qJacobian := d.unpackQRecruits(x.At(atRatio), qJacobian, st)
	st.r, rJacobian = d.bounds.r.apply(logRecruits, scale.Add(ratio))
	st.m, mJacobian = d.bounds.m.apply(logClappers, st.s)
	mJacobian = d.unpackExtras(x, mJacobian, st)
	pJacobian := d.unpackBiomass(block(0), scale, st)
	liveJacobian := d.unpackUncounted(x.Slice(atStates+3*d.years, d.extra.first), scale, st)
	return total(qJacobian, kJacobian, sJacobian, pJacobian, rJacobian, mJacobian, liveJacobian, rAnchorJacobian, mAnchorJacobian)
}

func (d *data) logPrior(st *state) ad.Vec {
	p := &d.priors
	var variances [coreTerms]ad.Vec
	for term, prior := range p.variances() {
		variances[term] = prior.logDensity(st.variance.At(term))
	}
	return total(
		p.K.logDensity(st.k), p.Recruits.logDensity(st.r), p.M.logDensity(st.m),
		p.qBiomass().logDensity(st.qBiomass), p.qRecruits().logDensity(st.qRecruits), total(variances[:]...),
		st.s, // a flat prior on S, as a density of ln S
	)
}

// logProcess is the log density of the biomass, given the year before.
func (d *data) logProcess(st *state) ad.Vec {
	logVariance := st.variance.At(process)
	density := normalLogDensity(st.p, st.median[process], logVariance)
	if d.priors.Renormalise {
		// Divide by the probability of a biomass below the upper bound, which is z SDs above the median.
		z := st.median[process].Neg().Shift(math.Log(d.priors.BiomassUpper)).Mul(logVariance.Scale(-0.5).Exp())
		density = density.Sub(z.Map(logNormalCDF).Sum())
	}
	return density
}

// logLikelihood is that of a lognormal series, given the log of its median in every year.
func (s *series) logLikelihood(median, logVariance ad.Vec) ad.Vec {
	t := median.Tape()
	if len(s.at) < median.Len() {
		median = median.Gather(s.at)
	}
	observed := t.Vector(s.logValue)
	if !s.hasCVs {
		return normalLogDensity(observed, median, logVariance)
	}
	variance := t.Vector(s.sampling).Add(logVariance.Exp())
	return observed.Sub(median).Square().Div(variance).Add(variance.Log()).Sum().Scale(-0.5)
}
