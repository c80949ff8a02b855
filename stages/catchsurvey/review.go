package catchsurvey

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// evidence is what the review looks at. The three terms share one SD.
func (e *evaluator) evidence(s *fit.Solved, own []fit.Outcome) fit.Evidence {
	evidence := s.Evidence(e.FirstYear, e.Report())
	for k := range evidence.Residuals {
		r := &evidence.Residuals[k]
		r.EstimatedSD = true
		r.SharedDF = e.df
		r.Advice = "Change recruits_weight or process_weight."
	}
	process := &evidence.Residuals[processTerm]
	process.Role = fit.OfProcess
	process.Advice = "Check that both indices are in the same unit, and check q_ratio and natural mortality."
	evidence.ScaleAdvice = "Only the catch can, by moving the indices. Use more years, or a model that takes a prior on q."
	evidence.ModelFindings = own
	return evidence
}

// The limits on the mean F that the indices imply. At these, 14% and 5% of the stock escape in an average year.
const doubtfulMeanF, failingMeanF = 2, 3

// balance judges the F that the indices imply on their own. The fit cannot
// tell a recruit index in other units from a stock that is all but fished out.
//
//	mean of ln((n + q_ratio r)/n′) − M
//
// n and r are a survey's indices of recruited animals and of recruits, and n′ is the
// next survey's n. q_ratio is the catchability of the recruited over that of recruits.
func (m *model) balance() fit.Outcome {
	n, r := m.Terms[recruitedTerm].Observed, m.Terms[recruitsTerm].Observed
	f := 0.0
	for i := range len(n) - 1 {
		f += (math.Log((n[i]+m.QRatio*r[i])/n[i+1]) - m.Mortality[i]) / float64(len(n)-1)
	}
	check := fit.NewCheck(fit.Plausibility, "index_balance", unbalancedIndices)
	row := fit.Above(check, f, doubtfulMeanF, failingMeanF)
	if f < 0 {
		row = fit.Below(check, f, 0, -fit.NoLimit)
	}
	return row.Saying("Check that recruits and recruited are in the same unit, and check q_ratio and natural mortality.",
		"From one survey to the next, the indices imply a mean F of %.2g.", f)
}

// A catch forces the stock's scale if it takes this share of the stock, or this many times the share of any other.
const (
	dominantShare = 0.9
	dominantRatio = 5
)

// dominantCatch judges the catch that takes the largest share of the stock.
func dominantCatch(m *model, years []Year) fit.Outcome {
	byF := slices.SortedStableFunc(slices.Values(years), func(x, y Year) int { return cmp.Compare(y.F, x.F) })
	most, next := -math.Expm1(-byF[0].F), -math.Expm1(-byF[1].F)
	check := fit.NewCheck(fit.Plausibility, "largest_catch", largestCatch)
	return fit.Above(check, most, min(dominantShare, dominantRatio*next), fit.NoLimit).Saying(
		"It forces the stock's scale, so check it and its unit.",
		"The catch of %d (%g millions) takes %.1f%% of the fitted stock, against at most %.1f%% in other years.",
		byF[0].Year, m.Catch[byF[0].Year-m.FirstYear], 100*most, 100*next)
}
