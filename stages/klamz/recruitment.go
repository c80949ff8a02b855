package klamz

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// recruitment contains the positions of the recruitment model's parameters, and how the model applies to each year.
type recruitment struct {
	logMean, step, logA, logB, logSD span
	stepped                          []float64 // 1 in the years whose expectation has the step
	weight                           []float64 // 0 in the years that the model does not predict
	parent                           []int     // the year that each recruitment is predicted from
}

// addRecruitment adds the parameters. They start where the given spawners produce the given recruits.
func (m *model) addRecruitment(recruits, spawners float64) {
	a, r := &m.args.Recruitment, &m.recruitment
	lag := 0
	switch a.Model {
	case free:
		return
	case aboutMean:
		r.logMean = m.addLog("log_mean_recruits", recruits, nil, 1)
	case randomWalk:
		lag = 1
	case bevertonHolt:
		r.logA = m.addLog("log_recruit_a", 1.5*recruits, a.A, 1)
		r.logB = m.addLog("log_recruit_b", spawners/2, a.B, 2)
		lag = *a.Lag
	case ricker:
		r.logA = m.addLog("log_recruit_a", math.E*recruits/spawners, a.A, 1)
		r.logB = m.addLog("log_recruit_b", 1/spawners, a.B, 2)
		lag = *a.Lag
	}
	r.logSD = m.addLogSD("log_recruit_sd", a.SD)
	if a.ChangeYear != nil {
		r.step = m.add(minimize.Parameter{Name: "recruit_step"})
	}

	r.stepped, r.weight = make([]float64, len(m.years)), make([]float64, len(m.years))
	for t, year := range m.years {
		r.parent = append(r.parent, max(t-lag, 0))
		if t >= lag || a.ConstrainEarly {
			r.weight[t] = a.Weight
		}
		if v, found := find(a.YearWeights, year); found {
			r.weight[t] *= v.Value
		}
		// A random walk carries its step forward by itself.
		if a.ChangeYear != nil && (year == *a.ChangeYear || (year > *a.ChangeYear && a.Model == aboutMean)) {
			r.stepped[t] = 1
		}
	}
}

// expectedRecruits is E[ln R] in each year.
func (m *model) expectedRecruits(x ad.Vec, p *population) ad.Vec {
	r, name := &m.recruitment, m.args.Recruitment.Model
	var expected ad.Vec
	switch name {
	case aboutMean:
		expected = x.Tape().Zeros(len(m.years)).Add(r.logMean.of(x))
	case randomWalk:
		expected = m.logRecruits.of(x).Gather(r.parent)
	default:
		spawners := p.spawners(m.args.Maturity).Gather(r.parent)
		expected = spawners.Map2(r.logB.of(x).Exp(), curve(name)).Add(r.logA.of(x))
	}
	if r.step.exists() {
		expected = expected.Add(x.Tape().Vector(r.stepped).Mul(r.step.of(x)))
	}
	return expected
}

// curve is ln(R/a) for spawners T, with its derivatives.
//
//	Beverton-Holt  R = a T/(b + T)    Ricker  R = a T e^−bT
//
// R is the expected recruits. In Beverton-Holt, a is their upper limit and b is the
// spawners that give half of it. In Ricker, a is the recruits per spawner in a very
// small stock, and R is highest at T = 1/b.
func curve(name string) func(spawners, b float64) (y, dSpawners, dB float64) {
	if name == ricker {
		return func(t, b float64) (float64, float64, float64) { return math.Log(t) - b*t, 1/t - b, -t }
	}
	return func(t, b float64) (float64, float64, float64) { return -math.Log1p(b / t), 1/t - 1/(b+t), -1 / (b + t) }
}

// weightedNormal is the negative log-likelihood, without its constant, of normal
// residuals r with weights w. Their SD σ may be a parameter.
//
//	Σ w (ln σ + ½ (r/σ)²)
func weightedNormal(residuals, logSD ad.Vec, weight []float64) ad.Vec {
	return residuals.Mul(logSD.Neg().Exp()).Square().Scale(0.5).Add(logSD).Dot(residuals.Tape().Vector(weight))
}

func (e *evaluator) penaliseRecruitment(x ad.Vec) {
	if r := &e.recruitment; r.logSD.exists() {
		e.expected = e.expectedRecruits(x, &e.population)
		e.addPenalty("recruitment", weightedNormal(e.logRecruits.of(x).Sub(e.expected), r.logSD.of(x), r.weight))
	}
}
