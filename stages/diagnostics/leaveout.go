package diagnostics

import (
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// wholeStock is a fit, or the fits of a combined model, whose observations are left out in turn.
type wholeStock struct {
	units       []stockUnit
	combine     func([][]fit.Series) []fit.Series
	first, last int
	amount      string // biomass, or abundance in a model of numbers
	base        final
}

type stockUnit struct {
	*fitted
	name string
	data fit.Resampleable
}

// final is the last year's amount and F. What the model lacks is zero.
type final [2]float64

func openStock(env *pipeline.Env, published pipeline.Model) (*wholeStock, error) {
	opened, err := openModel(env.Context(), fit.Influence, published)
	if err != nil {
		return nil, err
	}
	whole, combined := opened.(fit.Combined)
	if !combined {
		whole = fit.Combined{Names: []string{""}, Units: []fit.Model{opened}, Combine: func(units [][]fit.Series) []fit.Series { return units[0] }}
	}
	s := &wholeStock{combine: whole.Combine, amount: "biomass"}
	s.first, s.last = whole.Years()
	for i, model := range whole.Units {
		likelihood, ok := model.(fit.Likelihood)
		if !ok {
			return nil, pipeline.Invalidf("model", "Model has no single objective", influenceNeedsObjective, published.Kind)
		}
		unit := stockUnit{name: whole.Names[i]}
		if unit.data, err = ability[fit.Resampleable](likelihood, "leave an observation out"); err != nil {
			return nil, err
		}
		if unit.fitted, err = (method{}).fit(env.Context(), likelihood); err != nil {
			return nil, err
		}
		if unit.result.Covariance == nil {
			return nil, pipeline.Failf("Fit has no covariance", "%s Mend the fit first.", unit.result.Verdict)
		}
		s.units = append(s.units, unit)
	}
	if s.base = s.final(-1, nil); s.base[0] == 0 {
		s.amount = "abundance"
		s.base = s.final(-1, nil)
	}
	return s, nil
}

// final is the stock's last year, with other series for one unit.
func (s *wholeStock) final(changed int, series []fit.Series) (f final) {
	units := make([][]fit.Series, len(s.units))
	for i, unit := range s.units {
		if units[i] = unit.Series; i == changed {
			units[i] = series
		}
		own, _ := unit.model.Years()
		units[i] = cut(units[i], s.first-own, s.last-own+1)
	}
	whole := s.combine(units)
	for q, name := range []string{s.amount, "f"} {
		if found := fit.Find(whole, name); found != nil {
			f[q] = found.Values[s.last-s.first]
		}
	}
	return f
}

// point is one observation: of an index, or a composition if index is negative.
type point struct{ unit, index, at int }

// points lists the observations that the fits use.
func (s *wholeStock) points() (points []point) {
	for u, unit := range s.units {
		for i, index := range unit.Indices {
			for k, o := range index.Observations {
				if !o.Withheld {
					points = append(points, point{u, i, k})
				}
			}
		}
		for k, c := range unit.Compositions {
			if !c.Withheld {
				points = append(points, point{u, -1, k})
			}
		}
	}
	return points
}

func (u stockUnit) without(p point) fit.Likelihood {
	data := u.Clone()
	if p.index < 0 {
		data.Compositions[p.at].Withheld = true
	} else {
		data.Indices[p.index].Observations[p.at].Withheld = true
	}
	return u.data.WithData(data)
}

func (u stockUnit) describe(p point) InfluentialObservation {
	if p.index < 0 {
		c := u.Compositions[p.at]
		return InfluentialObservation{Type: "composition", Series: words.Join(": ", u.name, c.Name), Year: c.Year}
	}
	index := u.Indices[p.index]
	o := index.Observations[p.at]
	row := InfluentialObservation{Type: "index", Series: words.Join(": ", u.name, index.Name), Year: o.Year}
	if r := standardised(index, o); number.IsFinite(r) {
		row.Residual = &r
	}
	if index.Catch {
		row.Type = "catch"
	}
	return row
}

// screen estimates the changes without a refit.
func (s *wholeStock) screen(p point) InfluentialObservation {
	unit := s.units[p.unit]
	row := unit.describe(p)
	report, trouble := stepWithout(unit.fitted, unit.without(p).Evaluator())
	if row.Note = trouble; trouble == "" {
		f := s.final(p.unit, report.Series)
		row.BiomassScreened, row.FScreened = relative(f[0], s.base[0]), relative(f[1], s.base[1])
		row.BiomassChange, row.FChange = row.BiomassScreened, row.FScreened
	}
	return row
}
