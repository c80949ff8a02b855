package catchatage

import "github.com/pecten-engine/pecten/stages/internal/numeric/laplace"

// regression predicts a standardised error from those of younger ages.
type regression struct {
	slope expr
	// The conditional SD is a share of the whole SD. These are its log and its reciprocal.
	logShare, perShare expr
}

// regress returns the regression for a key. The first time, it calls parts for the
// slope and the share of the variance that is explained.
func (d *density) regress(key sharedKey, parts func() (slope, explained expr)) *regression {
	r := &regression{}
	subkey := func(name string) sharedKey { return sharedKey{key.what + name, key.i, key.j} }
	var explained expr
	r.slope = d.once(key, func() (slope expr) {
		slope, explained = parts()
		return slope
	})
	r.logShare = d.once(subkey("log share"), func() expr { return d.Apply(laplace.Log, laplace.Constant(1).Minus(explained)).Scale(0.5) })
	r.perShare = d.once(subkey("per share"), func() expr { return d.Apply(laplace.Exp, r.logShare.Scale(-1)) })
	return r
}

// normal adds a standardised error z to the density. With a regression, it is conditional on an earlier error.
func (d *density) normal(z, logSD expr, r *regression, earlier expr) term {
	if r != nil {
		z = d.Times(r.perShare, z.Minus(d.Times(r.slope, earlier)))
		logSD = logSD.Plus(r.logShare)
	}
	return term{d.Normal(z, logSD), logSD}
}

// walkF adds the year's steps in ln F, each conditional on those of the states before it.
func (d *density) walkF(y int) {
	var earlier expr
	for k, a := range d.stateAges {
		z := d.standardise(fSD, d.FSD[a], d.stocks[y].logF[a].Minus(d.stocks[y-1].logF[a]))
		var r *regression
		if d.FCorrelation != independent {
			z = d.Keep(z)
			if k > 0 {
				r = d.regressOnSteps(k)
			}
		}
		t := d.normal(z, d.parameter(fSD, d.FSD[a]).value, r, earlier)
		d.processes = append(d.processes, process{term: t, name: ofF, year: y, age: a})
		if d.FCorrelation == equal {
			earlier = earlier.Plus(z)
		} else {
			earlier = z
		}
	}
}

// regressOnSteps predicts a step in ln F from the k steps before it. With equal
// correlations they count through their sum, with slope ρ/(1 + (k−1)ρ). With
// correlation by distance only the last one counts, with slope ρ.
func (d *density) regressOnSteps(k int) *regression {
	if d.FCorrelation == byDistance {
		k = 1
	}
	return d.regress(sharedKey{"f", k, 0}, func() (slope, explained expr) {
		rho := d.Apply(laplace.Tanh, d.parameter(fCorrelation, 0).value)
		logDenominator := d.Apply(laplace.Log, rho.Scale(float64(k-1)).Shift(1))
		slope = d.Times(d.Apply(laplace.Exp, logDenominator.Scale(-1)), rho)
		return slope, d.Times(rho, slope).Scale(float64(k))
	})
}

// advanceN adds the errors of the year's recruits and survivors.
func (d *density) advanceN(y int) {
	for a, logN := range d.stocks[y].logN {
		var expected expr
		name := ofSurvival
		switch {
		case a == 0:
			name, expected = ofRecruitment, d.logRecruits(y)
		case a == d.ages()-1 && d.PlusGroup:
			expected = d.LogSum(d.logAlive(y-1, a-1, 1), d.logAlive(y-1, a, 1))
		default:
			expected = d.logAlive(y-1, a-1, 1)
		}
		// recruitSD has the same name as survivalSD, so this finds the recruits' SD too.
		z := d.standardise(survivalSD, d.NSD[a], logN.Minus(expected))
		t := d.normal(z, d.parameter(survivalSD, d.NSD[a]).value, nil, expr{})
		d.processes = append(d.processes, process{term: t, name: name, year: y, age: a})
	}
}

// logRecruits is the year's expected ln N at the first age. The spawners are
// those of the year of birth, or of the first year if the birth came before it.
//
//	Ricker: R s e^(−c (s − 1))      Beverton-Holt: R s (1 + c)/(1 + c s)
//
// s is their spawning biomass (SSB) over the geometric mean SSB of the starting values,
// and R is the recruits at s = 1. c is the compensation: the larger it is, the faster
// recruits per spawner fall as s rises.
func (d *density) logRecruits(y int) expr {
	if d.Recruitment == randomWalk {
		return d.stocks[y-1].logN[0]
	}
	logS := d.stocks[max(y-d.FirstAge, 0)].logSSB.Shift(-d.meanLogSSB)
	logC := d.parameter(compensation, 0).value
	line := d.parameter(curveLevel, 0).value.Plus(logS) // ln(R s)
	c := d.once(sharedKey{what: "compensation"}, func() expr { return d.Apply(laplace.Exp, logC) })
	cs := d.Apply(laplace.Exp, logC.Plus(logS))
	if d.Recruitment == ricker {
		return line.Minus(cs).Plus(c)
	}
	return line.Plus(d.Apply(laplace.Log, c.Shift(1))).Minus(d.Apply(laplace.Log, cs.Shift(1)))
}
