package diagnostics

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// score adds a line to the scorecard, under the fit that gave the model.
func score(env *pipeline.Env, check string, doubtful bool, text string) {
	s := pipeline.Score{Of: "model", Check: check, Verdict: pipeline.OK, Text: text}
	if doubtful {
		s.Verdict = pipeline.Doubt
	}
	env.Score(s)
}

// The range of Mohn's rho of the stock that Hurtado-Ferro and others (2015) allow a long-lived species.
const lowestRho, highestRho = -0.15, 0.20

// score doubts a rho of the stock outside that range. Other quantities have no agreed limit.
func (r *RetrospectiveResult) score(env *pipeline.Env) {
	var parts []string
	doubtful, peels := false, 0
	for _, q := range r.Rho {
		if q.Rho != nil {
			parts, peels = append(parts, fmt.Sprintf("%.2f for %s", *q.Rho, q.Name)), max(peels, q.Peels)
			stock := q.Name == "biomass" || q.Name == "abundance" || q.Name == "spawners" || q.Name == "ssb"
			doubtful = doubtful || (stock && (*q.Rho < lowestRho || *q.Rho > highestRho))
		}
	}
	if parts == nil {
		score(env, "retrospective", true, "No peel gives a rho.")
		return
	}
	text := fmt.Sprintf("Mohn's rho over %s is %s.", words.Count(peels, "peel"), words.List(parts, 6))
	if doubtful {
		text += fmt.Sprintf(" The stock's should lie from %g to %g.", lowestRho, highestRho)
	}
	score(env, "retrospective", doubtful, text)
}

// score doubts a model that predicts some index worse than its last value does (Carvalho and others 2021).
// The ages of a survey are judged together.
func (r *HindcastResult) score(env *pipeline.Env, indices []fit.Index) {
	var surveys, parts []string
	errors, naive, doubtful := map[string]float64{}, map[string]float64{}, false
	for _, s := range r.Skill {
		if s.MASE != nil {
			name := surveyOf(indices[slices.IndexFunc(indices, func(i fit.Index) bool { return i.Name == s.Index })])
			if naive[name] == 0 {
				surveys = append(surveys, name)
			}
			errors[name] += *s.Error * float64(s.Predictions)
			naive[name] += *s.NaiveError * float64(s.Predictions)
		}
	}
	for _, name := range surveys {
		mase := errors[name] / naive[name]
		parts, doubtful = append(parts, fmt.Sprintf("%.2f for %s", mase, name)), doubtful || mase > 1
	}
	if parts == nil {
		score(env, "hindcast", true, "No observation could be predicted.")
		return
	}
	score(env, "hindcast", doubtful, "MASE is "+words.List(parts, 8)+". Under 1, the model predicts better than the last value does.")
}
