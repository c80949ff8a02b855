package klamz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// faults gathers problems with the arguments, to report them all at once.
type faults []error

// add records a problem if wrong is true.
func (f *faults) add(wrong bool, argument, summary, format string, a ...any) {
	if wrong {
		*f = append(*f, pipeline.Invalidf(argument, summary, format, a...))
	}
}

// numbers reports whether the stock is counted in millions, rather than weighed in t.
func (a *Args) numbers() bool { return a.Currency == "numbers" }

func (r *Recruitment) isCurve() bool { return r.Model == bevertonHolt || r.Model == ricker }

// argument is the address of the block, for an error to point at.
func (s *Survey) argument() string { return fmt.Sprintf("survey[%q]", s.Name) }

func (e *Effort) argument() string { return fmt.Sprintf("effort[%q]", e.Name) }

// Check tests what the tags cannot.
func (a *Args) Check() error {
	var f faults
	a.checkGrowth(&f)
	a.checkMortality(&f)
	a.Recruitment.check(&f)
	f.add(a.Maturity == Shares{}, "maturity", "Nothing spawns", "Maturity is zero for both new and old recruits.")

	var names []string
	for _, s := range a.Surveys {
		s.check(&f)
		names = append(names, s.Name)
	}
	hasFittedSurvey := slices.ContainsFunc(a.Surveys, func(s Survey) bool { return s.Weight > 0 })
	f.add(!hasFittedSurvey && len(a.Efforts) == 0, "", "Nothing to fit", "Add a survey block with a weight above zero.")
	for _, e := range a.Efforts {
		f.add(slices.Contains(names, e.Name), e.argument(), "Name is taken", "A survey is named %q too.", e.Name)
	}
	for _, r := range a.QRatios {
		for _, name := range []string{r.Numerator, r.Denominator} {
			f.add(!slices.Contains(names, name), "q_ratio", "No such survey", "There is no survey %q.%s", name, words.Suggest(name, names))
		}
		f.add(r.Numerator == r.Denominator, "q_ratio", "Ratio of a Q to itself", "Name two different surveys, not %q twice.", r.Numerator)
	}
	if f != nil {
		return errors.Join(f...)
	}
	return a.checkData()
}

func (a *Args) checkGrowth(f *faults) {
	g := a.Growth
	f.add(g == nil && !a.numbers(), "", "Growth is missing", "A model in biomass needs a growth block. To count the stock instead, set currency = \"numbers\".")
	f.add(g != nil && a.numbers(), "growth", "Numbers do not grow", "Remove the growth block, or set currency = \"biomass\".")
	f.add(g != nil && (g.J == nil) == (g.YearlyJ == nil), "growth", "Growth is not clear", "Give either j or yearly_j.")

	constrained := a.Initial.GrowthYears > 0
	f.add(constrained != (a.Initial.GrowthSD != nil), "initial", "Growth constraint is incomplete", "Set both growth_years and growth_sd, or neither.")
	grows := g != nil && g.Rho > 0 && (g.J == nil || *g.J < 1)
	f.add(!grows && (constrained || !a.Initial.MassBalance), "initial", "Stock does not grow",
		"growth_years and mass_balance = false act through the growth of old recruits, and this model has none. Remove them.")
}

func (a *Args) checkMortality(f *faults) {
	m := a.Mortality
	f.add(m.Prior != nil && !m.Estimate, "mortality.prior", "Prior has no effect", "M has a prior but is not estimated. Set estimate = true, or remove the prior.")
	f.add(m.Correlation != 0 && m.DeviationCV == nil, "mortality.correlation", "Correlation has no effect", "Set deviation_cv too, or remove the correlation.")
	badBounds := a.NaturalMortality < m.Lower || a.NaturalMortality > m.Upper || m.Lower == m.Upper
	f.add(m.Estimate && badBounds, "mortality", "Start is outside its bounds",
		"natural_mortality is %g, but its bounds are %g and %g.", a.NaturalMortality, m.Lower, m.Upper)
}

func (r *Recruitment) check(f *faults) {
	const argument, unused = "recruitment", "Argument has no effect"
	f.add(r.isCurve() && r.Lag == nil, argument, "Lag is missing", "The %s curve needs lag, the years from spawning to recruitment.", r.Model)
	hasCurveArguments := r.Lag != nil || r.A != nil || r.B != nil || r.ConstrainEarly
	f.add(!r.isCurve() && hasCurveArguments, argument, unused,
		"lag, a, b and constrain_early belong to the beverton_holt and ricker curves, not to %q.", r.Model)
	f.add(r.ChangeYear != nil && r.Model != aboutMean && r.Model != randomWalk, argument, unused, "change_year belongs to mean and random_walk, not to %q.", r.Model)
	f.add(r.Model == free && (r.SD != nil || r.YearWeights != nil), argument, unused, "Free recruitment has no sd and no year_weights.")
}

func (s *Survey) check(f *faults) {
	at := s.argument()
	f.add(s.Selectivity == Shares{}, at+".selectivity", "Survey sees nothing", "The selectivity of %q is zero for both new and old recruits.", s.Name)
	f.add(s.CV != nil && s.EstimateSD, at, "Error is given twice", "Set cv or estimate_sd for %q, not both.", s.Name)
	hasOwnParameters := s.EstimateSD || s.Nonlinear || s.QCV != nil || len(s.Covariates) > 0
	f.add(s.Weight == 0 && hasOwnParameters, at, "Nothing to estimate from",
		"Survey %q has a weight of zero, so estimate_sd, nonlinear, q_cv and covariates have no fit to learn from.", s.Name)
	p := s.QPrior
	if p == nil {
		return
	}
	at += ".q_prior"
	switch {
	case p.Mean <= p.Lower || (p.Upper != nil && p.Mean >= *p.Upper):
		f.add(true, at, "Mean is outside its bounds", "The prior mean of Q for %q must lie between lower and upper.", s.Name)
	case p.Distribution == "beta" && p.Upper == nil:
		f.add(true, at, "Bound is missing", "The beta prior of Q for %q needs upper.", s.Name)
	case p.Distribution == "beta":
		a, b := p.betaShapes()
		f.add(a < 1 || b < 1, at, "Beta prior is too wide",
			"A mean of %g and a CV of %g give shapes of %.3g and %.3g, so the density is not finite at a bound. Lower the CV or widen the bounds.", p.Mean, p.CV, a, b)
	}
}
