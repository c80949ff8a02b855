package catchatage

import (
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
)

// evaluator computes the model at given parameters, for one goroutine.
type evaluator struct {
	*density
	solver    *laplace.Solver
	objective float64
}

func (m *model) newEvaluator() *evaluator {
	d := m.newDensity()
	return &evaluator{density: d, solver: d.Solver()}
}

// at is a new evaluator, at the given parameters.
func (m *model) at(x []float64) *evaluator {
	e := m.newEvaluator()
	e.Objective(x, nil)
	return e
}

// Objective is the negative log marginal likelihood of the logged observations.
func (e *evaluator) Objective(x, grad []float64) float64 {
	e.objective = e.solver.Objective(x, grad)
	return e.objective
}

// total is a yearly quantity that sums or averages over ages.
type total struct {
	name, unit string
	log        func(s *stockYear) expr
	factor     float64 // converts the model's unit to this one
}

func (m *model) totals() []total {
	return []total{
		{"biomass", "t", func(s *stockYear) expr { return s.logSSB }, m.tonnes()},
		{"abundance", "millions", func(s *stockYear) expr { return s.logTotal }, m.millions()},
		{"recruits", "millions", func(s *stockYear) expr { return s.logN[0] }, m.millions()},
		{"f", "1/yr", func(s *stockYear) expr { return s.logFbar }, 1},
		{"total_biomass", "t", func(s *stockYear) expr { return s.logTSB }, m.tonnes()},
	}
}

// series returns the totals by year, with the standard errors that they would have if the parameters were known.
func (e *evaluator) series() (all []fit.Series) {
	for _, t := range e.totals() {
		s := fit.Series{Name: t.name, Unit: t.unit, Values: make([]float64, e.years()), StateSE: make([]float64, e.years())}
		for y := range e.stocks {
			log := t.log(&e.stocks[y])
			s.Values[y] = t.factor * math.Exp(e.solver.Value(log))
			s.StateSE[y] = s.Values[y] * math.Sqrt(e.solver.Variance(log))
		}
		all = append(all, s)
	}
	return all
}

// scalars are the parameters as a scientist reads them. A stock-recruit curve's are
// those of α S e^(−β S) or α S/(1 + β S), with recruits in millions and S in t.
func (e *evaluator) scalars() (all []fit.Scalar) {
	meanSSB := e.tonnes() * math.Exp(e.meanLogSSB)
	for _, p := range e.parameters {
		s := fit.Scalar{Name: p.String(), Value: p.natural(e.solver.Value(p.value))}
		switch {
		case p.exponent != nil:
			s.Value *= math.Exp((1 - e.solver.Value(*p.exponent)) * p.centre)
		case p.family == compensation:
			s.Name, s.Value = "beta", s.Value/meanSSB
		case p.family == curveLevel:
			c := math.Exp(e.solver.Value(e.parameter(compensation, 0).value))
			s.Name = "alpha"
			s.Value = s.Value * e.millions() / meanSSB
			if e.Recruitment == ricker {
				s.Value *= math.Exp(c)
			} else {
				s.Value *= 1 + c
			}
		}
		all = append(all, s)
	}
	return all
}

// components are each fleet's and each process's part of the joint density at the
// mode, and what the integral over the states adds to it.
func (e *evaluator) components() []fit.Component {
	var all []fit.Component
	position := map[string]int{}
	rest := e.objective
	add := func(name string, t term) {
		if _, ok := position[name]; !ok {
			position[name] = len(all)
			all = append(all, fit.Component{Name: name})
		}
		z := e.solver.Standardised(t.residual)
		value := z*z/2 + e.solver.Value(t.logSD) + math.Log(2*math.Pi)/2
		all[position[name]].Value += value
		rest -= value
	}
	for i, f := range e.Fleets {
		for k, o := range f.Observations {
			if !o.Withheld {
				add(f.Name, e.fits[i][k].term)
			}
		}
	}
	for _, p := range e.processes {
		add(p.name+" process", p.term)
	}
	return append(all, fit.Component{Name: "integral over states", Value: rest})
}

// eachIndex splits the observations into an index for each fleet and age. It visits each
// observation in that order, as the k-th of its fleet, and returns the indices without their values.
func (m *model) eachIndex(visit func(index int, fleet, k int)) (indices []fit.Index) {
	for i, f := range m.Fleets {
		byAge := make([][]int, m.ages())
		for k, o := range f.Observations {
			byAge[o.Age] = append(byAge[o.Age], k)
		}
		for a, positions := range byAge {
			if positions == nil {
				continue
			}
			index := fit.Index{Name: f.Name, Survey: f.Name, Catch: i == 0}
			if !f.OfSSB {
				index.Name = fmt.Sprintf("%s age %d", f.Name, m.FirstAge+a)
			}
			for _, k := range positions {
				visit(len(indices), i, k)
			}
			indices = append(indices, index)
		}
	}
	return indices
}

// data lists the observations with their fitted values, and lets change alter each.
func (e *evaluator) data(change func(o *fit.Observation, fleet, k int)) fit.Data {
	var lists [][]fit.Observation
	indices := e.eachIndex(func(index, i, k int) {
		if index == len(lists) {
			lists = append(lists, nil)
		}
		o := e.Fleets[i].Observations[k]
		one := fit.Observation{
			Year: e.FirstYear + o.Year, Observed: o.Value, Withheld: o.Withheld,
			Predicted: math.Exp(e.solver.Value(e.fits[i][k].logPredicted)), SD: e.sd(&e.Fleets[i], o.Age),
		}
		if change != nil {
			change(&one, i, k)
		}
		lists[index] = append(lists[index], one)
	})
	for i := range indices {
		indices[i].Observations = lists[i]
	}
	return fit.Data{Indices: indices}
}

func (e *evaluator) sd(f *fleet, age int) float64 {
	return math.Exp(e.solver.Value(e.parameter(errorSD, f.SD[age]).value))
}

// Report describes the last call of Objective.
func (e *evaluator) Report() fit.Report {
	return fit.Report{Components: e.components(), Series: e.series(), Scalars: e.scalars(), Data: e.data(nil)}
}
