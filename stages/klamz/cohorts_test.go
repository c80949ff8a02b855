package klamz

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// cohort is one year class of an explicit age-structured model. Its weight
// follows Ford's line, w′ = α + ρ w, with an α of its own.
type cohort struct{ number, weight, alpha float64 }

// world is a simulated stock that shares no code with the model.
type world struct {
	rho     float64
	j, m, f []float64
	// recruit gives the biomass of year t's recruits. It may read the years before t.
	recruit func(w *world, t int) float64

	recruits, old, growthNew, growthOld, catch, unfished []float64
	earlier                                              float64 // what the first year's old recruits weighed a year before
}

const firstYear = 1981

// live follows every cohort, after 150 years at the first year's rates and the given recruitment.
func (w *world) live(past float64) *world {
	var cohorts []cohort
	for t := -150; t < len(w.f); t++ {
		now, recruits := max(t, 0), past
		if t >= 0 {
			recruits = w.recruit(w, t)
		}
		const weight = 7.0 // at recruitment; it cancels
		cohorts = append(cohorts, cohort{recruits / weight, weight, weight * (1 - w.rho*w.j[now])})

		var old, grownOld, grownNew float64
		survival := math.Exp(-w.f[now] - w.m[now])
		for i := range cohorts {
			c := &cohorts[i]
			grown := c.alpha + w.rho*c.weight
			if i < len(cohorts)-1 {
				old, grownOld = old+c.number*c.weight, grownOld+c.number*grown
			} else {
				grownNew = c.number * grown
			}
			c.number, c.weight = c.number*survival, grown
		}
		if t < 0 {
			w.earlier = (old + recruits) * survival
			continue
		}
		gNew, gOld := math.Log(grownNew/recruits), math.Log(grownOld/old)
		w.recruits = append(w.recruits, recruits)
		w.old = append(w.old, old)
		w.growthNew = append(w.growthNew, gNew)
		w.growthOld = append(w.growthOld, gOld)
		w.unfished = append(w.unfished, (grownOld+grownNew)*math.Exp(-w.m[t]))
		w.catch = append(w.catch, w.f[t]*w.stock(t)*simpson(func(s float64) float64 {
			return math.Exp(s * ((recruits*gNew+old*gOld)/w.stock(t) - w.f[t] - w.m[t]))
		}))
	}
	return w
}

func (w *world) stock(t int) float64 { return w.recruits[t] + w.old[t] }

// simpson integrates over [0, 1].
func simpson(f func(float64) float64) float64 {
	const steps = 400
	sum := 0.0
	for i := range steps {
		a, b := float64(i)/steps, float64(i+1)/steps
		sum += (f(a) + 4*f((a+b)/2) + f(b)) / 6 / steps
	}
	return sum
}

// available is what a survey can catch, part of the way through a year.
func (w *world) available(t int, s Shares, timing float64) float64 {
	z := w.f[t] + w.m[t]
	return s.New*w.recruits[t]*math.Exp(timing*(w.growthNew[t]-z)) + s.Old*w.old[t]*math.Exp(timing*(w.growthOld[t]-z))
}

// fishedDown is 30 years in which F rises and falls, which lets the catch give the scale.
func fishedDown(recruit func(w *world, t int) float64) *world {
	const years = 30
	w := &world{rho: 0.8, j: slices.Repeat([]float64{0.6}, years), m: slices.Repeat([]float64{0.2}, years), recruit: recruit}
	for t := range years {
		w.f = append(w.f, 0.03+0.5*math.Pow(math.Sin(math.Pi*float64(t)/years), 2))
	}
	return w
}

func wavy(_ *world, t int) float64 { return 1000 * math.Exp(0.5*math.Sin(float64(t*t))) }

// series makes an index from a function of the year, with lognormal errors if random is set.
func (w *world) series(cv float64, random *rand.Rand, value func(t int) float64) []Observation {
	var index []Observation
	for t := range w.f {
		o := Observation{Year: firstYear + t, Value: value(t), CV: &cv, Weight: 1}
		if random != nil {
			o.Value *= math.Exp(stats.LognormalSD(cv) * random.NormFloat64())
		}
		index = append(index, o)
	}
	return index
}

func (w *world) survey(name string, selectivity Shares, q, cv float64, random *rand.Rand) Survey {
	s := schema.Defaults[Survey]()
	s.Name = name
	s.Selectivity = selectivity
	s.Timing = new(0.5)
	s.Index = w.series(cv, random, func(t int) float64 { return q * w.available(t, selectivity, 0.5) })
	return s
}

func values(f func(t int) float64, years int) []Value {
	rows := make([]Value, years)
	for t := range rows {
		rows[t] = Value{Year: firstYear + t, Value: f(t)}
	}
	return rows
}

// args fits the world with free recruitment, to a survey of each group.
func (w *world) args(cv float64, random *rand.Rand) Args {
	a := schema.Defaults[Args]()
	a.NaturalMortality, a.Recruitment.Model = w.m[0], free
	a.Growth = &Growth{Rho: w.rho, YearlyJ: values(func(t int) float64 { return w.j[t] }, len(w.f))}
	for t := range w.f {
		a.Catch = append(a.Catch, Catch{Year: firstYear + t, Landings: new(w.catch[t]), Weight: 1})
	}
	a.Surveys = []Survey{w.survey("new", Shares{New: 1}, 0.1, cv, random), w.survey("old", Shares{Old: 1}, 0.3, cv, random)}
	return a
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		tb.Errorf("%s is %.12g, but should be %.12g to a relative %g", what, got, want, tolerance)
	}
}

func starts(m *model) []float64 {
	x := make([]float64, len(m.parameters))
	for i, p := range m.parameters {
		x[i] = p.Start
	}
	return x
}

// estimate finds a name among the estimates or the parameters.
func estimate(tb testing.TB, r Result, name string) Estimate {
	tb.Helper()
	all := slices.Clone(r.Estimates)
	for _, p := range r.Parameters {
		all = append(all, p.Estimate)
	}
	i := slices.IndexFunc(all, func(e Estimate) bool { return e.Name == name })
	if i < 0 {
		tb.Fatalf("there is no estimate of %s", name)
	}
	return all[i]
}
