package delaydiff

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/mcmc"
)

// A draw reports these quantities, then each year's biomass, recruits and M,
// then the live numbers that no survey counted, then the [extras].
const (
	drawK = iota
	drawS
	drawQBiomass
	drawQRecruits
	drawVariance
	drawStates = drawVariance + coreTerms
)

// sample is the draws, by quantity.
type sample struct {
	*mcmc.Result
	biomass, recruits, m [][]float64 // by year
	mRecruits            [][]float64 // nil if they share M
}

func (d *data) sample(env *pipeline.Env, args mcmc.Args) (*sample, error) {
	if d.unseen != nil {
		// Only the next survey keeps an unseen biomass above its catch. The density falls
		// steeply there, and a long step diverges. This roughly halves the step.
		args.TargetAccept = 1 - (1-args.TargetAccept)/5
	}
	r, err := args.Sample(env, mcmc.Posterior{Names: d.names(), NewDensity: d.newDensity, Start: d.start})
	if err != nil {
		return nil, err
	}
	block := func(i int) [][]float64 { return r.Draws[drawStates+i*d.years:][:d.years] }
	s := &sample{Result: r, biomass: block(0), recruits: block(1), m: block(2)}
	if d.ownRecruitM() {
		s.mRecruits = r.Draws[d.extra.mRecruits:]
	}
	return s, nil
}

func (s *sample) size() int { return len(s.Draws[0]) }

// names lists the quantities of a draw.
func (d *data) names() []string {
	names := []string{drawK: "k", drawS: "s", drawQBiomass: "q_biomass", drawQRecruits: "q_recruits"}
	for _, term := range termNames[:coreTerms] {
		names = append(names, "var_"+term)
	}
	for _, quantity := range []string{"biomass", "recruits", "m"} {
		for t := range d.years {
			names = append(names, fmt.Sprintf("%s[%d]", quantity, d.firstYear+t))
		}
	}
	for _, t := range d.uncounted {
		names = append(names, fmt.Sprintf("numbers[%d]", d.firstYear+t))
	}
	return append(names, d.extraNames()...)
}

// newDensity returns the posterior for one chain. Its Report converts the last point evaluated into a draw.
func (d *data) newDensity() mcmc.Density {
	var st state
	var draw []float64
	add := func(logs ad.Vec, logScale float64) {
		for _, y := range logs.Values() {
			draw = append(draw, math.Exp(y+logScale))
		}
	}
	return mcmc.Density{
		Log: ad.Gradient(func(x ad.Vec) ad.Vec { return d.logPosterior(x, &st) }),
		Report: func([]float64) []float64 {
			draw = draw[:0]
			for _, logs := range [...]ad.Vec{st.k, st.s, st.qBiomass, st.qRecruits, st.variance} {
				add(logs, 0)
			}
			add(st.p, st.k.Value())
			add(st.r, st.k.Value())
			add(st.m, 0)
			add(st.uncounted, 0)
			d.eachExtra(&st, func(logs *ad.Vec, _, _ int) { add(*logs, 0) })
			return draw
		},
	}
}

// restore is the state of one draw, with its medians.
func (d *data) restore(t *ad.Tape, s *sample, draw int) state {
	t.Reset()
	logs := t.Zeros(len(s.Draws))
	for q, draws := range s.Draws {
		logs.Values()[q] = math.Log(draws[draw])
	}
	block := func(i int) ad.Vec { return logs.Slice(drawStates+i*d.years, drawStates+(i+1)*d.years) }
	k := logs.At(drawK)
	st := state{
		k: k, s: logs.At(drawS), qBiomass: logs.At(drawQBiomass), qRecruits: logs.At(drawQRecruits),
		variance: logs.Slice(drawVariance, drawStates), p: block(0).Sub(k), r: block(1).Sub(k), m: block(2),
		uncounted: logs.Slice(drawStates+3*d.years, d.extra.first),
	}
	d.eachExtra(&st, func(extra *ad.Vec, from, to int) { *extra = logs.Slice(from, to) })
	d.expect(&st)
	return st
}

// start scatters a chain's first point around the states that the surveys
// suggest, with a K large enough for every catch.
func (d *data) start(random *rand.Rand) []float64 {
	index := d.series[biomass].filled(d.years)
	logK := d.priors.K.LogMean
	for t, catch := range d.catch {
		logK = max(logK, math.Log(2*catch)-index[t]+index[0])
	}
	x := make([]float64, d.extra.end)
	x[atScale] = index[0]
	q := math.Exp(x[atScale]-d.bounds.k.inside(logK)) / d.qUnit
	x[atQ] = q + math.Log(-math.Expm1(-q)) // the inverse of ln(1 + e^x)
	x[atRatio] = stat.Mean(d.series[recruits].logValue, nil) - d.priors.Recruits.LogMean - x[atScale]
	x[atS] = math.Log(d.priors.S.middle())
	for term, prior := range d.priors.variances() {
		x[atVariance+term] = prior.start()
	}
	d.startBetas(x, x[atScale]-d.bounds.k.inside(logK))
	d.startExtras(x)
	copy(x[atStates:], index)
	for _, t := range d.unseen {
		x[atStates+t] = 0
	}
	for i := range x {
		x[i] += 0.3 * random.NormFloat64()
	}
	return x
}
