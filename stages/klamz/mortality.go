package klamz

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// mortality contains the positions of the parameters of natural mortality.
type mortality struct {
	logMean, deviations span
	effects             []effect
}

func (m *model) addMortality() {
	a := &m.args.Mortality
	m.mortality.logMean = m.add(minimize.Parameter{
		Name: "log_m", Start: math.Log(m.args.NaturalMortality), Lower: math.Log(a.Lower), Upper: math.Log(a.Upper), Fixed: !a.Estimate, Phase: 3,
	})
	m.mortality.effects = m.addEffects("m", a.Covariates, m.years, true)
	if a.DeviationCV != nil {
		m.mortality.deviations = m.addYearly(minimize.Parameter{Name: "m_deviation", Phase: 2}, m.years)
	}
}

// rates is M in each year: ln M = ln m + Σ slope × covariate + deviation.
func (p *mortality) rates(x ad.Vec, years int) ad.Vec {
	logM := withEffects(x.Tape().Zeros(years).Add(p.logMean.of(x)), p.effects, x)
	if p.deviations.exists() {
		logM = logM.Add(centred(p.deviations.of(x)))
	}
	return logM.Exp()
}

func centred(v ad.Vec) ad.Vec { return v.Sub(v.Mean()) }

// halfSquares is the kernel of normal residuals with a known SD: ½ Σ (r/sd)².
func halfSquares(residuals ad.Vec, sd float64) ad.Vec {
	return residuals.Dot(residuals).Scale(0.5 / (sd * sd))
}

// deviationPenalty is the kernel of a stationary AR(1) series that averages zero.
// The model uses the parameters less their mean, so the last term, which keeps
// that mean at zero, changes nothing else.
func deviationPenalty(parameters ad.Vec, cv, correlation float64) ad.Vec {
	n, sd := parameters.Len(), stats.LognormalSD(cv)
	d := centred(parameters)
	innovations := d.Slice(1, n).Sub(d.Slice(0, n-1).Scale(correlation))
	first := halfSquares(d.At(0), sd)
	later := halfSquares(innovations, sd*math.Sqrt(1-correlation*correlation))
	series := first.Add(later)
	return series.Add(halfSquares(parameters.Mean(), sd/math.Sqrt(float64(n))))
}

func (e *evaluator) penaliseMortality(x ad.Vec) {
	a := &e.args.Mortality
	if a.Prior != nil {
		e.addPenalty("prior[m]", halfSquares(e.mortality.logMean.of(x).Shift(-math.Log(a.Prior.Median)), stats.LognormalSD(a.Prior.CV)))
	}
	if a.DeviationCV != nil {
		e.addPenalty("m_deviations", deviationPenalty(e.mortality.deviations.of(x), *a.DeviationCV, a.Correlation))
	}
}
