package diagnostics

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Retrospective is the kind that refits a model without its latest years.
var Retrospective = pipeline.Define(pipeline.Spec{
	Name:       "retrospective",
	CheckModel: supportCheck(fit.Retrospective),
	Doc: "Refits a model with its last years peeled off one at a time, and gives Mohn's rho. Rho is the mean, over the peels, of the " +
		"relative difference from the full fit in each peel's last year. The model may be a combination of units, which are peeled together.",
	Cost:   pipeline.Replicated,
	Tables: rhoListings,
	Figures: []pipeline.Figure{{
		Name: "retrospective", Title: "Retrospective peels", Section: section, Rank: 70, Panels: "label", YLabel: "Estimate",
		Caption: "Each quantity by year, with one line for each last year of data. Lines whose ends stray to the same side show a retrospective pattern.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "estimate", Group: "last_year"}},
	}, {
		Name: "retrospective_relative", Title: "Retrospective differences", Section: section, Rank: 70, Panels: "quantity", YLabel: "Relative difference",
		Caption: "Each peel's relative difference from the full fit, by year. Mohn's rho is the mean of the lines' last points.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "difference", Group: "last_year"}, zeroLine},
	}},
}, retrospective)

// RetrospectiveArgs are the arguments of a retrospective stage.
type RetrospectiveArgs struct {
	Subject
	Peels     int  `arg:"peels" default:"7" min:"1" max:"1000" doc:"How many years to remove, one at a time."`
	WarmStart bool `arg:"warm_start" default:"true" doc:"Start each peel from the full fit, which is faster. If false, each starts as a plain run does."`
	Limit
}

// RetrospectiveResult is what a retrospective stage gives.
type RetrospectiveResult struct {
	Rho      []Rho      `out:"rho" doc:"Mohn's rho for each quantity."`
	Peels    []PeelYear `out:"peels" doc:"Each peel's last year: the terms of which rho is the mean."`
	Years    []PeelYear `out:"years" doc:"Every year of the full fit (peel 0) and of each peel."`
	Failures []Failure  `out:"failures" doc:"Peels that did not converge."`
}

// PeelYear is a quantity in one year of one peel.
type PeelYear struct {
	Peel     int `col:"peel" doc:"Number of years removed."`
	LastYear int `col:"last_year" doc:"The peel's last year of data."`
	Estimate
	SE         *float64 `col:"se" doc:"Standard error of the estimate, where the model gives one."`
	Full       float64  `col:"full" doc:"The full fit's estimate for that year."`
	Difference *float64 `col:"difference" doc:"estimate / full − 1; null where full is zero."`
}

// Rho is the retrospective pattern of one quantity.
type Rho struct {
	Quantity
	Rho      *float64 `col:"rho" doc:"Mohn's rho. It is positive if estimates are revised down as years are added."`
	Peels    int      `col:"peels" doc:"Number of peels in the mean."`
	Estimate float64  `col:"estimate" doc:"The full fit's estimate for its last year."`
	Adjusted *float64 `col:"adjusted" doc:"estimate / (1 + rho)."`
	Outside  *bool    `col:"outside" doc:"Whether the adjusted value is outside the estimate's lognormal 90% interval; null without a standard error."`
}

func retrospective(env *pipeline.Env, a RetrospectiveArgs) (RetrospectiveResult, error) {
	var result RetrospectiveResult
	model, err := openModel(env.Context(), fit.Retrospective, a.Model)
	if err != nil {
		return result, err
	}
	first, last := model.Years()
	if err := checkPeels(a.Peels, 0, first, last); err != nil {
		return result, err
	}
	full, starts, err := estimate(env, model, nil)
	if err != nil {
		return result, err
	}
	if !full.Outcome.Usable {
		return result, codes.NotConverged.Failf("The fit to all years did not converge. %s\nFix the fit before you run a retrospective.", full.Outcome.Trouble)
	}
	chosen, err := a.choose(full.Series)
	if err != nil {
		return result, err
	}
	if !a.WarmStart {
		starts = nil
	}
	peels, err := replicate(env, a.Peels, func(i int) (peel, error) { return estimateThrough(env, model, last-i-1, starts) })
	if err != nil {
		return result, err
	}

	var count tally
	result.add(0, first, full.Series, full.Series, chosen)
	for i, p := range peels {
		if p.LostAnchors != nil {
			continue
		}
		if count.add(p.Outcome, "the peel to %d", last-i-1) {
			result.add(i+1, first, p.Series, full.Series, chosen)
		}
	}
	warnOfUnscaledPeels(env, peels, last)
	for _, i := range chosen {
		result.addRho(env, full.Series[i], last, count.total-count.unusable)
	}
	result.Failures = count.failures
	result.score(env)
	return result, count.judge(env, a.Limit, failedRefits.Flagf)
}

// warnOfUnscaledPeels warns of the peels that were not fitted, because no survey that sets the stock's scale remains in them.
func warnOfUnscaledPeels(env *pipeline.Env, peels []peel, lastYear int) {
	var endYears []int
	var surveys []string
	for i, p := range peels {
		if p.LostAnchors != nil {
			endYears = append(endYears, lastYear-i-1)
			surveys = append(surveys, p.LostAnchors...)
		}
	}
	if endYears == nil {
		return
	}
	slices.Sort(surveys)
	advice := "There is no rho without an earlier survey of known catchability."
	if kept := len(peels) - len(endYears); kept > 0 {
		advice = fmt.Sprintf("Set peels = %d.", kept)
	}
	lostScale.Warnf(env, "Rho leaves out %s (to %s), with no data left of %s, whose catchability sets the stock's scale.\n%s",
		words.Count(len(endYears), "peel"), words.List(endYears, 10), words.List(slices.Compact(surveys), 5), advice)
}

// addRho adds the rho of one series of the full fit, and warns if it omits any of the usable peels.
func (r *RetrospectiveResult) addRho(env *pipeline.Env, full fit.Series, lastYear, usablePeels int) {
	if math.IsNaN(full.Values[len(full.Values)-1]) {
		codes.NoEstimate.About(full.Name).Warnf(env,
			"There is no rho of %s, because the full fit has no finite value in %d.\nCheck the fit, or leave it out of quantities.", full.Name, lastYear)
		return
	}
	rho := mohnsRho(full, r.Peels)
	if missing := usablePeels - rho.Peels; missing > 0 {
		missingPeels.About(rho.Name).Warnf(env, "The rho of %s leaves out %d of the peels. In their last years, the full fit's %[1]s is zero or a value is not finite.\n"+
			"Look at those years in the table years.", rho.Name, missing)
	}
	r.Rho = append(r.Rho, rho)
}

// checkPeels makes sure that enough years remain in the shortest peel. A hindcast withholds some further years from each.
func checkPeels(peels, withheld, first, last int) error {
	const fewest = 3
	if years := last - first + 1 - withheld; years-peels < fewest {
		return finding.OutOfRange.Invalidf("peels", "The model covers %d to %d, so %d peels would leave fewer than %d years of observations.\nUse at most %d.",
			first, last, peels, fewest, max(years-fewest, 0))
	}
	return nil
}

// finiteAt is [at], but null for NaN.
func finiteAt(values []float64, i int) *float64 {
	if x := at(values, i); x != nil && !math.IsNaN(*x) {
		return x
	}
	return nil
}

// add appends the years of one peel, which is the full fit if no year is removed. It leaves
// out the years without a finite value, which a sampled model gives as NaN.
func (r *RetrospectiveResult) add(yearsRemoved, firstYear int, series, full []fit.Series, chosen []int) {
	for _, i := range chosen {
		s := series[i]
		for k := s.Placeholders; k < len(s.Values); k++ {
			value := s.Values[k]
			if math.IsNaN(value) || math.IsNaN(full[i].Values[k]) {
				continue
			}
			row := PeelYear{
				Peel:       yearsRemoved,
				LastYear:   firstYear + len(s.Values) - 1,
				Estimate:   Estimate{quantityOf(s), firstYear + k, value},
				SE:         finiteAt(s.SE, k),
				Full:       full[i].Values[k],
				Difference: relativeChange(value, full[i].Values[k]),
			}
			r.Years = append(r.Years, row)
			if yearsRemoved > 0 && k == len(s.Values)-1 {
				r.Peels = append(r.Peels, row)
			}
		}
	}
}

// mohnsRho averages the peels' differences in their last years.
//
//	ρ = mean over peels p of (X[T−p | data to T−p] / X[T−p | data to T] − 1)
//
// T is the full fit's last year, and peel p lacks the last p years. X[y | data] is
// the quantity in year y, as estimated from those data.
func mohnsRho(full fit.Series, ends []PeelYear) Rho {
	last := len(full.Values) - 1
	r := Rho{Quantity: quantityOf(full), Estimate: full.Values[last]}
	sum := 0.0
	for _, end := range ends {
		if end.Name == full.Name && end.Difference != nil {
			sum += *end.Difference
			r.Peels++
		}
	}
	if r.Peels == 0 {
		return r
	}
	r.Rho = new(sum / float64(r.Peels))
	if *r.Rho <= -1 {
		return r
	}
	r.Adjusted = new(r.Estimate / (1 + *r.Rho))
	if finiteAt(full.SE, last) != nil && r.Estimate > 0 {
		low, high := stats.LognormalInterval(r.Estimate, full.SE[last]/r.Estimate, 0.9)
		r.Outside = new(*r.Adjusted < low || *r.Adjusted > high)
	}
	return r
}
