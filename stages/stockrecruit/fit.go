package stockrecruit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// γ is searched for within this factor of the mean biomass. Beyond it the curve
// is flat, or a straight line, over any data.
const gammaRange = 1e4

// problem is least squares on the scale where the errors are normal.
type problem struct {
	form              string
	lognormal         bool
	biomass, recruits []float64
	mostGamma         float64 // t; infinite for no limit
}

// transform takes recruits to the scale of the errors.
func (p *problem) transform(recruits float64) float64 {
	if p.lognormal {
		return math.Log(recruits)
	}
	return math.Sqrt(recruits)
}

// residual is that of the i-th pair, with the slopes of its prediction by ln s and ln γ.
func (p *problem) residual(c *Curve, i int) (residual, byS, byGamma float64) {
	predicted := p.transform(c.Recruits(p.biomass[i]))
	byS = predicted / 2
	if p.lognormal {
		byS = 1
	}
	byGamma = -byS * c.Gamma / (c.Gamma + p.biomass[i])
	if p.form == Ricker {
		byGamma = byS * (p.biomass[i]/c.Gamma - 1)
	}
	return p.transform(p.recruits[i]) - predicted, byS, byGamma
}

// objective is n/2 ln(sum of squares) at x = (ln s, ln γ): the negative
// log-likelihood, with the variance at its best value. A tiny floor under the
// sum keeps that finite for data that lie exactly on a curve.
func (p *problem) objective(x, grad []float64) float64 {
	c := Curve{Form: p.form, S: math.Exp(x[0]), Gamma: math.Exp(x[1])}
	n := float64(len(p.biomass))
	var squares, alongS, alongGamma float64
	for i := range p.biomass {
		r, byS, byGamma := p.residual(&c, i)
		squares += r * r
		alongS += r * byS
		alongGamma += r * byGamma
	}
	squares += 1e-6
	if grad != nil {
		grad[0], grad[1] = -n*alongS/squares, -n*alongGamma/squares
	}
	return n / 2 * math.Log(squares)
}

// bestAt returns the best curve with a given γ. Its s has a closed form: a geometric mean
// for lognormal errors, and a regression through the origin for square-root errors.
func (p *problem) bestAt(gamma float64) Curve {
	c := Curve{Form: p.form, S: 1, Gamma: gamma}
	var numerator, denominator float64
	for i, b := range p.biomass {
		observed, shape := p.transform(p.recruits[i]), p.transform(c.Recruits(b))
		if p.lognormal {
			numerator = numerator + observed - shape
			denominator++
		} else {
			numerator += observed * shape
			denominator += shape * shape
		}
	}
	transformed := numerator / denominator
	if p.lognormal {
		c.S = math.Exp(transformed)
	} else {
		c.S = transformed * transformed
	}
	return c
}

// fit scans γ, so that it finds the lowest of several minima and sees one that
// lies at either limit, and then refines the best value. A Beverton-Holt curve
// at the lower limit comes back with γ = 0 and no verdict, as a constant does.
// A curve held at the greatest γ allowed has no verdict either.
func (p *problem) fit(ctx context.Context, settings minimize.Args) (Curve, *minimize.Verdict, error) {
	if p.form == Constant {
		return p.bestAt(0), nil, nil
	}
	const steps = 80
	mean := stat.Mean(p.biomass, nil)
	var best Curve
	bestStep, least := 0, math.Inf(1)
	for step := -steps; step <= steps; step++ {
		c := p.bestAt(mean * math.Pow(gammaRange, float64(step)/steps))
		if value := p.objective([]float64{math.Log(c.S), math.Log(c.Gamma)}, nil); value < least {
			best, bestStep, least = c, step, value
		}
	}
	switch {
	case bestStep == -steps && p.form == Ricker:
		return best, nil, codes.NotDetermined.Failf("Recruits are highest at a biomass near zero, so a Ricker curve has no estimates.\n" +
			"Check the biomass and the lag, or set another form.")
	case bestStep == -steps:
		return p.bestAt(0), nil, nil
	case bestStep == steps && best.Gamma > p.mostGamma:
		return p.bestAt(p.mostGamma), nil, nil
	case bestStep == steps:
		return best, nil, codes.NotDetermined.Failf("Recruitment never levels off in these years, so s and gamma have no finite estimates.\n" +
			"Check the lag and the years, or set gamma_limit.")
	}
	r, err := settings.Minimize(ctx, minimize.Problem{
		Parameters: []minimize.Parameter{{Name: "log_s", Start: math.Log(best.S)}, {Name: "log_gamma", Start: math.Log(best.Gamma)}},
		Objective:  p.objective,
	})
	if err != nil {
		return best, nil, err
	}
	if math.Exp(r.X[1]) > p.mostGamma {
		return p.bestAt(p.mostGamma), nil, nil
	}
	return Curve{Form: p.form, S: math.Exp(r.X[0]), Gamma: math.Exp(r.X[1])}, &r.Verdict, nil
}

// addErrors gives the curve the covariance of nonlinear least squares,
// σ² (JᵀJ)⁻¹, and returns σ, which allows for the parameters estimated.
func (p *problem) addErrors(c *Curve) (sigma float64) {
	var squares float64
	var ss, sg, gg float64 // the elements of JᵀJ, by ln s and ln γ
	for i := range p.biomass {
		r, byS, byGamma := p.residual(c, i)
		squares += r * r
		ss += byS * byS
		sg += byS * byGamma
		gg += byGamma * byGamma
	}
	if c.Gamma == 0 || c.Gamma == p.mostGamma { // only s is estimated
		sigma = math.Sqrt(squares / float64(len(p.biomass)-1))
		c.SSE = c.S * sigma / math.Sqrt(ss)
		return sigma
	}
	sigma = math.Sqrt(squares / float64(len(p.biomass)-2))
	determinant := ss*gg - sg*sg
	c.SSE = c.S * sigma * math.Sqrt(gg/determinant)
	c.GammaSE = c.Gamma * sigma * math.Sqrt(ss/determinant)
	c.Correlation = -sg / math.Sqrt(ss*gg)
	return sigma
}

// meanFactor takes the fitted curve, which is a median, to mean recruitment:
// e^(σ²/2) for lognormal errors; for square-root errors, the factor that adds σ² on average.
func (p *problem) meanFactor(c *Curve, sigma float64) float64 {
	if p.lognormal {
		return math.Exp(sigma * sigma / 2)
	}
	total := 0.0
	for _, b := range p.biomass {
		total += c.Recruits(b)
	}
	return 1 + sigma*sigma*float64(len(p.biomass))/total
}
