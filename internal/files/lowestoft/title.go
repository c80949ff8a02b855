package lowestoft

import (
	"regexp"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// usualCatchUnit is the number of fish in one unit of cn.dat, by the format's convention.
const usualCatchUnit = 1000

// catchUnits are the ways in which titles name a unit of numbers. The first that fits counts, so
// "thousands of individuals" is 1,000. A heading such as "numbers*10**-3" means thousands too.
var catchUnits = []struct {
	fish    float64
	pattern func() *regexp.Regexp
}{
	{1e9, words.Pattern(`\b(billions?|thousands? (of )?millions?|10(\^|\*\*)-?9|1e\+?0?9)\b|10⁹`)},
	{1e6, words.Pattern(`\b(millions?|10(\^|\*\*)-?6|1e\+?0?6)\b|10⁶|000[ ,']?000`)},
	{usualCatchUnit, words.Pattern(`\b(thousands?|10(\^|\*\*)-?3|1e\+?0?3|1,?000'?s|000'?s)\b|10³|['’(]1?,?000\b|[x×*] ?1,?000\b`)},
	{100, words.Pattern(`\bhundreds\b`)},
	{1, words.Pattern(`(\(|\[|\bin |: ?)(individuals|single fish|ones)\b`)},
}

// catchUnitIn is the number of fish in the unit that a title names, or 0 if it names none.
func catchUnitIn(title string) float64 {
	title = strings.ToLower(title)
	for _, unit := range catchUnits {
		if unit.pattern().MatchString(title) {
			return unit.fish
		}
	}
	return 0
}

// checkCatchUnit warns of a title that names a unit of numbers other than thousands.
func (t *text) checkCatchUnit(title string) {
	if fish := catchUnitIn(title); fish != 0 && fish != usualCatchUnit {
		t.warnf(titleUnit.About(t.subject("")), "the title %q gives the unit as %s fish, but catch_at_age takes thousands by default.\n"+
			"Set catch_unit = %.0f on that stage and accept this finding, or correct the title.", title, words.Number(fish), fish)
	}
}

var (
	kilograms = words.Pattern(`\b(kgs?|kilos?|kilo ?gram(me)?s?)\b`)
	// A single letter must be marked as a unit, since areas have names such as 7.g.
	otherWeight = words.Pattern(`\b(gram(?:me)?s?|tonnes?|tons|pounds|lbs?)\b|(?:(?:^|\D)[(\[]|\bin |[:=,]) ?(g|gr|t) ?(?:[)\]]|$)`)
)

// checkWeightUnit warns of a title that names a unit of weight other than kg.
func (t *text) checkWeightUnit(title string) {
	title = strings.ToLower(title)
	if match := otherWeight().FindStringSubmatch(title); match != nil && !kilograms().MatchString(title) {
		t.warnf(titleUnit.About(t.subject("")), "the title gives the unit as %q, but the weights are taken as kg.\nConvert them to kg, and correct the title.", match[1]+match[2])
	}
}
