package diagnostics

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Profile is the kind that refits a model with one number held at each of several values.
var Profile = pipeline.Define(pipeline.Spec{
	Name:       "profile",
	CheckModel: supportCheck(fit.Profile),
	Doc: "Profiles the likelihood, by component, over a parameter, a fixed argument such as natural mortality, or a survey's catchability. " +
		"The model is refitted with that number held at each value.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{{
		Name: "profile", Title: "Likelihood profile", Section: section, Rank: 71, Split: "over", XLabel: "Value held", YLabel: "Rise in negative log-likelihood",
		Caption: "The total objective and each component against the value held, each less its own minimum. Components with minima far apart disagree. " +
			"The total is under the line at 1.92 within a 95% interval.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "components", X: "value", Y: "rise", Group: "component"},
			intervalLine,
		},
	}},
}, profile)

// ProfileArgs are the arguments of a profile stage.
type ProfileArgs struct {
	Subject
	Over      string    `arg:"over" doc:"What to hold: a parameter as the fit's table names it, or a setting of the model such as natural_mortality or q[dredge]."`
	Values    []float64 `arg:"values" doc:"The values to hold it at; from 3 to 1,000."`
	Priors    bool      `arg:"priors" default:"true" doc:"Keep the priors on catchability. Set it to false to see what the data alone say of a survey's q."`
	WarmStart bool      `arg:"warm_start" default:"true" doc:"Start each refit from the base fit, which is faster. If false, each starts as a plain run does."`
	Limit
}

// Check reports too few or too many values, or one given twice.
func (a *ProfileArgs) Check() error {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(a.Values))))
	if distinct < max(len(a.Values), 3) {
		return finding.OutOfRange.Invalidf("values", "There are %d values, of which %d are distinct.\nGive at least three values, and each only once.", len(a.Values), distinct)
	}
	return capacity.Count("values", len(a.Values), 1000, "values")
}

// ProfileResult is what a profile stage gives.
type ProfileResult struct {
	Best       []ProfileBest      `out:"best" doc:"The profile's minimum and its 95% interval, in one row."`
	Points     []ProfilePoint     `out:"points" doc:"The objective at each value."`
	Components []ProfileComponent `out:"components" doc:"Each component at each value, with the sums total and, where the model has priors or penalties, data."`
	Years      []ProfileYear      `out:"years" doc:"Yearly quantities at each value."`
	Failures   []Failure          `out:"failures" doc:"Values at which the refit did not converge."`
}

// Held is the number that a profile holds fixed, and its value.
type Held struct {
	Over  string  `col:"over" doc:"What is held."`
	Value float64 `col:"value" doc:"Its value."`
}

// ProfileBest is the minimum of a profile.
type ProfileBest struct {
	Held
	Objective float64  `col:"objective" doc:"The least objective, found by further refits between the values given."`
	Low       *float64 `col:"low" doc:"Where the objective is 1.92 higher, below the minimum; null if the values do not reach it."`
	High      *float64 `col:"high" doc:"The same, above the minimum."`
	AtEdge    bool     `col:"at_edge" doc:"Whether the lowest point is the first or the last, so that the true minimum may lie beyond."`

	MarginalValue *float64 `col:"marginal_value" doc:"The minimum with the other parameters integrated out, which yearly deviations do not bias; null without three refits that have Hessians."`
	MarginalLow   *float64 `col:"marginal_low" doc:"The lower end of its 95% interval; null if the values do not reach it."`
	MarginalHigh  *float64 `col:"marginal_high" doc:"The upper end."`
}

// ProfilePoint is the refit at one value.
type ProfilePoint struct {
	Held
	Objective float64  `col:"objective" doc:"Negative log-likelihood, with priors and penalties."`
	Rise      float64  `col:"rise" doc:"The objective less its least among the values given."`
	Biomass   *float64 `col:"biomass" doc:"Biomass in the last year, in the model's unit."`
	F         *float64 `col:"f" unit:"1/yr" doc:"Fishing mortality in the last year."`
}

// ProfileComponent is one term of the objective at one value.
type ProfileComponent struct {
	Held
	Component string  `col:"component" doc:"The term, or a sum of terms."`
	Objective float64 `col:"objective" doc:"Its negative log-likelihood, with its weight."`
	Rise      float64 `col:"rise" doc:"That, less its own least among the values given."`
}

// ProfileYear is a quantity in one year at one value.
type ProfileYear struct {
	Held
	Estimate
}

func profile(env *pipeline.Env, a ProfileArgs) (ProfileResult, error) {
	var result ProfileResult
	p, err := newProfiler(env, a)
	if err != nil {
		return result, err
	}
	values := slices.Sorted(slices.Values(a.Values))
	fits, err := replicate(env, len(values), func(i int) (heldFit, error) { return p.refitWithCurvature(values[i]) })
	if err != nil {
		return result, err
	}
	var count tally
	var curve []profilePoint
	for i, f := range fits {
		if count.add(f.Run.Outcome, "%s = %g", a.Over, values[i]) {
			curve = append(curve, profilePoint{values[i], f.Run.Objective})
			result.add(p.study, Held{a.Over, values[i]}, f.Run)
		}
	}
	if err := count.judge(env, a.Limit, failedRefits.Warnf); err != nil {
		return result, err
	}
	result.subtractMinima()
	best, err := p.minimum(env, curve)
	if err != nil {
		return result, err
	}
	if best.AtEdge {
		profileAtEdge.Warnf(env, "The profile over %s is lowest at %g, the end of its range, so the minimum may lie beyond.\nAdd values beyond that end.", a.Over, best.Value)
	}
	gain := p.result.Objective - best.Objective
	if p.estimated() && a.Priors && gain > sameObjective {
		betterOptimum.Warnf(env, "With %s fixed at %g, the objective is %.3g lower than in the base fit, so the base fit is not the best.\n"+
			"Start the fit from that value.", a.Over, best.Value, gain)
	}
	p.addMarginal(env, &best, values, fits)
	result.Best = []ProfileBest{best}
	result.Failures = count.failures
	return result, nil
}

// add appends the refit at one value to the tables points, components and years.
func (r *ProfileResult) add(s *study, held Held, refit run) {
	r.Points = append(r.Points, ProfilePoint{Held: held, Objective: refit.Objective, Biomass: s.final(refit, "biomass"), F: s.final(refit, "f")})
	component := func(name string, value float64) {
		r.Components = append(r.Components, ProfileComponent{Held: held, Component: name, Objective: value})
	}
	component("total", refit.Objective)
	data := 0.0
	for _, c := range refit.Components {
		component(c.Name, c.Value)
		if !c.Prior {
			data += c.Value
		}
	}
	if hasPriors(refit.Components) {
		component("data", data)
	}
	for _, e := range s.estimates(refit) {
		r.Years = append(r.Years, ProfileYear{held, e})
	}
}

// subtractMinima fills the columns rise.
func (r *ProfileResult) subtractMinima() {
	least := map[string]float64{}
	for _, c := range r.Components {
		if known, ok := least[c.Component]; !ok || c.Objective < known {
			least[c.Component] = c.Objective
		}
	}
	for i, c := range r.Components {
		r.Components[i].Rise = c.Objective - least[c.Component]
	}
	for i, p := range r.Points {
		r.Points[i].Rise = p.Objective - least["total"]
	}
}
