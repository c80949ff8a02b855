package catchatage

import "github.com/pecten-engine/pecten/stages/internal/numeric/laplace"

// regression predicts a standardised error from those of younger ages.
type regression struct {
	slope expr
	// The log of the share of the SD that is left, and the reciprocal of that share.
	logLeft, widen expr
}

// regress makes one from its slope and the share of the variance that it explains.
func (d *density) regress(key sharedKey, parts func() (slope, explained expr)) *regression {
	r := &regression{}
	part := func(name string) sharedKey { return sharedKey{key.what + name, key.i, key.j} }
	var explained expr
	r.slope = d.once(key, func() (slope expr) { slope, explained = parts(); return slope })
	r.logLeft = d.once(part("left"), func() expr { return d.Apply(laplace.Log, laplace.Constant(1).Minus(explained)).Scale(0.5) })
	r.widen = d.once(part("widen"), func() expr { return d.Apply(laplace.Exp, r.logLeft.Scale(-1)) })
	return r
}

// normal adds a standardised error z, given the regression on earlier ones if there is one.
func (d *density) normal(z, logSD expr, r *regression, earlier expr) term {
	if r != nil {
		z, logSD = d.Times(r.widen, z.Minus(d.Times(r.slope, earlier))), logSD.Plus(r.logLeft)
	}
	return term{d.Normal(z, logSD), logSD}
}

// walkF adds the year's steps in ln F, each given those of the states before it.
// With equal correlations, the k earlier ones count through their sum, with slope
// ρ/(1 + (k−1)ρ); by distance, only the last one counts, with slope ρ.
func (d *density) walkF(y int) {
	var earlier expr
	for k, a := range d.stateAges {
		z := d.over(fSD, d.FSD[a], d.stocks[y].logF[a].Minus(d.stocks[y-1].logF[a]))
		var r *regression
		if d.FCorrelation != independent {
			z = d.Keep(z)
		}
		if d.FCorrelation != independent && k > 0 {
			if d.FCorrelation == byDistance {
				k = 1
			}
			r = d.regress(sharedKey{"f", k, 0}, func() (slope, explained expr) {
				rho := d.Apply(laplace.Tanh, d.parameter(fCorrelation, 0).value)
				slope = d.Times(d.Apply(laplace.Exp, d.Apply(laplace.Log, rho.Scale(float64(k-1)).Shift(1)).Scale(-1)), rho)
				return slope, d.Times(rho, slope).Scale(float64(k))
			})
		}
		d.processes = append(d.processes, process{d.normal(z, d.parameter(fSD, d.FSD[a]).value, r, earlier), ofF, y, a})
		if d.FCorrelation == equal {
			z = earlier.Plus(z)
		}
		earlier = z
	}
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
		t := d.normal(d.over(survivalSD, d.NSD[a], logN.Minus(expected)), d.parameter(survivalSD, d.NSD[a]).value, nil, expr{})
		d.processes = append(d.processes, process{t, name, y, a})
	}
}

// logRecruits is the year's expected ln N at the first age. The spawners are
// those of the year of birth, or of the first year if that is earlier. With s
// their SSB over the usual one, R the recruits at s = 1 and c the compensation:
//
//	Ricker: R s e^(−c (s − 1))      Beverton-Holt: R s (1 + c)/(1 + c s)
func (d *density) logRecruits(y int) expr {
	if d.Recruitment == randomWalk {
		return d.stocks[y-1].logN[0]
	}
	logS, logC := d.stocks[max(y-d.FirstAge, 0)].logSSB.Shift(-d.usualLogSSB), d.parameter(compensation, 0).value
	line := d.parameter(curveLevel, 0).value.Plus(logS)
	c, cs := d.once(sharedKey{what: "compensation"}, func() expr { return d.Apply(laplace.Exp, logC) }), d.Apply(laplace.Exp, logC.Plus(logS))
	if d.Recruitment == ricker {
		return line.Minus(cs).Plus(c)
	}
	return line.Plus(d.Apply(laplace.Log, c.Shift(1))).Minus(d.Apply(laplace.Log, cs.Shift(1)))
}
