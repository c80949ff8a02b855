package klamz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// faults gathers problems with the arguments, to report them all at once.
type faults []error

// add records a problem if wrong is true.
func (f *faults) add(wrong bool, code finding.Error, argument, format string, a ...any) {
	if wrong {
		*f = append(*f, code.Invalidf(argument, format, a...))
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
	f.add(a.Maturity == Shares{}, finding.OutOfRange, "maturity", "Maturity is zero for both new and old recruits, so nothing spawns.\nSet one of them above zero.")

	var names []string
	for _, s := range a.Surveys {
		s.check(&f)
		names = append(names, s.Name)
	}
	hasFittedSurvey := slices.ContainsFunc(a.Surveys, func(s Survey) bool { return s.Weight > 0 })
	f.add(!hasFittedSurvey && len(a.Efforts) == 0, finding.MissingArgument, "", "The model has no index to fit.\nAdd a survey block with a weight above zero.")
	for _, e := range a.Efforts {
		f.add(slices.Contains(names, e.Name), finding.RepeatedName, e.argument(), "A survey is named %q too.\nRename the effort or the survey.", e.Name)
	}
	for _, r := range a.QRatios {
		for _, name := range []string{r.Numerator, r.Denominator} {
			f.add(!slices.Contains(names, name), finding.NoMatch, "q_ratio", "There is no survey %q.%s\nName one of the survey blocks.", name, words.Suggest(name, names))
		}
		f.add(r.Numerator == r.Denominator, finding.ConflictingArguments, "q_ratio", "q_ratio has %q as both its numerator and its denominator.\nName two different surveys.", r.Numerator)
	}
	if f != nil {
		return errors.Join(f...)
	}
	return a.checkData()
}

func (a *Args) checkGrowth(f *faults) {
	g := a.Growth
	f.add(g == nil && !a.numbers(), finding.MissingArgument, "", "A model in biomass needs a growth block.\nTo count the stock instead, set currency = \"numbers\".")
	f.add(g != nil && a.numbers(), finding.ConflictingArguments, "growth", "A model in numbers has no growth.\nRemove the growth block, or set currency = \"biomass\".")
	f.add(g != nil && (g.J == nil) == (g.YearlyJ == nil), finding.ConflictingArguments, "growth", "The growth block needs j in exactly one form.\nGive either j or yearly_j.")

	constrained := a.Initial.GrowthYears > 0
	f.add(constrained != (a.Initial.GrowthSD != nil), finding.MissingArgument, "initial", "The constraint on the first years' growth is incomplete.\nSet both growth_years and growth_sd, or neither.")
	grows := g != nil && g.Rho > 0 && (g.J == nil || *g.J < 1)
	f.add(!grows && (constrained || !a.Initial.MassBalance), finding.ConflictingArguments, "initial",
		"growth_years and mass_balance = false act through the growth of old recruits, and this model has none.\nRemove them.")
}

func (a *Args) checkMortality(f *faults) {
	m := a.Mortality
	f.add(m.Prior != nil && !m.Estimate, finding.ConflictingArguments, "mortality.prior", "M has a prior but is not estimated.\nSet estimate = true, or remove the prior.")
	f.add(m.Correlation != 0 && m.DeviationCV == nil, finding.ConflictingArguments, "mortality.correlation", "M has a correlation, but no yearly deviations.\nSet deviation_cv too, or remove the correlation.")
	badBounds := a.NaturalMortality < m.Lower || a.NaturalMortality > m.Upper || m.Lower == m.Upper
	f.add(m.Estimate && badBounds, finding.OutOfRange, "mortality",
		"natural_mortality is %g, but its bounds are %g and %g.\nChange it, or set lower and upper in the mortality block.", a.NaturalMortality, m.Lower, m.Upper)
}

func (r *Recruitment) check(f *faults) {
	const argument = "recruitment"
	f.add(r.isCurve() && r.Lag == nil, finding.MissingArgument, argument, "The %s curve needs lag.\nSet lag to the years from spawning to recruitment.", r.Model)
	hasCurveArguments := r.Lag != nil || r.A != nil || r.B != nil || r.ConstrainEarly
	f.add(!r.isCurve() && hasCurveArguments, finding.ConflictingArguments, argument,
		"lag, a, b and constrain_early belong to the beverton_holt and ricker curves, not to %q.\nRemove them, or change model.", r.Model)
	f.add(r.ChangeYear != nil && r.Model != aboutMean && r.Model != randomWalk, finding.ConflictingArguments, argument, "change_year belongs to mean and random_walk, not to %q.\nRemove it, or change model.", r.Model)
	f.add(r.Model == free && (r.SD != nil || r.YearWeights != nil), finding.ConflictingArguments, argument, "Free recruitment has no sd and no year_weights.\nRemove them, or change model.")
}

func (s *Survey) check(f *faults) {
	at := s.argument()
	f.add(s.Selectivity == Shares{}, finding.OutOfRange, at+".selectivity", "The selectivity of %q is zero for both new and old recruits.\nSet one of them above zero.", s.Name)
	f.add(s.CV != nil && s.EstimateSD, finding.ConflictingArguments, at, "The error of %q is both given and estimated.\nSet cv or estimate_sd, not both.", s.Name)
	hasOwnParameters := s.EstimateSD || s.Nonlinear || s.QCV != nil || len(s.Covariates) > 0
	f.add(s.Weight == 0 && hasOwnParameters, finding.ConflictingArguments, at,
		"Survey %q has a weight of zero, so it cannot inform estimate_sd, nonlinear, q_cv or covariates.\nRemove them, or give it a weight.", s.Name)
	p := s.QPrior
	if p == nil {
		return
	}
	at += ".q_prior"
	switch {
	case p.Mean <= p.Lower || (p.Upper != nil && p.Mean >= *p.Upper):
		f.add(true, finding.OutOfRange, at, "The prior mean of Q for %q is outside its bounds.\nPut mean between lower and upper.", s.Name)
	case p.Distribution == "beta" && p.Upper == nil:
		f.add(true, finding.MissingArgument, at, "The beta prior of Q for %q has no upper bound.\nSet upper.", s.Name)
	case p.Distribution == "beta":
		a, b := p.betaShapes()
		f.add(a < 1 || b < 1, finding.ConflictingArguments, at,
			"The beta prior is too wide: a mean of %g and a CV of %g give shapes of %.3g and %.3g, and both must be at least 1.\nLower the CV, or widen the bounds.", p.Mean, p.CV, a, b)
	}
}
