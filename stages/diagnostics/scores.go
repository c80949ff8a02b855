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
	var doubtful bool
	var peels int
	for _, q := range r.Rho {
		if q.Rho == nil {
			continue
		}
		parts = append(parts, fmt.Sprintf("%.2f for %s", *q.Rho, q.Name))
		peels = max(peels, q.Peels)
		isStock := slices.Contains([]string{"biomass", "abundance", "spawners", "ssb"}, q.Name)
		if isStock && (*q.Rho < lowestRho || *q.Rho > highestRho) {
			doubtful = true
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
	var surveys []string
	modelError, naiveError := map[string]float64{}, map[string]float64{} // totals, by survey
	for _, s := range r.Skill {
		if s.MASE == nil {
			continue
		}
		i := slices.IndexFunc(indices, func(index fit.Index) bool { return index.Name == s.Index })
		survey := surveyOf(indices[i])
		if !slices.Contains(surveys, survey) {
			surveys = append(surveys, survey)
		}
		modelError[survey] += *s.Error * float64(s.Predictions)
		naiveError[survey] += *s.NaiveError * float64(s.Predictions)
	}
	var parts []string
	var doubtful bool
	for _, survey := range surveys {
		mase := modelError[survey] / naiveError[survey]
		parts = append(parts, fmt.Sprintf("%.2f for %s", mase, survey))
		doubtful = doubtful || mase > 1
	}
	if parts == nil {
		score(env, "hindcast", true, "No observation could be predicted.")
		return
	}
	score(env, "hindcast", doubtful, "MASE is "+words.List(parts, 8)+". Under 1, the model predicts better than the last value does.")
}
