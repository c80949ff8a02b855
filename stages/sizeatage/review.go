package sizeatage

import (
	"math"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// review warns of a curve that the samples do not hold, and of slips of units.
func (c *curve) review(env *pipeline.Env) {
	mean, n := c.mean(), len(c.ages)
	limit, k, oldest := mean(c.x, math.Inf(1)), math.Exp(c.x[logK]), c.ages[n-1].age
	if grown := -math.Expm1(-k * (oldest - c.x[t0])); grown < 0.6 {
		env.Warnf("The curve of %v has reached only %.0f%% of its limit at the oldest age, %g, so the limit and k are extrapolations.", c.set, 100*math.Pow(grown, c.exponent), oldest)
	}
	if k < 0.03 && oldest > 30 {
		env.Warnf("The curve of %v has a k of only %.2g. Check that the ages are in years.", c.set, k)
	}
	if n > 3 && oldest > 3*c.ages[n-2].age {
		env.Warnf("In %v, %v has an age of %g, and the next oldest is %g. If that stands for an unknown age, leave the cell empty.", c.set, c.ages[n-1].animals[0].place, oldest, c.ages[n-2].age)
	}
	if c.measure == "height" && limit < 25 {
		env.Warnf("The curve of %v has a limit of only %.3g mm. Check that the heights are in mm.", c.set, limit)
	}
	// Among grown animals, a fifth of the height is no slow grower. Weights scatter as its cube.
	widest := 5.0
	if c.measure == "weight" {
		widest = 125
	}
	var strays []pipeline.Place
	for _, class := range c.ages {
		expected := mean(c.x, class.age)
		for _, x := range class.animals {
			if k*(class.age-c.x[t0]) > 0.7 && (x.size > widest*expected || x.size < expected/widest) {
				strays = append(strays, x.place)
			}
		}
	}
	if strays != nil {
		env.Warnf("The curve of %v includes %s off it by a factor of over %g: %s. Check their units and ages.", c.set, words.Count(len(strays), "row"), widest, words.List(strays, 3))
	}
}
