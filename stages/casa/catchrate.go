package casa

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// layOutCatchRate finds the fleet whose catch per unit F a survey's index follows.
func (m *model) layOutCatchRate(path string, s *survey) {
	var names []string
	for _, f := range m.fleets {
		names = append(names, f.name)
	}
	s.fleet = slices.Index(names, s.Fleet)
	const defaultDate = 0.5
	hasTiming := s.Date != defaultDate || slices.ContainsFunc(s.Index, func(r SurveyRow) bool { return r.Date != nil })
	switch {
	case s.Fleet == "" && s.Catch != "":
		m.invalid(finding.MissingArgument, path+".catch", "The survey sets catch, which is for the catch rate of a fleet, but it names no fleet.\nSet fleet, or remove catch.")
	case s.Fleet == "":
	case s.fleet < 0:
		m.invalid(finding.NoMatch, path+".fleet", "There is no fleet %q.%s\nThe fleets are %s.", s.Fleet, words.Suggest(s.Fleet, names), words.List(names, 10))
	case hasTiming || s.Selectivity != nil || s.Sizes != nil || s.MinimumSize != nil || s.Measure == "clappers":
		m.invalid(finding.ConflictingArguments, path, "A catch rate takes its timing, sizes and selectivity from the fleet %q.\nRemove timing, survey_timing, min_size, selectivity, sizes and clappers.", s.Fleet)
	case s.Catch != "" && s.Catch != retained && m.fleets[s.fleet].Retention == nil:
		m.invalid(finding.ConflictingArguments, path+".catch", "The fleet %q keeps all that it catches, so it has no other catch rate.\nGive it a retention block, or remove catch.", s.Fleet)
	}
	s.Catch = cmp.Or(s.Catch, retained)
}

// layOutExtraCV makes extra_cv a parameter, if it is to be estimated.
func (m *model) layOutExtraCV(path string, s *survey, readings int) {
	if !s.estimatesExtraCV() {
		return
	}
	b := block{m: m, path: path, owner: s.Name, phases: s.Estimate}
	s.extraCV = b.add("extra_cv", s.ExtraCV, 0, highestExtraCV, 0.1)
	b.close()
	switch {
	case s.Variance != "given":
		m.invalid(finding.ConflictingArguments, path+".estimate", "The variance of the index would be estimated in two ways.\nEstimate extra_cv, or set variance = %q, but not both.", s.Variance)
	case s.ExtraCV == 0:
		m.invalid(finding.MissingArgument, path+".extra_cv", "extra_cv is estimated, but has no starting value.\nSet extra_cv to a start above 0, such as 0.1.")
	case readings < fewestForSD || s.LikelihoodWeight == 0:
		m.invalid(codes.TooFew, path+".estimate", "To estimate extra_cv, the index needs %d values with a weight above zero.\nRemove estimate.", fewestForSD)
	}
}

// highestExtraCV is the upper bound of an estimated extra_cv.
const highestExtraCV = 2

// withExtraCV is the log-scale SD of each reading, with the estimated extra_cv.
//
//	σ² = ln(1 + max(cv² + extra², minimum²))
//
// cv is the reading's own CV, extra is extra_cv, and minimum is minimum_cv.
func (e *evaluator) withExtraCV(s *survey) autodiff.Vec {
	given := e.tape.Zeros(len(s.readings))
	for i, r := range s.readings {
		given.Values()[i] = r.cv * r.cv
	}
	squaredCVs := given.Add(e.x.At(s.extraCV).Square())
	return squaredCVs.AtLeast(math.Max(s.MinimumCV*s.MinimumCV, 1e-12)).Log1p().Sqrt()
}
