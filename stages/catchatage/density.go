package catchatage

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
)

type expr = laplace.Expr

// density is the joint density of the states and the observations.
type density struct {
	*model
	*laplace.Graph
	guess      start
	parameters []*parameter
	byKey      map[parameterKey]*parameter
	shared     map[sharedKey]expr // functions of parameters, each made once

	stateAges []int // the first age of each F state
	stocks    []stockYear
	fits      [][]fitted // by fleet and observation
	processes []process
	// The means of the starting values. A stock-recruit curve is centred on them, so that
	// its two parameters are only weakly correlated.
	meanLogSSB, meanLogRecruits float64
}

// stockYear is the stock in one year, by age. An unfished age has no logF, and an f of 0.
type stockYear struct {
	logN, logF, f                               []expr
	logSSB, logFbar, logTSB, logTotal, logCatch expr
	hasCatch                                    bool // the weights of the catch are known, so logCatch is set
}

// term is one normal error of the density.
type term struct {
	residual laplace.Residual
	logSD    expr
}

// process is the error of one state, given the year before.
type process struct {
	term
	name      string
	year, age int
}

// The processes.
const (
	ofF           = "f"
	ofRecruitment = "recruitment"
	ofSurvival    = "survival"
)

// declared returns a density that has its parameters, but no states or observations yet.
func (m *model) declared() *density {
	d := &density{model: m, Graph: laplace.NewGraph(), guess: m.newStart(), shared: map[sharedKey]expr{}, fits: make([][]fitted, len(m.Fleets))}
	for a, state := range m.FState {
		if state != none && slices.Index(m.FState, state) == a {
			d.stateAges = append(d.stateAges, a)
		}
	}
	slices.SortFunc(d.stateAges, func(a, b int) int { return cmp.Compare(m.FState[a], m.FState[b]) })
	for y := range m.years() {
		d.meanLogSSB += d.guess.logSSB(m, y) / float64(m.years())
		d.meanLogRecruits += d.guess.logN[y][0] / float64(m.years())
	}
	d.declareParameters()
	return d
}

// newDensity builds the model one year at a time. That order makes the Hessian banded,
// and is also the order of the one-step-ahead residuals.
func (m *model) newDensity() *density {
	d := m.declared()
	for y := range m.years() {
		d.addStates(y)
		d.addTotals(y)
		if y > 0 {
			d.walkF(y)
			d.advanceN(y)
		}
		for i := range m.Fleets {
			d.observe(i, y)
		}
	}
	return d
}

// addStates adds a year's ln N at each age, and then each ln F.
func (d *density) addStates(y int) {
	s := stockYear{logF: make([]expr, d.ages()), f: make([]expr, d.ages())}
	for _, start := range d.guess.logN[y] {
		s.logN = append(s.logN, d.State(start))
	}
	for _, first := range d.stateAges {
		logF := d.State(d.guess.logF[y][first])
		f := d.Apply(laplace.Exp, logF)
		for a, state := range d.FState {
			if state == d.FState[first] {
				s.logF[a], s.f[a] = logF, f
			}
		}
	}
	d.stocks = append(d.stocks, s)
}

// addTotals adds the year's sums over ages, in N × kg.
//
//	SSB = Σ N e^(−pf F − pm M) × weight × maturity
//
// N is the number at an age as the year starts. pf and pm are the shares of the
// year's F and M that come before spawning.
func (d *density) addTotals(y int) {
	s, b := &d.stocks[y], &d.Biology[y]
	var spawners, fbar, biomass, total, caught expr
	weightsKnown := true // of the catch, at every fished age so far
	for a, logN := range s.logN {
		n := d.Apply(laplace.Exp, logN)
		biomass = biomass.Plus(n.Scale(b.Weight[a]))
		total = total.Plus(n)
		if weight := b.Weight[a] * b.Maturity[a] * math.Exp(-b.MBefore[a]*b.M[a]); weight > 0 {
			if b.FBefore[a] > 0 {
				n = d.Apply(laplace.Exp, logN.Minus(s.f[a].Scale(b.FBefore[a])))
			}
			spawners = spawners.Plus(n.Scale(weight))
		}
		if d.Fbar[0] <= a && a <= d.Fbar[1] {
			fbar = fbar.Plus(s.f[a].Scale(1 / float64(d.Fbar[1]-d.Fbar[0]+1)))
		}
		if d.FState[a] == none {
			continue
		}
		if b.Caught[a] == unknown {
			weightsKnown = false
		}
		if weightsKnown {
			caught = caught.Plus(d.Apply(laplace.Exp, d.logCaught(y, a)).Scale(b.Caught[a]))
		}
	}
	s.logSSB = d.Apply(laplace.Log, spawners)
	s.logFbar = d.Apply(laplace.Log, fbar)
	s.logTSB = d.Apply(laplace.Log, biomass)
	s.logTotal = d.Apply(laplace.Log, total)
	s.hasCatch = weightsKnown && slices.ContainsFunc(d.stateAges, func(a int) bool { return b.Caught[a] > 0 })
	if s.hasCatch {
		s.logCatch = d.Apply(laplace.Log, caught)
	}
}

// logAlive is ln N − Z t, after a part t of the year.
func (d *density) logAlive(y, a int, t float64) expr {
	return d.stocks[y].logN[a].Minus(d.stocks[y].f[a].Shift(d.Biology[y].M[a]).Scale(t))
}

// logCaught is Baranov's ln(N F (1 − e^−Z)/Z).
func (d *density) logCaught(y, a int) expr {
	s := &d.stocks[y]
	return s.logN[a].Plus(s.logF[a]).Plus(d.Apply(logMeanAlive, s.f[a].Shift(d.Biology[y].M[a])))
}

// logMeanAlive is ln((1 − e^−z)/z), with its first three derivatives. For a small z it
// uses the Taylor series, because the terms of the derivatives would cancel.
func logMeanAlive(z float64) (y, d1, d2, d3 float64) {
	if z < 0.05 {
		z2 := z * z
		y = -z/2 + z2*(1./24-z2*(1./2880-z2/181440))
		d1 = -0.5 + z*(1./12-z2*(1./720-z2/30240))
		d2 = 1./12 - z2*(1./240-z2*(1./6048-z2/172800))
		d3 = -z * (1./120 - z2*(1./1512-z2/28800))
		return y, d1, d2, d3
	}
	k, r := 1/math.Expm1(z), 1/z
	y = -math.Log(z * (1 + k))
	d1 = k - r
	d2 = r*r - k*(1+k)
	d3 = k*(1+k)*(1+2*k) - 2*r*r*r
	return y, d1, d2, d3
}

// sharedKey identifies a function of the parameters, by a name and up to two keys or ages.
type sharedKey struct {
	what string
	i, j int
}

// once makes a function of the parameters the first time that it is asked for.
func (d *density) once(key sharedKey, build func() expr) expr {
	e, ok := d.shared[key]
	if !ok {
		e = d.Keep(build())
		d.shared[key] = e
	}
	return e
}

// standardise divides an error by its SD, which is the parameter of a family and key.
func (d *density) standardise(sd *family, key int, e expr) expr {
	reciprocal := d.once(sharedKey{sd.name, key, 0}, func() expr {
		return d.Apply(laplace.Exp, d.parameter(sd, key).value.Scale(-1))
	})
	return d.Times(reciprocal, e)
}
