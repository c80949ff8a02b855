package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/population"
)

// warnOfMistakes warns of arguments that have no effect, or that seem to be in another unit.
func (m *model) warnOfMistakes() {
	for k := range m.fleets {
		f := &m.fleets[k]
		const defaultWeight = 1000
		if f.MaximumF == nil && f.MaximumFWeight != defaultWeight {
			m.warn("%s: max_f_weight has no effect without max_f.", f.path)
		}
		if f.IncidentalPattern != nil && f.Incidental == 0 {
			m.warn("%s: incidental_pattern has no effect, since incidental is 0. The pattern is scaled to a mean of 1; incidental gives its level.", f.path)
		}
		for _, p := range f.periods {
			m.warnOfSize("The l50 of "+f.curveName(p), p.L50)
		}
		for _, r := range f.retention {
			m.warnOfSize("The retention l50 of "+r.name, r.L50)
		}
	}
	for i := range m.surveys {
		m.warnOfSurvey(&m.surveys[i])
	}
	if s := m.args.Spawning; s != nil {
		m.warnOfSize("The l50 of spawning", &s.L50)
		if largest := m.heights[m.bins()-1]; s.L50 > largest {
			m.warn("The l50 of spawning is %g mm, above the largest size, %g mm, so few animals ever mature.", s.L50, largest)
		}
	}
	if a := m.args.Moult; a != nil {
		m.warnOfSize("The l50 of moult", a.L50)
	}
}

// warnOfSize warns if a size seems to be in cm.
func (m *model) warnOfSize(name string, size *float64) {
	if warning := population.OddSize(name, or(size, 0), m.args.Bins); warning != "" {
		m.warn("%s", warning)
	}
}

// warnOfSurvey tells the user of a survey's settings and columns that are not used as they may expect.
func (m *model) warnOfSurvey(s *survey) {
	if s.Selectivity != nil {
		m.warnOfSize(fmt.Sprintf("The l50 of %q", s.Name), s.Selectivity.L50)
	}
	hasErrorSettings := s.Variance != "given" || s.ExtraCV > 0 || s.MinimumCV > 0 || s.DF > 0
	if s.Index == nil && (hasErrorSettings || s.LikelihoodWeight != 1 || s.MinimumSize != nil) {
		m.warn("The survey %q has no index, so its variance, extra_cv, min_cv, df, likelihood_weight and min_size have no effect. Its sizes take sizes_weight and sizes_from.", s.Name)
	}
	hasAbundance := slices.ContainsFunc(s.Index, func(r SurveyRow) bool { return r.Abundance != nil })
	hasBiomass := slices.ContainsFunc(s.Index, func(r SurveyRow) bool { return r.Biomass != nil })
	switch {
	case s.Measure == "both" && s.LikelihoodWeight > 0.5:
		m.notes = append(m.notes, fmt.Sprintf("The abundance and biomass of %q are fitted as independent. If they come from the same tows, the survey counts twice and standard errors are too small: fit one, or set likelihood_weight = 0.5.", s.Name))
	case s.Measure == "biomass" && hasAbundance:
		m.notes = append(m.notes, fmt.Sprintf("The survey %q is fitted by its biomass, and its column abundance is not used.", s.Name))
	case s.Measure == "abundance" && hasBiomass:
		m.notes = append(m.notes, fmt.Sprintf("The survey %q is fitted by its abundance, and its column biomass is not used.", s.Name))
	}
}
