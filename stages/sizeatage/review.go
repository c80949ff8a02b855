package sizeatage

import (
	"math"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// review warns of a curve that the samples do not support, and of likely mistakes in units.
func (c *curve) review(env *pipeline.Env) {
	n := len(c.ages)
	oldest := c.oldest()
	k := math.Exp(c.x[logK])
	limit := c.mean()(c.x, math.Inf(1))
	if grown := -math.Expm1(-k * (oldest - c.x[t0])); grown < 0.6 {
		codes.Extrapolation.About(c.subject()).Warnf(env, "The curve of %v has reached only %.0f%% of its limit at the oldest age, %g, so the limit and k are extrapolations.\n"+
			"Add older animals, or use the curve only within the sampled ages.", c.set, 100*math.Pow(grown, c.exponent), oldest)
	}
	if k < 0.03 && oldest > 30 {
		codes.SuspectUnit.About("k "+c.subject()).Warnf(env, "The curve of %v has a k of only %.2g.\nCheck that the ages are in years.", c.set, k)
	}
	if n > 3 && oldest > 3*c.ages[n-2].age {
		codes.Outlier.About("age "+c.subject()).Warnf(env, "In %v, %v has an age of %g, and the next oldest is %g.\n"+
			"If that is a code for an unknown age, list it in missing on the input.", c.set, c.ages[n-1].animals[0].place, oldest, c.ages[n-2].age)
	}
	if c.measure == "height" {
		plausible.LargestSize(env, "linf"+c.inGroup(), limit)
	}
	c.warnOfOutliers(env)
}

// warnOfOutliers warns of rows that are too far from the curve for a slow or fast
// grower: a factor of 5 in height, or its cube in weight. It checks only the ages
// at which about half of the limit in height has been reached.
func (c *curve) warnOfOutliers(env *pipeline.Env) {
	maxFactor := 5.0
	if c.measure == "weight" {
		maxFactor = 125
	}
	mean := c.mean()
	k := math.Exp(c.x[logK])
	var outliers []pipeline.Place
	for _, class := range c.ages {
		expected := mean(c.x, class.age)
		halfGrown := k*(class.age-c.x[t0]) > 0.7
		for _, x := range class.animals {
			if halfGrown && (x.size > maxFactor*expected || x.size < expected/maxFactor) {
				outliers = append(outliers, x.place)
			}
		}
	}
	if outliers != nil {
		codes.Outlier.About(c.subject()).Warnf(env, "The curve of %v includes %s away from it by a factor of over %g: %s.\n"+
			"Check their units and ages.", c.set, words.Count(len(outliers), "row"), maxFactor, words.List(outliers, 3))
	}
}
