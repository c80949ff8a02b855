package survey

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// replicates contains the expanded totals of each kept year and replicate: the
// number and weight, and in replicate_years the size classes too.
type replicates map[*year][]catch

// bootstrap resamples the tows within each stratum (Smith 1997). The errors of
// the efficiency and of the gear factors are drawn once for a replicate, so
// they are common to its years, and to other stages with the same seed.
func (s *survey) bootstrap(env *pipeline.Env) (replicates, error) {
	if s.Bootstrap == 0 {
		return nil, nil
	}
	const perYear, perClass = 64, 150 // bytes; a class of a replicate is a row of a table
	replicated := capacity.Of(s.Bootstrap, "replicates")
	if err := cmp.Or(
		capacity.Product("bootstrap", perYear, "Use fewer replicates.", replicated, capacity.Of(len(s.kept), "years")),
		capacity.Product("bootstrap", perClass, "Use fewer replicates or replicate_years.", replicated, capacity.Of(len(s.ReplicateYears), "years"), capacity.Of(len(s.classes), "size bins")),
	); err != nil {
		return nil, err
	}
	var years []int
	all := replicates{}
	samplers := make([]sampler, len(s.kept))
	for i, y := range s.kept {
		samplers[i] = s.newSampler(y)
		all[y] = make([]catch, s.Bootstrap)
		years = append(years, y.year)
	}
	for _, y := range s.ReplicateYears {
		if !slices.Contains(years, y) {
			return nil, finding.NoMatch.Invalidf("replicate_years", "There is no estimate for %d.\nChoose among the years %s.", y, words.Years(years))
		}
	}
	return all, env.Each(s.Bootstrap, func() func(int) error {
		factors := s.newFactorErrors()
		return func(r int) error {
			shared := pipeline.Stream(s.Seed, r)
			scale := stats.LognormalError(shared, s.EfficiencyCV)
			factors.draw(shared)
			for _, b := range samplers {
				all[b.year][r] = b.draw(pipeline.Stream(b.seed, r), scale, factors)
			}
			return nil
		}
	})
}

// sampler draws replicates of one year.
type sampler struct {
	*survey
	year    *year
	seed    int
	width   int     // how many quantities are kept
	sampled float64 // the expanded primary quantity in the strata with tows
}

func (s *survey) newSampler(y *year) sampler {
	// Each year of each set of strata has its own stream: areas that are added
	// up later must not share their draws, and adding a year must not move the others'.
	name := fnv.New64a()
	fmt.Fprintln(name, s.Seed, y.year)
	for _, h := range s.strata {
		fmt.Fprintln(name, h.label)
	}
	b := sampler{survey: s, year: y, seed: int(name.Sum64()), width: firstClass, sampled: s.estimate(y, s.expansion).sampled}
	if slices.Contains(s.ReplicateYears, y.year) {
		b.width += len(s.classes)
	}
	return b
}

// draw returns one replicate of the year's expanded totals. scale is the
// replicate's multiplier for the error of the efficiency.
func (b sampler) draw(rng *rand.Rand, scale float64, factors *factorErrors) catch {
	total := make(catch, b.width)
	raise := 1.0 // the whole area's total over that of the strata with tows
	for _, c := range b.year.cells {
		w := b.expansion(c)
		draws := len(c.tows)
		switch {
		case c.empty() && b.sampled > 0:
			raise += w * c.predicted / b.sampled * stats.LognormalError(rng, c.predictedCV)
		case draws == 1 && c.mean[c.availableQuantity(b.primary)] > 0:
			// One tow cannot be resampled, so it gets a lognormal error with its assigned variance.
			j := c.availableQuantity(b.primary)
			w *= stats.LognormalError(rng, math.Sqrt((1-c.fraction)*c.variance[j])/c.mean[j])
		case draws > 1 && b.Resample == "bwr":
			draws-- // so that the replicates' variance is s²/n
		}
		if len(c.tows) > 1 && c.fraction > 0 {
			// Rao and Wu (1988): the resampled mean's distance from the mean shrinks by √(1 − f).
			shrink := math.Sqrt(1 - c.fraction)
			for _, t := range c.tows {
				factors.add(total, w*(1-shrink)/float64(len(c.tows)), t)
			}
			w *= shrink
		}
		for range draws {
			factors.add(total, w/float64(draws), c.tows[rng.IntN(len(c.tows))])
		}
	}
	floats.Scale(scale*raise, total)
	return total
}
