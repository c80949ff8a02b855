package selectivity

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// randomHauls gives each haul its own L50, log range and logit split, normal
// and independent about the typical haul's (after Fryer 1991).
type randomHauls struct {
	solver *laplace.Solver
	curves [][curveParameters]laplace.Expr // by haul
	logits []laplace.Expr                  // by row
}

// randomHauls builds the model. The scale is a size near the selection range. It
// keeps both factors of a product near 1, as [laplace.Graph.Product] needs.
func (all counts) randomHauls(hauls [][]int, scale float64) randomHauls {
	g := laplace.NewGraph()
	m := randomHauls{logits: make([]laplace.Expr, len(all))}
	var x [2 * curveParameters]laplace.Expr
	for i := range x {
		x[i] = g.Parameter()
	}
	for _, haul := range hauls {
		var own [curveParameters]laplace.Expr
		for i := range own {
			own[i] = x[i].Plus(g.Effect(x[l50SD+i]))
		}
		m.curves = append(m.curves, own)
		// steepness is the scale divided by the haul's selection range.
		steepness := g.Apply(laplace.Exp, own[logRange].Scale(-1).Shift(math.Log(scale)))
		for _, i := range haul {
			c := all[i]
			belowL50 := own[l50].Shift(-c.Size).Scale(1 / scale)
			escapeLogit := g.Product(belowL50, steepness).Scale(rangeLogits)
			// This is shareLogit, since the log of retention is −softplus(escapeLogit).
			m.logits[i] = own[logitSplit].Minus(g.Apply(laplace.Softplus, escapeLogit)).Shift(c.Offset())
			g.Binomial(c.Test, c.Control, m.logits[i])
		}
	}
	m.solver = g.Solver()
	return m
}

// minimizeRandom starts from the pooled curve. A fixed split is the typical haul's.
func (all counts) minimizeRandom(env *pipeline.Env, a Args, hauls [][]int, pooled []float64) (randomHauls, *minimize.Result, error) {
	scale := math.Exp(pooled[logRange])
	m := all.randomHauls(hauls, scale)
	parameters := []minimize.Parameter{
		l50:          {Name: "l50", Start: pooled[l50], Scale: scale},
		logRange:     {Name: "log_selection_range", Start: pooled[logRange]},
		logitSplit:   {Name: "logit_split", Start: pooled[logitSplit], Fixed: a.Split != nil},
		l50SD:        {Name: "l50_sd", Start: scale / 10, Scale: scale},
		logRangeSD:   {Name: "log_range_sd", Start: 0.05},
		logitSplitSD: {Name: "logit_split_sd", Start: 0.3},
	}
	r, err := a.Minimize(env.Context(), minimize.Problem{Parameters: parameters, Objective: m.solver.Objective})
	return m, r, err
}

// fitRandom fits the model with random hauls, and reads each haul's own curve from it.
func (all counts) fitRandom(env *pipeline.Env, a Args, pooled []float64) (*fit, error) {
	hauls := paired.Hauls(all)
	if len(hauls) < sandwich.MinClusters {
		return nil, codes.TooFew.Invalidf("hauls", "Random hauls need a column haul with at least %d hauls that caught something, but the counts have %d.\n"+
			"Set hauls = \"pooled\".", sandwich.MinClusters, len(hauls))
	}
	m, r, err := all.minimizeRandom(env, a, hauls, pooled)
	if err != nil {
		return nil, err
	}
	if !r.Verdict.Converged && !a.AcceptUnconverged && !r.Verdict.OutOfIterations {
		return nil, codes.NotConverged.Failf("The fit with random hauls did not converge. %s\n"+
			"Set hauls = \"pooled\", whose standard errors also allow for the variation between hauls.", r.Verdict)
	}
	if err := a.Judge(env, "The fit with random hauls", r.Verdict); err != nil {
		return nil, err
	}
	f := &fit{Result: r}
	value := m.solver.Value
	for _, logit := range m.logits {
		f.logits = append(f.logits, value(logit))
	}
	for h, own := range m.curves {
		f.hauls = append(f.hauls, Haul{
			Haul:  all[hauls[h][0]].Label(),
			L50:   value(own[l50]),
			Range: math.Exp(value(own[logRange])),
			Split: paired.Logistic(value(own[logitSplit])),
		})
	}
	return f, nil
}
