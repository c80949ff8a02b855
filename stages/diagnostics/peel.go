package diagnostics

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// peel is the yearly estimates of any kind of model, fitted to all its data or to a part.
type peel struct {
	Outcome outcome
	Series  []fit.Series
	// LostAnchors names the surveys that set the full model's scale, if none of them remains.
	LostAnchors []string
}

// warmStart is a model's fit or, for a combined model, those of its units.
type warmStart struct {
	result *minimize.Result
	units  []*warmStart
}

// estimateThrough fits the model with an earlier last year. It does not fit one that has lost its scale.
func estimateThrough(env *pipeline.Env, model fit.Model, lastYear int, from *warmStart) (peel, error) {
	shorter, err := model.Through(env.Context(), lastYear)
	if err != nil {
		o, err := outcomeOf(err)
		return peel{Outcome: o}, err
	}
	if lost := lostAnchors(model, shorter); lost != nil {
		return peel{LostAnchors: lost}, nil
	}
	p, _, err := estimate(env, shorter, from)
	return p, err
}

// lostAnchors names the surveys that set a model's scale, or a unit's, if its peel keeps none.
func lostAnchors(full, peeled fit.Model) (lost []string) {
	if whole, ok := full.(fit.Combined); ok {
		shorter, _ := peeled.(fit.Combined)
		for i, unit := range shorter.Units {
			for _, name := range lostAnchors(whole.Units[i], unit) {
				lost = append(lost, name+" in "+whole.Names[i])
			}
		}
		return lost
	}
	before, fullIsAnchored := full.(fit.Anchored)
	after, peelIsAnchored := peeled.(fit.Anchored)
	if !fullIsAnchored || !peelIsAnchored || after.Anchors() != nil {
		return nil
	}
	for _, name := range before.Anchors() {
		lost = append(lost, strconv.Quote(name))
	}
	return lost
}

// estimate fits a model, from a warm start if that is not nil. It also returns a warm start for later fits.
func estimate(env *pipeline.Env, model fit.Model, from *warmStart) (peel, *warmStart, error) {
	if from == nil {
		from = new(warmStart)
	}
	switch m := model.(type) {
	case fit.Combined:
		return estimateUnits(env, m, from.units)
	case fit.Likelihood:
		f, o, err := method{from: from.result}.try(env.Context(), m)
		if f == nil {
			return peel{Outcome: o}, nil, err
		}
		return peel{Outcome: o, Series: f.Series}, &warmStart{result: f.result}, err
	case fit.Sampled:
		// Its own environment keeps each peel's remarks out of the stage's.
		own := pipeline.NewEnv(env.Context(), pipeline.Host{})
		series, err := m.Estimate(own)
		if err != nil {
			o, err := outcomeOf(err)
			return peel{Outcome: o}, nil, err
		}
		o := outcome{Trouble: oneLine(strings.Join(own.Remarks().Flags, " ")), Usable: true}
		return peel{Outcome: o, Series: series}, nil, nil
	}
	return peel{}, nil, fmt.Errorf("a %T has no way to be fitted", model)
}

// estimateUnits fits each unit, and combines them over the years that they share.
func estimateUnits(env *pipeline.Env, c fit.Combined, from []*warmStart) (peel, *warmStart, error) {
	if from == nil {
		from = make([]*warmStart, len(c.Units))
	}
	first, last := c.Years()
	whole := peel{Outcome: outcome{Usable: true}}
	starts := new(warmStart)
	var units [][]fit.Series
	for i, unit := range c.Units {
		p, start, err := estimate(env, unit, from[i])
		if err != nil {
			return whole, nil, err
		}
		if p.Outcome.Trouble != "" {
			whole.Outcome = outcome{Trouble: "In " + c.Names[i] + ": " + p.Outcome.Trouble, Usable: p.Outcome.Usable}
		}
		if !p.Outcome.Usable {
			return whole, nil, nil
		}
		unitFirst, _ := unit.Years()
		units = append(units, cutYears(p.Series, first-unitFirst, last-unitFirst+1))
		starts.units = append(starts.units, start)
	}
	whole.Series = c.Combine(units)
	return whole, starts, nil
}

// cutYears keeps the positions [from, to) of each series.
func cutYears(series []fit.Series, from, to int) []fit.Series {
	series = slices.Clone(series)
	for i := range series {
		s := &series[i]
		s.Placeholders = max(s.Placeholders-from, 0)
		s.Values = s.Values[from:to]
		if s.SE != nil {
			s.SE = s.SE[from:to]
		}
	}
	return series
}
