package delaydiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// intervalSDs is the width of a normal 95% interval, in SDs.
const intervalSDs = 2 * 1.96

// evidence is what the review looks at.
func (d *data) evidence(s *sample, r *Result) fit.Evidence {
	k := r.Parameters[drawK]
	e := fit.Evidence{
		FirstYear: d.firstYear, Priors: d.reviewedPriors(s, r),
		Scale:       &fit.Scale{What: "K", Low: k.Low, High: k.High, Lower: d.priors.K.Lower, Upper: d.priors.K.Upper},
		ScaleAdvice: "Give q_biomass an informative prior: its CV is about 1/sqrt(shape), and its mean rate/(shape − 1).",
	}
	if d.priors.QBiomassBeta != nil {
		e.ScaleAdvice = "Narrow q_biomass_beta, by raising both of its shapes, as far as you can defend."
	}
	for _, term := range d.terms() {
		e.Residuals = append(e.Residuals, d.standardised(term, s, r.Residuals))
	}
	f, m := fit.Series{Name: "f"}, fit.Series{Name: "m"}
	for _, y := range r.Years {
		m.Values = append(m.Values, y.M)
		// The review uses only the highest F. Where F is not finite, the finding catch_over
		// reports that, and the F of the exploitation rate takes its place here.
		f.Values = append(f.Values, *cmp.Or(y.F, y.ExploitationF, new(0.0)))
	}
	e.Series = []fit.Series{f, m}
	seen := "There are no clappers."
	if d.has(clappers) {
		seen = "There are clappers in " + words.Count(len(d.series[clappers].at), "year") + "."
	}
	clappersCheck := fit.NewCheck(fit.Determination, "clappers", noClappers)
	e.ModelFindings = []fit.Outcome{
		d.catchOver(r.Years),
		fit.Below(clappersCheck, float64(len(d.series[clappers].at)), 1, -fit.NoLimit).Saying(
			"Natural mortality then rests mostly on its prior. Give clappers, or a prior of m that you can defend.", "%s", seen),
	}
	return e
}

// catchOver judges how often a catch is more than the recruited biomass.
func (d *data) catchOver(years []Year) fit.Outcome {
	var over []int
	most := 0.0
	for _, y := range years[:len(d.catch)] {
		most = max(most, *y.PCatchOver)
		if *y.PCatchOver > rareOver {
			over = append(over, y.Year)
		}
	}
	advice := fmt.Sprintf("Those draws make up the catch of %s from the recruits. Check that catch.", words.List(over, 8))
	if !d.fromExploitation {
		advice += " They have no finite F, so f or its limits are null; exploitation_f is finite."
	}
	check := fit.NewCheck(fit.Plausibility, "catch_over", catchOverBiomass)
	return fit.Above(check, most, rareOver, fit.NoLimit).Saying(advice, "A year's catch is above the biomass in up to %.0f%% of the draws.", 100*most)
}

// rareOver is the share of draws that lies beyond one end of a 95% interval.
const rareOver = 0.025

// mostLeverage caps a leverage. The draws measure it only roughly, so above this 1 − leverage would be mostly noise.
const mostLeverage = 0.75

// standardised returns one term's posterior median residuals, over its SD. A residual's
// leverage is its posterior variance over the variance of the error.
func (d *data) standardised(term int, s *sample, rows []Residual) fit.Residuals {
	r := fit.Residuals{Name: termNames[term], Advice: "Widen the prior of var_" + termNames[term] + "."}
	if term == process {
		r.Role, r.Advice = fit.OfProcess, "Check the growth, and the units of the catch and of the clappers."
	}
	variance := stat.HarmonicMean(s.Draws[d.varianceAt(term)], nil)
	observed := &d.series[term]
	r.Downweighted = true                        // a wide prior on the variance is a choice
	freedom := 2 * d.priors.variance(term).Shape // the prior counts as this many residuals
	for _, row := range rows {
		if row.Series != r.Name {
			continue
		}
		sd := math.Sqrt(variance)
		if observed.hasCVs {
			sd = math.Sqrt(variance + observed.sampling[len(r.Points)])
		}
		spread := (row.ResidualHigh - row.ResidualLow) / intervalSDs / sd
		p := fit.Residual{Year: row.Year, Z: row.Residual / sd, SD: sd, Leverage: min(spread*spread, mostLeverage)}
		r.Points = append(r.Points, p)
		freedom = freedom + 1 - p.Leverage
	}
	if !observed.hasCVs {
		r.EstimatedSD, r.SharedDF = true, freedom
	}
	return r
}

// reviewedPriors pairs each prior with its posterior median.
func (d *data) reviewedPriors(s *sample, r *Result) []fit.Prior {
	of := func(draw int) fit.Prior {
		p := s.parameter(draw)
		return fit.Prior{Check: fit.PriorCheck(p.Parameter), What: p.Parameter, Estimate: p.Median, SE: p.Median * math.Log(p.High/p.Low) / intervalSDs}
	}
	var m []float64
	for _, y := range r.Years {
		m = append(m, y.M)
	}
	priors := []fit.Prior{
		d.priors.K.forReview(of(drawK)),
		d.priors.qBiomass().forReview(of(drawQBiomass)),
		d.priors.qRecruits().forReview(of(drawQRecruits)),
		d.priors.M.forReview(fit.Prior{
			Check: fit.PriorCheck("m"), What: "The geometric mean of M", Estimate: stat.GeometricMean(m, nil), Advice: "Check the prior, and the units of clappers and numbers.",
		}),
	}
	if d.ownRecruitM() {
		for t, y := range r.Years {
			m[t] = *y.MRecruits
		}
		priors = append(priors, d.priors.MRecruits.forReview(fit.Prior{
			Check: fit.PriorCheck("m_recruits"), What: "The geometric mean of the recruits' M", Estimate: stat.GeometricMean(m, nil), Advice: "Check the prior, and the units in recruit_clappers.",
		}))
	}
	for _, term := range d.terms() {
		p := d.priors.variance(term).forReview(of(d.varianceAt(term)))
		p.Advice = "The errors are larger than that prior allows. Check the prior, and the series' values and unit."
		// A variance below its prior only widens the intervals.
		if p.Estimate > p.Mode && slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Series == termNames[term] }) {
			priors = append(priors, p)
		}
	}
	return priors
}

// forReview adds the prior to an estimate.
func (p Lognormal) forReview(estimate fit.Prior) fit.Prior {
	estimate.Expected = fmt.Sprintf("%s with a log_sd of %.3g", words.Number(math.Exp(p.LogMean)), p.LogSD)
	estimate = estimate.Lognormal(math.Exp(p.LogMean), p.LogSD)
	estimate.Mode = min(max(estimate.Mode, p.Lower), p.Upper)
	return estimate
}

// forReview adds the prior to an estimate. Its density is that on the log scale.
func (p InverseGamma) forReview(estimate fit.Prior) fit.Prior {
	estimate.Mode = p.Rate / p.Shape
	estimate.Expected = fmt.Sprintf("about %.3g, with a shape of %g", estimate.Mode, p.Shape)
	estimate.NegLogDensity = func(x float64) float64 { return p.Shape*math.Log(x) + p.Rate/x }
	return estimate
}
