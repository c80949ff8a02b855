package catchatage

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
)

// outsideYears reports whether a row's year is not one of the model's.
func (r *reader) outsideYears(d *Datum) bool {
	return d.Year != nil && (*d.Year < r.FirstYear || *d.Year >= r.FirstYear+r.years())
}

// reportUnusedYears makes one remark on all the biology that is outside the model's years.
func (r *reader) reportUnusedYears() {
	var names []string
	var years []int
	for _, t := range traits {
		for _, d := range r.rows[t.name] {
			if r.outsideYears(d) {
				names = append(names, t.name)
				years = append(years, *d.Year)
			}
		}
	}
	if years == nil {
		return
	}
	years = slices.Compact(slices.Sorted(slices.Values(years)))
	say := r.notef // later years are often given for a forecast
	if years[0] < r.FirstYear {
		say = r.warnf
	}
	say("The %s of %s is not used: the catch and surveys cover %d to %d.", words.List(slices.Compact(names), len(traits)), compactList(years), r.FirstYear, r.FirstYear+r.years()-1)
}

// warnOfClosures warns of years before the last catch in which some age has a catch of zero and none has more.
func (r *reader) warnOfClosures(c *fleet) {
	caught := map[int]bool{}
	for _, o := range c.Observations {
		caught[r.FirstYear+o.Year] = true
	}
	var years []int
	lastCatch := r.FirstYear + c.Observations[len(c.Observations)-1].Year
	for _, d := range r.rows[catch] {
		isZero := d.Value != nil && *d.Value == 0
		if isZero && !caught[*d.Year] && *d.Year < lastCatch {
			years = append(years, *d.Year)
		}
	}
	if years != nil {
		r.warnf("The catch of %s is zero at every age. The model cannot have an F of zero, so as in SAM those catches count as unknown, and the fit has fishing then. Write NA if that is meant.",
			compactList(slices.Compact(slices.Sorted(slices.Values(years)))))
	}
}

// weightTolerance is the greatest plausible factor between the weights of one age in the stock and in the catch.
const weightTolerance = 10

// compareWeights warns of weights in two units. The fit does not need them to agree, but the advice does.
func (r *reader) compareWeights() {
	compare := func(what string, weight func(b *biology, age int) float64) {
		var sum, caught float64
		for y := range r.Biology {
			b := &r.Biology[y]
			for a, c := range b.Caught {
				if c > 0 && b.Landed[a] != unknown && b.Discarded[a] != unknown && weight(b, a) > 0 {
					sum += weight(b, a)
					caught += c
				}
			}
		}
		if sum > weightTolerance*caught || caught > weightTolerance*sum {
			r.warnf("On average %s %s times catch_weight (cw.dat) at the same age. Give every weight in kg.", what, words.Digits(sum/caught, 2))
		}
	}
	compare("stock_weight (sw.dat) is", func(b *biology, a int) float64 { return b.Weight[a] })
	compare("landed_weight and discard_weight (lw.dat, dw.dat) are", func(b *biology, a int) float64 { return b.Landed[a] + b.Discarded[a] })
}
