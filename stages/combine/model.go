package combine

import (
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

const modelKind = "combine"

// published is the model result.
type published struct {
	Models   map[string]pipeline.Model
	FWeights string
}

func init() {
	fit.Register(fit.Declaration{
		Kind:       modelKind,
		Open:       open,
		Supports:   []fit.Diagnostic{fit.Retrospective, fit.Influence},
		Limitation: fit.SeparateUnits,
		Conditions: map[fit.Diagnostic]string{
			fit.Retrospective: "given its units' `models`",
			fit.Influence:     "given `models` that each minimise one objective",
		},
	})
}

func open(ctx context.Context, encoded pipeline.Model) (fit.Model, error) {
	p, err := pipeline.OpenModel[published](modelKind, encoded)
	if err != nil {
		return nil, err
	}
	if len(p.Models) == 0 {
		return nil, finding.WrongModel.Invalidf("", "The combine stage was given only year tables, so its units cannot be refitted.\nGive it models too.")
	}
	c := fit.Combined{Names: slices.Sorted(maps.Keys(p.Models)), Combine: p.series}
	for _, name := range c.Names {
		unit, err := fit.Open(ctx, p.Models[name])
		if err != nil {
			return nil, err
		}
		c.Units = append(c.Units, unit)
	}
	return c, nil
}

// series combines the quantities that every unit has, as [whole] does.
func (p published) series(units [][]fit.Series) []fit.Series {
	var combined []fit.Series
	for _, name := range []string{"biomass", "abundance", "recruits", "fishable"} {
		if total := weightedSum(units, name, ""); total != nil {
			combined = append(combined, *total)
		}
	}
	if f := weightedSum(units, "f", p.FWeights); f != nil {
		floats.Div(f.Values, fit.Find(combined, p.FWeights).Values)
		combined = append(combined, *f)
	}
	return combined
}

// weightedSum adds up a series over the units, times another if that is named.
// It is nil if a unit lacks either.
func weightedSum(units [][]fit.Series, name, weight string) *fit.Series {
	var total *fit.Series
	for _, unit := range units {
		s, w := fit.Find(unit, name), fit.Find(unit, weight)
		if s == nil || (weight != "" && w == nil) {
			return nil
		}
		if total == nil {
			total = &fit.Series{Name: name, Unit: s.Unit, Values: make([]float64, len(s.Values))}
		}
		total.Placeholders = max(total.Placeholders, s.Placeholders)
		part := slices.Clone(s.Values)
		if w != nil {
			floats.Mul(part, w.Values)
		}
		floats.Add(total.Values, part)
	}
	return total
}
