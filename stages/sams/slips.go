package sams

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// warnOfSlips tells of arguments that have no effect, or look to be in another unit.
func (m *model) warnOfSlips(env *pipeline.Env) {
	first := m.starts[0]
	for _, s := range m.starts {
		s.warnOfArguments(env)
		s.warnOfAbsentSizes(env)
		m.warnOfRecruits(env, s)
		if least := max(s.MinimumSize, s.Bins.Edges[0]); least != max(first.MinimumSize, first.Bins.Edges[0]) {
			env.Warnf("Biomass counts %g mm and up in %s, but %g mm and up in %s, and the totals add them. Set minimum_size alike.",
				least, s.given.Name, max(first.MinimumSize, first.Bins.Edges[0]), first.given.Name)
		}
	}
}

func (b *biology) warnOfArguments(env *pipeline.Env) {
	const usualClapperRatio, highestLikelyM = 3.3, 2
	g := b.given
	warn := func(doubt string) {
		if doubt != "" {
			env.Warnf("%s: %s", g.Name, doubt)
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

// warnOfAbsentSizes tells of a given start that lacks the smallest counted bins, and so leaves them empty.
// A table may well stop at the largest animal seen.
func (s *start) warnOfAbsentSizes(env *pipeline.Env) {
	smallest := s.Bins.Bin(max(0, slices.IndexFunc(s.counted, func(share float64) bool { return share > 0 })))
	if rows := s.given.Start; rows != nil && smallest.Upper != nil && !slices.ContainsFunc(rows, func(r StartSize) bool { return r.Lower < *smallest.Upper }) {
		env.Warnf("%s: start has no row for the bin from %g mm, so the projection begins with none of that size. Add the row, with 0 if that is so.", s.given.Name, smallest.Lower)
	}
}

// warnOfRecruits tells of a year class that is out of all proportion to the stock, as one that is not in millions would be.
func (m *model) warnOfRecruits(env *pipeline.Env, s *start) {
	const widest = 1000
	var recruits, stock float64
	for i, area := range s.areas {
		recruits, stock = recruits+m.recruitment.mean(area), stock+floats.Sum(s.replicates[0][i])
	}
	if stock > 0 && (recruits > widest/10*stock || (recruits < stock/widest && recruits > 1e-6)) {
		env.Warnf("%s: mean recruitment is %.3g million a year, against a starting stock of %.3g million. Check that both are in millions, or set recruit_scale.", s.given.Name, recruits, stock)
	}
}
