package decision

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/projection"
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
			env.Warnf("Areas of state %q were projected with the same seed, so they have their good and bad years together. Give each its own seed if they vary independently.", s.Name)
		}
	}
	return natures, nil
}

func (s *State) open(limits Limits) (nature, error) {
	n := nature{name: s.Name, fLimit: limits.FLimit, stockLimit: cmp.Or(limits.BiomassLimit, limits.AbundanceLimit)}
	if len(s.Projections) == 0 {
		return n, pipeline.Invalidf("", "No projection", "State %q needs at least one projection.", s.Name)
	}
	for _, model := range s.Projections {
		area, err := projection.Open(model)
		if err != nil {
			return n, err
		}
		n.areas = append(n.areas, area)
		if area.Draws() != n.areas[0].Draws() {
			return n, pipeline.Invalidf("", "Areas have different numbers of draws",
				"One area of state %q has %d draws and another %d. They are added draw by draw, so set the same draws in both.", s.Name, n.areas[0].Draws(), area.Draws())
		}
		numbers := area.Schedule().Numbers
		if (numbers && limits.BiomassLimit != nil) || (!numbers && limits.AbundanceLimit != nil) {
			return n, pipeline.Invalidf("", "Limit is in the wrong unit", "Use biomass_limit for a model in biomass, and abundance_limit for a model in numbers.")
		}
	}
	return n, nil
}

// checkAlike reports two projections that differ in their unit, years or options.
func checkAlike(a, b *projection.Schedule) error {
	switch first, second := optionNames(a), optionNames(b); {
	case a.Numbers != b.Numbers:
		return pipeline.Invalidf("", "Projections differ", "One projection is in biomass and another in numbers.")
	case a.FirstYear != b.FirstYear || a.Years() != b.Years():
		return pipeline.Invalidf("", "Projections differ", "One projection harvests from %d to %d and another from %d to %d. All must cover the same years.",
			a.FirstYear, a.FirstYear+a.Years()-1, b.FirstYear, b.FirstYear+b.Years()-1)
	case !slices.Equal(first, second):
		return pipeline.Invalidf("", "Projections differ", "One projection has the options %s, and another %s. All must have the same.",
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
			env.Warnf("State %q starts with a stock of %s, and its limit is %s. Check that the limit is in t, or millions.", n.name, words.Number(stock), words.Number(limit))
		}
	}
	if n.fLimit != nil && *n.fLimit > 5 {
		env.Warnf("State %q has an f_limit of %g. Check that it is a rate per year, and not a percentage.", n.name, *n.fLimit)
	}
	if n.fLimit != nil && option.POver == nil {
		env.Warnf("The f_limit of state %q is not used: no year that counts has a harvest. Lower first_year.", n.name)
	}
}
