package klamz

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

// Data without error leave every residual at zero, whatever its SD or weight. Here
// the data have errors and the priors disagree with them, and each term of the
// objective is worked out from the result's tables by its formula in appendix A4.
func TestTermsEqualTheAppendix(t *testing.T) {
	w, random := fishedDown(wavy).live(1000), pipeline.Stream(1, 0)
	a := w.args(0.2, random)
	for i := range a.Catch {
		a.Catch[i].Landings = new(w.catch[i] / 1.25)
		a.Catch[i].DiscardRatio = new(0.25)
		a.Catch[i].Weight = 1 + float64(i%2)
	}
	a.CatchCV, a.ReferenceYear = new(0.1), new(1999)
	a.Mortality.Estimate, a.Mortality.Prior = true, &MPrior{Median: 0.25, CV: 0.1}
	a.Initial.GrowthYears = 2
	a.Initial.GrowthSD = new(0.1)
	a.Initial.PristineWeight = 3
	a.Recruitment = Recruitment{
		Model: ricker, Lag: new(2), SD: new(0.5), ConstrainEarly: true, Weight: 2, YearWeights: []Value{{Year: 1990, Value: 0.25}},
	}
	a.Surveys[0].Weight = 0.5
	a.Surveys[0].Index[3].Weight = 4
	a.Surveys[0].Index[5].Timing = new(0.9)
	a.Surveys[1].QPrior = &QPrior{Distribution: "lognormal", Mean: 0.4, CV: 0.3}
	a.QRatios = []QRatio{{"new", "old", 0.5, 0.25}}
	a.Efforts = []Effort{{Name: "days", Weight: 3, Index: w.series(0.3, random, func(t int) float64 { return 500 * w.f[t] })}}
	a.Production = &Production{"fox", 500, 0.5}
	a.Limits = &Limits{F: 0.4, Exploitation: 0.3, Weight: 10}
	r := fitted(t, a)

	value := func(name string) float64 { return estimate(t, r, name).Value }
	sd := func(cv float64) float64 { return math.Sqrt(math.Log(1 + cv*cv)) }
	half := func(residual, sd float64) float64 { return residual * residual / (2 * sd * sd) }
	want := map[string]float64{
		"prior[m]":             half(math.Log(value("mean_m")/0.25), sd(0.1)),
		"prior[q[old]]":        half(math.Log(value("q[old]")/0.4)+sd(0.3)*sd(0.3)/2, sd(0.3)),
		"prior[q[new]/q[old]]": half(math.Log(value("q[new]")/value("q[old]")/0.5), sd(0.25)),
		"pristine":             3 * math.Pow(math.Log(value("pristine_stock")/value("previous_stock")), 2),
	}
	for i, y := range r.Years {
		z, recruits, old := y.F+y.M, a.Surveys[0].Index[i], a.Surveys[1].Index[i]
		timing, yearWeight := 0.5, 1.0
		if recruits.Timing != nil {
			timing = *recruits.Timing
		}
		if y.Year == 1990 {
			yearWeight = 0.25
		}
		want["index[new]"] += 0.5 * recruits.Weight * half(math.Log(recruits.Value/(value("q[new]")*y.Recruits))-(y.GrowthNew-z)*timing, sd(0.2))
		want["index[old]"] += half(math.Log(old.Value/(value("q[old]")*y.Old))-(y.GrowthOld-z)*0.5, sd(0.2))
		want["index[days]"] += 3 * half(math.Log(a.Efforts[0].Index[i].Value/(value("q[days]")*y.F/1.25)), sd(0.3))
		want["catch"] += a.Catch[i].Weight * half(y.Catch-w.catch[i], 0.1*y.Catch)
		want["limits"] += 10 * (half(max(y.F-0.4, 0), 1) + half(max(y.Catch / *y.Biomass - 0.3, 0), 1))

		spawners := r.Years[max(i-2, 0)].Spawners
		expected := value("recruit_a") * spawners * math.Exp(-value("recruit_b")*spawners)
		want["recruitment"] += 2 * yearWeight * (math.Log(0.5) + half(math.Log(y.Recruits/expected), 0.5))
		if i < 2 {
			want["initial_growth"] += half(math.Log(y.GrowthOld/r.Years[2].GrowthOld), 0.1)
		}
		if depletion := *y.Biomass / value("k"); y.Production != nil {
			want["production"] += 0.5 * half(*y.Production+math.E*value("msy")*depletion*math.Log(depletion), 500)
		}
	}
	total := 0.0
	for _, c := range r.Likelihood[:len(r.Likelihood)-1] {
		total += c.Value
		if c.Value == 0 {
			t.Errorf("%s is not in play", c.Component)
		}
		near(t, c.Component, c.Value, want[c.Component], 1e-8)
	}
	if len(r.Likelihood) != len(want)+1 {
		t.Errorf("the terms are %v, but should be %v and their total", r.Likelihood, want)
	}
	near(t, "total", r.Likelihood[len(r.Likelihood)-1].Value, total, 1e-10)
	near(t, "recent over reference", value("recent_over_reference"), (*r.Years[27].Biomass+*r.Years[28].Biomass+*r.Years[29].Biomass)/3 / *r.Years[18].Biomass, 1e-12)
}
