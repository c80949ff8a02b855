package sams

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// warnOfMistakes warns of arguments that have no effect, or that seem to be in another unit.
func (m *model) warnOfMistakes(env *pipeline.Env) {
	minSize := func(s *start) float64 { return max(s.MinimumSize, s.Bins.Edges[0]) }
	first := m.starts[0]
	for _, s := range m.starts {
		s.warnOfArguments(env)
		s.warnOfAbsentSizes(env)
		m.warnOfRecruits(env, s)
		if minSize(s) != minSize(first) {
			env.Warnf("Biomass counts %g mm and up in %s, but %g mm and up in %s, and the totals add them. Set min_size alike.",
				minSize(s), s.given.Name, minSize(first), first.given.Name)
		}
	}
}

func (b *biology) warnOfArguments(env *pipeline.Env) {
	const usualClapperRatio, highestLikelyM = 3.3, 2
	g := b.given
	warn := func(warning string) {
		if warning != "" {
			env.Warnf("%s: %s", g.Name, warning)
		}
	}
	if g.Weight != nil {
		warn(population.OddWeight(*g.Weight, b.Heights[b.Bins.Len()-1]))
	}
	if s := g.Selectivity; s != nil {
		warn(population.OddSize("The size at half selection, alpha/beta,", s.Alpha/s.Beta, b.Bins))
	}
	if g.NaturalMortality != nil && b.NaturalMortality > highestLikelyM {
		env.Warnf("%s: natural_mortality is %g, which next to nothing survives. It is an instantaneous rate, such as 0.2.", g.Name, b.NaturalMortality)
	}
	if g.ClapperRatio != usualClapperRatio && g.SeparationSD == 0 {
		warn("clapper_ratio has no effect without separation_sd. It sets the spread of M, and natural_mortality its level.")
	}
}

// warnOfAbsentSizes warns if a given start has no row for the smallest counted bin,
// which is then empty. Missing large bins are normal, since a table often stops at
// the largest animal seen.
func (s *start) warnOfAbsentSizes(env *pipeline.Env) {
	firstCounted := slices.IndexFunc(s.counted, func(share float64) bool { return share > 0 })
	smallest := s.Bins.Bin(max(0, firstCounted))
	if s.given.Start == nil || smallest.Upper == nil {
		return
	}
	if !slices.ContainsFunc(s.given.Start, func(r StartSize) bool { return r.Lower < *smallest.Upper }) {
		env.Warnf("%s: start has no row for the bin from %g mm, so the projection begins with none of that size. Add the row, with 0 if that is so.", s.given.Name, smallest.Lower)
	}
}

// warnOfRecruits warns if mean recruitment is out of all proportion to the starting
// stock, as it would be if one of them were not in millions.
func (m *model) warnOfRecruits(env *pipeline.Env, s *start) {
	var recruits, stock float64
	for i, area := range s.areas {
		recruits += m.recruitment.mean(area)
		stock += floats.Sum(s.replicates[0][i])
	}
	tooMany := recruits > 100*stock
	tooFew := recruits < stock/1000 && recruits > 1e-6 // next to none is taken to be meant
	if stock > 0 && (tooMany || tooFew) {
		env.Warnf("%s: mean recruitment is %.3g million a year, against a starting stock of %.3g million. Check that both are in millions, or set recruit_scale.", s.given.Name, recruits, stock)
	}
}
