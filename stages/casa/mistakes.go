package casa

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// warnOfMistakes warns of arguments that have no effect, or that seem to be in another unit.
func (m *model) warnOfMistakes() {
	for k := range m.fleets {
		f := &m.fleets[k]
		const defaultWeight = 1000
		if f.MaximumF == nil && f.MaximumFWeight != defaultWeight {
			finding.UnusedArgument.About(f.path+".max_f_weight").Warnf(&m.remarks,
				"%s: max_f_weight has no effect without max_f.\nSet max_f, or remove max_f_weight.", f.path)
		}
		if f.IncidentalPattern != nil && f.Incidental == 0 {
			finding.UnusedArgument.About(f.path+".incidental_pattern").Warnf(&m.remarks,
				"%s: incidental_pattern has no effect, since incidental is 0.\nSet incidental to the mean level. The pattern is scaled to a mean of 1.", f.path)
		}
		for _, p := range f.periods {
			m.warnOfSize("l50 of "+f.curveName(p), p.L50)
		}
		for _, r := range f.retention {
			m.warnOfSize("retention l50 of "+r.name, r.L50)
		}
	}
	for i := range m.surveys {
		m.warnOfSurvey(&m.surveys[i])
	}
	if s := m.args.Spawning; s != nil {
		m.warnOfSize("l50 of spawning", &s.L50)
		if largest := m.heights[m.bins()-1]; s.L50 > largest {
			codes.SuspectUnit.About("l50 of spawning").Warnf(&m.remarks,
				"The l50 of spawning is %g mm, above the largest size, %g mm, so few animals ever mature.\nCheck that it is in mm.", s.L50, largest)
		}
	}
	if a := m.args.Moult; a != nil {
		m.warnOfSize("l50 of moult", a.L50)
	}
}

// warnOfSize warns if a size seems to be in cm.
func (m *model) warnOfSize(name string, size *float64) {
	if warning := population.OddSize("The "+name, or(size, 0), m.args.Bins); warning != "" {
		codes.SuspectUnit.About(name).Warnf(&m.remarks, "%s", warning)
	}
}

// warnOfSurvey tells the user of a survey's settings and columns that are not used as they may expect.
func (m *model) warnOfSurvey(s *survey) {
	if s.Selectivity != nil {
		m.warnOfSize("l50 of "+s.Name, s.Selectivity.L50)
	}
	hasErrorSettings := s.Variance != "given" || s.ExtraCV > 0 || s.MinimumCV > 0 || s.DF > 0
	if s.Index == nil && (hasErrorSettings || s.LikelihoodWeight != 1 || s.MinimumSize != nil) {
		finding.UnusedArgument.About(s.Name+" index settings").Warnf(&m.remarks,
			"The survey %q has no index, so its variance, extra_cv, min_cv, df, likelihood_weight and min_size have no effect.\n"+
				"Remove them. For its sizes, use sizes_weight and sizes_from.", s.Name)
	}
	if s.Q != nil && s.QPrior != nil {
		finding.UnusedArgument.About(s.Name+" q_prior").Warnf(&m.remarks, "The survey %q has a fixed q, so its q_prior has no effect on the estimates.\nRemove one of them.", s.Name)
	}
	hasAbundance := slices.ContainsFunc(s.Index, func(r SurveyRow) bool { return r.Abundance != nil })
	hasBiomass := slices.ContainsFunc(s.Index, func(r SurveyRow) bool { return r.Biomass != nil })
	switch {
	case s.Measure == "both" && s.LikelihoodWeight > 0.5:
		m.note("The abundance and biomass of %q are fitted as independent. If they come from the same tows, the survey counts twice and standard errors are too small: fit one, or set likelihood_weight = 0.5.", s.Name)
	case s.Measure == "biomass" && hasAbundance:
		m.note("The survey %q is fitted by its biomass, and its column abundance is not used.", s.Name)
	case s.Measure == "abundance" && hasBiomass:
		m.note("The survey %q is fitted by its abundance, and its column biomass is not used.", s.Name)
	}
}
