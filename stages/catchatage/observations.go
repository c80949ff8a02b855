package catchatage

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
)

// fitted is the model's prediction of an observation, and its error. A withheld observation has no term.
type fitted struct {
	term
	logPredicted expr
}

// observe adds a fleet's observations of a year. If the errors are correlated, each is
// conditional on that of the nearest younger age that was observed.
func (d *density) observe(fleet, y int) {
	f := &d.Fleets[fleet]
	youngerAge, youngerZ := none, expr{}
	for _, o := range f.Observations[len(d.fits[fleet]):] {
		if o.Year != y {
			return
		}
		fit := fitted{logPredicted: d.predict(f, o)}
		if !o.Withheld {
			z := d.standardise(errorSD, f.SD[o.Age], laplace.Constant(math.Log(o.Value)).Minus(fit.logPredicted))
			var r *regression
			if f.isCorrelated() {
				z = d.Keep(z)
				if youngerAge != none {
					r = d.regressOnAge(f, youngerAge, o.Age)
				}
			}
			fit.term = d.normal(z, d.parameter(errorSD, f.SD[o.Age]).value, r, youngerZ)
			youngerAge, youngerZ = o.Age, z
		}
		d.fits[fleet] = append(d.fits[fleet], fit)
	}
}

// regressOnAge predicts a fleet's error at an age from that at a younger age. Their
// correlation ρ is the product of those of the adjacent ages between them.
func (d *density) regressOnAge(f *fleet, younger, age int) *regression {
	return d.regress(sharedKey{"link " + f.Name + " ", younger, age}, func() (slope, explained expr) {
		var logRho expr
		for _, key := range f.Link[younger:age] {
			logRho = logRho.Minus(d.Apply(laplace.Exp, d.parameter(link, key).value))
		}
		return d.Apply(laplace.Exp, logRho), d.Apply(laplace.Exp, logRho.Scale(2))
	})
}

// predict is the log of an observation's median.
func (d *density) predict(f *fleet, o observation) expr {
	switch {
	case f.OfSSB:
		return d.parameter(catchability, f.Q[0]).value.Plus(d.stocks[o.Year].logSSB)
	case f.Name == catch:
		return d.predictCatch(f, o)
	}
	return d.predictSurvey(f, o)
}

// predictCatch is the log of the number caught, divided by any catch scale.
func (d *density) predictCatch(f *fleet, o observation) expr {
	var parts []expr
	first, last := f.covers(o.Age, d.ages())
	for a := first; a <= last; a++ {
		if d.FState[a] != none {
			parts = append(parts, d.logCaught(o.Year, a))
		}
	}
	logCatch := d.LogSum(parts...)
	if k := d.Scales[d.FirstYear+o.Year]; k != nil && k[o.Age] != none {
		return logCatch.Minus(d.parameter(catchScale, k[o.Age]).value)
	}
	return logCatch
}

// predictSurvey is the log of q times the number alive at the survey, raised to any power.
func (d *density) predictSurvey(f *fleet, o observation) expr {
	var parts []expr
	first, last := f.covers(o.Age, d.ages())
	for a := first; a <= last; a++ {
		parts = append(parts, d.logAlive(o.Year, a, f.Date))
	}
	logN := d.LogSum(parts...)
	q := d.parameter(catchability, f.Q[o.Age])
	if key := f.Power[o.Age]; key != none {
		centre := d.centre(f, o.Age)
		exponent := d.once(sharedKey{"power", key, 0}, func() expr { return d.Apply(laplace.Exp, d.parameter(power, key).value) })
		logN = d.Times(exponent, logN.Shift(-centre)).Shift(centre)
		q.exponent, q.centre = &exponent, centre // for the natural value of q
	}
	return q.value.Plus(logN)
}

// centre is ln N₀ in the index q N₀ (N/N₀)^power. Taking N₀ near the usual N lets the fit
// separate q from the power in any units. That form equals q′ N^power only if all the
// ages that share the q also share the power; if they do not, the centre is 0.
func (d *density) centre(f *fleet, age int) float64 {
	for _, other := range d.Fleets[1:] {
		for a := other.FirstAge; a <= other.LastAge; a++ {
			if other.Q[a] == f.Q[age] && other.Power[a] != f.Power[age] {
				return 0
			}
		}
	}
	q := d.parameter(catchability, f.Q[age])
	return q.logAvailable / max(q.count, 1)
}
