package diagnostics

import (
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// wholeStock is a fit, or the fits of a combined model, whose observations are left out in turn.
type wholeStock struct {
	units       []stockUnit
	combine     func([][]fit.Series) []fit.Series
	first, last int      // the years that the units share
	amountName  string   // biomass, or abundance in a model of numbers
	base        lastYear // with all the observations
}

// stockUnit is one fit. Its name is empty unless the model is combined.
type stockUnit struct {
	*fitted
	name         string
	resampleable fit.Resampleable
}

// lastYear is the stock in its last year. A quantity that the model lacks is zero.
type lastYear struct{ Amount, F float64 }

// changesFrom returns the relative changes in the amount and in F.
func (y lastYear) changesFrom(base lastYear) (amount, f *float64) {
	return relativeChange(y.Amount, base.Amount), relativeChange(y.F, base.F)
}

// openStock fits each unit of a model. A single model is taken as a stock of one unit.
func openStock(env *pipeline.Env, published pipeline.Model) (*wholeStock, error) {
	opened, err := openModel(env.Context(), fit.Influence, published)
	if err != nil {
		return nil, err
	}
	whole, combined := opened.(fit.Combined)
	if !combined {
		whole = fit.Combined{Names: []string{""}, Units: []fit.Model{opened}, Combine: func(units [][]fit.Series) []fit.Series { return units[0] }}
	}
	s := &wholeStock{combine: whole.Combine, amountName: "biomass"}
	s.first, s.last = whole.Years()
	for i, model := range whole.Units {
		likelihood, ok := model.(fit.Likelihood)
		if !ok {
			return nil, unsupported.Invalidf("model", influenceNeedsObjective, published.Kind)
		}
		unit, err := fitUnit(env, whole.Names[i], likelihood)
		if err != nil {
			return nil, err
		}
		s.units = append(s.units, unit)
	}
	s.base = s.lastYearWith(noUnit, nil)
	if s.base.Amount == 0 {
		s.amountName = "abundance"
		s.base = s.lastYearWith(noUnit, nil)
	}
	return s, nil
}

func fitUnit(env *pipeline.Env, name string, model fit.Likelihood) (stockUnit, error) {
	resampleable, err := requireAbility[fit.Resampleable](model, "leave an observation out")
	if err != nil {
		return stockUnit{}, err
	}
	base, err := method{}.fit(env.Context(), model)
	if err != nil {
		return stockUnit{}, err
	}
	if base.result.Covariance == nil {
		return stockUnit{}, codes.NoCovariance.Failf("influence needs the covariance of the fit, which has none. %s\nChange the fit until it has standard errors.", base.result.Verdict)
	}
	return stockUnit{fitted: base, name: name, resampleable: resampleable}, nil
}

// noUnit tells [wholeStock.lastYearWith] to change none.
const noUnit = -1

// lastYearWith combines the units, with other series in place of one unit's.
func (s *wholeStock) lastYearWith(changedUnit int, changed []fit.Series) lastYear {
	units := make([][]fit.Series, len(s.units))
	for i, unit := range s.units {
		series := unit.Series
		if i == changedUnit {
			series = changed
		}
		unitFirst, _ := unit.model.Years()
		units[i] = cutYears(series, s.first-unitFirst, s.last-unitFirst+1)
	}
	whole := s.combine(units)
	lastValue := func(name string) float64 {
		if found := fit.Find(whole, name); found != nil {
			return found.Values[s.last-s.first]
		}
		return 0
	}
	return lastYear{Amount: lastValue(s.amountName), F: lastValue("f")}
}

// point locates one observation.
type point struct {
	unit     int
	index    int // among the unit's indices, or ofComposition
	position int // among that index's observations, or among the compositions
}

const ofComposition = -1

// points lists the observations that the fits use.
func (s *wholeStock) points() (points []point) {
	for u, unit := range s.units {
		for i, index := range unit.Indices {
			for k, o := range index.Observations {
				if !o.Withheld {
					points = append(points, point{unit: u, index: i, position: k})
				}
			}
		}
		for k, c := range unit.Compositions {
			if !c.Withheld {
				points = append(points, point{unit: u, index: ofComposition, position: k})
			}
		}
	}
	return points
}

// without returns the unit's model with one observation withheld.
func (u stockUnit) without(p point) fit.Likelihood {
	data := u.Clone()
	if p.index == ofComposition {
		data.Compositions[p.position].Withheld = true
	} else {
		data.Indices[p.index].Observations[p.position].Withheld = true
	}
	return u.resampleable.WithData(data)
}

// describe starts an observation's row.
func (u stockUnit) describe(p point) InfluentialObservation {
	if p.index == ofComposition {
		c := u.Compositions[p.position]
		return InfluentialObservation{Type: "composition", Series: words.Join(": ", u.name, c.Name), Year: c.Year}
	}
	index := u.Indices[p.index]
	o := index.Observations[p.position]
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
	if trouble != "" {
		row.Note = trouble
		return row
	}
	row.BiomassScreened, row.FScreened = s.lastYearWith(p.unit, report.Series).changesFrom(s.base)
	row.BiomassChange, row.FChange = row.BiomassScreened, row.FScreened
	return row
}
