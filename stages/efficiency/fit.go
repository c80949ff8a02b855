package efficiency

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/ranking"
)

// fit is one fitted model.
type fit struct {
	name string
	*model
	*minimize.Result
}

func (a *Args) fit(ctx context.Context, name string, pairs []pair) (fit, error) {
	m := newModel(structures[name], a.Bottoms, pairs)
	r, err := a.Minimize(ctx, minimize.Problem{Parameters: m.parameters, Objective: m.objective(pairs, false)})
	return fit{name: name, model: m, Result: r}, err
}

func (f fit) rank() ranking.Fit {
	return ranking.Fit{Name: f.name, LogLikelihood: -f.Objective, Verdict: f.Verdict}
}

// quadratureError is how far the log-likelihood moves with twice the nodes.
func (f fit) quadratureError(pairs []pair) float64 {
	fine := f.objective(pairs, true)
	return math.Abs(fine(f.X, make([]float64, len(f.X))) - f.Objective)
}

// parameter is the i-th parameter on its natural scale. The 95% interval is
// symmetric on the scale it was estimated on.
func (f fit) parameter(i int) Parameter {
	value, slope := f.natural(i, f.X[i])
	p := Parameter{Candidate: f.name, Parameter: f.Names[i], Estimate: value}
	if f.SE == nil || f.SE[i] == 0 {
		return p
	}
	margin := distuv.UnitNormal.Quantile(0.975) * f.SE[i]
	low, _ := f.natural(i, f.X[i]-margin)
	high, _ := f.natural(i, f.X[i]+margin)
	p.SE = new(slope * f.SE[i])
	if !math.IsInf(high, 0) {
		p.Low, p.High = &low, &high
	}
	return p
}

// residual is (v − ρu)/√(1 − ρ²) for the normal scores of a station's observed
// densities. Half a scallop is added to each count, so that a zero has a score.
func (f fit) residual(p pair) float64 {
	d := f.distributions(f.X, p.bottom)
	u := normalScore(d.camera.shape, (p.camera.total+0.5)/p.camera.area/math.Exp(d.camera.logMean))
	v := normalScore(d.dredge.shape, (p.caught+0.5)/p.swept/math.Exp(d.dredge.logMean))
	return (v - d.correlation*u) / math.Sqrt(1-d.correlation*d.correlation)
}
