package klamz

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Replicate is one parameter of one bootstrap refit.
type Replicate struct {
	Replicate int            `col:"replicate" max:"100000000" doc:"Number of the refit."`
	Name      string         `col:"name" doc:"Name of the parameter."`
	Value     float64        `col:"value" doc:"Its estimate."`
	Place     pipeline.Place `json:"-"`
}

// replicateOrigins evaluates each refit's parameters.
func (m *model) replicateOrigins(env *pipeline.Env, rows []Replicate) ([]origin, error) {
	byReplicate := map[int]map[string]float64{}
	for _, r := range rows {
		if byReplicate[r.Replicate] == nil {
			byReplicate[r.Replicate] = map[string]float64{}
		}
		if _, twice := byReplicate[r.Replicate][r.Name]; twice {
			return nil, finding.RepeatedRow.Invalidf("replicates", "%v repeats %s for replicate %d.\nPass the replicates of one bootstrap.", r.Place, r.Name, r.Replicate)
		}
		byReplicate[r.Replicate][r.Name] = r.Value
	}
	var all []origin
	e := m.newEvaluator()
	for _, replicate := range slices.Sorted(maps.Keys(byReplicate)) {
		if len(byReplicate[replicate]) != len(m.parameters) {
			return nil, ofAnotherModel(replicate, "the same parameters")
		}
		x := make([]float64, len(m.parameters))
		for i, p := range m.parameters {
			value, found := byReplicate[replicate][p.Name]
			if !found || (p.Fixed && math.Abs(value-p.Start) > 1e-9) {
				return nil, ofAnotherModel(replicate, p.Name)
			}
			x[i] = value
		}
		e.Objective(x, nil)
		all = append(all, e.origin())
	}
	if all == nil {
		return nil, finding.NoRows.Invalidf("replicates", "The table of replicates has no rows.\nPass the replicates of a bootstrap, or remove the argument.")
	}
	env.Notef("The futures start from %s.", words.Count(len(all), "bootstrap replicate"))
	return all, m.compareWithFit(env, all)
}

// compareWithFit warns if every replicate leaves a larger stock than the fit, or
// every one a smaller. Another area's replicates have the same parameters, and
// show only in this way. By chance alone it happens to n replicates once in 2ⁿ⁻¹.
func (m *model) compareWithFit(env *pipeline.Env, replicates []origin) error {
	if len(replicates) < 10 {
		return nil
	}
	e := m.newEvaluator()
	if _, err := m.args.Minimize(env.Context(), minimize.Problem{Parameters: m.parameters, Objective: e.Objective, Derived: e.derived}); err != nil {
		return err
	}
	fitted := e.population.nextOld.Value()
	least, most := math.Inf(1), 0.0
	for _, o := range replicates {
		least, most = min(least, o.Start.Old), max(most, o.Start.Old)
	}
	if fitted < 0.99*least || fitted > 1.01*most {
		_, unit := m.args.stockName()
		foreignReplicates.Warnf(env, "The replicates leave %.7g to %.7g %s of survivors after the last year, but this model's fit leaves %.7g.\n"+
			"Check that they come from a bootstrap of the same klamz stage.",
			least, most, unit, fitted)
	}
	return nil
}

func ofAnotherModel(replicate int, what string) error {
	return finding.WrongModel.Invalidf("replicates",
		"Replicate %d does not have %s as this model does.\nPass the replicates of a bootstrap of the same klamz stage.", replicate, what)
}

// drawOrigins samples the fit's normal approximation. A draw is made again if
// it breaks a bound, or if its stock could not have given the past catches.
func (m *model) drawOrigins(env *pipeline.Env, draws, seed int) ([]origin, error) {
	e, r, err := m.fit(env)
	if err != nil {
		return nil, err
	}
	if len(r.Verdict.AtBounds) > 0 {
		env.Notef("The draws treat %s as known, at a bound.", words.List(r.Verdict.AtBounds, 8))
	}
	if r.Covariance == nil {
		return nil, codes.NoCovariance.Failf("The Hessian is not positive definite, so parameters cannot be drawn.\nChange the fit until it converges, or pass replicates.")
	}
	covariance := make([][]float64, len(r.X))
	for i := range covariance {
		covariance[i] = mat.Row(nil, i, r.Covariance)
	}
	normal, err := stats.NewNormal(r.Names, r.X, covariance)
	if err != nil {
		return nil, err
	}

	var all []origin
	refused := 0
	for i := 0; len(all) < draws && env.Context().Err() == nil; i++ {
		x := make([]float64, len(r.X))
		normal.Draw(x, pipeline.Stream(seed, i))
		if e.possible(x) {
			all = append(all, e.origin())
			continue
		}
		refused++
		if refused > max(draws, 100) {
			return nil, noValidDraws.Failf(
				"Most draws of the parameters break a bound or cannot give the past catches.\nPass the replicates of a bootstrap instead.")
		}
	}
	const redrawn = "The futures start from the fit's normal approximation. %s broke a bound or could not give the past catches, and had to be made again."
	if refused > draws/20 {
		manyRedraws.Warnf(env, redrawn+"\nPass the replicates of a bootstrap instead.", words.Count(refused, "draw"))
	} else {
		env.Notef(redrawn, words.Count(refused, "draw"))
	}
	return all, env.Context().Err()
}

// possible reports whether x is within its bounds and can give the past catches. If so, the evaluator is left at x.
func (e *evaluator) possible(x []float64) bool {
	for i, p := range e.parameters {
		if lower, upper := p.Bounds(); !p.Fixed && (x[i] < lower || x[i] > upper) {
			return false
		}
	}
	return !math.IsNaN(e.Objective(x, nil)) && e.atMaxF() == nil
}
