package growthfit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// nameShellsApart puts the station before each shell's label, if labels start again at each station.
func (a *Args) nameShellsApart() error {
	stations, reused := map[string]string{}, false
	for _, inc := range a.Increments {
		if first := a.Increments[0]; (inc.Station == "") != (first.Station == "") {
			return pipeline.Invalidf("increments", "Shell has no station", "Only one of %v and %v has a station. Give one in every row, or drop the column.", first.Place, inc.Place)
		}
		station, seen := stations[inc.Shell]
		stations[inc.Shell], reused = inc.Station, reused || seen && station != inc.Station
	}
	if reused {
		a.Increments = slices.Clone(a.Increments)
		for i, inc := range a.Increments {
			a.Increments[i].Shell = inc.Station + " " + inc.Shell
		}
	}
	return nil
}

// fewestStations is the least from which the sandwich means anything.
const fewestStations = 5

// allowForStations raises the fit's standard errors to those of the sandwich
// (Liang and Zeger 1986). With C the fit's covariance and g the gradient from one of G stations,
//
//	V = C (Σ g gᵀ) C × G/(G − 1)
func allowForStations(env *pipeline.Env, fit *minimize.Result, shells []shell) {
	if shells[0].station == "" || fit.Covariance == nil {
		return
	}
	members := map[string][]shell{}
	for _, s := range shells {
		s.rule = quadrature.Rule{} // its nodes are not to be shared
		members[s.station] = append(members[s.station], s)
	}
	n := len(members)
	if n < fewestStations {
		env.Warnf("The shells come from %d stations, too few to show how growth varies among them. The standard errors hold for those stations alone.", n)
		return
	}
	gradients := mat.NewDense(n, parameterCount, nil)
	for i, name := range slices.Sorted(maps.Keys(members)) {
		objective(members[name])(fit.X, gradients.RawRowView(i))
	}
	var shifts, derived mat.Dense
	shifts.Mul(gradients, fit.Covariance)
	jacobian := mat.NewDense(len(fit.Derived), parameterCount, nil)
	fd.Jacobian(jacobian, func(y, x []float64) { copy(y, variation(x)) }, fit.X, nil)
	derived.Mul(&shifts, jacobian.T())
	plain := fit.SE[linf]
	raise := func(ses []float64, by *mat.Dense) {
		for j := range ses {
			ses[j] = max(ses[j], mat.Norm(by.ColView(j), 2)*math.Sqrt(float64(n)/float64(n-1)))
		}
	}
	raise(fit.SE, &shifts)
	raise(fit.DerivedSE, &derived)
	env.Notef("The standard errors allow for %d stations. That of linf is %.2g times what independent shells would give.", n, fit.SE[linf]/plain)
}
