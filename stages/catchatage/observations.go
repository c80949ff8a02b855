package catchatage

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
)

// fitted is the model's side of an observation. A withheld one has no term.
type fitted struct {
	term
	logPredicted expr
}

// observe adds a fleet's observations of a year. Where errors are correlated, each is
// taken given that of the next younger age observed, with the product of the correlations between.
func (d *density) observe(fleet, y int) {
	f := &d.Fleets[fleet]
	younger, earlier := none, expr{}
	for _, o := range f.Observations[len(d.fits[fleet]):] {
		if o.Year != y {
			return
		}
		fit := fitted{logPredicted: d.predict(f, o)}
		if !o.Withheld {
			z := d.over(errorSD, f.SD[o.Age], laplace.Constant(math.Log(o.Value)).Minus(fit.logPredicted))
			var r *regression
			if f.Link[f.FirstAge] != none {
				z = d.Keep(z)
			}
			if f.Link[f.FirstAge] != none && younger != none {
				r = d.regress(sharedKey{"link " + f.Name + " ", younger, o.Age}, func() (slope, explained expr) {
					var logRho expr
					for _, key := range f.Link[younger:o.Age] {
						logRho = logRho.Minus(d.Apply(laplace.Exp, d.parameter(link, key).value))
					}
					return d.Apply(laplace.Exp, logRho), d.Apply(laplace.Exp, logRho.Scale(2))
				})
			}
			fit.term = d.normal(z, d.parameter(errorSD, f.SD[o.Age]).value, r, earlier)
			younger, earlier = o.Age, z
		}
		d.fits[fleet] = append(d.fits[fleet], fit)
	}
}

// predict is the log of an observation's median.
func (d *density) predict(f *fleet, o observation) expr {
	if f.OfSSB {
		return d.parameter(catchability, f.Q[0]).value.Plus(d.stocks[o.Year].logSSB)
	}
	var parts []expr
	for a, last := f.covers(o.Age, d.ages()); a <= last; a++ {
		if f.Name != catch {
			parts = append(parts, d.logAlive(o.Year, a, f.Date))
		} else if d.FState[a] != none {
			parts = append(parts, d.logCaught(o.Year, a))
		}
	}
	seen := d.LogSum(parts...)
	if f.Name == catch {
		if k := d.Scales[d.FirstYear+o.Year]; k != nil && k[o.Age] != none {
			return seen.Minus(d.parameter(catchScale, k[o.Age]).value)
		}
		return seen
	}
	q := d.parameter(catchability, f.Q[o.Age])
	if key := f.Power[o.Age]; key != none {
		centre := d.centre(f, o.Age)
		exponent := d.once(sharedKey{"power", key, 0}, func() expr { return d.Apply(laplace.Exp, d.parameter(power, key).value) })
		seen, q.exponent, q.centre = d.Times(exponent, seen.Shift(-centre)).Shift(centre), &exponent, centre
	}
	return q.value.Plus(seen)
}

// centre is the ln N about which a power turns, so that it and q can be told
// apart in any units: q N₀ (N/N₀)^power. That is only another way to write
// q′ N^power if all the ages that share the q share the power too; otherwise it is 0.
func (d *density) centre(f *fleet, age int) float64 {
	for _, other := range d.Fleets[1:] {
		for a := other.FirstAge; a <= other.LastAge; a++ {
			if other.Q[a] == f.Q[age] && other.Power[a] != f.Power[age] {
				return 0
			}
		}
	}
	q := d.parameter(catchability, f.Q[age])
	return q.logSeen / max(q.count, 1)
}
