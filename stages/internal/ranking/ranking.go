// Package ranking compares candidate models by AIC and chooses one.
package ranking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Fit is one candidate's outcome.
type Fit struct {
	Name          string
	LogLikelihood float64
	Verdict       minimize.Verdict
}

// AIC is Akaike's information criterion.
func (f Fit) AIC() float64 { return 2 * (float64(f.Verdict.Estimated) - f.LogLikelihood) }

// Row is a line of an AIC table.
type Row struct {
	Name          string  `col:"candidate" doc:"The candidate's name."`
	Chosen        bool    `col:"chosen" doc:"Whether the stage's results come from it."`
	Converged     bool    `col:"converged" doc:"Whether its fit converged."`
	Parameters    int     `col:"parameters" doc:"Estimated parameters."`
	LogLikelihood float64 `col:"log_likelihood" doc:"Marginal log-likelihood, with its constants."`
	AIC           float64 `col:"aic" doc:"Akaike's information criterion."`
	DeltaAIC      float64 `col:"delta_aic" doc:"AIC less the lowest."`
	Weight        float64 `col:"aic_weight" doc:"exp(−delta_aic/2), scaled to sum to 1."`
}

// Rank lists the fits by AIC, and chooses the one named by use, or else the first.
// It checks the convergence of every fit, since one that stopped early may be the best.
func Rank(env *pipeline.Env, settings minimize.Args, fits []Fit, use string) ([]Row, error) {
	var errs []error
	rows := make([]Row, len(fits))
	for i, f := range fits {
		errs = append(errs, settings.Judge(env, fmt.Sprintf("The candidate %q", f.Name), f.Verdict))
		rows[i] = Row{Name: f.Name, Converged: f.Verdict.Converged, Parameters: f.Verdict.Estimated, LogLikelihood: f.LogLikelihood, AIC: f.AIC()}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.AIC, b.AIC) })
	var total float64
	for _, r := range rows {
		total += math.Exp((rows[0].AIC - r.AIC) / 2)
	}
	for i := range rows {
		r := &rows[i]
		r.DeltaAIC = r.AIC - rows[0].AIC
		r.Chosen = r.Name == cmp.Or(use, rows[0].Name)
		r.Weight = math.Exp(-r.DeltaAIC/2) / total
	}
	return rows, errors.Join(errs...)
}
