package decision

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/projection"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// nature is a state of nature, ready to simulate.
type nature struct {
	name               string
	areas              []projection.Futures
	fLimit, stockLimit *float64
}

func (s *State) argument() string { return fmt.Sprintf("state[%q]", s.Name) }

// or fills the limits that are not set from others.
func (l Limits) or(others Limits) Limits {
	return Limits{cmp.Or(l.FLimit, others.FLimit), cmp.Or(l.BiomassLimit, others.BiomassLimit), cmp.Or(l.AbundanceLimit, others.AbundanceLimit)}
}

// openStates opens the projections, and checks that they can be added and compared.
func openStates(env *pipeline.Env, a *Args) ([]nature, error) {
	var natures []nature
	for _, s := range a.States {
		n, err := s.open(s.or(a.Limits))
		if err != nil {
			return nil, pipeline.At(s.argument()+".projections", err)
		}
		natures = append(natures, n)
		seeds := map[int]bool{}
		for _, area := range n.areas {
			if err := checkAlike(natures[0].areas[0].Schedule(), area.Schedule()); err != nil {
				return nil, pipeline.At(s.argument()+".projections", err)
			}
			seeds[area.Schedule().Seed] = true
		}
		if len(seeds) < len(n.areas) {
			sameSeed.About(s.Name).Warnf(env, "The areas of state %q were projected with the same seed, so they have their good and bad years together.\n"+
				"Give each area its own seed if they vary independently.", s.Name)
		}
	}
	return natures, nil
}

func (s *State) open(limits Limits) (nature, error) {
	n := nature{name: s.Name, fLimit: limits.FLimit, stockLimit: cmp.Or(limits.BiomassLimit, limits.AbundanceLimit)}
	if len(s.Projections) == 0 {
		return n, finding.MissingArgument.Invalidf("", "State %q has no projection.\nList at least one model in projections.", s.Name)
	}
	for _, model := range s.Projections {
		area, err := projection.Open(model)
		if err != nil {
			return n, err
		}
		n.areas = append(n.areas, area)
		if area.Draws() != n.areas[0].Draws() {
			return n, unlikeProjections.Invalidf("",
				"One area of state %q has %d draws and another %d, but they are added draw by draw.\nSet the same draws in both.", s.Name, n.areas[0].Draws(), area.Draws())
		}
		numbers := area.Schedule().Numbers
		if (numbers && limits.BiomassLimit != nil) || (!numbers && limits.AbundanceLimit != nil) {
			return n, finding.ConflictingArguments.Invalidf("", "The stock limit of state %q is not in the unit of its projection.\n"+
				"Use biomass_limit for a model in biomass, and abundance_limit for a model in numbers.", s.Name)
		}
	}
	return n, nil
}

// checkAlike reports two projections that differ in their unit, years or options.
func checkAlike(a, b *projection.Schedule) error {
	switch first, second := optionNames(a), optionNames(b); {
	case a.Numbers != b.Numbers:
		return unlikeProjections.Invalidf("", "One projection is in biomass and another in numbers.\nUse a separate decision table for each.")
	case a.FirstYear != b.FirstYear || a.Years() != b.Years():
		return unlikeProjections.Invalidf("", "One projection harvests from %d to %d and another from %d to %d.\nGive all projections the same years.",
			a.FirstYear, a.FirstYear+a.Years()-1, b.FirstYear, b.FirstYear+b.Years()-1)
	case !slices.Equal(first, second):
		return unlikeProjections.Invalidf("", "One projection has the options %s, and another %s.\nGive all projections the same options.",
			words.List(first, 10), words.List(second, 10))
	}
	return nil
}

func optionNames(s *projection.Schedule) []string {
	names := make([]string, len(s.Options))
	for i, option := range s.Options {
		names[i] = option.Name
	}
	slices.Sort(names)
	return names
}

// reviewLimits warns of a limit that seems to be in another unit, or that applies to no year.
func (n *nature) reviewLimits(env *pipeline.Env, option Option, first Year) {
	stock := *cmp.Or(first.Biomass, first.Abundance)
	if n.stockLimit != nil && stock > 0 {
		limit := *n.stockLimit
		if max(stock/limit, limit/stock) > 200 {
			codes.SuspectUnit.About(n.name+" stock limit").Warnf(env, "State %q starts with a stock of %s, but its limit is %s.\n"+
				"Check that the limit is in t, or in millions for a model in numbers.", n.name, words.Number(stock), words.Number(limit))
		}
	}
	refpoint.WarnOfHighF(env, n.name, fmt.Sprintf("The f_limit of state %q", n.name), n.fLimit)
	if n.fLimit != nil && option.POver == nil {
		finding.UnusedArgument.About(n.name+" f_limit").Warnf(env,
			"The f_limit of state %q is not used, because no year that counts has a harvest.\nLower first_year, or remove f_limit.", n.name)
	}
}
