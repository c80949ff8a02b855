package diagnostics

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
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
func (r *HindcastResult) score(env *pipeline.Env) {
	var parts []string
	doubtful := false
	for _, s := range r.Skill {
		if s.MASE != nil {
			parts, doubtful = append(parts, fmt.Sprintf("%.2f for %s", *s.MASE, s.Index)), doubtful || *s.MASE > 1
		}
	}
	if parts == nil {
		score(env, "hindcast", true, "No observation could be predicted.")
		return
	}
	score(env, "hindcast", doubtful, "MASE is "+words.List(parts, 8)+". Under 1, the model predicts better than the last value does.")
}
