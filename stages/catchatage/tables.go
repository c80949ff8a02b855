package catchatage

import (
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
)

// Each year has these logs, which get standard errors: its five totals, its catch, and then
// N by age and F by age. The constants are positions in that list.
const (
	catchLog = 5
	ageLogs  = 6
)

// log returns the i-th of the year's logs.
func (s *stockYear) log(totals []total, i int) expr {
	switch {
	case i < catchLog:
		return totals[i].log(s)
	case i == catchLog:
		return s.logCatch
	case i < ageLogs+len(s.logN):
		return s.logN[i-ageLogs]
	}
	return s.logF[i-ageLogs-len(s.logN)]
}

func (m *model) logsInYear() int { return ageLogs + 2*m.ages() }

// derived lists the logs of each year, and then the natural parameters.
func (e *evaluator) derived([]float64) []float64 {
	values := make([]float64, 0, e.years()*e.logsInYear()+len(e.parameters))
	totals := e.totals()
	for y := range e.stocks {
		for i := range e.logsInYear() {
			values = append(values, e.solver.Value(e.stocks[y].log(totals, i)))
		}
	}
	for _, s := range e.scalars() {
		values = append(values, s.Value)
	}
	return values
}

// estimate is factor × e^log for the i-th log of a year. Its standard error adds
// the variance at known parameters to that which the parameters cause.
func (s *solution) estimate(totals []total, y, i int, factor float64) (float64, *float64) {
	at := y*s.logsInYear() + i
	value := factor * math.Exp(s.result.Derived[at])
	if s.result.DerivedSE == nil {
		return value, nil
	}
	stateSE := math.Sqrt(s.solver.Variance(s.stocks[y].log(totals, i)))
	return value, new(value * math.Hypot(s.result.DerivedSE[at], stateSE))
}

func (s *solution) yearRows() []Year {
	rows, totals := make([]Year, s.years()), s.totals()
	for y := range rows {
		r := &rows[y]
		total := func(i int) (float64, *float64) { return s.estimate(totals, y, i, totals[i].factor) }
		r.Year = s.FirstYear + y
		r.Biomass, r.BiomassSE = total(0)
		r.Abundance, r.AbundanceSE = total(1)
		r.Recruits, r.RecruitsSE = total(2)
		r.F, r.FSE = total(3)
		r.TotalBiomass, r.TotalBiomassSE = total(4)
		if s.stocks[y].hasCatch {
			r.Catch = new(float64)
			*r.Catch, r.CatchSE = s.estimate(totals, y, catchLog, s.tonnes())
		}
	}
	for _, o := range s.Fleets[0].Observations {
		if r := &rows[o.Year]; r.Catch != nil {
			if r.ReportedCatch == nil {
				r.ReportedCatch = new(float64)
			}
			*r.ReportedCatch += s.tonnes() * o.Value * s.Biology[o.Year].Caught[o.Age]
		}
	}
	return rows
}

func (s *solution) ageRows() (rows []AtAge) {
	for y := range s.years() {
		for a := range s.ages() {
			r := AtAge{Year: s.FirstYear + y, Age: s.FirstAge + a}
			r.Number, r.NumberSE = s.estimate(nil, y, ageLogs+a, s.millions())
			if s.FState[a] != none {
				r.F, r.FSE = s.estimate(nil, y, ageLogs+s.ages()+a, 1)
			}
			rows = append(rows, r)
		}
	}
	return rows
}

func (s *solution) parameterRows() (rows []Parameter) {
	for i, natural := range s.scalars() {
		r := Parameter{Name: s.result.Names[i], Estimate: s.result.X[i], Natural: natural.Name, Value: natural.Value}
		if s.result.SE != nil {
			r.SE = &s.result.SE[i]
			r.ValueSE = &s.result.DerivedSE[s.years()*s.logsInYear()+i]
		}
		rows = append(rows, r)
	}
	return rows
}

func (s *solution) fittedRows() (rows []Fitted) {
	ahead := s.solver.OneStepAhead()
	s.eachIndex(func(_, i, k int) {
		f, o, fit := &s.Fleets[i], s.Fleets[i].Observations[k], s.fits[i][k]
		r := Fitted{Fleet: f.Name, Year: s.FirstYear + o.Year, Series: "SSB", Observed: o.Value, Predicted: math.Exp(s.solver.Value(fit.logPredicted)), SD: s.sd(f, o.Age)}
		r.Residual = math.Log(r.Observed/r.Predicted) / r.SD
		if !f.OfSSB {
			r.Age = new(s.FirstAge + o.Age)
			r.Series = fmt.Sprint("age ", *r.Age)
		}
		r.OneStep = oneStepResidual(ahead[fit.residual])
		rows = append(rows, r)
	})
	return rows
}

// oneStepResidual is nil for an observation that nothing earlier predicts.
func oneStepResidual(e laplace.Innovation) *float64 {
	if math.IsNaN(e.Z) {
		return nil
	}
	return &e.Z
}

func (s *solution) summary() Summary {
	v := s.result.Verdict
	r := Summary{
		Objective: s.result.Objective, AIC: 2*s.result.Objective + 2*float64(v.Estimated), Parameters: v.Estimated, States: s.years() * (s.ages() + len(s.stateAges)),
		Converged: s.converged, MaxGradient: v.MaxGradient, LastCatchYear: s.FirstYear + s.lastCatch(),
		FirstAge: s.FirstAge, LastAge: s.FirstAge + s.ages() - 1, FbarFirst: s.FirstAge + s.Fbar[0], FbarLast: s.FirstAge + s.Fbar[1],
	}
	r.FirstYear, r.LastYear = s.Years()
	for _, f := range s.Fleets {
		r.Observations += len(f.Observations)
	}
	return r
}

// lastCatch is the last year in which a catch is observed.
func (m *model) lastCatch() int {
	caught := m.Fleets[0].Observations
	return caught[len(caught)-1].Year
}

// evidence gives the review each fleet's one-step-ahead residuals.
func (s *solution) evidence(result Result) fit.Evidence {
	e := fit.Evidence{
		FirstYear: s.FirstYear, Series: s.series(), Estimates: s.estimates(),
		ScaleAdvice: "It comes from the catch, where F is not small beside natural mortality. Check the catch scales, and let more ages share an F or a catchability.",
	}
	if s.result.SE != nil {
		for _, y := range result.Years {
			e.Series[0].SE = append(e.Series[0].SE, *y.BiomassSE)
		}
	}
	adults := fit.Series{Name: settingM} // M at the last age of Fbar
	for _, b := range s.Biology {
		adults.Values = append(adults.Values, b.M[s.Fbar[1]])
	}
	e.Series = append(e.Series, adults)
	ahead := s.solver.OneStepAhead()
	for i, f := range s.Fleets {
		r := fit.Residuals{Name: f.Name, EstimatedSD: true}
		if i == 0 {
			r.Role = fit.OfCatch
		}
		for k, o := range f.Observations {
			if z := oneStepResidual(ahead[s.fits[i][k].residual]); z != nil {
				p := fit.Residual{Year: s.FirstYear + o.Year, Z: *z}
				if !f.OfSSB {
					p.Part = fmt.Sprint("age ", s.FirstAge+o.Age)
				}
				r.Points = append(r.Points, p)
			}
		}
		e.Residuals = append(e.Residuals, r)
	}
	return e
}
