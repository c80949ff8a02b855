package catchatage

import (
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// remedy says how to change the model so that it does not need a parameter that the data
// do not determine. Other models advise fixing it at a value, but this one has no argument for that.
func (f *family) remedy() string {
	switch f {
	case errorSD:
		return "Let its ages share an SD with others, in separate_sd or keyVarObs."
	case fSD:
		return "Let its ages share an SD with others, in separate_f_sd or keyVarF."
	case recruitSD, survivalSD:
		return "Let its ages share an SD with others, in separate_n_sd or keyVarLogN; or accept that they have no process error."
	case power:
		return "Take its ages out of power or keyQpow."
	case link:
		return "Let its ages share a correlation with others, in separate_correlation or keyCorObs; or set correlated = false."
	case fCorrelation:
		return "The steps in F are the same at every age. Choose another f_correlation or corFlag, or accept a selectivity that hardly changes."
	case compensation:
		return `The recruits show no curve: they are proportional to the SSB, or do not follow it at all. Set recruitment = "random_walk".`
	}
	return ""
}

// estimates are the parameters that have bounds, as the review takes them.
func (s *solution) estimates() []fit.Estimate {
	effects := s.fixedEffects()
	all := fit.Estimates(effects, s.result)
	for i, p := range s.parameters {
		if at := slices.IndexFunc(all, func(e fit.Estimate) bool { return e.Name == effects[i].Name }); at >= 0 {
			all[at].Advice = p.remedy()
		}
	}
	return all
}
