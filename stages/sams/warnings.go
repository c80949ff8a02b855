package sams

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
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
			codes.NotComparable.About(s.given.Name+" min_size").Warnf(env,
				"Biomass counts %g mm and up in %s, but %g mm and up in %s, and the totals add them.\nSet the same min_size in every biology.",
				minSize(s), s.given.Name, minSize(first), first.given.Name)
		}
	}
	refpoint.WarnOfHighF(env, "f_msy", "f_msy", m.args.FMSY)
	for _, t := range m.args.Thresholds {
		refpoint.WarnOfHighF(env, "threshold "+t.Name, fmt.Sprintf("The f of the threshold %q", t.Name), t.F)
	}
}

func (b *biology) warnOfArguments(env *pipeline.Env) {
	const usualClapperRatio = 3.3
	g := b.given
	warnOfUnit := func(argument, warning string) {
		if warning != "" {
			codes.SuspectUnit.About(g.Name+" "+argument).Warnf(env, "%s: %s", g.Name, warning)
		}
	}
	if g.Weight != nil {
		warnOfUnit("weight", population.OddWeight(*g.Weight, b.Heights[b.Bins.Len()-1]))
	}
	if s := g.Selectivity; s != nil {
		warnOfUnit("selectivity", population.OddSize("The size at half selection, alpha/beta,", s.Alpha/s.Beta, b.Bins))
	}
	plausible.Mortality(env, "natural_mortality of "+g.Name, g.NaturalMortality)
	if g.ClapperRatio != usualClapperRatio && g.SeparationSD == 0 {
		finding.UnusedArgument.About(g.Name+" clapper_ratio").Warnf(env, "%s: clapper_ratio has no effect without separation_sd.\n"+
			"Set separation_sd to make M uncertain, or remove clapper_ratio. The level of M comes from natural_mortality.", g.Name)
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
		missingSize.About(s.given.Name).Warnf(env, "%s: start has no row for the bin from %g mm, so the projection begins with no animals of that size.\n"+
			"Add the row, with a number of 0 if there are none.", s.given.Name, smallest.Lower)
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
		codes.SuspectUnit.About(s.given.Name+" recruitment").Warnf(env, "%s: mean recruitment is %.3g million a year, but the starting stock is %.3g million.\n"+
			"Check that both are in millions, or set recruit_scale.", s.given.Name, recruits, stock)
	}
}
