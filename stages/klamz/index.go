package klamz

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// What an index measures.
const (
	ofStock     = "stock"
	ofSurvival  = "survival"
	ofEffort    = "effort"
	ofPredators = "predators"
)

// survey is the effort as an index like any other: effort = Q F^power, where F is
// the part due to landings, and the power is 1 unless the index is nonlinear.
func (e *Effort) survey() Survey {
	s := Survey{Name: e.Name, Index: e.Index, Measures: ofEffort, CV: e.CV, Weight: e.Weight, Nonlinear: e.Nonlinear}
	if e.Predators {
		s.Measures = ofPredators
	}
	return s
}

// index is a survey whose Index is cut to the model's years and put in order. Its slices have one element for each value.
type index struct {
	Survey
	at                       []int // the year, counted from the model's first
	logValue, timing, weight []float64
	sd                       []float64 // 1 where it is estimated
	precision                []float64 // weight/sd²
	// fixedQ means that Q is simply the given value. If a prior needs the closed form of Q,
	// or the survey contributes nothing else, a penalty keeps it at the given value instead.
	fixedQ bool
	// withheld means that a diagnostic has left the index no value to fit, and so no Q.
	withheld bool

	logSD, logPower, deviations span
	effects                     []effect
	terms                       termNames
}

// termNames are the names of an index's terms in the objective.
type termNames struct{ fit, prior, held, deviations string }

func (m *model) addIndex(s Survey) {
	s.Index = within(s.Index, m.years)
	label := "[" + s.Name + "]"
	ix := index{Survey: s, terms: termNames{
		fit: "index" + label, prior: "prior[q" + label + "]", held: "held[q" + label + "]", deviations: "q_deviations" + label,
	}}
	var years []int
	for _, o := range s.Index {
		sd := 1.0
		if !s.EstimateSD {
			sd = stats.LognormalSD(*cmp.Or(s.CV, o.CV))
		}
		years = append(years, o.Year)
		ix.at = append(ix.at, o.Year-m.years[0])
		ix.logValue = append(ix.logValue, math.Log(o.Value))
		ix.timing = append(ix.timing, *cmp.Or(o.Timing, s.Timing, new(0.0)))
		ix.weight = append(ix.weight, o.Weight)
		ix.sd = append(ix.sd, sd)
		ix.precision = append(ix.precision, o.Weight/(sd*sd))
	}
	inRatio := slices.ContainsFunc(m.args.QRatios, func(r QRatio) bool { return r.Numerator == s.Name || r.Denominator == s.Name })
	ix.withheld = floats.Sum(ix.precision) == 0
	ix.fixedQ = ix.withheld || (s.Q != nil && s.Weight > 0 && s.QPrior == nil && !inRatio)

	firstParameter := len(m.parameters)
	if s.EstimateSD {
		ix.logSD = m.addLogSD("log_sd"+label, nil)
	}
	if s.Nonlinear {
		ix.logPower = m.add(minimize.Parameter{Name: "log_power" + label, Scale: 0.3, Phase: 2})
	}
	ix.effects = m.addEffects(s.Name, s.Covariates, years, false)
	if s.QCV != nil {
		ix.deviations = m.addYearly(minimize.Parameter{Name: "q_deviation" + label, Phase: 2}, years)
	}
	for i := firstParameter; i < len(m.parameters); i++ {
		m.parameters[i].Fixed = ix.withheld
	}
	m.indices = append(m.indices, ix)
}

// prediction is an index as the model sees it. Each field is a logarithm.
type prediction struct {
	q         ad.Vec
	available ad.Vec // A, before any power, covariate or deviation
	value     ad.Vec
}

// available is the log of what the index is proportional to, at each of its values.
//
//	A = s_new R e^(X_new Δ) + s_old S e^(X_old Δ)    X = G − F − M
//
// R and S are the new and the old recruits at the start of the year. Each group has its
// own selectivity s and instantaneous growth rate G. Δ is the fraction of the year
// that has passed at the survey.
func (m *model) available(ix *index, p *population) ad.Vec {
	tape := p.f.Tape()
	if ix.Measures == ofEffort || ix.Measures == ofPredators {
		return p.f.Mul(tape.Vector(m.landedShare)).Gather(ix.at).Log()
	}
	z := p.f.Add(p.m).Gather(ix.at)
	if ix.Measures == ofSurvival {
		return z.Neg()
	}
	timing := tape.Vector(ix.timing)
	group := func(amount, growth ad.Vec, selectivity float64) ad.Vec {
		if selectivity == 0 {
			return tape.Zeros(1)
		}
		return growth.Gather(ix.at).Sub(z).Mul(timing).Exp().Mul(amount.Gather(ix.at)).Scale(selectivity)
	}
	return group(p.recruits, p.growthNew, ix.Selectivity.New).Add(group(p.old, p.growthOld, ix.Selectivity.Old)).Log()
}

// predict applies the power, then the covariates and deviations, and then finds Q.
//
//	ln Q = Σ w ln(I/A′)/σ² / Σ w/σ²
//
// Q is the catchability, and A′ is A after those adjustments. I is an observed value
// of the index, with the weight w and the log-scale SD σ.
func (m *model) predict(ix *index, x ad.Vec, p *population) prediction {
	tape := x.Tape()
	available := m.available(ix, p)
	adjusted := available
	if ix.logPower.exists() {
		adjusted = adjusted.Mul(ix.logPower.of(x).Exp())
	}
	if ix.Measures == ofPredators {
		adjusted = adjusted.Add(p.stock.Gather(ix.at).Log())
	}
	adjusted = withEffects(adjusted, ix.effects, x)
	if ix.deviations.exists() {
		adjusted = adjusted.Add(centred(ix.deviations.of(x)))
	}
	var logQ ad.Vec
	if ix.fixedQ {
		logQ = tape.Scalar(math.Log(*cmp.Or(ix.Q, new(1.0))))
	} else {
		logQ = tape.Vector(ix.logValue).Sub(adjusted).Dot(tape.Vector(ix.precision)).Scale(1 / floats.Sum(ix.precision))
	}
	return prediction{q: logQ, available: available, value: adjusted.Add(logQ)}
}

// fitIndices adds each index's lognormal likelihood, and the penalty on any deviations of its Q.
func (e *evaluator) fitIndices(x ad.Vec) {
	e.predictions = e.predictions[:0]
	for i := range e.indices {
		ix := &e.indices[i]
		predicted := e.predict(ix, x, &e.population)
		e.predictions = append(e.predictions, predicted)
		residuals := x.Tape().Vector(ix.logValue).Sub(predicted.value)
		if ix.logSD.exists() {
			e.addLikelihood(ix.terms.fit, weightedNormal(residuals, ix.logSD.of(x), ix.weight).Scale(ix.Weight))
		} else {
			e.addLikelihood(ix.terms.fit, residuals.Square().Dot(x.Tape().Vector(ix.precision)).Scale(ix.Weight/2))
		}
		if ix.deviations.exists() {
			e.addPenalty(ix.terms.deviations, deviationPenalty(ix.deviations.of(x), *ix.QCV, 0))
		}
	}
}
