package catchatage

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// outsideYears reports whether a row's year is not one of the model's.
func (r *reader) outsideYears(d *Datum) bool {
	return d.Year != nil && (*d.Year < r.FirstYear || *d.Year >= r.FirstYear+r.years())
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
	for _, year := range slices.Compact(slices.Sorted(slices.Values(years))) {
		zeroCatch.InYear(year).Warnf(&r.remarks, "The catch of %d is zero at every age. It counts as unknown, as in SAM, so the fit has fishing in that year.\n"+
			"Write NA if that is meant.", year)
	}
}

// weightTolerance is the greatest plausible factor between the weights of one age in the stock and in the catch.
const weightTolerance = 10

// compareWeights warns of weights in two units. The fit does not need them to agree, but the advice does.
func (r *reader) compareWeights() {
	compare := func(subject, what string, weight func(b *biology, age int) float64) {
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
			codes.SuspectUnit.About(subject).Warnf(&r.remarks, "On average %s %s times catch_weight (cw.dat) at the same age.\nGive every weight in kg.", what, words.Digits(sum/caught, 2))
		}
	}
	compare("stock_weight", "stock_weight (sw.dat) is", func(b *biology, a int) float64 { return b.Weight[a] })
	compare("landed_weight", "landed_weight and discard_weight (lw.dat, dw.dat) are", func(b *biology, a int) float64 { return b.Landed[a] + b.Discarded[a] })
}
