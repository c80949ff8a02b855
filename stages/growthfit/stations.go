package growthfit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
)

// makeShellLabelsUnique puts the station before each shell's label, if the same
// label is used at several stations.
func (a *Args) makeShellLabelsUnique() error {
	stationOf := map[string]string{}
	reused := false
	for _, inc := range a.Increments {
		if first := a.Increments[0]; (inc.Station == "") != (first.Station == "") {
			return finding.BadCell.Invalidf("increments", "Only one of %v and %v has a station.\nGive one in every row, or remove the column.", first.Place, inc.Place)
		}
		if station, seen := stationOf[inc.Shell]; seen && station != inc.Station {
			reused = true
		}
		stationOf[inc.Shell] = inc.Station
	}
	if reused {
		a.Increments = slices.Clone(a.Increments)
		for i, inc := range a.Increments {
			a.Increments[i].Shell = inc.Station + " " + inc.Shell
		}
	}
	return nil
}

// allowForStations raises each of the fit's standard errors to that of the
// sandwich by station, if that is larger. The bread is the fit's covariance.
func allowForStations(env *pipeline.Env, fit *minimize.Result, shells []shell) {
	if shells[0].station == "" || fit.Covariance == nil {
		return
	}
	scores := stationScores(shells, fit.X)
	stations := scores.Clusters()
	if stations < sandwich.MinClusters {
		codes.FewClusters.Warnf(env, "The shells come from only %s, so the standard errors leave out the variation among stations.\n"+
			"Use shells from at least %d stations.", words.Count(stations, "station"), sandwich.MinClusters)
		return
	}
	covariance := scores.Covariance(fit.Covariance)
	independentSE := fit.SE[linf]
	for j := range fit.SE {
		fit.SE[j] = max(fit.SE[j], math.Sqrt(covariance.At(j, j)))
	}

	// The SDs and the correlation get their errors by the delta method.
	jacobian := mat.NewDense(len(fit.Derived), parameterCount, nil)
	fd.Jacobian(jacobian, func(y, x []float64) { copy(y, variation(x)) }, fit.X, nil)
	for j := range fit.DerivedSE {
		gradient := jacobian.RowView(j)
		variance := max(0, mat.Inner(gradient, covariance, gradient))
		fit.DerivedSE[j] = max(fit.DerivedSE[j], math.Sqrt(variance))
	}
	env.Notef("The standard errors allow for %d stations. That of linf is %.2g times what independent shells would give.", stations, fit.SE[linf]/independentSE)
}

// stationScores is the gradient of each station's negative log-likelihood at x.
func stationScores(shells []shell, x []float64) *sandwich.Scores {
	byStation := map[string][]shell{}
	for _, s := range shells {
		s.rule = quadrature.Rule{} // so that the copy does not move the original's nodes
		byStation[s.station] = append(byStation[s.station], s)
	}
	scores := sandwich.NewScores(parameterCount)
	for _, station := range slices.Sorted(maps.Keys(byStation)) {
		gradient := make([]float64, parameterCount)
		objective(byStation[station])(x, gradient)
		scores.Add(station, 1, gradient)
	}
	return scores
}
