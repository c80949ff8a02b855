package delaydiff

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// extras contains the positions of the optional quantities, which are the same among the
// coordinates and in a draw. A position of zero means that the model lacks that quantity.
type extras struct {
	first, end                    int // the range of all of them; end is also the number of coordinates
	qCPUE, varCPUE                int // with catch rates; the coordinate of q_U is ln(q_U/q_I)
	sRecruits, varRecruitClappers int // with the recruits' clappers
	mRecruits                     int // the first of a block of years, with coordinates like those of M
}

// ownRecruitM reports whether the recruits have a natural mortality of their own.
func (d *data) ownRecruitM() bool { return d.extra.mRecruits > 0 }

// placeExtras gives each optional quantity its position.
func (d *data) placeExtras() {
	e := &d.extra
	e.first = atStates + 3*d.years + len(d.uncounted)
	e.end = e.first
	take := func(n int) (first int) {
		first = e.end
		e.end += n
		return first
	}
	if d.has(catchRate) {
		e.qCPUE = take(1)
		e.varCPUE = take(1)
	}
	if d.has(recruitClappers) {
		e.sRecruits = take(1)
		e.varRecruitClappers = take(1)
		d.bounds.sRecruits = logBounds(d.priors.sRecruits().Lower, d.priors.sRecruits().Upper)
	}
	if d.priors.MRecruits != nil {
		e.mRecruits = take(d.years)
		d.bounds.mRecruits = logBounds(d.priors.MRecruits.Lower, d.priors.MRecruits.Upper)
	}
}

func (d *data) extraNames() (names []string) {
	if d.has(catchRate) {
		names = append(names, "q_cpue", "var_cpue")
	}
	if d.has(recruitClappers) {
		names = append(names, "s_recruits", "var_recruit_clappers")
	}
	if d.ownRecruitM() {
		for t := range d.years {
			names = append(names, fmt.Sprintf("m_recruits[%d]", d.firstYear+t))
		}
	}
	return names
}

// terms returns the terms that have a variance in this model.
func (d *data) terms() (present []int) {
	for term := range allTerms {
		if term < coreTerms || d.has(term) {
			present = append(present, term)
		}
	}
	return present
}

// varianceAt is the position of a term's variance in a draw.
func (d *data) varianceAt(term int) int {
	switch term {
	case recruitClappers:
		return d.extra.varRecruitClappers
	case catchRate:
		return d.extra.varCPUE
	}
	return drawVariance + term
}

// parameters returns the positions in a draw of the quantities that have no year.
func (d *data) parameters() (positions []int) {
	for q := range drawStates {
		positions = append(positions, q)
	}
	end := d.extra.end
	if d.ownRecruitM() {
		end = d.extra.mRecruits
	}
	for q := d.extra.first; q < end; q++ {
		positions = append(positions, q)
	}
	return positions
}

// unpackExtras sets the extras in st, and adds their log Jacobians to the given one.
func (d *data) unpackExtras(x, logJacobian ad.Vec, st *state) ad.Vec {
	e := &d.extra
	if d.has(catchRate) {
		st.qCPUE = st.qBiomass.Add(x.At(e.qCPUE))
		st.varCPUE = x.At(e.varCPUE)
	}
	if !d.ownRecruitM() {
		return logJacobian
	}
	zero := x.Tape().Zeros(1)
	st.sRecruits, st.varRecruitClappers = zero, zero
	sJacobian := zero
	if d.has(recruitClappers) {
		st.sRecruits, sJacobian = d.bounds.sRecruits.apply(x.At(e.sRecruits), zero)
		st.varRecruitClappers = x.At(e.varRecruitClappers)
	}
	logClappers, anchorJacobian := d.anchors.mRecruits.apply(x.Slice(e.mRecruits, e.end), st.varRecruitClappers)
	var mJacobian ad.Vec
	st.mRecruits, mJacobian = d.bounds.mRecruits.apply(logClappers, st.sRecruits)
	return total(logJacobian, sJacobian, anchorJacobian, mJacobian)
}

// expectExtras fills in the medians of the optional series.
//
//	U_t = q_U B_t^(1 − τ) B_t+1^τ
//
// U_t is the catch rate of year t, q_U is its catchability, and B_t is the biomass in
// tonnes at that year's survey. τ is cpue_timing, from 0 at that survey to 1 at the next.
func (d *data) expectExtras(st *state) {
	tape := st.p.Tape()
	if d.has(catchRate) {
		p := st.p
		if d.cpueTiming > 0 { // the last year then has no catch rate
			p = p.Slice(0, d.years-1).Scale(1 - d.cpueTiming).Add(p.Slice(1, d.years).Scale(d.cpueTiming))
		}
		st.median[catchRate] = p.Add(st.qCPUE.Add(st.k))
	}
	if d.has(recruitClappers) {
		st.median[recruitClappers] = popcorn(st.mRecruits, st.sRecruits, tape.Vector(d.liveRecruits))
	}
}

// withExtras adds the extras' priors and likelihoods to a log density. The prior
// of ln q_U is flat, so that the unit of effort does not matter.
func (d *data) withExtras(density ad.Vec, st *state) ad.Vec {
	observe := func(term int, logVariance ad.Vec) ad.Vec {
		return d.series[term].logLikelihood(st.median[term], logVariance).Add(d.priors.variance(term).logDensity(logVariance))
	}
	if d.has(catchRate) {
		density = density.Add(observe(catchRate, st.varCPUE))
	}
	if d.has(recruitClappers) {
		density = total(density, observe(recruitClappers, st.varRecruitClappers), st.sRecruits) // S is flat, as in logPrior
	}
	if d.ownRecruitM() {
		density = density.Add(d.priors.MRecruits.logDensity(st.mRecruits))
	}
	return density
}

// eachExtra visits the extras of a state, in the order of a draw.
func (d *data) eachExtra(st *state, visit func(logs *ad.Vec, from, to int)) {
	e := &d.extra
	scalars := [...]*ad.Vec{&st.qCPUE, &st.varCPUE, &st.sRecruits, &st.varRecruitClappers}
	for i, at := range [...]int{e.qCPUE, e.varCPUE, e.sRecruits, e.varRecruitClappers} {
		if at > 0 {
			visit(scalars[i], at, at+1)
		}
	}
	if d.ownRecruitM() {
		visit(&st.mRecruits, e.mRecruits, e.end)
	}
}

// startExtras sets the extras in a chain's first point.
func (d *data) startExtras(x []float64) {
	e := &d.extra
	if d.has(catchRate) {
		x[e.qCPUE] = stat.Mean(d.series[catchRate].logValue, nil) - stat.Mean(d.series[biomass].logValue, nil)
		x[e.varCPUE] = d.priors.variance(catchRate).start()
	}
	if d.has(recruitClappers) {
		x[e.sRecruits] = math.Log(d.priors.sRecruits().middle())
		x[e.varRecruitClappers] = d.priors.variance(recruitClappers).start()
	}
}
