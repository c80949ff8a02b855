package klamz

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// evidence is what the review looks at.
func (e *evaluator) evidence(s *fit.Solved) fit.Evidence {
	r := e.Report()
	for i, ix := range e.indices {
		for k := range r.Indices[i].Observations {
			o := &r.Indices[i].Observations[k]
			weight := ix.Weight * ix.weight[k]
			o.SD /= math.Sqrt(weight)
			o.Withheld = weight == 0
		}
	}
	evidence := s.Evidence(e.years[0], r)
	evidence.ScaleAdvice = "Give a survey a q, or a q_prior with a smaller cv."
	for i, ix := range e.indices {
		series := &evidence.Residuals[i]
		series.EstimatedSD = ix.EstimateSD
		series.Downweighted = ix.Weight < 1
		series.Advice = "Raise its cv, or set estimate_sd = true."
	}
	evidence.Priors = e.priors(s, r.Scalars)
	if limits := e.args.Limits; limits != nil {
		capped := fit.Capped(fit.FCapCheck, "the limits on F or on catch/stock", e.penalisedYears(limits), e.years[len(e.years)-1])
		evidence.ModelFindings = append(evidence.ModelFindings, capped)
	}
	return evidence
}

// penalisedYears returns the years in which F or catch/stock exceeds its limit.
func (e *evaluator) penalisedYears(limits *Limits) (years []int) {
	p := &e.population
	for t, f := range p.f.Values() {
		catchExceeds := p.catch.Values()[t] > limits.Exploitation*p.stock.Values()[t]
		if limits.Weight > 0 && (f > limits.F || catchExceeds) {
			years = append(years, e.years[t])
		}
	}
	return years
}

// priors pairs each prior with its estimate. The scalars are the last of the derived quantities.
func (e *evaluator) priors(s *fit.Solved, scalars []fit.Scalar) (priors []fit.Prior) {
	scalar := func(name string) (value, se float64) {
		i := slices.IndexFunc(scalars, func(x fit.Scalar) bool { return x.Name == name })
		if s.DerivedSE != nil {
			se = s.DerivedSE[len(s.DerivedSE)-len(scalars)+i]
		}
		return scalars[i].Value, se
	}
	for _, ix := range e.indices {
		if p := ix.QPrior; p != nil && !ix.withheld {
			prior := fit.Prior{
				Check: fit.QPriorCheck.Of(ix.Name), What: fmt.Sprintf("Q of survey %q", ix.Name), Expected: fmt.Sprintf("%g with a CV of %g", p.Mean, p.CV),
				Mode: p.mode(), NegLogDensity: func(q float64) float64 { y, _ := p.kernel(math.Log(q)); return y },
			}
			prior.Estimate, prior.SE = scalar("q[" + ix.Name + "]")
			if p.outside(prior.Estimate) != 0 {
				prior.Expected += ", whose bounds it is outside"
			}
			priors = append(priors, prior)
		}
	}
	for _, r := range e.args.QRatios {
		if !e.indices[e.surveyNamed(r.Numerator)].withheld && !e.indices[e.surveyNamed(r.Denominator)].withheld {
			numerator, _ := scalar("q[" + r.Numerator + "]")
			denominator, _ := scalar("q[" + r.Denominator + "]")
			priors = append(priors, fit.Prior{
				Check: fit.QRatioCheck.Of(r.Numerator + "/" + r.Denominator), What: fmt.Sprintf("Q of %q over that of %q", r.Numerator, r.Denominator),
				Expected: fmt.Sprintf("%g with a CV of %g", r.Ratio, r.CV), Estimate: numerator / denominator,
			}.Lognormal(r.Ratio, stats.LognormalSD(r.CV)))
		}
	}
	if p := e.args.Mortality.Prior; p != nil && e.args.Mortality.Estimate {
		prior := fit.Prior{
			Check: fit.PriorCheck("m"), What: "Natural mortality", Expected: fmt.Sprintf("%g with a CV of %g", p.Median, p.CV),
			Advice: "Check the prior, the growth and the scale of the stock.",
		}
		prior.Estimate, prior.SE = scalar("mean_m")
		priors = append(priors, prior.Lognormal(p.Median, stats.LognormalSD(p.CV)))
	}
	return priors
}

// mode is the Q at which the kernel is least.
func (p *QPrior) mode() float64 {
	if p.Distribution == "beta" {
		a, b := p.betaShapes()
		return p.Lower + (*p.Upper-p.Lower)*max(a-1, 1e-9)/max(a+b-2, 2e-9)
	}
	return max(p.Mean/math.Hypot(1, p.CV), p.Lower)
}
